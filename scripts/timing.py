"""Measure a whole process, for the benchmarks."""

import os
import subprocess
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple


class Usage(NamedTuple):
    cpu: float  # seconds, user and system, over all threads
    wall: float
    peak_mb: float


def measure(
    command: Sequence[object], stdin: Path | None = None, stdout: Path | None = None
) -> Usage:
    """Run a command to its end, from and to the given files."""
    with ExitStack() as files:
        source = files.enter_context(open(stdin or os.devnull, "rb"))
        target = files.enter_context(open(stdout or os.devnull, "wb"))
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdin=source, stdout=target)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{command[0]} ended with status {process.returncode}")
    return Usage(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024)


def model_of(run: Path, step: str) -> Path:
    """The model that a step has left in an experiment's output folder."""
    path = run / "steps" / step / "model"
    if not path.exists():
        raise SystemExit(f"{path} does not exist: run the experiment first")
    return path
