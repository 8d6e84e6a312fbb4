"""`parsekit rerank`."""

from collections.abc import Callable
from typing import Any

import click

from parsekit.cli import options
from parsekit.cli.options import Function
from parsekit.cli.parsing import check_format, write_results
from parsekit.cli.training import begin_training
from parsekit.models import RERANKERS, load_reranker
from parsekit.rerank.settings import MaxentSettings, RecursiveSettings
from parsekit.rerank.templates import FAMILIES
from parsekit.training import train_reranker

_dependencies = click.option(
    "--dependencies", metavar="CONLLU", help="Dependency parses of the same sentences."
)


def _number(name: str, default: int, help: str) -> Callable[[Function], Function]:
    return click.option(f"--{name}", type=int, metavar="N", help=f"{help}  [default: {default}]")


@click.group(
    epilog=options.examples(
        "parsekit jackknife train.mrg --nbest 50 > train.nbest",
        "parsekit rerank train train.nbest train.mrg -o reranker.model",
        "parsekit parse -m my.model --reranker reranker.model text.txt",
    )
)
def command() -> None:
    """Learn to choose the best tree of an n-best list, from any parser, and choose it."""


@command.command(
    cls=options.Command,
    groups={
        "Tuning": ["dev", "dev_gold", "dev_dependencies"],
        "For maxent": ["dependencies", "without", "min_count", "l2"],
        "For recursive": ["vectors", "size", "epochs", "seed"],
    },
    epilog=options.examples("parsekit rerank train train.nbest train.mrg -o reranker.model"),
)
@click.argument("nbest")
@click.argument("gold")
@click.option("-o", "--output", required=True, metavar="MODEL", help="The file to write.")
@click.option(
    "--type", type=click.Choice(list(RERANKERS)), help="The kind of model.  [default: maxent]"
)
@click.option("--dev", metavar="NBEST", help="Tune on these lists.  [default: the last tenth]")
@click.option("--dev-gold", metavar="GOLD", help="Their gold trees.")
@click.option("--dev-dependencies", metavar="CONLLU", help="Their dependency parses.")
@options.sentence_weights
@options.clusters
@_dependencies
@click.option(
    "--without", metavar="NAME,NAME", help=f"Switch off any of the features {', '.join(FAMILIES)}."
)
@_number("min-count", MaxentSettings.min_count, "Drop a feature that matters in fewer lists.")
@click.option("--l2", type=float, metavar="X", help="The penalty on weights.  [default: tuned]")
@click.option("--vectors", metavar="FILE", help="Word vectors, as text.  [default: learnt]")
@_number("size", RecursiveSettings.size, "Dimensions of a phrase's vector.")
@_number("epochs", RecursiveSettings.epochs, "Passes over the lists.")
@_number("seed", RecursiveSettings.seed, "The same seed gives the same model.")
@options.encoding
@options.skip_bad
def train(**given: Any) -> None:
    """Train a reranker on n-best lists and their gold trees.

    The parser must not have been trained on these sentences: see `parsekit jackknife --nbest`.
    """
    train_reranker(**begin_training(given))


@command.command(
    cls=options.Command,
    epilog=options.examples("parsekit rerank apply test.nbest -m reranker.model > test.parsed"),
)
@click.argument("lists", default="-", metavar="[NBEST]")
@click.option("-m", "--model", required=True, metavar="MODEL", help="The reranker.")
@_dependencies
@options.nbest
@options.parse_format
@options.jobs
@options.encoding
@options.skip_bad
def apply(lists: str, model: str, nbest: int | None, format: str | None, **given: Any) -> None:
    """Write the best tree of each list, or with --nbest the lists in their new order."""
    check_format(format or "brackets", nbest, False)
    write_results(load_reranker(model).rerank_all(lists, **given), nbest, format)
