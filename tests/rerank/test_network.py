import random

import numpy as np
import pytest

from parsekit import ParsekitError
from parsekit.formats import parse_brackets
from parsekit.rerank import network
from parsekit.rerank.branching import HEAD, HEIGHT, LABEL, Batch, below, binarized, with_words
from parsekit.rerank.histograms import histograms
from parsekit.rerank.lists import Candidates
from parsekit.rerank.vectors import UNKNOWN, learn_vectors, read_vectors
from tests.random_trees import rival_trees

LABELS = {"S": 1, "NP": 2, "DT": 3}


def graph_of(trees):
    candidates = Candidates([(0, tree) for tree in trees])
    rows = np.arange(len(candidates.leaves) + 1, dtype=np.int32) % 5
    return with_words(binarized(candidates, LABELS), rows)


@pytest.fixture
def setting():
    random = np.random.default_rng(1)
    weights = {name: each.astype(float) for name, each in network.initial(4, 3, 4, random).items()}
    return weights, random.normal(size=(5, 3)), random


@pytest.mark.parametrize("name", network.shapes(1, 1, 1))
def test_backpropagation_equals_finite_differences(name, setting):
    weights, table, numbers = setting
    batch = Batch([graph_of(rival_trees(random.Random(seed), 4, 6)) for seed in range(3)])
    targets = numbers.random(batch.size) < 0.5, numbers.random(batch.size)
    gradient = network.Pass(weights, table, batch).gradient(*targets)[name]
    for place in np.ndindex(gradient.shape):
        losses = []
        for step in (1e-6, -1e-6):
            moved = weights[name].copy()
            moved[place] += step
            losses.append(network.Pass({**weights, name: moved}, table, batch).loss(*targets))
        assert gradient[place] == pytest.approx((losses[0] - losses[1]) / 2e-6, abs=1e-6)
    assert gradient.any()


@pytest.mark.parametrize("seed", range(5))
def test_a_tree_has_the_same_histogram_alone_as_in_a_list(seed, setting):
    def counts(trees):
        batch = Batch([graph_of(trees)])
        return histograms(batch, network.Pass(*setting[:2], batch).scores).tolist()

    trees = rival_trees(random.Random(seed), 6, 7)
    assert counts(trees) == [counts([tree])[0] for tree in trees]
    binary = [sum(max(len(n.children) - 1, 1) for n in t.preorder() if n.children) for t in trees]
    assert list(map(sum, counts(trees))) == binary


def test_sisters_join_the_head_on_its_right_first_and_wrong_subtrees_are_not_in_the_gold_tree():
    gold = parse_brackets("(S (NP (NN a)) (VP (VB b)) (. c))")
    wrong = parse_brackets("(S (DT a) (VP (VB b)) (. c))")
    graph = binarized(Candidates([(0, gold), (0, wrong)]), LABELS)
    phrases = graph.nodes[:, HEIGHT] > 0
    found = np.column_stack([graph.nodes[:, [LABEL, HEAD]], below(graph, graph.roots[:1])])
    expected = [[4, 0, 1], [0, 1, 1], [3, 1, 1], [2, 1, 1], [0, 1, 1], [2, 1, 0], [0, 1, 0]]
    assert found[phrases].tolist() == expected


def test_words_in_the_same_company_get_the_same_vector():
    text = [["the", noun, verb] for noun in ("dog", "cat") for verb in ("ran", "sat")] * 3
    vectors = learn_vectors(text, 3)
    dog, cat, ran, _ = vectors.table[vectors.rows(["Dog", "cat", "ran"])]
    assert dog == pytest.approx(cat)
    assert dog @ ran < dog @ cat / 2


@pytest.mark.parametrize("header", ["", "3 2\n"])
def test_vectors_are_read_with_or_without_a_header(header, tmp_path):
    path = tmp_path / "vectors.txt"
    path.write_text(f"{header}dog 1 0 \r\nnew york 0 1\nDog -1 -1\n")
    vectors = read_vectors(path, ["dog"])
    assert vectors.words == ["dog", "new_york"]
    assert vectors.rows(["DOG", "cat"])[:2].tolist() == [2, UNKNOWN]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dog 1 0\ncat 1\n", ":2: expected a word and 2 numbers"),
        ("dog 1 0\ncat 1 nan\n", ":2: a vector must consist of finite numbers"),
        ("dog 1 x\n", ":1: a vector must"),
        ("cat 1 0\n", "no vector for any word"),
        ("", "no vector for any word"),
    ],
)
def test_bad_vectors_are_refused(text, message, tmp_path):
    path = tmp_path / "vectors.txt"
    path.write_text(text)
    with pytest.raises(ParsekitError, match=message):
        read_vectors(path, ["dog"])
