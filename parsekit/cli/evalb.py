"""`parsekit-evalb`: a program that takes EVALB's flags and prints its report."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

from parsekit.cli import options, run

Function = Callable[..., None]

EXAMPLE = options.examples("parsekit-evalb -p COLLINS.prm gold.mrg parsed.mrg")


def _in_order(context: click.Context, option: click.Parameter, value: Any) -> None:
    """Note a setting. As in EVALB, of a flag and the parameter file the later one wins."""
    if value is not None and value is not False:
        context.meta.setdefault("settings", []).append((option.name, value))


def _setting(*names: str, **attributes: Any) -> Callable[[Function], Function]:
    return click.option(*names, callback=_in_order, expose_value=False, **attributes)


@click.command(epilog=EXAMPLE, context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("gold")
@click.argument("test")
@_setting("-p", "file", metavar="FILE.prm", help="The parameter file.")
@_setting("-c", "cutoff_length", type=int, metavar="N", help="The second summary's length limit.")
@_setting("-e", "max_errors", type=int, metavar="N", help="How many errors stop the run.")
@_setting("-d", "-D", "debug", is_flag=True, help="List each sentence's tokens and brackets.")
@click.option("-K", "first", type=click.IntRange(1), metavar="N", help="SPMRL: stop after N lines.")
@click.option("-X", "count_unparsed", is_flag=True, help="SPMRL: skipped sentences cost recall.")
@click.option("-L", "compact", is_flag=True, help="SPMRL: a summary of one line.")
@click.option(
    "--dialect",
    type=click.Choice(["classic", "spmrl"]),
    help="Which EVALB to follow. By default spmrl with -K, -X, -L or a file spmrl*.prm.",
)
@options.encoding
@click.pass_context
def command(context: click.Context, /, gold: str, test: str, **flags: Any) -> None:
    """Score the bracketed trees in TEST against those in GOLD, as EVALB does."""
    from parsekit.metrics import Parameters, read_parameters
    from parsekit.metrics.evalb import Options, run_evalb

    parameters = Parameters()
    for name, value in context.meta.get("settings", ()):
        if name == "file":
            parameters = read_parameters(value, parameters)
        else:
            parameters = replace(parameters, **{name: value})
    run_evalb(gold, test, parameters, Options(**flags))


def main() -> None:
    run(command, "parsekit-evalb")
