"""Measure whole processes for the benchmarks, and set the figures beside their targets."""

import json
import operator
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

# Run as commands, not imported: a child's peak memory is never less than its parent's.
PARSEKIT = [sys.executable, "-m", "parsekit"]
RELATIONS = {"at least": operator.ge, "at most": operator.le, "under": operator.lt}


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


def median(usages: list[Usage]) -> Usage:
    return Usage(*map(statistics.median, zip(*usages, strict=True)))


class Targets:
    def __init__(self) -> None:
        self.rows: list[str] = []

    def add(self, name: str, value: float, relation: str, bound: float) -> None:
        verdict = "met" if RELATIONS[relation](value, bound) else "MISSED"
        figure = f"{value:.2f}" if isinstance(value, float) else value
        self.rows.append(f"{name:<52}{figure:>8}   {f'{relation} {bound:g}':<15}{verdict}")


def note(text: str) -> None:
    print(f"  {text}", flush=True)


def output_of(*arguments: object) -> str:
    done = subprocess.run([*PARSEKIT, *map(str, arguments)], stdout=subprocess.PIPE)
    if done.returncode:
        raise SystemExit(done.returncode)
    return done.stdout.decode()


def score(gold: Path, parses: Path) -> dict[str, float]:
    return json.loads(output_of("eval", gold, parses, "--json"))
