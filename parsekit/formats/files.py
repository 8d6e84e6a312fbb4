"""The one place where files are opened: folders, standard input, lines, and safe writing."""

import io
import os
import re
import select
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from parsekit.errors import ParsekitError, StrPath, UsageError
from parsekit.formats.decoding import CHUNK, decode, line_too_long
from parsekit.formats.limits import MAX_LINE

Paths = StrPath | Iterable[StrPath]

STDIN = "<stdin>"
_NOT_DATA = re.compile(r"\.|__MACOSX$|(readme|licen[cs]e|copying|changelog)\b|.*~$", re.I)


class Source:
    """The lines of an open file, without their ends, and a way to look ahead in them."""

    def __init__(self, name: str, pieces: Iterator[str], pipe: int | None = None) -> None:
        self.name = name
        self.line = 0  # the number of the line last handed out
        self._blocks = _split_lines(pieces, name)
        self.pipe = pipe  # the file descriptor, if reading from it can block
        self._lines: list[str] = []
        self._next = 0

    def __iter__(self) -> Iterator[str]:
        while self._next < len(self._lines) or self.peek() is not None:
            self._next += 1
            self.line += 1
            yield self._lines[self._next - 1]

    def peek(self, offset: int = 0, patience: float | None = None) -> str | None:
        """A line still to come. None at the end, or if a pipe is silent for `patience` seconds."""
        while self._next + offset >= len(self._lines):
            if patience is not None and not self._ready(patience):
                return None
            block = next(self._blocks, None)
            if block is None:
                return None
            self._lines = self._lines[self._next :] + block
            self._next = 0
        return self._lines[self._next + offset]

    def error(self, message: str, line: int | None = None) -> ParsekitError:
        """An error at the given line, by default the current one."""
        return ParsekitError(message, self.name, line or self.line)

    def _ready(self, patience: float) -> bool:
        if self.pipe is None:
            return True
        try:
            return bool(select.select([self.pipe], [], [], patience)[0])
        except (OSError, ValueError):  # Windows cannot ask this of a pipe
            return False


def _split_lines(pieces: Iterator[str], name: str) -> Iterator[list[str]]:
    """The complete lines of each piece. A lone CR ends a line only in a file without LF."""
    pending: list[str] = []
    size, count, ending = 0, 0, ""
    for piece in pieces:
        if not ending and (piece or pending):
            ending = "\n" if "\n" in piece else "\r" if "\r" in piece[:-1] else ""
        if ending == "\r":
            piece = piece.replace("\r\n", "\n").replace("\r", "\n")
        pending.append(piece)
        size += len(piece)
        if "\n" not in piece:
            if size > MAX_LINE:
                raise line_too_long(name, count + 1)
            yield []
            continue
        *lines, rest = _clean("".join(pending)).split("\n")
        pending, size, count = [rest], len(rest), count + len(lines)
        yield lines
    if last := _clean("".join(pending)).removesuffix("\x1a"):  # DOS ends a file with Ctrl-Z
        yield [last.removesuffix("\r")]


def _clean(text: str) -> str:
    """Drop CR before LF, and byte-order marks, which joined files have on later lines too."""
    return text.removeprefix("\ufeff").replace("\n\ufeff", "\n").replace("\r\n", "\n")


@contextmanager
def open_text(path: StrPath, encoding: str | None = None) -> Iterator[Source]:
    """Open a file, or standard input for `-`, whatever its encoding and whether gzipped or not."""
    name = os.fspath(path)
    with ExitStack() as stack:
        if name == "-":
            name, stream = STDIN, _standard_input()
        else:
            try:
                stream = stack.enter_context(open(name, "rb", buffering=0))
            except OSError as error:
                raise ParsekitError(error.strerror or str(error), name) from None
        chunks = iter(partial(stream.read, CHUNK), b"")
        yield Source(name, decode(chunks, name, encoding), _pipe_of(stream))


def read_lines(path: StrPath, encoding: str | None = None) -> Iterator[str]:
    """The lines of a file, as `open_text` reads them."""
    with open_text(path, encoding) as source:
        yield from source


def _standard_input() -> Any:
    """Unbuffered: a thread that waits inside a buffer's lock would break Python's shutdown."""
    if sys.stdin is None:
        return io.BytesIO()
    if not hasattr(sys.stdin, "buffer"):
        return io.BytesIO(sys.stdin.read().encode())
    return getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)


def _pipe_of(stream: IO[bytes]) -> int | None:
    try:
        return None if stat.S_ISREG(os.fstat(stream.fileno()).st_mode) else stream.fileno()
    except OSError:
        return None


def path_list(paths: Paths) -> list[str]:
    """One path or many as a list. None at all means standard input."""
    many = [paths] if isinstance(paths, str | os.PathLike) else paths
    return [os.fspath(path) for path in many] or ["-"]


def files_in(path: str) -> list[str]:
    """The file itself, or the data files anywhere below a folder, with 2.xml before 10.xml."""
    if path == "-" or not os.path.isdir(path):
        return [path]
    files = []
    for folder, folders, names in os.walk(path):
        folders[:] = [name for name in folders if not _NOT_DATA.match(name)]
        files += [os.path.join(folder, name) for name in names if not _NOT_DATA.match(name)]
    if not files:
        raise ParsekitError("this folder has no files to read", path)
    return sorted(files, key=lambda file: (re.sub(r"\d+", lambda n: n[0].zfill(20), file), file))


@contextmanager
def atomic_write(path: StrPath, binary: bool = False) -> Iterator[IO[Any]]:
    """Write under a temporary name and rename on success, so that no half file is ever left."""
    mode, encoding, newline = ("wb", None, None) if binary else ("w", "utf-8", "\n")
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must stay one
        with open(path, mode, encoding=encoding, newline=newline) as stream:
            yield stream
        return
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    temporary = os.path.join(folder, f".{name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        with open(temporary, mode, encoding=encoding, newline=newline) as stream:
            yield stream
        with suppress(FileNotFoundError):
            os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(temporary, target)
    except OSError as error:
        if error.filename != temporary:
            raise
        raise ParsekitError(f"cannot write this file: {error.strerror}", path) from None
    finally:
        with suppress(OSError):
            os.remove(temporary)


def check_output(output: StrPath, inputs: Iterable[object] = ()) -> None:
    """Refuse now, rather than after the training, a file that cannot or must not be written."""
    path = Path(output)
    if path.is_dir():
        raise ParsekitError("this is a folder; the output needs a file name", output)
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise ParsekitError("cannot write this file: its folder is missing or read-only", output)
    for item in inputs:
        if isinstance(item, str | os.PathLike) and _same_file(item, output):
            raise UsageError("the output would overwrite this input; give it another name", item)


def _same_file(one: StrPath, other: StrPath) -> bool:
    return os.path.isfile(one) and os.path.isfile(other) and os.path.samefile(one, other)
