"""Which result a step has in the cache, and the task that makes it if it has none."""

import shlex
from pathlib import Path
from typing import Any

from parsekit import __version__
from parsekit.experiment.flags import command_line
from parsekit.experiment.kinds import KINDS
from parsekit.experiment.parts import split
from parsekit.experiment.steps import File, Input, Step
from parsekit.experiment.store import Record, Stamp, digest_of, entry_name, read_record, stamp_of
from parsekit.experiment.task import Task

LARGE_CORPUS = 200_000  # bytes, from which a cluster parses a corpus in shards


class Cache:
    def __init__(self, folder: Path, program: str) -> None:
        self.folder, self._program = folder, program
        self.stamps: dict[str, Stamp] = {}  # of the files, from before they were hashed
        self.digests: dict[str, str] = {}
        self.names: dict[Step, str] = {}  # once all that a step needs has a record
        self.records: dict[Step, Record] = {}

    def read_files(self, steps: list[Step]) -> None:
        for step in steps:
            for file in step.inputs():
                if isinstance(file, File) and file.path not in self.digests:
                    self.stamps[file.path] = stamp_of(file.path)
                    self.digests[file.path] = digest_of(file.path)

    def look_up(self, step: Step) -> bool:
        """Whether the step has a result. It cannot while one that it needs has none."""
        if not all(other in self.records for other in step.needs()):
            return False
        self.names[step] = entry_name(step.kind, self._identity(step))
        if record := read_record(self.folder / self.names[step]):
            self.records[step] = record
        return record is not None

    def path(self, input: Input) -> str:
        if isinstance(input, File):
            return input.path
        return str(self.folder / self.names[input] / self.records[input]["file"])

    def tasks(self, step: Step, remote: bool) -> tuple[list[Task], Task]:
        """The parts of the step, and the task that ends it."""
        values = step.values(self.path)
        words = [*step.kind.split(), *KINDS[step.kind].fixed, *command_line(step.flags, values)]
        size = sum(map(_size, map(self.path, step.subjects)))
        task = Task(
            step.name,
            self.folder,
            self.names[step],
            step.result.file,
            self._program,
            words,
            to_stdout=not step.result.by_flag,
            threaded="jobs" in step.flags,
            shardable="scheduler" in step.flags
            and KINDS[step.kind].parses(step.settings)
            and size >= LARGE_CORPUS,
            stamps={
                one.path: self.stamps[one.path] for one in step.inputs() if isinstance(one, File)
            },
            facts={
                "kind": step.kind,
                "settings": self._identity(step),
                "command": shlex.join(["parsekit", *words]),
                "parsekit": __version__,
            },
        )
        if step.result.by_flag:
            words.append(f"--output={task.work / task.file}")
        return split(task, step.kind, defaults_of(step) | values, remote)

    def _identity(self, step: Step) -> dict[str, Any]:
        """All that decides the result: no name, no path, and no value that is the default."""

        def digest(one: Input) -> Any:
            found = self.digests[one.path] if isinstance(one, File) else self.records[one]["digest"]
            return {"sha256": found}

        values = step.values(digest).items()
        return {key: value for key, value in values if not step.flags[key].is_default(value)}


def defaults_of(step: Step) -> dict[str, Any]:
    """The command's own defaults for the keys that the step leaves out."""
    flags = (flag for flag in step.flags.values() if not flag.positional and flag.key != "output")
    return {flag.key: flag.default for flag in flags if flag.default}


def _size(path: str) -> int:
    return sum(entry[1] for entry in stamp_of(path) or ())
