from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from parsekit.latent._estimate import state_totals
from parsekit.latent.corpus import Corpus
from parsekit.latent.lexicon import Entries
from parsekit.latent.settings import Settings
from parsekit.latent.split_merge import Recipe, SplitMerge
from tests.random_trees import random_trees

PURE = Recipe(
    rule_smoothing=0,
    rule_prior=0,
    word_smoothing=0,
    word_prior=0,
    rare_words=0,
    least_count=0,
    negligible=0,
)


@pytest.fixture(scope="module")
def corpus():
    return Corpus.of(Settings().derivations(random_trees(150, seed=5)))


def trainer(corpus, recipe=PURE):
    return SplitMerge(corpus, *Entries.of(corpus), recipe)


def split_twice(training):
    random = np.random.default_rng(0)
    return training.split(training.split(training.unsplit(), random), random)


def likelihood(training, counts):
    return training.expect(training.maximize(counts), 1)[1]


def test_em_never_lowers_the_likelihood_without_smoothing(corpus):
    training, history = trainer(corpus), []
    counts = split_twice(training)
    for _ in range(40):
        counts, value = training.expect(training.maximize(counts), 1)
        history.append(value)
    assert all(later >= earlier - 1e-2 for earlier, later in pairwise(history[1:]))
    assert history[-1] > history[1] + 50


def test_a_split_without_noise_changes_no_likelihood(corpus):
    training = trainer(corpus, replace(PURE, noise=0))
    before = likelihood(training, training.unsplit())
    assert likelihood(training, split_twice(training)) == pytest.approx(before, rel=1e-5)


def test_a_merge_undoes_half_the_splits_and_keeps_every_rule_s_count(corpus):
    training = trainer(corpus)
    counts = training.fit(split_twice(training), 10, 1, lambda: None)
    merged = training.merge(counts, 1)
    splits = (counts.layout.states // 2).sum()
    assert counts.layout.states.sum() - merged.layout.states.sum() == splits // 2
    rules = range(len(corpus.skeleton.rules))
    totals = [merged.layout.matrix(merged.rules, rule).sum() for rule in rules]
    assert totals == pytest.approx(corpus.skeleton.rule_counts, rel=1e-3)
    assert merged.entries.sum(1) == pytest.approx(training.entries.counts, rel=1e-3)


def test_smoothed_rules_are_a_distribution_for_each_state(corpus):
    training = trainer(corpus, Recipe())
    counts = training.cycle(split_twice(training), np.random.default_rng(0), 1, lambda: None)
    layout, weights, _, _ = training.maximize(counts)
    totals = state_totals(layout, weights)
    for symbol in range(corpus.skeleton.phrases):
        assert totals[symbol, : layout.states[symbol]] == pytest.approx(1, rel=1e-4)
