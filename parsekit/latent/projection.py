"""Parse a grammar with thousands of symbols through its projection (Charniak et al. 2006).

The projection keeps a phrase's category and functions, drops its splits and context, and has no
unary rule with an artificial symbol. Its forest is the one that yields the trees: the full grammar
only gives its edges their posteriors.
"""

from functools import cached_property

import numpy as np

from parsekit.archive import require
from parsekit.arrays import Doubles, Ints
from parsekit.forest import Forest
from parsekit.forest.symbols import Symbol
from parsekit.latent._projection import Tables, expand
from parsekit.latent.skeleton import Skeleton
from parsekit.trees import Mark, Tree

MAX_EDGES = 3_000_000
_NARROWINGS = (1e-2, 1e-1)  # posteriors to prune the projection's forest at, if it expands too far
_REAL = 0x7FFFFFFF
_DEEPEST = 8  # chain of unary rules between artificial symbols
_SAME_ROLE = {"set": "order", "slot": "adjuncts"}


def _projected(mark: Mark | None) -> Mark:
    if mark is None:
        return Mark()
    return Mark(mark.artificial, chain=mark.chain, role=_SAME_ROLE.get(mark.role, mark.role))


def project_tree(derivation: Tree) -> Tree:
    built: list[Tree] = []
    for node in derivation.postorder():
        if node.word is not None:
            built.append(node)
            continue
        mark, children = _projected(node.mark), built[-len(node.children) :]
        if len(children) == 1 and mark.artificial:
            continue
        if len(children) == 1 and children[0].mark and children[0].mark.artificial:
            children = children[0].children
        functions = () if mark.artificial else node.functions
        built[-len(node.children) :] = [Tree(node.label, children, functions=functions, mark=mark)]
    return built[0]


def project_symbol(symbol: Symbol) -> Symbol:
    if symbol.is_tag:
        return symbol
    functions = () if symbol.mark.artificial else symbol.functions
    return symbol._replace(functions=functions, mark=_projected(symbol.mark))


class Projection:
    """`skeleton` is that of the projected trees."""

    def __init__(self, fine: Skeleton, skeleton: Skeleton) -> None:
        require(fine.tags == skeleton.tags, "its projection has other tags")
        require(not fine.yields and not skeleton.yields, "its projection has gaps")
        self.fine, self.skeleton = fine, skeleton
        self._ranks = _ranks(fine), _ranks(skeleton)

    @cached_property
    def _tables(self) -> Tables:
        homes: dict[str, int] = {}

        def columns(skeleton: Skeleton, ranks: Ints) -> tuple[Ints, Ints, Doubles]:
            labels = (s.mark.chain[-1][0] if s.mark.chain else s.label for s in skeleton.symbols)
            numbers = np.array([homes.setdefault(label, len(homes)) for label in labels], np.int32)
            return numbers, ranks, np.log(skeleton.probabilities(), dtype=float)

        fine, coarse = map(columns, (self.fine, self.skeleton), self._ranks)
        numbers = {symbol: number for number, symbol in enumerate(self.skeleton.symbols)}
        targets = [numbers.get(project_symbol(symbol), -2) for symbol in self.fine.symbols]
        return Tables(fine, coarse, np.array(targets, np.int32), *_indices(self.fine, fine[0]))

    def expand(self, forest: Forest) -> Forest | None:
        """The full grammar's forest, with its posteriors; None if it has no tree in this one."""
        fine = expand(self._tables, forest, MAX_EDGES)
        for threshold in _NARROWINGS:
            if fine is None:
                forest.inside_outside()
                forest.prune(threshold)
                fine = expand(self._tables, forest, MAX_EDGES)
        return fine if fine is not None and fine.inside_outside() > -np.inf else None


def _ranks(skeleton: Skeleton) -> Ints:
    artificial = np.array([symbol.mark.artificial for symbol in skeleton.symbols])
    parents, children, right = skeleton.rules.T
    chained = (right < 0) & artificial[parents] & artificial[children]
    ranks = np.zeros(len(artificial), np.int32)
    for _ in range(_DEEPEST):
        np.maximum.at(ranks, parents[chained], ranks[children[chained]] + 1)
    require(ranks.max() < _DEEPEST, "its artificial symbols form a cycle")
    return np.where(artificial, ranks, _REAL).astype(np.int32)


def _indices(skeleton: Skeleton, homes: Ints) -> tuple[Ints, Ints]:
    """The rules by their left child, by their right child and by their only child."""
    parents, left, right = skeleton.rules.T
    rows: list[Ints] = []
    offsets, symbols = [], np.arange(len(homes) + 1)
    for child, sister, chosen in (
        (left, right, right >= 0),
        (right, left, right >= 0),
        (left, right, right < 0),
    ):
        rules = np.flatnonzero(chosen)
        rules = rules[np.lexsort((homes[parents[rules]], child[rules]))]
        offsets.append(sum(map(len, rows)) + child[rules].searchsorted(symbols))
        rows.append(np.column_stack([homes[parents[rules]], sister[rules], parents[rules], rules]))
    return np.array(offsets, np.int32), np.concatenate(rows).astype(np.int32)
