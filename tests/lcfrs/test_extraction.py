import pytest

from parsekit.latent.corpus import Corpus
from parsekit.lcfrs.settings import LcfrsSettings
from parsekit.trees import Tree
from parsekit.trees.binarize import DIRECTIONS, binarize, unbinarize
from parsekit.trees.spans import fan_out, token_sets, yield_function
from tests.lcfrs.deduction import divisions
from tests.random_trees import random_trees

TREES = random_trees(60, discontinuous=True)


def test_yield_functions_equal_their_definition():
    for tokens in ({0, 1}, {1, 2, 3, 4, 5}, {0, 2, 3, 6, 7, 8}, {63, 64, 65, 128, 129}):
        for function, pairs in divisions(frozenset(tokens)).items():
            for pair in pairs:
                assert yield_function(*(sum(1 << i for i in side) for side in pair)) == function


def derive(corpus, node):
    """The tree that the rules alone give, and its blocks as lists of leaves with no position."""
    symbol = corpus.skeleton.symbols[corpus.symbols[node]]
    *tails, rule = corpus.edges[node].tolist()
    tree = Tree(symbol.label, mark=symbol.mark if any(symbol.mark) else None)
    if symbol.is_tag:
        tree.word = corpus.forms[corpus.words[corpus.leaves.tolist().index(node)]]
        return tree, [[tree]]
    tree.children, unused = map(
        list, zip(*(derive(corpus, t) for t in tails if t >= 0), strict=True)
    )
    blocks = [
        [leaf for side in block for leaf in unused[int(side)].pop(0)]
        for block in corpus.skeleton.yields[rule].split(",")
    ]
    assert len(blocks) == symbol.fan_out and not any(unused)
    return tree, blocks


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_extraction_and_binarization_round_trip(direction):
    settings = LcfrsSettings(binarize=direction, horizontal=1, vertical=2)
    corpus = Corpus.of(settings.derivations(TREES))
    for original, root in zip(TREES, corpus.roots, strict=True):
        tree, [leaves] = derive(corpus, root)
        for position, leaf in enumerate(leaves):
            leaf.position = position
        assert unbinarize(tree) == original


def test_fan_out_binarization_leaves_the_fewest_gaps():
    def gaps(direction):
        trees = (binarize(tree, direction) for tree in TREES)
        return sum(fan_out(tokens) - 1 for tree in trees for tokens in token_sets(tree).values())

    assert gaps("fan-out") < min(gaps("head"), gaps("left"), gaps("right"))


def test_fan_out_binarization_is_head_outward_where_there_are_no_gaps():
    for tree in random_trees(30):
        assert binarize(tree, "fan-out", 1) == binarize(tree, "head", 1)
