"""Parsing under a user's brackets, with whole models."""

import random
import warnings
from pathlib import Path

import pytest

import parsekit
from parsekit.forest.parser import Options
from parsekit.formats.sentences import as_sentence
from parsekit.trees.spans import node_blocks

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format-1"


@pytest.fixture(scope="module")
def english():
    return parsekit.load("en")


def phrases(tree):
    return [
        (n.label, *blocks[0]) for n, blocks in node_blocks(tree) if n.children and not blocks[1:]
    ]


def test_brackets_choose_the_attachment(english):
    low = english.parse("I saw (NP the man with the telescope ) .", input="partial")
    high = english.parse("I (VP saw (NP the man ) (PP with the telescope ) ) .", input="partial")
    assert ("NP", 2, 7) in phrases(low)
    assert {("VP", 1, 7), ("NP", 2, 4), ("PP", 4, 7)} <= set(phrases(high))


def test_a_bracket_gets_a_tag_that_the_tagger_rules_out(english):
    tree = english.parse("She saw [VP the dog .", input="partial")
    assert any(label == "VP" and start == 2 for label, start, _ in phrases(tree))


def test_tags_are_forced_by_a_slash_or_a_bracket(english):
    tree = english.parse("Time/VB (NNS flies) [VBP like an arrow", input="partial")
    assert [leaf.label for leaf in tree.leaves()][:3] == ["VB", "NNS", "VBP"]


def test_a_whole_tree_comes_back_as_it_is(english):
    for text in ("(ROOT (S (VP (VB Stop))))", "(ROOT (NP (NP (NN and\\/or)) (PP (IN of))))"):
        assert str(english.parse(text, input="partial")) == text.replace("\\", "")


def test_the_n_best_are_distinct_and_all_have_the_brackets(english):
    ranked = english.nbest("old men and women ]NP saw [ her duck", 20, input="partial")
    assert len({str(tree) for _, tree in ranked}) == len(ranked) > 5
    for _, tree in ranked:
        assert any(label == "NP" and end == 4 for label, _, end in phrases(tree))
        assert any(start == 5 for _, start, _ in phrases(tree))


@pytest.mark.parametrize("name", ["pcfg", "latent", "lcfrs"])
def test_round_brackets_are_in_the_tree_even_if_the_grammar_forbids_them(name):
    model, rng = parsekit.load(FIXTURES / f"{name}.model"), random.Random(1)
    labels, warned = sorted(model.labels.phrases), 0
    known = [key[1:] for key in model.grammar.lexicon.entries.keys if key[1:].isalpha()]
    for _ in range(40):
        words = rng.choices(known, k=6)
        a, b, c, d = sorted(rng.sample(range(7), 4))
        outer, inner = rng.choices(labels, k=2)
        parts = words[:a], [f"({outer}"], words[a:b], [f"({inner}"], words[b:c], ")", words[c:d]
        line = " ".join([*(token for part in parts for token in part), ")", *words[d:]])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            tree = model.parse(line, input="partial")
        assert tree.words() == words
        assert {(outer, a, d), (inner, b, c)} <= set(phrases(tree))
        warned += bool(caught)
    assert warned


def test_an_lcfrs_gives_each_word_a_lexicon_entry_where_no_tree_has_the_brackets():
    model, rng = parsekit.load(FIXTURES / "lcfrs.model"), random.Random(1)
    known = [key[1:] for key in model.grammar.lexicon.entries.keys if key[1:].isalpha()]
    entries = []
    for label in sorted(model.labels.phrases) * 4:
        line = "{} {} ({label} {} ) {}".format(*rng.choices(known, k=4), label=label)
        forest = model.analyse(as_sentence(line, "partial"), Options()).forest
        edges = map(forest.edge, range(forest.edge_count))
        entries += [entry for tails, entry, *_ in edges if not tails]
    assert min(entries) >= 0


def test_a_sentence_over_the_limit_still_gets_its_round_brackets(model):
    line = "the (NP dog saw ) it . " + "she saw it . " * 130
    with pytest.warns(parsekit.ParsekitWarning) as caught:
        tree = parsekit.load(model).parse(line, input="partial")
    assert ("NP", 1, 3) in phrases(tree)
    assert 'too long to search for a tree with "(NP" at column 5' in str(caught[-1].message)


@pytest.mark.parametrize("command", [["parse"], ["combine", "--dd"]])
def test_bad_brackets_are_pointed_at_and_the_job_goes_on(cli, command):
    lines = [
        "(NP a (VP b )NP c )VP",
        "",
        "(ZP the dog ) [YP barks",
        "and/or",
        "the old (VP man it)",
    ]
    result = cli(*command, "--input", "partial", stdin="\n".join(lines))
    trees = result.stdout.splitlines()
    assert len(trees) == 5 and trees[1] == ""
    assert "(ZP " in trees[2] and " and/or)" in trees[3] and "(VP (VB" in trees[4]
    for message in (
        ':1: "(NP" at column 1 crosses "(VP" at column 7',
        ':3: "(ZP" at column 1 names a label that the model lacks',
        ':3: "[YP" at column 15 names a label that the model lacks',
        ":4: the model has no tag or",
    ):
        assert message in result.stderr
