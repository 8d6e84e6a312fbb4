"""What a file, or a sequence of trees, holds for each sentence, blank lines included."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from parsekit.errors import ParsekitError, StrPath, UsageError
from parsekit.formats._brackets import imbalance
from parsekit.formats.files import STDIN, Source, open_text
from parsekit.formats.nbest import NBest, read_lists
from parsekit.formats.reading import read_as, read_parses, treebank_format
from parsekit.formats.skipping import Skipper
from parsekit.formats.table import FORMATS
from parsekit.metrics.words import AnyTree, place

Input = StrPath | Iterable[AnyTree | NBest | None]  # None is a sentence without a tree

_BATCH = 32  # lines


@dataclass(frozen=True)
class Reading:
    """How to read the files."""

    input_format: str | None = None
    encoding: str | None = None
    skip_bad: bool = False


class Entry(NamedTuple):
    parses: list[AnyTree]  # one, or an n-best list; none for a failed parse or a broken tree
    is_list: bool = False
    scores: tuple[float, ...] = ()  # of a list's parses
    id: str = ""  # of a list


class Blank:
    """A blank line among trees on one line each: a failed parse, or mere layout."""


def name_of(source: Input, otherwise: str) -> str:
    if not isinstance(source, str | os.PathLike):
        return otherwise
    return STDIN if source == "-" else os.fspath(source)


def check_one_stdin(*sources: Input) -> None:
    if sum(source == "-" for source in sources) > 1:
        raise UsageError("only one of the files can be standard input")


def entries(source: Input, reading: Reading, blanks: bool = True) -> Iterator[Entry | Blank]:
    found: Iterable[AnyTree | NBest | Blank | None]
    if not isinstance(source, str | os.PathLike):
        found = source
    elif source != "-" and os.path.isdir(source):
        found = read_parses(source, reading.input_format, reading.encoding, reading.skip_bad)
    else:
        found = _read_file(source, reading, blanks)
    for item in found:
        if isinstance(item, AnyTree):
            yield Entry([item])
        elif isinstance(item, NBest):
            scores = tuple(score for score, _ in item.parses)
            yield Entry([tree for _, tree in item.parses], True, scores, item.id)
        elif item is None or isinstance(item, Blank):
            yield item or Entry([])
        else:
            raise TypeError(f"expected a path or trees, but found a {type(item).__name__}")


def _read_file(
    path: StrPath, reading: Reading, blanks: bool
) -> Iterator[AnyTree | NBest | Blank | None]:
    """Unlike the plain readers, keep the places of blank lines and of skipped trees."""
    skipper = Skipper(reading.skip_bad)
    with open_text(path, reading.encoding) as file:
        watcher = _BlankWatcher(file)
        source = Source(file.name, watcher.pieces()) if blanks else file
        format = reading.input_format or treebank_format(source, in_folder=False) or "brackets"
        items = read_lists(source) if format == "nbest" else read_as(source, format)
        by_line = FORMATS[format].by_line
        for item in items:
            if by_line and watcher.blanks and not isinstance(item, NBest):
                line = item.line if isinstance(item, ParsekitError) else place(item)[1]
                yield from watcher.before(line or 0)
            yield next(skipper.sift([item]), None) if isinstance(item, ParsekitError) else item
        if by_line:
            yield from watcher.before(file.line + 1)
    skipper.report()


class _BlankWatcher:
    """Passes lines on to a reader, which skips the blank ones, and notes where those were."""

    def __init__(self, file: Source) -> None:
        self.file = file
        self.blanks: deque[int] = deque()
        self.indented = False  # then trees span lines, and blank lines only separate them

    def pieces(self) -> Iterator[str]:
        lines = iter(self.file)
        while batch := list(islice(lines, _BATCH)):
            for number, line in enumerate(batch, self.file.line - len(batch) + 1):
                if not line or line.isspace():
                    self.blanks.append(number)
                elif line[0].isspace() and imbalance(line):
                    self.indented = True
            yield "\n".join([*batch, ""])

    def before(self, line: int) -> Iterator[Blank]:
        while self.blanks and self.blanks[0] < line:
            self.blanks.popleft()
            if not self.indented:
                yield Blank()
