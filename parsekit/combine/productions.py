"""Parse again with the productions that the parsers used (Fossum and Knight 2009)."""

from collections import defaultdict

import numpy as np

from parsekit.arrays import Doubles, Indices, owners, sums
from parsekit.combine.ballot import Ballot, heaviest
from parsekit.combine.weights import Weights
from parsekit.forest import HIDDEN, NO_RULE, Derivations, Forest
from parsekit.trees import Tree


def recombine_productions(ballot: Ballot, weights: Weights) -> Tree:
    """The tree whose productions have the most votes, less the penalty for each.

    Productions that differ only in their tags share their votes, and the best tags are taken.
    """
    packing, chances = ballot.packing, ballot.chances(weights)
    productions = np.unique(packing.productions, return_inverse=True)[1]
    votes = sums(productions, ballot.of_subtrees(chances))[productions]
    forest = _forest(ballot, _examples(ballot, productions, chances), votes - weights.penalty)
    favourites = ballot.favourites(chances)[ballot.constituents]
    built: list[Tree] = []
    for edge in reversed(next(Derivations(forest))[1]):
        if (subtree := forest.edge(edge)[1]) != NO_RULE:
            children = [
                built.pop() if packing.layers[child] else ballot.copy_of(favourites[child])
                for child in packing.children[slice(*packing.child_offsets[subtree : subtree + 2])]
            ]
            built.append(ballot.copy_of(favourites[subtree], children))
    built[0].meta = dict(ballot.facts)
    return built[0]


def _examples(ballot: Ballot, productions: Indices, chances: Doubles) -> list[int]:
    """A subtree for each production at each place in a unary chain, from the bottom up."""
    packing = ballot.packing
    tags = (ballot.votes(chances)[ballot.constituents] * (packing.layers == 0))[packing.children]
    merit = sums(owners(packing.child_offsets), tags, len(productions))
    examples = heaviest(productions * (packing.layers.max() + 1) + packing.layers, merit)
    examples = examples[packing.layers[examples] > 0]
    order = np.lexsort((examples, packing.layers[examples], packing.sizes[examples]))
    return examples[order].tolist()  # type: ignore[no-any-return]


def _forest(ballot: Ballot, examples: list[int], weights: Doubles) -> Forest:
    """An edge's rule is its example. A node knows its place in a unary chain, so none cycles."""
    packing, forest = ballot.packing, Forest()
    phrases = list(zip(packing.token_sets.tolist(), packing.labels.tolist(), strict=True))
    offsets, children = packing.child_offsets.tolist(), packing.children.tolist()
    layers = packing.layers.tolist()
    groups: dict[tuple[tuple[int, int], int], list[int]] = defaultdict(list)
    for example in examples:
        groups[phrases[example], layers[example]].append(example)
    exact: dict[tuple[tuple[int, int], int], int] = {}
    best: dict[tuple[int, int], int] = {}  # of a phrase's places so far

    def hidden(*choices: list[int]) -> int:
        return forest.add_node(0, 0, 0, HIDDEN, [(tails, NO_RULE, 0.0) for tails in choices])

    for (phrase, layer), group in groups.items():
        edges = []
        for example in group:
            below = children[offsets[example] : offsets[example + 1]]
            tails = [
                exact[phrases[child], layer - 1] if len(below) == 1 else best[phrases[child]]
                for child in below
                if layers[child]
            ]
            while len(tails) > 2:
                tails[-2:] = [hidden(tails[-2:])]
            edges.append((tails, example, weights[example]))
        node = exact[phrase, layer] = forest.add_node(0, 0, 0, layer, edges)
        best[phrase] = hidden([best[phrase]], [node]) if phrase in best else node
    hidden([best[phrases[ballot.roots[0]]]])
    return forest
