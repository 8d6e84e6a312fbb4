"""What a user's brackets and tags mean to a grammar."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from parsekit.forest.labels import Labels
from parsekit.formats.labels import ROOT_LABELS, split_label
from parsekit.latent._constrained import Automaton
from parsekit.trees import ROOT, Sentence, Tree
from parsekit.trees.sentence import Bracket

_MAX_LINKS = 32  # of a collapsed chain that a bracket can stand for

_category = lru_cache(maxsize=1 << 10)(lambda text, is_tag: split_label(text, is_tag).category)


def resolve(sentence: Sentence, labels: Labels) -> Sentence:
    """The sentence with tags for the brackets that name one, and brackets for phrases only.

    Its notes are new, and point at the labels that the model lacks.
    """
    words, notes = list(sentence.words), []
    tags, offsets = list(sentence.tags or [None] * len(words)), list(sentence.offsets or ())
    for position, tag in enumerate(tags):
        if tag and tag not in labels.tags and not tag.isupper() and offsets:  # and/or, 1/2
            words[position], tags[position] = f"{words[position]}/{tag}", None
            offsets[position] = offsets[position][0], offsets[position][1] + 1 + len(tag)
            notes.append(f'the model has no tag {tag}; took "{words[position]}" for one word')
    innermost = _innermost(sentence)
    is_tree = len(innermost) == len(words) and all(
        bracket.matched and bracket.label for bracket in innermost.values()
    )
    phrases = []
    for bracket in sentence.brackets or ():
        position = bracket.start if bracket.start is not None else (bracket.end or 0) - 1
        label = _category(bracket.label, False)
        if label in ROOT_LABELS and label:
            label, bracket = ROOT, bracket._replace(label=ROOT)
        is_phrase = not label or label == ROOT or label in labels.phrases
        if innermost.get(bracket.column) is bracket:
            tag = _category(bracket.label, True)
            if not tag and bracket.matched:  # any tag will do for it
                continue
            is_tag = tag in labels.tags and (is_tree or not is_phrase)
            if is_tag or (is_tree and not is_phrase):
                if tags[position] not in (None, tag):
                    notes.append(f"{bracket} contradicts the tag {tags[position]}; ignored it")
                tags[position] = tags[position] or tag
                continue
        if is_phrase:
            phrases.append(bracket)
        elif label in labels.tags:
            notes.append(f"{bracket} names a tag, which holds one word and no phrase; ignored it")
        elif bracket.matched:
            notes.append(f"{bracket} names a label that the model lacks; added it to the tree")
            phrases.append(bracket)
        else:
            notes.append(f"{bracket} names a label that the model lacks; ignored it")
    return replace(
        sentence,
        words=words,
        tags=tags,
        offsets=offsets or None,
        brackets=tuple(phrases),
        notes=tuple(notes),
    )


def _innermost(sentence: Sentence) -> dict[int, Bracket]:
    """By their columns, the brackets that are next to a word and could stand for its tag."""
    first: dict[int | None, Bracket] = {}
    last: dict[int | None, Bracket] = {}
    for bracket in sentence.brackets or ():
        first[bracket.start] = bracket
        if bracket.end not in last or (bracket.closed or 0) < (last[bracket.end].closed or 0):
            last[bracket.end] = bracket
    found = {}
    for position in range(len(sentence.words)):
        before, after = first.get(position), last.get(position + 1)
        for nearest in (before, after):
            if nearest and (before is after or not nearest.matched):
                found[nearest.column] = nearest
    return found


class Matcher:
    """Tells which symbols of a grammar a bracket may stand for."""

    def __init__(self, labels: Labels) -> None:
        self._chains = [
            () if symbol.is_tag or symbol.fan_out > 1 else chain[:_MAX_LINKS]
            for symbol, chain in zip(labels.symbols, labels.chains, strict=True)
        ]
        self._links = max(map(len, self._chains))
        self._functions = {name for chain in self._chains for n in chain for name in n.functions}
        self._fits = lru_cache(maxsize=1 << 10)(self._find)

    def _find(self, text: str) -> bytes | None:
        """A bit for each link of each symbol, if any is set. Unknown functions do not count."""
        label = split_label(text, False)
        functions = self._functions.intersection(label.functions)

        def fits(link: Tree) -> bool:
            return not text or (link.label == label.category and functions <= {*link.functions})

        bits = [sum(fits(link) << n for n, link in enumerate(chain)) for chain in self._chains]
        return np.array(bits, np.uint32).tobytes() if any(bits) else None

    def automaton(self, length: int, brackets: Sequence[Bracket]) -> Automaton:
        """The brackets come in the order of their columns."""
        spans: list[int] = []
        rows, opening, closing = [], [], []
        for number, (label, start, end, opened, closed, _) in enumerate(brackets):
            spans += (-1 if start is None else start, -1 if end is None else end)
            rows.append(self._fits(label) or bytes(4 * len(self._chains)))
            if self._fits(label) and start is not None:
                opening.append((start, -(opened or 0), number))
            if self._fits(label) and end is not None:
                closing.append((end, closed, number))
        return Automaton(
            length,
            np.array(spans, np.int32).reshape(-1, 2),
            np.array([number for _, _, number in sorted(opening)], np.int32),
            np.array([number for _, _, number in sorted(closing)], np.int32),
            np.frombuffer(b"".join(rows), np.uint32).reshape(-1, len(self._chains)),
            self._links,
        )
