"""What several parsers say about one sentence, as votes (Fossum and Knight 2009)."""

from collections.abc import Sequence

import numpy as np

from parsekit.arrays import Doubles, Indices, Ints, owners, sums
from parsekit.combine.weights import Weights
from parsekit.forest.candidates import Scored, pack, relative
from parsekit.formats.brackets import under_root
from parsekit.trees import ROOT, Tree

_FACTS = ("id", "text", "offsets")


class Ballot:
    """The trees of all parsers, numbered in one row. At least one parser has one."""

    def __init__(self, lists: Sequence[Scored]) -> None:
        trees = [_rooted(tree) for parses in lists for _, tree in parses]
        self.packing = packing = pack(trees)
        self.parsers = np.repeat(np.arange(len(lists)), list(map(len, lists)))  # of each tree
        self.scores = np.concatenate([relative([score for score, _ in each]) for each in lists])
        self.roots = packing.members[packing.member_offsets[1:] - 1]
        self.facts = {key: value for key, value in (trees[0].meta or {}).items() if key in _FACTS}
        # For each subtree, the number of its top constituent or tag; for each of those, a subtree.
        _, self.examples, self.constituents = np.unique(
            packing.constituents, return_index=True, return_inverse=True
        )
        self.is_phrase = packing.layers[self.examples] > 0  # the root is none
        self.is_phrase[self.constituents[self.roots]] = False

    def chances(self, weights: Weights) -> Doubles:
        """Of each tree. A parser that has failed leaves its share to the others."""
        within = np.exp(np.array(weights.scales)[self.parsers] * self.scores)
        within /= sums(self.parsers, within)[self.parsers]
        chances = within * (np.array(weights.priors)[self.parsers] + 1e-12)
        return np.asarray(chances / chances.sum())

    def of_subtrees(self, values: Doubles) -> Doubles:
        """For each subtree, the sum of the values of the trees that have it."""
        return sums(self.packing.members, values[owners(self.packing.member_offsets)])

    def of_trees(self, values: Doubles) -> Doubles:
        """For each tree, the sum of the values of its phrases."""
        terms = (values * self.is_phrase)[self.constituents][self.packing.members]
        return np.add.reduceat(terms, self.packing.member_offsets[:-1])

    def votes(self, values: Doubles) -> Doubles:
        """For each constituent or tag, the sum of the values of the trees that have it."""
        return sums(self.constituents, self.of_subtrees(values))

    def favourites(self, chances: Doubles) -> Ints:
        """For each constituent or tag, a subtree with its likeliest functions and morphology.

        A tree with no function labels at all has no say in them.
        """
        nodes, numbers = self.packing.nodes, dict[object, int]()
        labelled = np.array([bool(node.functions) for node in nodes])[self.packing.members]
        has_say = np.logical_or.reduceat(labelled, self.packing.member_offsets[:-1])
        kinds = [numbers.setdefault((n.functions, n.morphology), len(numbers)) for n in nodes]
        variants = np.unique(self.constituents * len(numbers) + kinds, return_inverse=True)[1]
        weights = self.of_subtrees(np.where(has_say, chances, chances * 1e-9))
        return heaviest(self.constituents, sums(variants, weights)[variants])

    def copy_of(self, subtree: int, children: Sequence[Tree] = ()) -> Tree:
        node: Tree = self.packing.nodes[subtree].with_children(children)
        node.meta = None
        return node


def heaviest(groups: Indices, weights: Doubles) -> Ints:
    """The first item with the greatest weight of each group, in the order of the groups."""
    order = np.lexsort((-weights.round(12), groups))
    return order[np.flatnonzero(np.diff(groups[order], prepend=-1))].astype(np.int32)


def _rooted(tree: Tree) -> Tree:
    return tree if tree.label == ROOT and tree.word is None else under_root(tree.copy())
