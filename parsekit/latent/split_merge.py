"""Split-merge EM (Petrov et al. 2006): split every state, fit, undo the least useful splits."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from parsekit.arrays import Doubles, Floats, Ints
from parsekit.latent._estimate import estimate_emissions, estimate_rules, state_totals
from parsekit.latent._layout import Layout
from parsekit.latent._passes import Sweep
from parsekit.latent._regroup import Regrouping
from parsekit.latent.corpus import Block, Corpus
from parsekit.latent.lexicon import Entries
from parsekit.latent.refinement import Refinement
from parsekit.parallel import ordered_map

_LANES = 8  # counts are summed in this many parts, in order, however many threads there are


@dataclass(frozen=True)
class Recipe:
    """How a cycle runs."""

    noise: float = 0.8  # on a split; much of it spares EM the iterations that break the symmetry
    split_iterations: int = 14
    merge_iterations: int = 5
    merged_share: float = 0.5
    rule_smoothing: float = 0.01  # the share that a state takes from its symbol's mean,
    rule_prior: float = 3.0  # and the counts that it takes besides, which matter if it is rare
    word_smoothing: float = 0.1  # the share that a word's states take from its tag's
    word_prior: float = 5.0  # the counts that a word takes from its class
    rare_words: int = 10  # tokens of a word with a tag, at most
    least_count: float = 0.003  # below this, a pair of child states is dropped from a rule
    thin_every: int = 4  # iterations
    negligible: float = 1e-4  # a posterior that the E-step does not follow


class Counts(NamedTuple):
    """Expected counts. They are all the state that training has."""

    layout: Layout
    rules: Floats
    entries: Floats  # [entry, state]


class Estimate(NamedTuple):
    layout: Layout
    weights: Floats
    emissions: Floats
    totals: Doubles  # [symbol, state]: how often it occurs


class SplitMerge:
    """Trains any number of grammars on one treebank, from any number of threads."""

    def __init__(self, corpus: Corpus, entries: Entries, tokens: Ints, recipe: Recipe) -> None:
        self.skeleton = corpus.skeleton
        self.entries = entries
        self.recipe = recipe
        self._entry_symbols = entries.tags + np.int32(self.skeleton.phrases)
        self._rare = (entries.counts <= recipe.rare_words).astype(np.uint8)
        self._shared = list(corpus.blocks(tokens, share=True))
        self._apart = list(corpus.blocks(tokens, share=False))

    def unsplit(self) -> Counts:
        size = len(self.skeleton.rules)
        states, columns = np.ones(len(self.skeleton.symbols), np.int32), np.ones(size, np.int32)
        layout = Layout(self.skeleton.rules, states, columns, np.zeros((size, 2), np.uint8))
        rules = layout.zeros()
        for rule, count in enumerate(self.skeleton.rule_counts):
            layout.matrix(rules, rule)[:] = count
        return Counts(layout, rules, self.entries.counts[:, None].astype(np.float32))

    def cycle(
        self, counts: Counts, random: np.random.Generator, jobs: int, tick: Callable[[], object]
    ) -> Counts:
        """One round of splitting and merging. `tick` is called after each iteration."""
        counts = self.fit(self.split(counts, random), self.recipe.split_iterations, jobs, tick)
        return self.fit(self.merge(counts, jobs), self.recipe.merge_iterations, jobs, tick)

    def fit(self, counts: Counts, iterations: int, jobs: int, tick: Callable[[], object]) -> Counts:
        for iteration in range(1, iterations + 1):
            counts, _ = self.expect(self.maximize(counts), jobs)
            if iteration % self.recipe.thin_every == 0 or iteration == iterations:
                counts = self.thin(counts)
            tick()
        return counts

    def maximize(self, counts: Counts, tie_rare: bool = True) -> Estimate:
        """The M-step. While EM runs, a rare word has its class's states, lest it pick its own."""
        layout, recipe = counts.layout, self.recipe
        totals, weights = state_totals(layout, counts.rules), layout.zeros()
        doubt = recipe.rule_prior / (recipe.rule_prior + totals + 1e-20)
        smoothing = recipe.rule_smoothing + (1 - recipe.rule_smoothing) * doubt
        estimate_rules(layout, counts.rules, totals, smoothing.astype(np.float32), weights)
        emissions, tag_totals = estimate_emissions(
            counts.entries,
            layout.states,
            self._entry_symbols,
            self.entries.parents,
            self._rare,
            recipe.word_prior,
            recipe.word_smoothing,
            tie_rare,
        )
        return Estimate(layout, weights, emissions, totals + tag_totals)

    def expect(self, estimate: Estimate, jobs: int) -> tuple[Counts, float]:
        """The E-step, and the log-likelihood of the trees up to a constant."""
        layout, weights, emissions, _ = estimate

        def count(lane: int) -> tuple[Floats, Floats, float]:
            rules, entries, likelihood = layout.zeros(), np.zeros_like(emissions), 0.0
            for forest, roots, counted in self._shared[lane::_LANES]:
                sweep = Sweep(forest, layout, weights, emissions)
                likelihood += sweep.count(roots, self.recipe.negligible, rules, entries, counted)
            return rules, entries, likelihood

        lanes = ordered_map(count, range(min(_LANES, len(self._shared))), jobs)
        rules, entries, likelihood = next(lanes)
        for more_rules, more_entries, more_likelihood in lanes:
            rules += more_rules
            entries += more_entries
            likelihood += more_likelihood
        rules *= weights
        return Counts(layout, rules, entries), likelihood

    def split(self, counts: Counts, random: np.random.Generator) -> Counts:
        """Make two of each state but the root's, with noise so that EM can tell them apart."""
        targets, copies = _staying(counts.layout)
        copies[np.arange(len(copies)) != self.skeleton.root] = 2
        counts = self._move(counts, 2 * targets, copies)
        for values in (counts.rules, counts.entries):
            values *= 1 + self.recipe.noise * (2 * random.random(values.shape, np.float32) - 1)
        return counts

    def merge(self, counts: Counts, jobs: int) -> Counts:
        """Undo the splits whose loss would cost the least likelihood."""
        layout, weights, emissions, totals = self.maximize(counts)
        first, second = totals[:, 0::2], totals[:, 1::2]
        shares = ((first + 1e-20) / (first + second + 2e-20)).astype(np.float32)

        def measure(block: Block) -> Doubles:
            losses = np.zeros(shares.shape)
            sweep = Sweep(block.forest, layout, weights, emissions)
            sweep.add_merge_losses(block.roots, shares, losses, block.weights)
            return losses

        losses = sum(ordered_map(measure, self._apart, jobs), np.zeros(shares.shape))
        symbols, pairs = np.nonzero(np.arange(shares.shape[1]) < layout.states[:, None] // 2)
        cheapest = np.argsort(losses[symbols, pairs], kind="stable")
        cheapest = cheapest[: int(len(cheapest) * self.recipe.merged_share)]
        is_new = np.ones(totals.shape, int)
        is_new[symbols[cheapest], 2 * pairs[cheapest] + 1] = 0
        return self._move(counts, is_new.cumsum(1, np.int32) - 1, np.ones_like(layout.states))

    def thin(self, counts: Counts) -> Counts:
        """Drop the pairs of child states that have died out."""
        return Counts(*self._move_rules(counts, *_staying(counts.layout)), counts.entries)

    def _move_rules(self, counts: Counts, targets: Ints, copies: Ints) -> tuple[Layout, Floats]:
        regrouping = Regrouping(counts.layout, counts.rules, targets, copies)
        return regrouping.apply(self.recipe.least_count)

    def _move(self, counts: Counts, targets: Ints, copies: Ints) -> Counts:
        """Share the counts of each [symbol, state] among `copies` states from its target on."""
        layout, rules = self._move_rules(counts, targets, copies)
        entries = np.zeros((len(counts.entries), layout.width), np.float32)
        for symbol in range(self.skeleton.phrases, len(targets)):
            rows = np.flatnonzero(self._entry_symbols == symbol)
            old, new = counts.layout.states[symbol], layout.states[symbol]
            distances = np.arange(new) - targets[symbol, :old, None]
            shares = ((distances >= 0) & (distances < copies[symbol])) / copies[symbol]
            entries[rows, :new] = counts.entries[rows, :old] @ shares
        return Counts(layout, rules, entries)

    def refinement(self, counts: Counts) -> Refinement:
        """The grammar to parse with."""
        layout, weights, emissions, _ = self.maximize(counts, tie_rare=False)
        return Refinement.of(layout, weights, emissions)


def _staying(layout: Layout) -> tuple[Ints, Ints]:
    """The targets and copies that leave all states as they are."""
    targets = np.tile(np.arange(layout.width, dtype=np.int32), (len(layout.states), 1))
    return targets, np.ones_like(layout.states)
