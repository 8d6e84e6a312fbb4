"""The output folder: its readable names and files, and knowing when it is up to date."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from parsekit import __version__
from parsekit.experiment.store import Stamp, hash_of, read_json, stamp_of
from parsekit.formats.document import Node
from parsekit.formats.files import atomic_write

PAGE = "report.html"
_RECEIPT = ".receipt.json"
_MAX_NAME = 200  # bytes


def can_report() -> bool:
    return all(map(find_spec, ("jinja2", "matplotlib")))


def write_file(path: Path, text: str) -> None:
    """Leave alone a file that holds the text already."""
    data = text.encode(errors="backslashreplace")
    with suppress(OSError):
        if path.read_bytes() == data:
            return
    with atomic_write(path, binary=True) as stream:
        stream.write(data)


def link_of(output: Path, step: str) -> Path:
    name = step.replace("/", ",").encode()
    if len(name) > _MAX_NAME:
        name = f"{name[:_MAX_NAME].decode(errors='ignore')}-{hash_of(step)[:8]}".encode()
    return output / "steps" / os.fsdecode(name)


def link_step(output: Path, step: str, folder: Path) -> None:
    link = link_of(output, step)
    target = os.path.relpath(folder.resolve(), link.parent.resolve())
    if not (link.is_symlink() and os.readlink(link) == target):
        link.parent.mkdir(exist_ok=True)
        fresh = link.with_name(f".{os.getpid()}")
        fresh.unlink(missing_ok=True)
        fresh.symlink_to(target)
        fresh.replace(link)


def link_steps(output: Path, folders: Mapping[str, Path]) -> None:
    """Make `steps/` hold a link to each of these folders by its step's name, and no other link."""
    for step, folder in folders.items():
        link_step(output, step, folder)
    wanted = {link_of(output, step) for step in folders}
    for path in output.glob("steps/[!.]*"):
        if path.is_symlink() and path not in wanted:
            path.unlink(missing_ok=True)


class Receipt:
    """The note that a whole run leaves of every file that it read or wrote.

    While none of them is touched, the next run needs neither the commands nor pydantic, whose
    imports would be most of its time.
    """

    def __init__(self, output: Path, name: str, root: Node) -> None:
        self._path = output / _RECEIPT
        self._request = hash_of([__version__, __file__, name, str(output), can_report(), root])

    def table(self) -> str | None:
        """What the last run printed, if a new one would do nothing."""
        receipt = read_json(self._path)
        if receipt.get("request") != self._request:
            return None
        fresh = all(stamp_of(path) == stamp for path, stamp in receipt["stamps"].items())
        return receipt["table"] if fresh else None

    def write(self, table: str, inputs: Mapping[str, Stamp], outputs: Iterable[Path]) -> None:
        stamps = {**inputs, **{str(path): stamp_of(path) for path in outputs}}
        receipt = {"request": self._request, "table": table, "stamps": stamps}
        write_file(self._path, json.dumps(receipt))

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)
