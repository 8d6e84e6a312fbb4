"""`parsekit generate`."""

import sys

import click

from parsekit.cli import options
from parsekit.cli.surprisal import grammar_options, language_model
from parsekit.errors import UsageError
from parsekit.formats import open_writer
from parsekit.formats.table import WRITABLE

EXAMPLES = options.examples(
    "parsekit generate --count 5 --max-length 12 --format brackets",
    "parsekit generate -m configs/automaton.pcfg --most-probable",
)


@click.command(
    cls=options.Command,
    groups={
        "Random sentences": ["count", "format"],
        "The most probable string": ["most_probable", "sampling", "limit"],
    },
    epilog=EXAMPLES,
)
@grammar_options
@click.option(
    "--seed", type=int, default=1, show_default=True, metavar="N", help="The random seed."
)
@click.option("--max-length", type=int, metavar="N", help="The most words.  [default: 100]")
@click.option("--count", type=click.IntRange(0), metavar="N", help="How many.  [default: 1]")
@click.option(
    "--format",
    type=click.Choice(WRITABLE),
    metavar="FORMAT",
    help=f"{', '.join(WRITABLE)}.  [default: tokens, the words alone]",
)
@click.option("--most-probable", is_flag=True, help="Print it, a tab and its probability.")
@click.option("--sampling", is_flag=True, help="Find it by sampling, not by the exact search.")
@click.option(
    "--limit",
    type=click.IntRange(1),
    metavar="N",
    help="Stop the search here.  [default: 10,000 prefixes, or 200,000 samples]",
)
def command(
    model: str,
    normalize: bool,
    grammars: int | None,
    seed: int,
    max_length: int | None,
    count: int | None,
    format: str | None,
    most_probable: bool,
    sampling: bool,
    limit: int | None,
) -> None:
    """Draw random sentences or trees from a grammar, or find its most probable string."""
    if most_probable and (count is not None or format):
        raise UsageError("--count and --format do not apply to --most-probable")
    if not most_probable and (sampling or limit):
        raise UsageError("--sampling and --limit need --most-probable")
    asked = language_model(model, grammars, normalize)
    bounds = {"seed": seed} | ({} if max_length is None else {"max_length": max_length})
    if most_probable:
        found = asked.most_probable(sampling, limit=limit, **bounds)
        print(" ".join(found.words), f"{found.probability:.6g}", sep="\t")
        return
    trees = asked.sample(1 if count is None else count, **bounds)
    with open_writer(sys.stdout, format or "tokens", annotation=False) as writer:
        for tree in trees:
            writer.write(tree)
