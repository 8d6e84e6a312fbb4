"""`parsekit parse`."""

from typing import Any

import click

from parsekit.cli import options
from parsekit.cli.parsing import GROUPS, parse_files, parsing_options
from parsekit.models import BUNDLED, load_parser


@click.command(
    cls=options.Command,
    groups=GROUPS,
    epilog=options.examples('echo "She saw the plan." | parsekit parse --format pretty'),
)
@click.option(
    "-m",
    "--model",
    default=BUNDLED[0],
    show_default=True,
    metavar="MODEL",
    help=f"A model's file, or one of {', '.join(BUNDLED)}.",
)
@parsing_options
@click.option(
    "--constituents", metavar="PARSES", help="Parses of the same sentences, for a stacked model."
)
def command(model: str, **given: Any) -> None:
    """Parse files or standard input. Every sentence gets a tree, in the order of the input."""
    parse_files(load_parser(model), **given)
