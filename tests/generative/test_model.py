"""What `LanguageModel` answers, and what it refuses."""

import math
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import parsekit
from parsekit import ParsekitError, ParsekitWarning
from parsekit.generative import END, LanguageModel, gapped
from parsekit.generative.sampling import Sampler
from tests.generative.conftest import FIXTURES
from tests.generative.enumeration import lcfrs_language, random_lcfrs, random_pcfg, strings, text_of

CONFIGS = Path(__file__).parents[2] / "configs"
ANIMALS = """S -> N V [3/4] | V [1/4]
N -> 'dogs' [0.5] | 'fish' [0.5]
V -> 'bark' [0.75] | 'fish' [0.25]
"""


def test_the_parts_of_a_word_with_one_tag_are_its_tag_and_its_choice(written):
    dogs, bark, end = written(ANIMALS).surprisal("dogs bark", split=True)
    assert (dogs.syntactic, dogs.lexical) == pytest.approx((-math.log2(3 / 4), 1))
    assert (bark.syntactic, bark.lexical) == pytest.approx((0, -math.log2(3 / 4)), abs=1e-6)
    assert (end.word, end.lexical) == (END, 0)


def test_the_parts_of_an_ambiguous_word_are_weighed_by_its_tags(written):
    fish, _ = written(ANIMALS).surprisal("fish", split=True)
    assert fish.lexical == pytest.approx(6 / 7 * 1 + 1 / 7 * 2)
    assert fish.syntactic + fish.lexical == pytest.approx(-math.log2(7 / 16))


def test_next_words_include_the_end_and_come_in_order(written):
    words, chances = zip(*written(ANIMALS).next_words("fish"), strict=True)
    assert (words, chances) == (("bark", "fish", END), pytest.approx((9 / 14, 3 / 14, 2 / 14)))
    assert written(ANIMALS).next_words("", 1) == [("fish", pytest.approx(7 / 16))]


def test_a_product_is_the_even_mixture_of_its_members():
    model, words = parsekit.load(FIXTURES / "latent.model"), "she saw every old café ."
    both = LanguageModel(model).probability(words, exact=True)
    first = LanguageModel(model, grammars=1).probability(words, exact=True)
    model.grammar.members.reverse()
    second = LanguageModel(model, grammars=1).probability(words, exact=True)
    assert first != pytest.approx(second, rel=1e-3, abs=0)
    assert both == pytest.approx((first + second) / 2, rel=1e-6, abs=0)


def test_kept_tokens_sum_their_pieces(trained):
    pieces = trained.surprisal("it's a plan.", split=True)
    kept = trained.surprisal("it's a plan.", split=True, keep_tokens=True)
    assert [row.word for row in kept] == ["it's", "a", "plan.", END]
    assert kept[0].surprisal == pytest.approx(pieces[0].surprisal + pieces[1].surprisal)
    assert kept[2].lexical == pytest.approx(pieces[3].lexical + pieces[4].lexical)
    assert kept[2].log_prefix == pieces[4].log_prefix


def test_words_past_a_limit_have_rows_without_numbers(written, monkeypatch):
    with pytest.warns(ParsekitWarning, match="limit of 500 tokens; no values from word 501 on"):
        rows = written("S -> S 'a' [0.5] | 'a' [0.5]").surprisal(["a"] * 502)
    assert [math.isnan(row.surprisal) for row in rows] == [False] * 500 + [True] * 3
    monkeypatch.setattr(gapped, "MAX_PAIRS", 5)
    with pytest.warns(ParsekitWarning, match="work limit"):
        rows = LanguageModel(parsekit.load(FIXTURES / "lcfrs.model")).surprisal(["hij"] * 9)
    assert len(rows) == 10 and math.isnan(rows[-1].log_prefix) and rows[0].surprisal > 0


def assert_frequencies(samples, expected):
    counts = Counter(samples)
    for string, probability in expected:
        deviation = math.sqrt(probability / len(samples))
        assert counts[string] / len(samples) == pytest.approx(probability, abs=4 * deviation)


def test_samples_are_as_frequent_as_they_are_probable(written):
    rules = random_pcfg(2)
    samples = ["".join(tree.words()) for tree in written(text_of(rules)).sample(2000)]
    assert_frequencies(samples, [pair for pair in strings(rules, 3).items() if len(pair[0]) <= 3])


def test_samples_of_an_lcfrs_have_their_blocks_in_place():
    language = lcfrs_language(random_lcfrs(3))
    sampler, prefix = Sampler(language, 1), language.start()
    samples = [sampler.words(sampler.derivation(500)) for _ in range(2000)]
    expected = []
    for words in {words for words in samples if len(words) <= 4}:
        read = prefix
        for word in words:
            read = read.read(language.vocabulary.look_up(word))
        expected.append((words, 2**read.log_probability * read.ending()))
    assert len(expected) > 5
    assert_frequencies(samples, expected)


def test_samples_follow_the_seed_and_the_length_limit(trained):
    trees = list(trained.sample(30, seed=4, max_length=7))
    assert trees == list(trained.sample(30, seed=4, max_length=7))
    assert trees != list(trained.sample(30, seed=5, max_length=7))
    for tree in trees:
        assert [leaf.position for leaf in tree.leaves()] == [*range(len(tree.words()))]
        assert len(tree.words()) <= 7 and not any(node.mark for node in tree.preorder())
    with pytest.raises(ParsekitError, match="more than 1 words"):
        next(LanguageModel(CONFIGS / "cfg.irtg").sample(max_length=1))


def test_the_most_probable_string_is_not_that_of_the_best_path():
    found = LanguageModel(CONFIGS / "automaton.pcfg").most_probable()
    assert (found.words, found.probability) == (("a", "b"), pytest.approx(0.455))


def test_the_most_probable_string_may_be_long(written):
    """Cycles of 2, 3 and 5 states all accept at 30 words, as in the paper's section 4.4."""
    text = "S -> A2_1 [1/3] | A3_1 [1/3] | A5_1 [1/3]\n"
    for size in (2, 3, 5):
        text += "".join(f"A{size}_{n} -> 'a' A{size}_{n + 1}\n" for n in range(1, size))
        text += f"A{size}_{size} -> 'a' A{size}_1 [0.99] | 'a' [0.01]\n"
    assert written(text).most_probable(max_length=400).words == ("a",) * 30
    for bound, options in (("20 words", {"max_length": 20}), ("9 prefixes", {"limit": 9})):
        with pytest.warns(ParsekitWarning, match=f"stopped at its bound of {bound}"):
            found = written(text).most_probable(**options)
        assert not found.finished and found.bound > found.probability > 0
    with pytest.warns(ParsekitWarning, match="bound of 300 samples"):
        assert not written(text).most_probable(sampling=True, limit=300).finished


def test_a_grammar_in_altos_format_is_read_by_its_strings():
    model = LanguageModel(CONFIGS / "cfg.irtg")
    assert model.probability("ada paints birds") == pytest.approx(0.4 * 0.7 * 0.2)


def test_words_need_no_quotes_if_none_has_them(written):
    model = written("# a comment\nS -> it's S [1/4]\n  | ε [3/4]  # the end\n")
    assert model.probability("it's it's") == pytest.approx(3 / 64)
    assert model.probability("") == pytest.approx(3 / 4)


def test_a_critical_grammar_is_consistent(written):
    rows = written("S -> S S [0.5] | 'a' [0.5]").surprisal("a a a")
    assert [2**row.log_prefix for row in rows] == pytest.approx([1, 1 / 2, 3 / 8, 1 / 16])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> A\nA -> 'a' [0.5] | 'b' [0.4]", ":2: .*improper.* of A sum to 0.9, not 1"),
        ("S -> S S [0.6] | 'a' [0.4]", ":1: .*inconsistent.* 0.666667, not 1.*S branches"),
        ("S -> A [0.5] | 'a' [0.5]\nA -> 'a' A", ":2: .*inconsistent.* 0.5, not 1.*A never ends"),
        ("S -> 'a' B", ":1: B has no rule"),
        ("S -> 'a' [half]", r":1: \[half\] is no probability"),
        ("S -> 'a' [-1]", r":1: \[-1\] is no probability"),
        ("\nS -> 'a [1]", ":2: ' at column 6 is never closed"),
        ("S -> 'a' [1] 'b'", ":1: 'b' at column 14 is out of place"),
        ("S 'a'", ":1: this is no rule"),
        ("S -> [1]", "has no word"),
        ("", "there is no rule"),
    ],
)
def test_a_faulty_grammar_is_diagnosed(written, text, message):
    with pytest.raises(ParsekitError, match=message):
        written(text)


def test_normalizing_keeps_finite_trees_in_proportion(written):
    model = written("S -> S S [3] | 'a' [2]", normalize=True)
    expected = np.array([0.4, 0.6 * 0.4**2]) / (2 / 3)
    assert [model.probability("a"), model.probability("a a")] == pytest.approx(expected)
