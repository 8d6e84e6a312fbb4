"""Run the steps that have no result yet, each as soon as those that it needs are done."""

import heapq
import logging
from graphlib import TopologicalSorter
from itertools import count
from pathlib import Path
from typing import NamedTuple, Protocol

from parsekit.experiment.cache import Cache
from parsekit.experiment.folder import link_step
from parsekit.experiment.steps import Step
from parsekit.experiment.task import Task

log = logging.getLogger("parsekit")


class Pool(Protocol):
    remote: bool

    def has_room(self) -> bool: ...
    def start(self, task: Task, waiting: int) -> None: ...
    def wait(self) -> tuple[Task, str | None]: ...
    def close(self) -> None: ...


class Failure(NamedTuple):
    message: str
    folder: Path | None = None  # with its log; None for a step that never started


class _Job:
    """The making of one result, for all the steps that come down to it."""

    def __init__(self, step: Step, parts: list[Task], last: Task) -> None:
        self.steps, self.last = [step], last
        self.unfinished = {part.name for part in parts}
        self.failure: Failure | None = None


class Runner:
    def __init__(self, steps: list[Step], cache: Cache, pool: Pool, output: Path) -> None:
        self._output = output
        self._cache, self._pool, self._total = cache, pool, len(steps)
        self._sorter = TopologicalSorter({step: step.needs() for step in steps})
        self._rank = _ranks(steps)
        self._queue: list[tuple[tuple[int, int], int, Task]] = []
        self._arrivals = count()
        self._jobs: dict[str, _Job] = {}  # by the name of each task that is queued or running
        self._failures: dict[Step, Failure] = {}
        self._ended = 0

    def run(self) -> dict[Step, Failure]:
        """The steps that have no result in the end. The cache has the records of the others."""
        self._sorter.prepare()
        while self._sorter.is_active():
            while ready := self._sorter.get_ready():
                for step in ready:
                    self._admit(step)
            while self._queue and self._pool.has_room():
                task = heapq.heappop(self._queue)[-1]
                self._pool.start(task, len(self._queue))
                link_step(self._output, self._jobs[task.name].steps[0].name, task.work)
                self._show("started", task.label)
            if self._jobs:
                self._receive(*self._pool.wait())
        return self._failures

    def _admit(self, step: Step) -> None:
        if lacking := [other for other in step.needs() if other in self._failures]:
            self._end(step, "skipped", Failure(f"it needs {lacking[0].name}"))
        elif self._cache.look_up(step):
            self._end(step, "cached")
        elif job := self._jobs.get(self._cache.names[step]):
            job.steps.append(step)
        else:
            parts, last = self._cache.tasks(step, self._pool.remote)
            job = self._jobs[last.name] = _Job(step, parts, last)
            for task in parts or [last]:
                self._enqueue(task, job)

    def _enqueue(self, task: Task, job: _Job) -> None:
        self._jobs[task.name] = job
        heapq.heappush(self._queue, (self._rank[job.steps[0]], next(self._arrivals), task))

    def _receive(self, task: Task, error: str | None) -> None:
        job = self._jobs.pop(task.name)
        if error is not None and task.optional:
            log.warning("warning: %s is left to the whole step: %s", task.label, error)
        elif error is not None:
            job.failure = job.failure or Failure(error, task.work)
        if task.name in job.unfinished:
            job.unfinished.remove(task.name)
            if job.unfinished:
                return
            if job.failure is None:
                self._enqueue(job.last, job)
                return
            del self._jobs[job.last.name]
        for step in job.steps:
            if job.failure is None and self._cache.look_up(step):
                self._end(step, "done")
            else:
                self._end(step, "failed", job.failure or Failure("its result has disappeared"))

    def _end(self, step: Step, status: str, failure: Failure | None = None) -> None:
        self._ended += 1
        note = ""
        if failure:
            self._failures[step] = failure
            note = f": {failure.message}"
        elif status == "done":
            record = self._cache.records[step]
            note = f", {record['seconds']:.1f} s"
            note += f", {record['warnings']} warning(s) in its log" if record["warnings"] else ""
        if failure is None:
            link_step(self._output, step.name, self._cache.folder / self._cache.names[step])
        self._show(status, step.name + note)
        self._sorter.done(step)

    def _show(self, status: str, text: str) -> None:
        width = len(str(self._total))
        log.info("[%*d/%d] %-7s %s", width, self._ended, self._total, status, text)


def _ranks(steps: list[Step]) -> dict[Step, tuple[int, int]]:
    """First the steps that the longest chains wait for, so that no core idles at the end."""
    depth = dict.fromkeys(steps, 0)
    for step in reversed(steps):
        for other in step.needs():
            depth[other] = max(depth[other], depth[step] + 1)
    return {step: (-depth[step], number) for number, step in enumerate(steps)}
