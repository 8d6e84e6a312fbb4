"""A binarized treebank as arrays, and as the forests that EM runs on."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from parsekit.arrays import Doubles, Floats, Ints
from parsekit.errors import ParsekitError
from parsekit.forest import Forest, of_trees
from parsekit.forest.symbols import Symbol
from parsekit.formats.sentence_weights import weight_of
from parsekit.latent.skeleton import MAX_LAYERS, MAX_SYMBOLS, Skeleton
from parsekit.learn.clusters import Clusters
from parsekit.learn.words import form_of
from parsekit.trees import Mark, Tree
from parsekit.trees.spans import fan_out, yield_function

_CHAIN_COVERAGE = 99.8  # percent of trees whose longest unary chain the parser can build
_BLOCK = 400  # trees
_PARTS = 100  # of a weight of 1, where weights are fractions


class Block(NamedTuple):
    """Some trees as one forest."""

    forest: Forest
    roots: Ints
    weights: Floats | None = None  # [tree]


@dataclass(frozen=True)
class Corpus:
    """The nodes of all trees in postorder, and their tokens in sentence order."""

    skeleton: Skeleton
    symbols: Ints  # [node]
    edges: Ints  # [node, (left, right, rule)], with -1 for what is missing
    heights: Ints  # [node]: 0 for a leaf
    roots: Ints  # [tree]
    leaves: Ints  # [token]: its node
    words: Ints  # [token]: its number in `forms`
    forms: list[str]
    weights: Floats | None = None  # [tree]; none if all are 1
    clusters: Clusters | None = None

    @classmethod
    def of(cls, trees: Iterable[Tree]) -> "Corpus":
        """Encode binarized trees that all have the same root label. There must be at least one."""
        encoder = Encoder()
        for tree in trees:
            encoder.add(tree, weight_of(tree))
        return encoder.corpus()

    @property
    def tags(self) -> Ints:
        """[token]: its tag, counted from the first tag."""
        return self.symbols[self.leaves] - np.int32(self.skeleton.phrases)

    @property
    def sentences(self) -> Ints:
        """[token]: the number of its tree."""
        return np.searchsorted(self.roots, self.leaves).astype(np.int32)

    def fingerprint(self) -> str:
        import hashlib  # not at the top, where every parse would wait for it

        digest = hashlib.sha256(ascii((self.skeleton.symbols, self.forms)).encode())
        digest.update(" ".join(self.skeleton.yields).encode())
        for numbers in (self.symbols, self.edges, self.leaves, self.words):
            digest.update(numbers.tobytes())
        digest.update(b"" if self.weights is None else self.weights.tobytes())
        digest.update(self.clusters.fingerprint().encode() if self.clusters else b"")
        return digest.hexdigest()[:16]

    def blocks(self, entries: Ints, share: bool) -> Iterator[Block]:
        """The trees, with each token's lexicon entry. With `share`, equal subtrees become one."""
        edges = self.edges.copy()
        edges[self.leaves, 2] = entries
        first, size = 0, _BLOCK
        for start in range(0, len(self.roots), size):
            roots = self.roots[start : start + size]
            nodes = slice(first, roots[-1] + 1)
            local = edges[nodes]
            local[:, :2] = np.maximum(local[:, :2] - first, -1)
            block = _block(self.symbols[nodes], local, self.heights[nodes], roots - first, share)
            weights = None if self.weights is None else self.weights[start : start + size]
            yield block._replace(weights=weights)
            first = nodes.stop


def _block(symbols: Ints, edges: Ints, heights: Ints, roots: Ints, share: bool) -> Block:
    """Order nodes by height and then by rule, so that a rule's tensor stays in the cache."""
    places = np.full(len(symbols) + 1, -1, np.int32)  # the last is that of a missing child
    by_height = np.argsort(heights, kind="stable")
    kept, count = [], 0
    for nodes in np.split(by_height, np.flatnonzero(np.diff(heights[by_height])) + 1):
        left, right = places[edges[nodes, 0]], places[edges[nodes, 1]]
        order = np.lexsort((right, left, edges[nodes, 2]))
        nodes, keys = nodes[order], np.stack([left, right, edges[nodes, 2]])[:, order]
        is_new = np.append(True, np.diff(keys).any(axis=0) | (not share))
        places[nodes] = count + np.cumsum(is_new) - 1
        kept.append(nodes[is_new])
        count += len(kept[-1])
    nodes = np.concatenate(kept)
    renumbered = np.column_stack([places[edges[nodes, :2]], edges[nodes, 2]])
    return Block(of_trees(symbols[nodes], renumbered), places[roots])


class _Numbers(dict[Any, int]):
    """Numbers its keys as they come."""

    def __missing__(self, key: Any) -> int:
        self[key] = len(self)
        return len(self) - 1


class Encoder:
    """Makes a corpus with at most `limit` symbols, tree by tree."""

    def __init__(self, limit: int = MAX_SYMBOLS) -> None:
        self.limit = limit
        self.symbols, self.words = _Numbers(), _Numbers()
        self.yields = _Numbers({"0": 0, "01": 1})
        self.nodes = array("i")  # symbol, left, right, yield function and height of each
        self.tokens = array("i")  # node and word of each
        self.roots = array("i")
        self.weights = array("f")
        self.longest_chains: list[int] = []

    def add(self, tree: Tree, weight: float = 1) -> None:
        number, longest = len(self.nodes) // 5, 0
        done: list[tuple[int, int, int, int]] = []  # a node's number, height, unary chain, tokens
        tokens = []
        for node in tree.postorder():
            left = right = -1
            height = chain = second = 0
            if node.word is not None:
                tokens.append((node.position, number, self.words[node.word]))
                first = 1 << node.position
            elif len(node.children) == 1:
                left, height, chain, first = done.pop()
                chain += 1
                longest = max(longest, chain)
            else:
                (right, height, _, second), (left, other, _, first) = done.pop(), done.pop()
                height = max(height, other)
            blocks = fan_out(first | second)
            symbol = self.symbols[left < 0, node.label, node.functions, node.mark, blocks]
            is_plain = blocks == 1 == fan_out(first)
            function = right >= 0 if is_plain else self.yields[yield_function(first, second)]
            self.nodes.extend((symbol, left, right, function, height))
            done.append((number, height + 1, chain, first | second))
            number += 1
        self.tokens.extend([value for token in sorted(tokens) for value in token[1:]])
        self.roots.append(number - 1)
        self.weights.append(weight)
        self.longest_chains.append(longest)

    def corpus(self, clusters: Clusters | None = None) -> Corpus:
        if len(self.symbols) > self.limit:
            raise ParsekitError(
                f"the grammar would have {len(self.symbols):,} symbols, and the limit is "
                f"{self.limit:,}: use less markovization or fewer labels"
            )
        found = [
            Symbol(is_tag, label, functions, mark or Mark(), blocks)
            for is_tag, label, functions, mark, blocks in self.symbols
        ]
        inventory = sorted(set(found))
        ranks = {symbol: rank for rank, symbol in enumerate(inventory)}
        nodes = np.array(self.nodes, np.int32).reshape(-1, 5)
        symbols = np.array([ranks[symbol] for symbol in found], np.int32)[nodes[:, 0]]
        roots, weights = np.array(self.roots, np.int32), np.array(self.weights, np.float32)
        counts = _as_counts(weights.repeat(np.diff(roots, prepend=-1)))
        rules, edges = _rules(symbols, nodes[:, 1:3], nodes[:, 3])
        yields = list(self.yields)
        layers = np.percentile(self.longest_chains, _CHAIN_COVERAGE, method="higher")
        skeleton = Skeleton(
            inventory,
            int(symbols[-1]),
            np.ascontiguousarray(rules[:, :3]),
            np.bincount(edges[:, 2] + 1, counts)[1:].astype(np.int32),
            np.bincount(symbols, counts).astype(np.int32),
            min(int(layers), MAX_LAYERS),
            tuple(yields[number] for number in rules[:, 3]) if len(yields) > 2 else (),
        )
        forms = _Numbers()
        form_numbers = np.array([forms[form_of(word)] for word in self.words], np.int32)
        leaves, words = np.array(self.tokens, np.int32).reshape(-1, 2).T
        arrays = symbols, edges, nodes[:, 4], roots, leaves, form_numbers[words]
        uneven = weights if (weights != 1).any() else None
        return Corpus(skeleton, *arrays, list(forms), uneven, clusters)


def _as_counts(weights: Floats) -> Doubles:
    """Whole numbers in proportion to the weights, whose sum fits a skeleton's integers."""
    scale = _PARTS if (weights % 1).any() else 1
    counts: Doubles = weights.astype(float) * min(scale, 2**30 / weights.sum(dtype=float))
    return counts.round().clip(1)


def _rules(symbols: Ints, children: Ints, yields: Ints) -> tuple[Ints, Ints]:
    """The distinct rules in order, and each node's children and rule.

    A rule is a parent, a left child, a right child and the number of a yield function.
    """
    inner = children[:, 0] >= 0
    shifted = np.append(symbols + 1, 0)  # so that a missing child is 0
    columns = (shifted[:-1][inner], *shifted[children[inner]].T, yields[inner] + 1)
    shape = [column.max() + 1 for column in columns]
    keys = np.ravel_multi_index(columns, shape)
    distinct, numbers = np.unique(keys, return_inverse=True)
    edges = np.column_stack([children, np.full(len(symbols), -1, np.int32)])
    edges[inner, 2] = numbers
    rules = np.column_stack(np.unravel_index(distinct, shape)) - 1
    return rules.astype(np.int32), edges
