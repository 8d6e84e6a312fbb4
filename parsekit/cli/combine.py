"""`parsekit combine`."""

import logging
import sys
from typing import Any

import click
from click.core import ParameterSource

from parsekit.cli import options
from parsekit.cli.parsing import GROUPS, parse_files, parsing_options, write_best
from parsekit.combine import combine_parses, tune_weights
from parsekit.combine.combination import ITERATIONS, Combination
from parsekit.combine.voting import METHODS
from parsekit.errors import UsageError
from parsekit.formats.files import check_output
from parsekit.models import BUNDLED, load_grammar

_READING = ("input_format", "encoding", "skip_bad")
_VOTING = ("weights", "tune", "output")

EXAMPLES = options.examples(
    "parsekit combine --dd -m right.model -m left.model text.txt",
    "parsekit combine --constituents ours.nbest berkeley.mrg bllip.nbest",
    "parsekit combine --tune dev.mrg -o weights.yaml ours.dev berkeley.dev bllip.dev",
)


@click.command(
    cls=options.Command,
    groups={
        "Combining files of parses": _VOTING,
        "Combining models, with --dd": ["model", "weight", "iterations"],
        **GROUPS,
        "Input": ["input", "gold_tags"],
    },
    epilog=EXAMPLES,
)
@click.option("--dd", is_flag=True, help="Parse with models that must agree on one tree.")
@click.option("--select", is_flag=True, help="Choose the parse with the best expected F1.")
@click.option("--constituents", is_flag=True, help="Build a tree of the parses' constituents.")
@click.option("--productions", is_flag=True, help="Build a tree of the parses' productions.")
@click.option("--weights", metavar="FILE", help="The parsers' weights.  [default: all equal]")
@click.option("--tune", metavar="GOLD", help="Find the best weights for these gold trees.")
@click.option("-o", "--output", metavar="FILE", help="Write them here, not to standard output.")
@click.option(
    "-m",
    "--model",
    multiple=True,
    default=BUNDLED,
    metavar="MODEL",
    help="Give two or more. The first one's function labels are kept.  "
    f"[default: {' and '.join(BUNDLED)}]",
)
@click.option(
    "--weight",
    multiple=True,
    type=float,
    metavar="W",
    help="Give one for each model, in their order.  [default: all equal]",
)
@click.option(
    "--iterations",
    type=int,
    default=ITERATIONS,
    show_default=True,
    metavar="N",
    help="The most to spend on a sentence.",
)
@parsing_options
def command(**given: Any) -> None:
    """Make one tree out of several parsers' analyses.

    With --dd, the files hold sentences. Otherwise each holds a parser's trees or n-best lists.
    """
    ways = [name for name in ("dd", *METHODS) if given.pop(name)]
    if len(ways) > 1 or not (ways or given["tune"]):
        raise UsageError(f"say how to combine, with one of --dd, --{', --'.join(METHODS)}")
    if ways == ["dd"]:
        _agree(**_only(given, [name for name in given if name not in _VOTING], "--dd"))
    elif given["tune"]:
        _tune(**_only(given, ["files", "tune", "output", "jobs", *_READING], "--tune"))
    else:
        chosen = _only(given, ["files", "weights", "format", "jobs", *_READING], f"--{ways[0]}")
        files, format = chosen.pop("files"), chosen.pop("format")
        write_best(combine_parses(files, ways[0], **chosen), format)


def _only(given: dict[str, Any], names: list[str], way: str) -> dict[str, Any]:
    context = click.get_current_context()
    for name in given:
        if name not in names and context.get_parameter_source(name) != ParameterSource.DEFAULT:
            raise UsageError(f"--{name.replace('_', '-')} does not apply to {way}")
    return {name: given[name] for name in names}


def _agree(
    model: tuple[str, ...], weight: tuple[float, ...], iterations: int, **given: Any
) -> None:
    combination = Combination([load_grammar(path) for path in model], weight, iterations)
    parse_files(combination, **given)
    click.echo(combination.tally, err=True)


def _tune(
    files: tuple[str, ...], tune: str, output: str | None, jobs: int | None, **reading: Any
) -> None:
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    if output is not None:
        check_output(output, [*files, tune])
    weights = tune_weights(files, tune, output, **reading)
    if output is None:
        sys.stdout.write(str(weights))
