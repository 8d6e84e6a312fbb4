"""Prefix probabilities against enumeration, and against the laws of probability."""

import math
import random
from functools import cache
from itertools import product

import numpy as np
import pytest

from parsekit.generative import END
from parsekit.generative.notation import Part, Production
from parsekit.generative.search import by_prefixes, by_sampling
from parsekit.generative.written import language_of
from tests.generative.enumeration import (
    CUT,
    WORDS,
    lcfrs_language,
    prefix_probability,
    random_lcfrs,
    random_pcfg,
    strings,
)

CASES = [*(("pcfg", seed) for seed in range(6)), ("lcfrs", 0), ("lcfrs", 1)]
LENGTH = 4


@cache
def case(kind, seed):
    """A language, and the probabilities of its strings."""
    if kind == "lcfrs":
        rules = random_lcfrs(seed)
        return lcfrs_language(rules), strings(rules, LENGTH)
    rules = random_pcfg(seed)
    productions = [
        Production(parent, tuple(Part(name, name.islower()) for name in side), weight, None)
        for parent, side, _, weight in rules
    ]
    return language_of(productions, False, "random"), strings(rules, LENGTH)


def read(language, words, beam=0):
    prefix = language.start(beam, len(words))
    for word in words:
        prefix = prefix and prefix.read(language.vocabulary.look_up(word))
    return prefix


def probability(prefix):
    return 2**prefix.log_probability if prefix else 0


@pytest.mark.parametrize("beam", [0, 1e-10])
@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_prefixes_and_strings_have_the_sums_of_their_trees(kind, seed, beam):
    language, table = case(kind, seed)
    for size in range(LENGTH + 1):
        for words in map("".join, product(WORDS, repeat=size)):
            prefix = read(language, words, beam)
            whole = probability(prefix) * prefix.ending() if prefix else 0
            expected = prefix_probability(table, words), table[words]
            assert (probability(prefix), whole) == pytest.approx(expected, rel=1e-3, abs=1e-8)


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_a_prefix_is_the_sum_of_its_extensions_and_its_ending(kind, seed):
    language, _ = case(kind, seed)
    prefix, rng = language.start(), random.Random(seed)
    for _ in range(7):
        longer = [prefix.read(language.vocabulary.look_up(w)) for w in language.vocabulary.words]
        chances = [probability(one) / probability(prefix) for one in longer]
        assert sum(chances) + prefix.ending() == pytest.approx(1, abs=1e-6)
        assert language.vocabulary.distribution(prefix.next_tags()) == pytest.approx(chances)
        if not any(longer):
            break
        prefix = rng.choice([one for one in longer if one])


@pytest.mark.parametrize("search", [by_prefixes, by_sampling])
@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_the_most_probable_string_is_that_of_brute_force(kind, seed, search):
    language, table = case(kind, seed)
    ((best, highest),) = table.most_common(1)
    assert CUT not in best  # so no longer string comes near
    found = search(language, 50, 10_000, seed)
    assert ("".join(found.words), found.finished) == (best, True)
    assert found.probability == pytest.approx(highest, rel=1e-4)


def test_a_trained_model_is_a_distribution_over_known_words_classes_and_the_end(trained):
    language, words = trained.language, next(trained.sample()).words()[:4]
    vocabulary = language.vocabulary
    for size in range(len(words) + 1):
        prefix = read(language, words[:size])
        tags = prefix.next_tags()
        known = [probability(prefix.read(vocabulary.look_up(w))) for w in vocabulary.words]
        known = np.array(known) / probability(prefix)
        unknown = (vocabulary.emissions @ tags)[len(known) :] @ (1 - vocabulary.known_shares)
        assert known.sum() + unknown + prefix.ending() == pytest.approx(1, abs=1e-6)
        assert vocabulary.distribution(tags) == pytest.approx(known)
    assert len(vocabulary.known_shares) == 1  # so all unknown words are one event
    assert tags @ vocabulary.look_up("zyzzyva") == pytest.approx(unknown)


def test_the_beam_stays_near_the_exact_values(trained):
    for tree in trained.sample(5, max_length=9):
        words = [*tree.words()[:-1], "zyzzyva", tree.words()[-1]]
        exact, rough = (trained.surprisal(words, exact=exact) for exact in (True, False))
        assert [row.surprisal for row in rough] == pytest.approx(
            [row.surprisal for row in exact], abs=0.1
        )


def test_a_reading_that_was_all_but_impossible_is_found_again(written):
    model = written("""S -> A [0.5] | B [0.5]
        A -> 'a' A [0.9] | 'x' [0.1]
        B -> 'a' B [0.01] | 'y' [0.99]""")
    for options in ({}, {"beam": 1e-3}):
        *_, last, end = model.surprisal("a " * 40 + "y", **options)
        assert last.log_prefix == pytest.approx(math.log2(0.5 * 0.01**40 * 0.99))
        assert (end.word, end.surprisal) == (END, pytest.approx(0, abs=1e-6))


def test_a_long_sentence_does_not_underflow(written):
    rows = written("S -> S 'a' [0.001] | 'a' [0.999]").surprisal(["a"] * 500)
    assert rows[-1].log_prefix == pytest.approx(499 * math.log2(0.001) + math.log2(0.999))
