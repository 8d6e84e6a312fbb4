"""What every trained model offers, whatever it predicts."""

import io
from abc import ABC, abstractmethod
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any, ClassVar

from parsekit import __version__
from parsekit.archive import Archive, Arrays, read_archive, write_archive
from parsekit.errors import StrPath, UsageError
from parsekit.formats.files import atomic_write

STACKING = ("constituents", "dev_constituents")  # options of training that name other parses


class Stored(ABC):
    """What a model file holds."""

    type: ClassVar[str]  # its name for `--type`, and in the file
    options: ClassVar[tuple[str, ...]]  # the settings that apply to it
    dependencies: ClassVar[bool] = False  # whether its trees are of the class DependencyTree

    @classmethod
    def check_options(cls, names: Iterable[str]) -> None:
        for name in names:
            if name not in cls.options:
                flag = name.replace("_", "-")
                raise UsageError(f"{flag} does not apply to a model of type {cls.type}")

    @classmethod
    @abstractmethod
    def from_archive(cls, archive: Archive) -> "Stored": ...

    @abstractmethod
    def contents(self) -> tuple[dict[str, Any], Arrays]:
        """The facts and arrays that `from_archive` reads."""

    @abstractmethod
    def describe(self) -> str:
        """What `parsekit inspect` prints."""

    def save(self, path: StrPath, compress: bool = True) -> None:
        """Without `compress`, the file is larger and opens faster."""
        with atomic_write(path, binary=True) as stream:
            self._write(stream, compress)

    def _write(self, stream: IO[bytes], compress: bool) -> None:
        facts, arrays = self.contents()
        facts = {"type": self.type, "written_by": __version__, **facts}
        write_archive(stream, facts, arrays, compress)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as the bytes of its file, since the kernels' objects hold pointers."""
        stream = io.BytesIO()
        self._write(stream, compress=False)
        return self._from_bytes, (stream.getvalue(),)

    @classmethod
    def _from_bytes(cls, contents: bytes) -> "Stored":
        with read_archive(io.BytesIO(contents), "a pickled model") as archive:
            return cls.from_archive(archive)


class Model(Stored):
    """What learns from a treebank."""

    output_format = "brackets"  # the command line's default, which must hold all its trees

    @classmethod
    @abstractmethod
    def train(
        cls,
        trees: Iterable[Any],
        dev: list[Any] | None,
        jobs: int | None,
        checkpoints: Path | None,
        **options: Any,
    ) -> "Model": ...


def describe_origin(
    kind: str, settings: dict[str, Any], record: dict[str, Any], clusters: object = None
) -> list[str]:
    """The first lines of a description."""

    def listed(facts: object) -> str:
        pairs = facts.items() if isinstance(facts, dict) else ()
        return ", ".join(f"{key} {value}" for key, value in pairs) or "none"

    lines = [f"type      {kind}", f"settings  {listed(settings)}"]
    lines.append(f"data      {listed(record.get('data'))}")
    lines += [f"words     {clusters}"] * bool(clusters)
    for name in ("F1", "LAS"):
        if scores := record.get(f"dev_{name.lower()}"):
            lines.append(f"dev {name:<5} {str(scores).strip('[]')}")
    return lines
