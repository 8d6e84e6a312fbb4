"""An n-best list as the rerankers see it: packed, with heads, and with what else is known."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np

from parsekit.arrays import Bytes, Doubles, Ints
from parsekit.errors import ParsekitError
from parsekit.forest.candidates import Scored, pack, relative
from parsekit.metrics.abreast import abreast
from parsekit.metrics.inputs import Entry, Input, Reading, name_of
from parsekit.metrics.parameters import DEFAULT
from parsekit.metrics.parseval import BracketReference
from parsekit.metrics.words import AnyTree, check_words, place
from parsekit.trees import Tree
from parsekit.trees.dependency import DependencyTree
from parsekit.trees.heads import load_head_rules
from parsekit.trees.punctuation import is_punctuation

_MOST_CACHED_RULES = 200_000
_heads: dict[tuple[object, ...], int] = {}


class Candidates:
    """There is at least one, and each has words."""

    def __init__(self, parses: Scored, dependencies: AnyTree | None = None) -> None:
        self.trees = [tree for _, tree in parses]
        self.scores = relative([score for score, _ in parses])
        self.packing = pack(self.trees)
        if isinstance(dependencies, Tree):
            message = "this is a constituency tree, but --dependencies needs dependency trees"
            raise ParsekitError(message, *place(dependencies))
        self.dependencies: DependencyTree | None = None
        if dependencies is not None and dependencies.words():
            check_words(self.trees[0], dependencies, DEFAULT)
            self.dependencies = dependencies

    @cached_property
    def leaves(self) -> list[Tree]:
        """Those of the first candidate."""
        packing = self.packing
        return packing.nodes[int(packing.members[packing.member_offsets[1] - 1])].leaves()

    @cached_property
    def punctuation(self) -> Bytes:
        return np.array([_is_mark(leaf.label, leaf.word) for leaf in self.leaves], np.uint8)

    @cached_property
    def heads(self) -> Ints:
        """For each subtree, the place of its head among its children."""
        if len(_heads) > _MOST_CACHED_RULES:
            _heads.clear()
        return np.array(
            [len(node.children) > 1 and _head(node) for node in self.packing.nodes], np.int32
        )

    def counts(self, gold: Tree) -> Ints:
        """[candidate, 2]: twice the matched brackets, and the brackets of both trees."""
        reference = BracketReference(gold)
        rows = map(reference.count, self.trees)
        return np.array([(2 * row.matched, row.gold + row.test) for row in rows], np.int32)


@lru_cache(maxsize=1 << 15)
def _is_mark(tag: str, word: str | None) -> bool:
    return is_punctuation(Tree(tag, word=word))


def _head(node: Tree) -> int:
    rule = [
        (child.label, child.functions, child.word and _is_mark(child.label, child.word))
        for child in node.children
    ]
    key = (node.label, *rule)
    if (head := _heads.get(key)) is None:
        head = _heads[key] = load_head_rules().find(node)
    return head


def sentence_f1(counts: Ints) -> Doubles:
    """From 0 to 1, for each row of `Candidates.counts`."""
    return np.where(counts[:, 1], counts[:, 0] / counts[:, 1].clip(1), 1.0)


def read_lists(
    lists: Input, others: Sequence[Input | None], reading: Reading
) -> Iterator[tuple[Entry, list[AnyTree | None]]]:
    """Each list, with the tree that each of the other sources has for its sentence."""
    for first, *rest in abreast([lists, *(each for each in others if each is not None)], reading):
        if first.parses and not first.is_list:
            message = "this is not an n-best file; `parsekit parse --nbest 50` makes one"
            raise ParsekitError(message, name_of(lists, "the lists"))
        found = (next(iter(entry.parses), None) for entry in rest)
        yield first, [None if each is None else next(found) for each in others]
