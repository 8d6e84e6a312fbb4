import random
from collections import Counter

import numpy as np
import pytest

from parsekit.arrays import owners
from parsekit.formats import parse_brackets
from parsekit.rerank.features import attributes, cut, extract
from parsekit.rerank.lists import Candidates
from parsekit.rerank.loglinear import Encoded, Problem, frequent_features
from parsekit.rerank.templates import FAMILIES, PARTS, Templates, chosen_templates
from parsekit.trees.dependency import DependencyTree, Row
from parsekit.trees.to_dependencies import to_dependencies
from tests.random_trees import rival_trees

ALL = Templates(chosen_templates([], dependencies=True))


def random_list(seed):
    rng = random.Random(seed)
    trees = rival_trees(rng, 5, rng.randint(4, 9), discontinuous=seed % 2)
    return Candidates([(-rng.random(), tree) for tree in trees], to_dependencies(trees[-1]))


def slow_features(candidates):
    """Of every part of every tree, with nothing shared."""
    parts, packing = cut(candidates), candidates.packing
    found = [Counter() for _ in candidates.trees]
    for tree, member in zip(owners(packing.member_offsets), packing.members, strict=True):
        rows = parts.rows[slice(*parts.offsets[member : member + 2])]
        found[tree].update(ALL.features(rows, attributes(candidates))[1].tolist())
    return found


@pytest.mark.parametrize("seed", range(10))
def test_shared_extraction_scores_as_extraction_tree_by_tree(seed):
    candidates = random_list(seed)
    features = extract(candidates, ALL)
    expected = [
        sum(np.sin(key) * n for key, n in each.items()) for each in slow_features(candidates)
    ]
    found = features.scores(np.sin(features.features.astype(float)))
    assert found == pytest.approx(np.subtract(expected, expected[0]))


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_alone_tells_candidates_apart(family):
    templates = Templates(chosen_templates(set(FAMILIES) - {family}, True, clusters=True))
    features = extract(random_list(2), templates)
    assert 0 < len(features.features) < len(extract(random_list(2), ALL).features)
    assert features.scores(np.sin(features.features.astype(float))).any()


def parts_of(kind, tree, heads):
    rows = [Row(str(n), w, head=str(h)) for n, (w, h) in enumerate(zip(tree.words(), heads), 1)]  # noqa: B905
    table = cut(Candidates([(0, tree)], DependencyTree(rows))).rows
    chosen = table[table[:, 0] == list(PARTS).index(kind), 1:].tolist()
    return [dict(zip(PARTS[kind].split(), row, strict=False)) for row in chosen]


def test_arcs_are_counted_as_in_the_published_example():
    noun, modifier = "(DT die) (NN Inseln)", "(PP (IN von) (NN Rußland))"
    low = parse_brackets(f"(VP (VB fordern) (NP {noun} {modifier}))")
    high = parse_brackets(f"(VP (VB fordern) (NP {noun}) {modifier})")
    heads = [0, 3, 1, 1, 4]
    assert [part["outgoing"] for part in parts_of("span_arcs", low, heads)] == [1, 2, 1, 1]
    assert [part["outgoing"] for part in parts_of("span_arcs", high, heads)] == [1, 1, 1, 1]
    assert [part["link"] for part in parts_of("child_arcs", low, heads)] == [1, 1, 3, 1]
    assert [part["link"] for part in parts_of("child_arcs", high, heads)] == [1, 1, 1, 1]


def test_conjuncts_are_compared_level_by_level():
    def alike(second):
        tree = parse_brackets(f"(NP (NP (DT a) (NN b)) (CC and) {second})")
        return parts_of("conjuncts", tree, [0] * len(tree.words()))[-1]["alike"]

    assert [alike(each) for each in ("(S (VB c))", "(NP (NN c))", "(NP (DT c) (NN d))")] == [
        0,
        1,
        4,
    ]


def encoded(seed):
    candidates = random_list(seed)
    counts = candidates.counts(candidates.trees[seed % 5])
    return Encoded(extract(candidates, ALL), candidates.scores, counts)


def test_features_of_too_few_lists_are_pruned():
    lists = list(map(encoded, range(6)))
    counts = Counter(key for each in lists for key in set(each.features.features.tolist()))
    keys, frequencies = frequent_features(lists, 3)
    assert dict(zip(keys, frequencies, strict=True)) == {k: n for k, n in counts.items() if n >= 3}


def test_the_gradient_of_the_loss_is_its_slope():
    lists = list(map(encoded, range(6)))
    keys, _ = frequent_features(lists, 2)
    problem, random = Problem(lists, keys), np.random.default_rng(0)
    weights, step = random.normal(0, 0.02, (2, len(keys) + 1))
    rise = problem.loss(weights + step / 100)[0] - problem.loss(weights - step / 100)[0]
    assert problem.loss(weights)[1] @ step == pytest.approx(rise * 50, rel=0.01)
