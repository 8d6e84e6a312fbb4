"""Results on disk, each in a folder that is named by a hash of all that decides it."""

import fcntl
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from parsekit import __version__
from parsekit.errors import ParsekitError
from parsekit.formats.files import atomic_write, files_in

FORMAT_VERSION = 1
RECORD, LOG, MARKER = "step.json", "log.txt", "format.json"
_MAGIC = "parsekit experiment"
_BLOCK = 1 << 20

Record = dict[str, Any]
Stamp = list[list[Any]] | None


def digest_of(path: str | Path) -> str:
    """The SHA-256 of a file, or of the contents of a folder's data files in their order."""
    if os.path.isdir(path):
        return hash_of([digest_of(file) for file in files_in(str(path))])
    if os.path.exists(path) and not os.path.isfile(path):
        raise ParsekitError("an experiment cannot read a pipe or a device", path)
    digest = hashlib.sha256()
    with open(path, "rb") as stream:
        while block := stream.read(_BLOCK):
            digest.update(block)
    return digest.hexdigest()


def hash_of(facts: object) -> str:
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def stamp_of(path: str | Path) -> Stamp:
    """What changes when a file or a folder's file is written. None if there is none."""
    try:
        found = {file: os.stat(file) for file in files_in(str(path))}
    except (OSError, ParsekitError):
        return None
    return [[file, one.st_size, one.st_mtime_ns, one.st_ctime_ns] for file, one in found.items()]


def read_json(path: Path) -> dict[str, Any]:
    """Empty if the file is missing or damaged."""
    try:
        facts = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return facts if isinstance(facts, dict) else {}


def read_record(folder: Path) -> Record | None:
    """None unless the folder holds a whole result, unchanged since it was made."""
    record = read_json(folder / RECORD)
    try:
        result = folder / record["file"]
        status = result.stat()
        untouched = [status.st_size, status.st_mtime_ns] == record["written"]
        return record if untouched or digest_of(result) == record["digest"] else None
    except (OSError, KeyError, TypeError):
        return None


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait for the lock. The system releases it when its holder dies, however that happens."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "a") as stream:
        fcntl.flock(stream, fcntl.LOCK_EX)
        yield


def check_folder(folder: Path) -> None:
    """Refuse a folder that holds other files, or an experiment of a later format."""
    if folder.exists() and not folder.is_dir():
        raise ParsekitError("this is a file; the results need a folder", folder)
    used = any(not path.name.startswith(".") for path in folder.glob("*"))
    marker = read_json(folder / MARKER)
    if used and marker.get("format") != _MAGIC:
        raise ParsekitError("this folder holds other files; choose a new or empty one", folder)
    if used and (version := marker.get("format_version")) != FORMAT_VERSION:
        message = f"this folder has format version {version}: upgrade parsekit to use it"
        raise ParsekitError(message, folder)


def claim_folder(folder: Path) -> None:
    check_folder(folder)
    if not (folder / MARKER).exists():
        folder.mkdir(parents=True, exist_ok=True)
        with atomic_write(folder / MARKER) as stream:
            print(json.dumps({"format": _MAGIC, "format_version": FORMAT_VERSION}), file=stream)


def entry_name(kind: str, settings: Mapping[str, Any]) -> str:
    """The folder of a result, for settings in which each input is its digest."""
    return f"{kind.replace(' ', '-')}-{hash_of([__version__, kind, settings])[:20]}"
