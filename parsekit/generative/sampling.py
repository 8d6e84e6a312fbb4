"""Draw trees from a grammar."""

import random
from functools import cache
from typing import NamedTuple

import numpy as np

from parsekit.generative.language import Language
from parsekit.generative.rules import Matrix
from parsekit.trees import ROOT, Tree
from parsekit.trees.spans import sort_children

_NODES_FOR_A_WORD = 1000  # at most; only a grammar with empty rules or unary cycles comes near


class Step(NamedTuple):
    """A node of a derivation."""

    symbol: int
    function: str  # its yield function, which is empty if it has no child
    word: str | None = None


class _Lottery:
    """Draws a column of a sparse matrix by the weights in a row."""

    def __init__(self, matrix: Matrix, chance: random.Random) -> None:
        self._matrix, self._chance = matrix.tocsr(), chance
        self._row = cache(self._find)

    def _find(self, row: int) -> tuple[Matrix, Matrix]:
        places = slice(*self._matrix.indptr[row : row + 2])
        return self._matrix.indices[places], self._matrix.data[places].cumsum()

    def draw(self, row: int) -> int:
        columns, sums = self._row(row)
        return int(columns[sums.searchsorted((1 - self._chance.random()) * sums[-1])])


class Sampler:
    """A tag draws among the known words only, since the others have no spelling."""

    def __init__(self, language: Language, seed: int) -> None:
        self._language, self._chance = language, random.Random(seed)
        vocabulary = language.vocabulary
        known = np.append(np.ones(len(vocabulary.words)), vocabulary.known_shares)
        self._words = _Lottery(vocabulary.emissions.T * known, self._chance)
        self._rules = [_Lottery(rules.weights, self._chance) for rules in language.members]
        self._of_class = cache(lambda group: np.flatnonzero(vocabulary.classes == group))

    def derivation(self, max_length: int) -> list[Step] | None:
        """In preorder. None if it has more words than that."""
        member = self._below(len(self._rules))
        rules, first_tag = self._language.members[member], self._language.bounds[member]
        steps, stack, length = [], [rules.root], 0
        while stack:
            state = stack.pop()
            if state >= rules.phrases:
                word = self._word(first_tag + state - rules.phrases)
                steps.append(Step(int(rules.symbols[state]), "", word))
                length += 1
            else:
                column = self._rules[member].draw(state)
                children = [int(c) for c in (rules.right[column], rules.left[column]) if c >= 0]
                function = "01"[: len(children)] if rules.yields is None else rules.yields[column]
                steps.append(Step(int(rules.parents[column]), function))
                stack += children
            if length > max_length or len(steps) > _NODES_FOR_A_WORD * (length + 1):
                return None
        return steps

    def _below(self, count: int) -> int:
        return int(self._chance.random() * count)  # `random` alone is the same in every Python

    def _word(self, state: int) -> str:
        words, row = self._language.vocabulary.words, self._words.draw(state)
        if row >= len(words):
            members = self._of_class(row - len(words))
            row = members[self._below(len(members))]
        return words[row]

    def words(self, steps: list[Step]) -> tuple[str, ...]:
        if self._language.labels.discontinuous:
            return tuple(self.tree(steps).words())
        return tuple(step.word for step in steps if step.word is not None)

    def tree(self, steps: list[Step]) -> Tree:
        """The finished tree, without the grammar's transform and without empty phrases."""
        done: list[tuple[list[Tree], list[list[Tree]]]] = []  # a node's trees, and its blocks
        for symbol, function, word in reversed(steps):
            children = {side: done.pop() for side in "01" if side in function}
            nodes = [node for own, _ in children.values() for node in own]
            blocks = [
                [leaf for side in block for leaf in children[side][1].pop(0)]
                for block in function.split(",")
            ]
            for link in self._language.labels.chains[symbol] if nodes or word is not None else ():
                nodes = [Tree(link.label, nodes, word=word, functions=link.functions)]
            done.append((nodes, blocks if word is None else [nodes[:]]))
        nodes, (leaves,) = done.pop()
        for position, leaf in enumerate(leaves):
            leaf.position = position
        tree = nodes[0] if nodes and nodes[0].label == ROOT else Tree(ROOT, nodes)
        if self._language.labels.discontinuous:
            sort_children(tree)
        return tree
