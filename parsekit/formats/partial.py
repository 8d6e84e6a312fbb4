r"""Lines of tokens with some of their brackets, after Nederhof and Sánchez-Sáez (2011).

`(NP the dog ) [VP barks/VBZ loudly ]`. Round brackets come in pairs, and a square one stands alone.
No line is an error: a bracket that makes no sense is left out, and the sentence has a note of it.
"""

import re
from operator import attrgetter

from parsekit.formats.labels import unescape
from parsekit.trees import EMPTY, Sentence
from parsekit.trees.sentence import Bracket

MAX_SIGNS = 4000  # opening and closing brackets in a line

_LABEL = r"[^\s()\[\]]"
_WORD = rf"(?:\\[()\[\]\\]|{_LABEL}|(?<=\S)[\u2009\u200a])"
# What follows an opening bracket is its label, unless the bracket is closed at once, as in `(dog)`.
_PART = re.compile(rf"([(\[])({_LABEL}+(?![^\s(\[]))?|([)\]])({_LABEL}*)|({_WORD}+)")
_TAGGED = re.compile(r"((?:\\.|.)+?)(?:/([^/\\]+))?")
_ESCAPE = re.compile(r"\\([()\[\]/\\])")


def read_partial(line: str) -> Sentence:
    reader = _Reader()
    parts = list(_PART.finditer(line))
    if len(parts) > MAX_SIGNS and sum(not part[5] for part in parts) > MAX_SIGNS:
        reader.notes.append(f"there are more than {MAX_SIGNS:,} brackets; ignored them all")
        parts = [part for part in parts if part[5]]
    for part in parts:
        opening, label, closing, end_label, word = part.groups()
        if word:
            reader.add_word(word, part.start())
        elif opening:
            reader.open(opening, label or "", part.start() + 1)
        else:
            reader.close(closing, end_label, part.start() + 1)
    return reader.sentence(line)


def _text(spelling: str) -> str:
    return unescape(_ESCAPE.sub(r"\1", spelling) if "\\" in spelling else spelling)


class _Reader:
    def __init__(self) -> None:
        self.words: list[str] = []
        self.tags: list[str | None] = []
        self.offsets: list[tuple[int, int]] = []
        self.brackets: list[Bracket] = []
        self.notes: list[str] = []
        self.unclosed: list[Bracket] = []
        self.waiting: list[Bracket] = []  # square ones that open, and have no word yet
        self.crossed: set[Bracket] = set()
        self.after_opening = True  # nothing can end here
        self.traces: set[int] = set()  # the positions that one was taken from

    def add_word(self, spelling: str, offset: int) -> None:
        if self.unclosed and self.unclosed[-1].label == EMPTY:
            self.traces.add(len(self.words))
            return
        found = _TAGGED.fullmatch(spelling) if "/" in spelling else None
        word, tag = found.groups() if found else (spelling, None)
        self.words.append(_text(word))
        self.tags.append(tag)
        self.offsets.append((offset, offset + len(word)))
        self.brackets += self.waiting
        self.waiting, self.after_opening = [], False

    def open(self, sign: str, label: str, column: int) -> None:
        bracket = Bracket(label, len(self.words), None, column, None, sign == "(")
        (self.unclosed if bracket.matched else self.waiting).append(bracket)
        self.after_opening = True

    def close(self, sign: str, label: str, column: int) -> None:
        self._drop_waiting()
        closing = Bracket(label, None, len(self.words), None, column, sign == ")")
        if closing.matched:
            self._close_pair(closing)
        elif self.after_opening:
            self._drop(closing, "has no word before it")
        else:
            self.brackets.append(closing)

    def _close_pair(self, closing: Bracket) -> None:
        if not self.unclosed:
            return self._drop(closing, "closes nothing")
        place = len(self.unclosed) - 1
        if closing.label and self.unclosed[-1].label not in ("", closing.label):
            labels = [bracket.label for bracket in self.unclosed]
            if closing.label not in labels:
                self.notes.append(f"{closing} does not match {self.unclosed.pop()}; ignored both")
                return None
            place -= labels[::-1].index(closing.label)
        opening = self.unclosed.pop(place)
        if inner := self.unclosed[place:]:
            self.notes.append(f"{opening} crosses {inner[0]}; ignored both")
            self.crossed.update(inner)
        elif opening.start == closing.end:
            if opening.start not in self.traces:
                self._drop(opening, "holds no word")
            self.after_opening = not self.words or any(
                bracket.start == opening.start for bracket in self.unclosed[-1:]
            )
        elif opening not in self.crossed:
            label = opening.label or closing.label
            pair = Bracket(label, opening.start, closing.end, opening.opened, closing.closed, True)
            self.brackets.append(pair)
        return None

    def _drop(self, bracket: Bracket, fault: str) -> None:
        self.notes.append(f"{bracket} {fault}; ignored it")

    def _drop_waiting(self) -> None:
        for bracket in self.waiting:
            self._drop(bracket, "has no word after it")
        self.waiting = []

    def sentence(self, line: str) -> Sentence:
        self._drop_waiting()
        for bracket in self.unclosed:
            self._drop(bracket, "is never closed")
        brackets = tuple(sorted(self.brackets, key=attrgetter("column")))
        return Sentence(
            self.words, self.tags, line, self.offsets, brackets=brackets, notes=tuple(self.notes)
        )
