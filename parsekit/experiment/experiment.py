"""A checked experiment: show its plan, or run it and fill its output folder."""

import json
import logging
import shlex
from contextlib import closing
from pathlib import Path
from pkgutil import resolve_name

import yaml

from parsekit.errors import located
from parsekit.experiment import tables
from parsekit.experiment.cache import Cache
from parsekit.experiment.flags import command_line
from parsekit.experiment.folder import PAGE, Receipt, can_report, link_of, link_steps, write_file
from parsekit.experiment.plan import make_plan
from parsekit.experiment.processes import LocalPool
from parsekit.experiment.results import Results, gather
from parsekit.experiment.runner import Failure, Pool, Runner
from parsekit.experiment.steps import File, Input, Step
from parsekit.experiment.store import (
    LOG,
    check_folder,
    claim_folder,
    entry_name,
    locked,
    read_record,
)
from parsekit.experiment.task import Task
from parsekit.formats.document import Node
from parsekit.parallel import thread_count

log = logging.getLogger("parsekit")


class Experiment:
    def __init__(self, name: str, root: Node, program: str, output: Path, cache: Path) -> None:
        self._name, self._output = name, output
        self._steps, self._absent = make_plan(root, resolve_name(program))
        self._cache = Cache(cache, program)
        for folder in (output, cache):
            check_folder(folder)
        self._cache.read_files(self._steps)

    def describe(self) -> str:
        """Each step with its command, and whether it is cached. Nothing is written."""

        def spell(input: Input) -> str:
            return _short(Path(input.path)) if isinstance(input, File) else input.name

        lines = []
        for step in self._steps:
            words = [*step.kind.split(), *command_line(step.flags, step.values(spell))]
            status = "cached" if self._cache.look_up(step) else "to run"
            lines += [f"{status}  {step.name}", f"          {shlex.join(words)}"]
        cached = len(self._cache.records)
        return "\n".join([*lines, f"{len(self._steps) - cached} to run, {cached} cached\n"])

    def run(
        self, receipt: Receipt, jobs: int | None, scheduler: str | None
    ) -> tuple[str, list[str]]:
        """The tables as text, and an error for each step that failed."""
        cache, output = self._cache, self._output
        with closing(_pool(jobs, scheduler)) as pool:
            for folder in sorted([output, cache.folder]):  # one may be inside the other
                claim_folder(folder)
            failures = Runner(self._steps, cache, pool, output).run()
            results = gather(self._name, self._steps, cache, failures, output)
            page, error = self._make_page(results, pool)
        errors = [self._error(*pair) for pair in failures.items() if pair[1].folder]
        errors += [f"{PAGE} was not made: {error}"] if error else []
        found = tables.tables_of(results)
        settings = {name: step["settings"] for name, step in results["steps"].items()}
        files = {
            "results.json": json.dumps(results, indent=1, ensure_ascii=False) + "\n",
            "settings.yaml": yaml.safe_dump(settings, allow_unicode=True, sort_keys=False),
            "results.md": tables.as_markdown(found),
            "results.csv": tables.as_csv(found),
            "results.tex": tables.as_latex(found),
        } | ({PAGE: page} if page else {})
        folders = {step.name: cache.folder / cache.names[step] for step in cache.records}
        folders |= {step.name: one.folder for step, one in failures.items() if one.folder}
        text = tables.as_text(found)
        with locked(output / ".lock"):  # so that all the files are from one run
            receipt.remove()
            link_steps(output, folders)
            if not page:
                (output / PAGE).unlink(missing_ok=True)
            for name, content in files.items():
                write_file(output / name, content)
            if not errors and not failures:
                written = [*map(output.joinpath, files), *(link_of(output, s) for s in folders)]
                receipt.write(text, cache.stamps | dict.fromkeys(self._absent), written)
        return text, errors or [failure.message for failure in failures.values()]

    def _error(self, step: Step, failure: Failure) -> str:
        log_file = link_of(self._output, step.name) / LOG
        has_log = failure.folder is not None and (failure.folder / LOG).exists()
        message = f"the step {step.name} failed: {failure.message}"
        message += f" (see {_short(log_file)})" if has_log else ""
        return located(message, step.place.path, step.place.line)

    def _make_page(self, results: Results, pool: Pool) -> tuple[str | None, str | None]:
        """The page is cached as a step's result is. Returns its text, or an error."""
        if not results["tables"]:
            return None, None
        if not can_report():
            log.info("for %s, install the extra `report`: pip install '.[report]'", PAGE)
            return None, None
        cache = self._cache
        scorings = {row["step"] for rows in results["tables"].values() for row in rows}
        inputs = {s.name: s.values(cache.path) for s in self._steps if s.name in scorings}
        name, entry = entry_name("report", results), "parsekit.experiment.page:print_page"
        task = Task(PAGE, cache.folder, name, PAGE, entry, [results, inputs], here=True)
        if not read_record(task.target):
            pool.start(task, 0)
            if error := pool.wait()[1]:
                return None, error
        return (task.target / PAGE).read_text(encoding="utf-8"), None


def _pool(jobs: int | None, scheduler: str | None) -> Pool:
    if scheduler is None:
        return LocalPool(thread_count(jobs))
    from parsekit.experiment.cluster import ClusterPool

    return ClusterPool(scheduler, jobs or 1)


def _short(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
