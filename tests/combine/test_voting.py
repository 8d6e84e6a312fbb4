import random
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

from parsekit import ParsekitError, evaluate
from parsekit.combine import Weights, combine_parses, tune_weights
from parsekit.combine.ballot import Ballot
from parsekit.combine.constituents import compatible
from parsekit.combine.selection import expectations
from parsekit.combine.voting import METHODS
from parsekit.combine.weights import read_weights
from parsekit.formats import NBest, parse_brackets
from tests.random_trees import rival_trees

FLAT = "(S (NP (D a) (N b)) (V c) (N d))"
DEEP = "(S (NP (D a) (N b)) (VP (V c) (NP (N d))))"


def rivals(seed, **options):
    """Three parsers' lists, their weights, and each tree with its chance."""
    rng = random.Random(seed)
    trees = iter(rival_trees(rng, 9, **options))
    lists = [[(-3 * rng.random(), next(trees)) for _ in range(rng.randint(1, 3))] for _ in range(3)]
    priors, scales = ([rng.random() + 0.1 for _ in lists] for _ in range(2))
    weights = Weights(tuple(priors), tuple(scales), rng.random() * 0.6, rng.random() * 0.5)
    chances = []
    for parses, prior, scale in zip(lists, priors, scales, strict=True):
        total = sum(np.exp(scale * score) for score, _ in parses) * sum(priors)
        chances += [(tree, prior * np.exp(scale * score) / total) for score, tree in parses]
    return lists, weights, chances


def combined(lists, method, weights=None):
    (tree,) = combine_parses([[NBest("1", each)] for each in lists], method, weights, jobs=1)
    return tree


def phrase(node):
    return node.label if node.children else None, frozenset(leaf.position for leaf in node.leaves())


def constituents(tree):
    return Counter(phrase(node) for node in tree.preorder()[1:] if node.children)


def productions(tree):
    return [(phrase(n), *map(phrase, n.children)) for n in tree.preorder() if n.children]


def rules(tree):
    phrases = (node for node in tree.preorder() if node.children)
    return {(phrase(n), *((child.label, phrase(child)) for child in n.children)) for n in phrases}


def overlap(one, other):
    one, other = constituents(one), constituents(other)
    return (one & other).total() / one.total() if one else float(not other)


@pytest.mark.parametrize("seed", range(40))
def test_selection_in_linear_time_equals_the_quadratic_form(seed):
    lists, weights, chances = rivals(seed, discontinuous=seed % 2)
    ballot = Ballot(lists)
    precision = [sum(p * overlap(one, other) for other, p in chances) for one, _ in chances]
    recall = [sum(p * overlap(other, one) for other, p in chances) for one, _ in chances]
    found = expectations(ballot, ballot.chances(weights))
    assert np.allclose(found, [precision, recall])
    f1 = [2 * p * r / (p + r) for p, r in zip(precision, recall, strict=True)]
    chosen = combined(lists, "select", weights)
    assert f1[[tree for tree, _ in chances].index(chosen)] == pytest.approx(max(f1))


def crossing(sets):
    return any(one & other not in (0, one, other) for one, other in combinations(sets, 2))


@pytest.mark.parametrize("seed", range(40))
def test_the_heaviest_spans_equal_brute_force(seed):
    rng = random.Random(seed)
    spans = rng.sample(list(combinations(range(8), 2)), 8)
    weights = {(1 << end) - (1 << start): rng.random() for start, end in spans}
    subsets = (each for size in range(9) for each in combinations(weights, size))
    best = max(sum(map(weights.get, each)) for each in subsets if not crossing(each))
    kept = compatible(weights)
    assert not crossing(kept)
    assert sum(map(weights.get, kept)) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(40))
def test_the_tree_has_the_constituents_above_the_threshold_that_fit(seed):
    lists, weights, chances = rivals(seed, discontinuous=seed % 2)
    votes = Counter()
    for tree, chance in chances:
        for key, count in constituents(tree).items():
            votes.update(dict.fromkeys([(key, copy) for copy in range(count)], chance))
    elected = Counter(key for (key, _), vote in votes.items() if vote > weights.threshold)
    tree = combined(lists, "constituents", weights)
    assert [leaf.position for leaf in tree.leaves()] == list(range(len(chances[0][0].leaves())))
    assert not constituents(tree) - elected
    for _, tokens in elected - constituents(tree):
        assert any(tokens & o and not (tokens <= o or o <= tokens) for _, o in constituents(tree))


def layer(node):
    return 0 if not node.children else 1 + (len(node.children) == 1) * layer(node.children[0])


@pytest.mark.parametrize("seed", range(40))
def test_the_reparsed_tree_is_the_best_of_all_that_the_productions_make(seed):
    lists, weights, chances = rivals(seed, discontinuous=seed % 2)
    votes, seen = Counter(), set()
    for tree, chance in chances:
        for rule, node in zip(productions(tree), (n for n in tree.preorder() if n.children)):  # noqa: B905
            votes[rule] += chance
            seen.add((rule, layer(node)))

    def totals(top, wanted=None):
        if top[0] is None:
            return [0]
        return [
            votes[rule] - weights.penalty + sum(below)
            for rule, at in seen
            if rule[0] == top and wanted in (None, at)
            for below in product(*(totals(c, at - 1 if len(rule) == 2 else None) for c in rule[1:]))
        ]

    tree = combined(lists, "productions", weights)
    total = sum(votes[rule] - weights.penalty for rule in productions(tree))
    assert total == pytest.approx(max(totals(phrase(tree))))
    assert rules(tree) <= set().union(*(rules(each) for each, _ in chances))


def files(tmp_path, *texts):
    paths = [tmp_path / f"parser{number}" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    return paths


@pytest.mark.parametrize("method", METHODS)
def test_parsers_may_differ_in_roots_functions_tags_and_escapes(method, tmp_path):
    paths = files(
        tmp_path,
        "( (S (X -LRB-) (N a) (N b)))\n",
        "(TOP (S (-LRB- -LRB-) (NP-SBJ (N a) (N b))))\n",
        "1 first\n-9.5\n(S1 (S (-LRB- -LRB-) (NP (V a) (N b))))\n\n",
    )
    (tree,) = combine_parses(paths, method)
    assert str(tree) == "(ROOT (S (-LRB- -LRB-) (NP-SBJ (N a) (N b))))"


@pytest.mark.parametrize("method", METHODS)
def test_a_failed_parse_has_no_vote_and_no_line_shifts(method, tmp_path, cli):
    other = "(S (X e))"
    paths = files(
        tmp_path,
        f"(())\n(())\n\n{other}\n",
        f"0 1\n\n0 2\n\n0 3\n\n1 4\n-1\n{other}\n\n",
        f"{DEEP}\n(())\n\n(())\n",
    )
    lines = cli("combine", f"--{method}", *paths).stdout.splitlines()
    assert lines == [f"(ROOT {DEEP})", "(())", "", f"(ROOT {other})"]


def test_blank_lines_that_only_one_file_has_are_no_sentences(tmp_path):
    paths = files(tmp_path, f"{DEEP}\n(S (X e))\n", f"\n{DEEP}\n\n(S (X e))\n\n")
    assert [tree.words() for tree in combine_parses(paths)] == [list("abcd"), ["e"]]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (f"{DEEP}\n", r"parser0:2: .*parser1 ends after 1, but .*parser0 has a sentence 2"),
        (f"{DEEP}\n{FLAT.replace('c', 'x')}\n", r"parser1:2: .*word 3 of sentence 2 is 'x'"),
        ("1\ta\t_\tX\t_\t_\t0\troot\t_\t_\n", "parser1:1: "),
    ],
)
def test_files_that_differ_are_refused_by_file_and_sentence(second, message, tmp_path):
    with pytest.raises(ParsekitError, match=message):
        list(combine_parses(files(tmp_path, f"{DEEP}\n{DEEP}\n", second)))


def test_tuning_trusts_the_one_good_parser_over_two_that_agree(tmp_path, cli):
    gold, *paths = files(tmp_path, *(f"{text}\n" * 30 for text in (DEEP, FLAT, FLAT, DEEP)))
    saved = tmp_path / "weights.yaml"
    cli("combine", "--tune", gold, "-o", saved, *paths)
    assert read_weights(saved) == tune_weights(paths, gold)
    for method in METHODS:
        assert next(combine_parses(paths, method)) == parse_brackets(FLAT)
        assert evaluate(gold, combine_parses(paths, method, saved)).f1 == 100
    error = cli("combine", "--select", "--weights", saved, *paths[:2], status=2).stderr
    assert "for 3 parsers, not for 2" in error


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--select", "--productions"], "say how to combine"),
        (["--select", "--nbest", "2", "x"], "--nbest does not apply to --select"),
        (["--dd", "--weights", "x"], "--weights does not apply to --dd"),
        (["--constituents"], "give the files"),
    ],
)
def test_options_of_another_method_are_refused(flags, message, cli):
    assert message in cli("combine", *flags, status=2).stderr
