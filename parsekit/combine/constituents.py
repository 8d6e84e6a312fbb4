"""Build the heaviest tree of the constituents with enough votes (Sagae and Lavie 2006)."""

from collections.abc import Mapping

import numpy as np

from parsekit.arrays import sums
from parsekit.combine.ballot import Ballot, heaviest
from parsekit.combine.weights import Weights
from parsekit.forest import Derivations, Forest
from parsekit.forest._packing import Packing
from parsekit.trees import ROOT, Tree
from parsekit.trees.spans import fan_out, sort_children


def recombine_constituents(ballot: Ballot, weights: Weights) -> Tree:
    """Tags are voted on word by word. A unary chain takes the order that it has on average."""
    packing, chances = ballot.packing, ballot.chances(weights)
    of_subtrees = ballot.of_subtrees(chances)
    votes = sums(ballot.constituents, of_subtrees)
    heights = sums(ballot.constituents, of_subtrees * packing.layers) / votes.clip(1e-300)
    favourites = ballot.favourites(chances)
    chosen = np.flatnonzero(ballot.is_phrase & (votes > weights.threshold + 1e-9))
    chains: dict[int, list[int]] = {}  # by their tokens, as bits
    for constituent in chosen[np.argsort(heights[chosen], kind="stable")].tolist():
        chains.setdefault(_tokens(packing, ballot.examples[constituent]), []).append(constituent)
    tags = np.flatnonzero(packing.layers[ballot.examples] == 0)
    tags = tags[heaviest(packing.starts[ballot.examples[tags]], votes[tags])]
    tops = {1 << at: ballot.copy_of(favourites[tag]) for at, tag in enumerate(tags)}
    kept = compatible({tokens: float(votes[chain].sum()) for tokens, chain in chains.items()})
    for tokens in sorted(kept, key=int.bit_count):
        children = [tops.pop(inner) for inner in list(tops) if inner & tokens]
        for constituent in chains[tokens]:
            children = [ballot.copy_of(favourites[constituent], children)]
        tops[tokens] = children[0]
    tree = Tree(ROOT, tops.values(), meta=dict(ballot.facts))
    sort_children(tree)
    return tree


def _tokens(packing: Packing, subtree: int) -> int:
    tokens, stack = 0, [subtree]
    while stack:
        subtree = stack.pop()
        start, end = int(packing.starts[subtree]), int(packing.ends[subtree])
        if end - start == packing.sizes[subtree]:
            tokens |= (1 << end) - (1 << start)
        else:
            stack += packing.children[slice(*packing.child_offsets[subtree : subtree + 2])].tolist()
    return tokens


def compatible(weights: Mapping[int, float]) -> list[int]:
    """The heaviest choice of these token sets in which no two cross.

    If sets that cross have gaps, there is no efficient exact search, and the heavier go first.
    """
    disputed = {one for one in weights if any(_cross(one, other) for other in weights)}
    kept = [tokens for tokens in weights if tokens not in disputed]
    if all(fan_out(tokens) == 1 for tokens in disputed):
        return kept + _heaviest_spans({tokens: weights[tokens] for tokens in disputed})
    for tokens in sorted(disputed, key=lambda tokens: (-weights[tokens], tokens)):
        if not any(_cross(tokens, other) for other in kept):
            kept.append(tokens)
    return kept


def _cross(one: int, other: int) -> bool:
    return one & other not in (0, one, other)


def _heaviest_spans(weights: Mapping[int, float]) -> list[int]:
    """A span's node is the last of a row: the best spans within it, up to each of their ends."""
    if not weights:
        return []
    forest, spans = Forest(), sorted(weights, key=lambda tokens: (tokens.bit_count(), tokens))
    nothing = forest.add_node(0, 0, 0, 0, [((), -1, 0.0)])
    nodes: list[int] = []
    for outer in (*spans, -1):  # the last has all tokens
        row = [(0, nothing)]  # the end of a span, as a bit, and the node for all up to there
        inner = [number for number in range(len(nodes)) if not spans[number] & ~outer]
        for number in sorted(inner, key=lambda number: spans[number].bit_length()):
            tokens = spans[number]
            before = next(node for end, node in reversed(row) if end < tokens & -tokens)
            edges = [((before, nodes[number]), number, weights[tokens]), ((row[-1][1],), -1, 0.0)]
            row.append((1 << tokens.bit_length() - 1, forest.add_node(0, 0, 0, 0, edges)))
        nodes.append(row[-1][1])
    rules = (forest.edge(edge)[1] for edge in next(Derivations(forest))[1])
    return [spans[rule] for rule in rules if rule >= 0]
