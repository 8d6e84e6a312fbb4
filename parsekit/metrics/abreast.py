"""Read several files about the same sentences side by side."""

from collections import deque
from collections.abc import Iterator, Sequence

from parsekit.errors import ParsekitError
from parsekit.metrics.inputs import Blank, Entry, Input, Reading, check_one_stdin, entries, name_of
from parsekit.metrics.parameters import DEFAULT
from parsekit.metrics.words import AnyTree, check_words, first_mismatch, overt_words, place


class _Column:
    """A file, read as far as its next sentence with words."""

    def __init__(self, source: Input, reading: Reading, name: str) -> None:
        self.name = name_of(source, name)
        self.gaps: deque[Entry | Blank] = deque()  # all that comes before `upcoming`
        self.upcoming: Entry | None = None
        self.tree: AnyTree | None = None  # the first of `upcoming` that has words
        self._entries = entries(source, reading)

    def look_ahead(self) -> None:
        while self.upcoming is None and (entry := next(self._entries, None)) is not None:
            parses = [] if isinstance(entry, Blank) else entry.parses
            self.tree = next(filter(overt_words, parses), None)
            if isinstance(entry, Blank) or self.tree is None:
                self.gaps.append(entry)
            else:
                self.upcoming = entry

    def is_ahead_of(self, words: list[str] | None) -> bool:
        """Whether what it has next is no sentence of the others, who are at these words."""
        if not self.gaps or not all(map(_may_be_no_sentence, self.gaps)):
            return False
        if words is None or self.tree is None:
            return words is None
        return first_mismatch(words, overt_words(self.tree), DEFAULT) is None

    def take(self) -> Entry:
        if self.gaps:
            gap = self.gaps.popleft()
            return Entry([]) if isinstance(gap, Blank) else gap
        assert self.upcoming is not None
        entry, self.upcoming = self.upcoming, None
        return entry


def _may_be_no_sentence(gap: Entry | Blank) -> bool:
    """A blank line or an empty list is a failed parse, or else the echo of a blank input line."""
    return isinstance(gap, Blank) or (gap.is_list and not gap.parses)


def abreast(sources: Sequence[Input], reading: Reading) -> Iterator[list[Entry]]:
    """For each sentence, what each source has. A failed parse has no tree, or one with no words.

    Every list of the first source gets a row. Sources that differ in their sentences are an error.
    """
    check_one_stdin(*sources)
    columns = [_Column(each, reading, f"input {place}") for place, each in enumerate(sources, 1)]
    count = 0
    while True:
        for column in columns:
            column.look_ahead()
        if any(column.gaps for column in columns):
            yield from _pass_spacing(columns)
        going = [column for column in columns if column.gaps or column.upcoming]
        if not going:
            return
        if len(going) < len(columns):
            ended = next(column for column in columns if column not in going)
            raise ParsekitError(
                f"the numbers of sentences differ: {ended.name} ends after {count},"
                f" but {going[0].name} has a sentence {count + 1}",
                *(place(going[0].tree) if going[0].tree and not going[0].gaps else ()),
            )
        count += 1
        trees = [column.tree for column in columns if column.tree and not column.gaps]
        for tree in trees[1:]:
            check_words(trees[0], tree, DEFAULT, count)
        yield [column.take() for column in columns]


def _pass_spacing(columns: list[_Column]) -> Iterator[list[Entry]]:
    """Drop the gaps that some sources have where another has none."""
    ready = next((column for column in columns if not column.gaps), None)
    if ready is None:
        return
    words = None if ready.tree is None or ready.upcoming is None else overt_words(ready.tree)
    for column in columns:
        if column.is_ahead_of(words):
            for gap in column.gaps:
                if column is columns[0] and isinstance(gap, Entry):
                    yield [gap, *(Entry([]) for _ in columns[1:])]
            column.gaps.clear()
