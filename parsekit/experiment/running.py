"""From an experiment's file to its tables."""

import logging
from pathlib import Path
from typing import NamedTuple

from parsekit.experiment.folder import Receipt
from parsekit.formats.document import Node, read_document

log = logging.getLogger("parsekit")

RUNS = "runs"


class Request(NamedTuple):
    """The arguments of `parsekit run`."""

    path: str
    program: str  # `module:name` of the click group whose commands the steps are
    overrides: tuple[str, ...] = ()
    output: str | None = None
    jobs: int | None = None
    scheduler: str | None = None
    dry_run: bool = False


class Outcome(NamedTuple):
    text: str  # the tables, or the plan
    errors: list[str]  # one for each step that failed


def run_experiment(request: Request) -> Outcome:
    root = read_document(request.path, request.overrides)
    name = Path(request.path).stem
    given = request.output or _folder(root, "output") or Path(RUNS, name)
    output = Path(given).absolute()
    receipt = Receipt(output, name, root)
    if not request.dry_run and (table := receipt.table()) is not None:
        log.info("nothing to do: %s is up to date", given)
        return Outcome(table, [])

    from parsekit.experiment.experiment import Experiment

    cache = Path(_folder(root, "cache") or output / "cache")
    experiment = Experiment(name, root, request.program, output, cache)
    if request.dry_run:
        return Outcome(experiment.describe(), [])
    text, errors = experiment.run(receipt, request.jobs, request.scheduler)
    log.info("the results are in %s", given)
    return Outcome(text, errors)


def _folder(root: Node, key: str) -> str | None:
    node = root.entries().get(key)
    return node.file() if node and isinstance(node.value, str) else None
