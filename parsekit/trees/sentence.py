"""A sentence as a parser takes it: words, and what is known about them."""

from dataclasses import dataclass
from typing import NamedTuple

from parsekit.trees.dependency import DependencyTree
from parsekit.trees.tree import Tree

MAX_TOKENS = 500  # that a parser takes at once
LONG = "{length} tokens are more than the limit of {limit}; parsed in pieces"


class Bracket(NamedTuple):
    """A phrase that a user asks for: a round pair, or a square bracket with one side open."""

    label: str  # as written, or empty for any
    start: int | None  # its first token
    end: int | None  # one past its last
    opened: int | None  # the columns of its two signs, from 1, which also tell the nesting
    closed: int | None
    matched: bool  # it is round

    @property
    def column(self) -> int:
        return self.opened or self.closed or 0

    def __str__(self) -> str:
        sign = ("[(" if self.opened else "])")[self.matched]
        return f'"{sign}{self.label}" at column {self.column}'


@dataclass(frozen=True, slots=True)
class Sentence:
    """One unit of input. A blank line is a sentence with no words."""

    words: list[str]  # the user's own characters: "(" and not "-LRB-"
    tags: list[str | None] | None = None  # from tagged input or a treebank
    text: str | None = None  # the untokenized sentence
    offsets: list[tuple[int, int]] | None = None  # each word's start and end in `text`
    id: str | None = None
    path: str | None = None  # where it was read, for messages
    line: int | None = None
    leaves: list[Tree] | None = None  # a treebank's tokens, for their lemmas and morphology
    source: DependencyTree | None = None  # a dependency treebank's rows and comments
    brackets: tuple[Bracket, ...] | None = None  # of partial input, whose tags are always forced
    notes: tuple[str, ...] = ()  # the faults of its brackets, for the parser to warn of


def pieces(words: list[str], size: int) -> list[slice]:
    """Cut into pieces of at most `size` tokens, after the strongest punctuation there is."""

    def strength(end: int) -> tuple[bool, bool, int]:
        return words[end - 1] in ".!?;。！？", not words[end - 1][:1].isalnum(), end

    pieces, start = [], 0
    while len(words) - start > size:
        end = max(range(start + size // 2 + 1, start + size + 1), key=strength)
        pieces.append(slice(start, end))
        start = end
    return [*pieces, slice(start, len(words))]
