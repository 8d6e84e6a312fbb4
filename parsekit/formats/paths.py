"""Word clusters as a paths file (Liang 2005): a cluster's bits, a word and its count, by tabs."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from parsekit.errors import ParsekitError, StrPath
from parsekit.formats.files import atomic_write, read_lines

_EXAMPLE = "expected a path of 0s and 1s, a word and its count, as in `0110 dog 35`"


class Member(NamedTuple):
    path: str  # from the root of the hierarchy to the word's cluster
    word: str
    tokens: int


def read_paths(path: StrPath) -> Iterator[Member]:
    """Spaces may stand for the tabs, and the count may be missing."""
    for number, line in enumerate(read_lines(path), 1):
        if not line.strip():
            continue
        separator = "\t" if "\t" in line else " "
        fields = [field.strip(" ") for field in line.split(separator) if field.strip(" ")]
        bits, word, count = [*fields, "1"][:3] if len(fields) in (2, 3) else ("", "", "")
        if bits.strip("01") or not (count.isdecimal() and len(count) < 20):
            raise ParsekitError(_EXAMPLE, path, number)
        yield Member(bits, word, int(count))


def write_paths(members: Iterable[Member], path: StrPath) -> None:
    with atomic_write(path) as stream:
        stream.writelines(f"{bits}\t{word}\t{count}\n" for bits, word, count in members)
