"""`parsekit train`."""

from typing import Any

import click

from parsekit.cli import options
from parsekit.cli.training import GROUPS, begin_training, training_options
from parsekit.training import train


def _read_config(context: click.Context, _option: click.Parameter, path: str | None) -> None:
    if path is not None:
        from parsekit.experiment.config import read_config

        context.default_map = read_config(path, context.command, "train")


@click.command(
    cls=options.Command,
    groups=GROUPS,
    epilog=options.examples("parsekit train train.mrg --dev dev.mrg -o my.model"),
)
@click.argument("treebank", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="MODEL", help="The file to write.")
@click.option(
    "--config",
    metavar="FILE.yaml",
    is_eager=True,
    expose_value=False,
    callback=_read_config,
    help="Read the keys of an experiment's train step. Flags override them.",
)
@training_options
def command(treebank: tuple[str, ...], **given: Any) -> None:
    """Train a model on a treebank: files or folders, in any format.

    If a grammar's training is interrupted, the same command goes on from the last finished cycle.
    """
    train(treebank, **begin_training(given))
