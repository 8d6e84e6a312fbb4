"""`parsekit jackknife`."""

import sys
from contextlib import nullcontext
from typing import Any

import click

from parsekit.cli import options
from parsekit.cli.parsing import check_format
from parsekit.cli.training import GROUPS, begin_training, training_options
from parsekit.formats import open_writer, write_nbest
from parsekit.formats.files import atomic_write, check_output
from parsekit.jackknifing import FOLDS, jackknife
from parsekit.learn.model import STACKING
from parsekit.models import model_class


@click.command(
    cls=options.Command,
    groups=GROUPS,
    epilog=options.examples("parsekit jackknife train.mrg --folds 5 > train.parsed"),
)
@click.argument("treebank", nargs=-1, required=True)
@click.option(
    "--folds", type=int, default=FOLDS, show_default=True, metavar="K", help="Parts to cut it into."
)
@options.nbest
@options.parse_format
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@training_options
def command(
    treebank: tuple[str, ...], format: str | None, output: str | None, **given: Any
) -> None:
    """Parse each part of a treebank with a model that is trained on the other parts."""
    model = model_class(given["type"] or "latent")
    format = check_format(format or model.output_format, given["nbest"], model.dependencies)
    if output is not None:
        check_output(output, [*treebank, *map(given.get, ("dev", *STACKING))])
    results = jackknife(treebank, **begin_training(given))
    with nullcontext(sys.stdout) if output is None else atomic_write(output) as stream:
        if given["nbest"]:
            for nbest in results:
                write_nbest(stream, nbest, format)
            return
        with open_writer(stream, format, annotation=False) as writer:
            for tree in results:
                writer.write(tree)
