"""Check a dependency treebank, and number its trees for training."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from parsekit.arrays import Bytes, Floats, Ints
from parsekit.dependency._features import Tokens
from parsekit.dependency.tagset import Tag, Tagset
from parsekit.errors import ParsekitError, warn
from parsekit.formats.conllu import check
from parsekit.formats.sentence_weights import weight_of
from parsekit.learn.classifier import relative_weights
from parsekit.trees.dependency import BLANK, DependencyTree
from parsekit.trees.sentence import MAX_TOKENS

MAX_LABELS = 1000
JOINT = "dep"  # the relation of a second root that is attached to the first


class Arcs(NamedTuple):
    heads: Ints  # of each word; 0 is the root
    labels: Ints


class Example(NamedTuple):
    tokens: Tokens
    gold: Arcs
    weight: float = 1  # the mean over a treebank is 1


@dataclass(frozen=True)
class Corpus:
    words: list[list[str]]
    tags: list[Ints]
    arcs: list[Arcs]
    tagset: Tagset
    labels: list[str]
    weights: Floats  # [sentence], with a mean of 1

    @classmethod
    def of(cls, trees: Iterable[DependencyTree]) -> "Corpus":
        words, tags, heads, relations, rerooted = [], [], [], [], []
        weights = []
        shared: dict[Tag, Tag] = {}
        for tree in trees:
            rows, found = tree.tokens(), np.array(tree.heads(), np.int32)
            roots = np.flatnonzero(found == 0)
            names = [row.deprel for row in rows]
            if len(roots) > 1:
                found[roots[1:]] = roots[0] + 1
                for root in roots[1:]:
                    names[root] = JOINT if names[root] == names[roots[0]] else names[root]
                rerooted.append(tree.meta)
            words.append([row.form for row in rows])
            tags.append([shared.setdefault(tag, tag) for tag in (Tag(*row[3:6]) for row in rows)])
            heads.append(found)
            relations.append(names)
            weights.append(weight_of(tree))
        if rerooted:
            message = (
                f"{len(rerooted):,} trees have several roots, like this one; joined to the first"
            )
            warn(message, rerooted[0].get("path"), rerooted[0].get("line"))
        counts = Counter(label for sentence in relations for label in sentence)
        if not 0 < len(counts) <= MAX_LABELS:
            many = f"the treebank has {len(counts):,} relations; the limit is {MAX_LABELS:,}"
            raise ParsekitError(many if counts else "there is no tree to train on")
        numbers = {label: number for number, (label, _) in enumerate(counts.most_common())}
        tagset = Tagset.of(tag for sentence in tags for tag in sentence)
        return cls(
            words,
            [np.array([tagset.numbers[tag] for tag in sentence], np.int32) for sentence in tags],
            [
                Arcs(found, np.array([numbers[label] for label in sentence], np.int32))
                for found, sentence in zip(heads, relations, strict=True)
            ],
            tagset,
            list(numbers),
            relative_weights(weights),
        )

    def allowed_labels(self) -> Bytes:
        """Whether each label was seen on a root (row 0) and on another word (row 1)."""
        heads, labels = map(np.concatenate, zip(*self.arcs, strict=True))
        allowed = np.zeros((2, len(self.labels)), np.uint8)
        allowed[heads.clip(max=1), labels] = 1
        allowed[1] |= not allowed[1].any()  # every sentence is one word
        return allowed

    def summary(self) -> dict[str, object]:
        digest = hashlib.sha256(repr((self.words, self.tagset.tags, self.labels)).encode())
        for tags, arcs in zip(self.tags, self.arcs, strict=True):
            digest.update(np.concatenate([tags, *arcs]).tobytes())
        sizes = {"sentences": len(self.words), "tokens": sum(map(len, self.words))}
        return {**sizes, "fingerprint": digest.hexdigest()[:16]}


def is_fit_to_learn(tree: DependencyTree, skip_bad: bool) -> bool:
    """Every word needs a head. A sentence that is too long is left out with a warning."""
    path, line = tree.meta.get("path"), tree.meta.get("line")
    try:
        check(tree, [(line or 1) + place for place in range(len(tree.rows))])
        for place, row in enumerate(tree.rows):
            if row.is_word and row.head == BLANK:
                raise ParsekitError(f"word {row.id} has no head", line=(line or 1) + place)
    except ParsekitError as error:
        if not skip_bad:
            raise ParsekitError(error.message, path, line and error.line) from None
        warn(f"{error.message}; skipped", path, line and error.line)
        return False
    if (length := len(tree.tokens())) > MAX_TOKENS:
        warn(f"{length} tokens are more than the limit of {MAX_TOKENS}; left out", path, line)
    return length <= MAX_TOKENS and weight_of(tree) > 0
