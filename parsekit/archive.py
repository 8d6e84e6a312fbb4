"""The model file: a zip of model.json and .npy arrays. Nothing in it is code."""

import json
import math
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from parsekit.errors import ParsekitError, StrPath

FORMAT_VERSION = 1
MAX_BYTES = 8 << 30  # of a model once unpacked
# A model may unpack to this many times its size, or else to a size that does no harm.
_MOST_PACKED, _HARMLESS, _HARMLESS_FACTS = 100, 256 << 20, 4 << 20
_MAGIC = "parsekit model"
_FACTS = "model.json"

Arrays = dict[str, NDArray[Any]]


def write_archive(
    stream: IO[bytes], facts: Mapping[str, Any], arrays: Arrays, compress: bool = True
) -> None:
    """The same contents always give the same bytes."""

    def entry(name: str) -> zipfile.ZipInfo:
        info = zipfile.ZipInfo(name)
        info.compress_type = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
        return info

    with zipfile.ZipFile(stream, "w") as archive:
        header = {"format": _MAGIC, "format_version": FORMAT_VERSION}
        archive.writestr(entry(_FACTS), json.dumps({**header, **facts}))
        for name, array in arrays.items():
            with archive.open(entry(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, np.ascontiguousarray(array), allow_pickle=False)


class Archive:
    """An open model file. Arrays are checked as they are read, before a kernel can see them."""

    def __init__(self, archive: zipfile.ZipFile, size: int) -> None:
        self._zip, members = archive, archive.infolist()
        unpacked, of_facts = sum(info.file_size for info in members), self._size(_FACTS)
        require(unpacked <= MAX_BYTES, "it is too large")
        plausible = unpacked <= max(_MOST_PACKED * size, _HARMLESS)
        plausible &= of_facts <= max(_MOST_PACKED * size, _HARMLESS_FACTS)
        require(plausible, "it unpacks to far more than any model of its size")
        methods = {info.compress_type for info in members}
        require(methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}, "it is not deflated")
        with archive.open(_FACTS) as member:
            self.facts: dict[str, Any] = json.loads(member.read(of_facts))

    def _size(self, name: str) -> int:
        """What a member claims to hold. Reading no more than that bounds the memory if it lies."""
        return self._zip.getinfo(name).file_size

    def array(
        self, name: str, dtype: DTypeLike, *shape: int | None, within: range | None = None
    ) -> NDArray[Any]:
        """An array of this type and shape (None: any length), with finite values in a range."""
        require(f"{name}.npy" in self._zip.NameToInfo, f"{name} is missing")
        with self._zip.open(f"{name}.npy") as member:
            require(np.lib.format.read_magic(member) == (1, 0), f"{name} is not an array")
            found, by_column, kind = np.lib.format.read_array_header_1_0(member)
            require(kind == dtype and not by_column, f"{name} has the wrong type")
            fits = len(found) == len(shape) and all(
                wanted in (None, length) for wanted, length in zip(shape, found, strict=False)
            )
            require(fits, f"{name} has the wrong shape")
            array = np.frombuffer(member.read(self._size(f"{name}.npy")), kind)
        require(array.size == math.prod(found), f"{name} is cut short")
        if within is not None and array.size:
            fits = within.start <= array.min() and array.max() < within.stop
            require(fits, f"{name} has a number out of range")
        require(kind.kind != "f" or np.isfinite(array).all(), f"{name} is not finite")
        return array.reshape(found)


def require(condition: object, problem: str) -> None:
    """Inside `open_archive`, report the file as damaged unless the condition holds."""
    if not condition:
        raise ValueError(problem)


@contextmanager
def open_archive(path: StrPath) -> Iterator[Archive]:
    """Open a model. What goes wrong while it is read becomes an error that names the file."""
    try:
        file = open(path, "rb")  # noqa: SIM115 (only the opening is tried)
    except OSError as error:
        raise ParsekitError(f"cannot read the model: {error.strerror}", path) from None
    with file, read_archive(file, path) as archive:
        yield archive


@contextmanager
def read_archive(file: IO[bytes], path: StrPath) -> Iterator[Archive]:
    if file.read(2) != b"PK":
        raise ParsekitError("this is not a parsekit model; `parsekit train` makes one", path)
    try:
        size = file.seek(0, os.SEEK_END)
        with zipfile.ZipFile(file) as members:
            archive = Archive(members, size) if _FACTS in members.namelist() else None
            if archive is None or archive.facts.get("format") != _MAGIC:
                raise ParsekitError("this zip file is not a parsekit model", path)
            if (version := archive.facts["format_version"]) != FORMAT_VERSION:
                message = f"this model has format version {version}: upgrade parsekit to read it"
                raise ParsekitError(message, path)
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError):
        raise ParsekitError("the model is cut short or damaged; copy it again", path) from None
    except Exception as error:  # a file may hold anything where a number or a list belongs
        if isinstance(error, ParsekitError) and error.path is not None:
            raise
        problem = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise ParsekitError(f"the model is damaged: {problem}", path) from None
