"""`parsekit run`."""

import logging
import sys
from typing import Any

import click

from parsekit.cli import options
from parsekit.experiment.running import RUNS, Request, run_experiment

EXAMPLES = options.examples(
    "parsekit run configs/quickstart.yaml",
    "parsekit run configs/stacking.yaml --set data.root=treebanks --dry-run",
    "parsekit run my.yaml --set 'steps.grammar.seed=[1, 2, 3]'",
)


@click.command("run", cls=options.Command, epilog=EXAMPLES)
@click.argument("path", metavar="EXPERIMENT.yaml")
@click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a key, such as data.root or steps.NAME.cycles. May be repeated.",
)
@click.option("--dry-run", is_flag=True, help="Only check, and print the plan and what is cached.")
@click.option(
    "-o", "--output", metavar="FOLDER", help=f"For the results.  [default: {RUNS}/EXPERIMENT]"
)
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Cores to share, or on a cluster the threads of a task.  [default: all; on a cluster 1]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run the steps on this Dask cluster.")
def command(**given: Any) -> None:
    """Run the steps of an experiment that have no result yet, and print its tables."""
    logging.basicConfig(level=logging.WARNING, format="%(message)s")
    logging.getLogger("parsekit").setLevel(logging.INFO)
    text, errors = run_experiment(Request(program="parsekit.cli:parsekit", **given))
    print(text, end="", flush=True)
    for error in errors:
        print(f"error: {error}", file=sys.stderr)
    if errors:
        sys.exit(1)
