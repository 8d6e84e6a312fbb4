"""One piece of work, as the process that does it sees it: lock, make, record, rename."""

import json
import logging
import os
import platform
import re
import resource
import shutil
import sys
import time
import traceback
import warnings
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import click

from parsekit import __version__
from parsekit.errors import ParsekitError, ParsekitWarning, located
from parsekit.experiment.store import (
    LOG,
    RECORD,
    Record,
    Stamp,
    digest_of,
    locked,
    read_record,
    stamp_of,
)

CHECKPOINTS = "model.checkpoint"
_LOGGED_FIGURES = {
    "certificates": re.compile(r"^certificates for .*? \(([\d.]+)%\)", re.M),
    "worker_seconds": re.compile(r"([\d.]+) CPU seconds on the workers$", re.M),
}


@dataclass(frozen=True)
class Task:
    label: str
    cache: Path
    name: str  # of its folder, below the cache
    file: str  # its result in that folder
    entry: str  # `module:name` of a click command, or of a function
    arguments: list[Any]
    to_stdout: bool = True  # or else the entry writes `work / file` itself
    threaded: bool = False  # whether it can use more than one thread
    shardable: bool = False  # whether it is large, and its command takes --scheduler
    here: bool = False  # whether it must run on the machine of the run
    stamps: dict[str, Stamp] = field(default_factory=dict)  # of the files that were hashed
    facts: dict[str, Any] = field(default_factory=dict)  # for its record
    parts: tuple[Path, ...] = ()  # the folders of the tasks that have prepared it
    whole: Path | None = None  # for a part: the result that makes it needless
    optional: bool = False  # for a part: whether the whole can be made without it

    @property
    def target(self) -> Path:
        return self.cache / self.name

    @property
    def work(self) -> Path:
        """Always the same folder, so that a training finds its checkpoints."""
        return self.cache / "unfinished" / self.name.replace("/", "-")


def perform(task: Task, threads: int) -> str | None:
    """Make the result unless another run has, and return any error. Takes over the process."""
    try:
        if task.facts.get("parsekit", __version__) != __version__:
            raise ParsekitError(f"a worker has parsekit {__version__}, unlike the run")
        if not task.cache.is_dir():
            raise ParsekitError("a worker cannot see this folder; it must be shared", task.cache)
        with locked(task.cache / "locks" / task.work.name):
            if not read_record(task.target) and not (task.whole and read_record(task.whole)):
                _make(task, threads)
    except Exception as error:
        return _describe(error)
    return None


def _make(task: Task, threads: int) -> None:
    _check_inputs(task)
    task.work.mkdir(parents=True, exist_ok=True)
    _clear(task.work, keep=(CHECKPOINTS,))
    result, partial = task.work / task.file, task.work / ".partial"
    try:
        _capture(partial if task.to_stdout else Path(os.devnull), task.work / LOG)
        start, before = time.perf_counter(), time.process_time()
        for part in task.parts:
            with suppress(FileNotFoundError):
                sys.stderr.write((part / LOG).read_text(encoding="utf-8"))
        _call(task, threads)
        sys.stdout.flush()
        timing = {
            "seconds": time.perf_counter() - start,
            "cpu_seconds": time.process_time() - before,
        }
        _check_inputs(task)
        if task.to_stdout:
            partial.rename(result)
        record = _record(task, timing) | {"threads": threads}
        (task.work / RECORD).write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
        for path in (result, task.work / RECORD):  # on the disk before the rename can be
            with open(path, "rb") as stream:
                os.fsync(stream.fileno())
        shutil.rmtree(task.target, ignore_errors=True)  # a damaged result
        task.target.parent.mkdir(parents=True, exist_ok=True)
        task.work.rename(task.target)
    except Exception as error:
        _clear(task.work, keep=(CHECKPOINTS, LOG))
        with suppress(OSError):
            if not isinstance(error, ParsekitError | click.ClickException | OSError | MemoryError):
                traceback.print_exc()
            print(f"error: {_describe(error)}", file=sys.stderr)
        raise
    for folder in {part.parent for part in task.parts}:
        shutil.rmtree(folder, ignore_errors=True)


def _check_inputs(task: Task) -> None:
    """A result must not be filed under the hash of contents that it was not made from."""
    for path, stamp in task.stamps.items():
        if (now := stamp_of(path)) is None:
            raise ParsekitError("this file is gone, or a worker cannot see it", path)
        if now != stamp:
            raise ParsekitError("this file changed during the run; run again", path)


def _clear(folder: Path, keep: tuple[str, ...]) -> None:
    for path in folder.iterdir():
        if path.name not in keep and not path.is_dir():
            path.unlink()


def _capture(output: Path, log: Path) -> None:
    def stream(path: Path, buffering: int) -> Any:
        return open(path, "w", buffering, "utf-8", "backslashreplace", "\n")

    sys.stdin, sys.stdout, sys.stderr = None, stream(output, -1), stream(log, 1)
    logging.basicConfig(level=logging.INFO, format="%(message)s", force=True)
    warnings.simplefilter("always", ParsekitWarning)
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)


def _call(task: Task, threads: int) -> None:
    entry = resolve_name(task.entry)
    if isinstance(entry, click.Command):
        words = [*task.arguments, *[f"--jobs={threads}"] * task.threaded]
        with entry.make_context("parsekit", words) as context:
            entry.invoke(context)
    else:
        entry(*task.arguments, **{"jobs": threads} if task.threaded else {})


def _record(task: Task, timing: dict[str, float]) -> Record:
    import numpy

    from parsekit.models import load

    result = task.work / task.file
    log = (task.work / LOG).read_text(encoding="utf-8")
    figures = {
        name: float(found[1])
        for name, pattern in _LOGGED_FIGURES.items()
        if (found := pattern.search(log))
    }
    timing["cpu_seconds"] += figures.pop("worker_seconds", 0)
    for part in filter(None, map(read_record, task.parts)):
        timing = {name: seconds + part[name] for name, seconds in timing.items()}
    model_settings = _model_settings(result)
    if model_settings.get("cycles") == 0 and hasattr(model := load(result), "parameters"):
        figures["parameters"] = sum(model.parameters().values())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return task.facts | {
        "file": task.file,
        "digest": digest_of(result),
        "written": [result.stat().st_size, result.stat().st_mtime_ns],
        "model_settings": model_settings,
        "figures": figures,
        "warnings": len(re.findall("^warning: ", log, re.M)),
        **{name: round(seconds, 4) for name, seconds in timing.items()},
        "peak_mb": round(peak / (1e6 if sys.platform == "darwin" else 1e3)),
        "finished": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
        "python": platform.python_version(),
        "numpy": numpy.__version__,
        "system": f"{platform.system()} {platform.machine()}",
    }


def _model_settings(result: Path) -> dict[str, Any]:
    """A model knows the defaults and the seed that it was trained with."""
    from parsekit.archive import open_archive

    if not zipfile.is_zipfile(result):
        return {}
    with open_archive(result) as archive:
        return {"type": archive.facts["type"], **archive.facts.get("settings", {})}


def _describe(error: Exception) -> str:
    if isinstance(error, click.ClickException):
        return error.format_message()
    if isinstance(error, OSError):
        return located(error.strerror or str(error), error.filename)
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    return str(error) if isinstance(error, ParsekitError) else f"{type(error).__name__}: {error}"
