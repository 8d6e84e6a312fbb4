import random

import pytest

from parsekit import ParsekitError
from parsekit.forest.candidates import pack, relative
from parsekit.formats import parse_brackets
from tests.random_trees import deep_tree, rival_trees


@pytest.mark.parametrize("seed", range(20))
def test_each_distinct_subtree_is_there_once_and_the_trees_can_be_read_back(seed):
    trees = rival_trees(random.Random(seed), 8, discontinuous=seed % 2, functions=True)
    packing = pack(trees)
    nodes = packing.nodes
    assert not any(one == other for place, one in enumerate(nodes) for other in nodes[:place])
    for number, tree in enumerate(trees):
        members = packing.members[slice(*packing.member_offsets[number : number + 2])]
        assert [nodes[member] for member in members] == tree.postorder()
    for number, node in enumerate(nodes):
        children = packing.children[slice(*packing.child_offsets[number : number + 2])]
        assert [nodes[child] for child in children] == node.children
        positions = [leaf.position for leaf in node.leaves()]
        bounds = packing.starts[number], packing.ends[number], packing.sizes[number]
        assert bounds == (positions[0], positions[-1] + 1, len(positions))


def test_traces_are_dropped_and_quotes_are_spelled_as_in_the_first_tree():
    plain = parse_brackets('(S (Q ") (VP (V go)))')
    traced = parse_brackets("(S (Q ``) (NP (-NONE- *)) (VP (V go)))")
    assert len(pack([plain, traced]).nodes) == len(plain.preorder())
    assert traced.words() == ["``", "*", "go"]


def test_trees_over_other_words_are_refused():
    with pytest.raises(ParsekitError, match="word 2 is 'c' here but 'b'"):
        pack([parse_brackets("(S (X a) (X b))"), parse_brackets("(S (X a) (X c))")])


def test_depth_is_no_limit():
    assert len(pack([deep_tree(3000)] * 2).nodes) == 6001


def test_scores_that_are_not_finite_count_as_very_low():
    assert relative([-3, float("nan"), -1, -float("inf")]).tolist() == [-2, -1000, 0, -1000]
    assert relative([-float("inf")]).tolist() == [0]
