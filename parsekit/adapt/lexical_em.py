"""Re-estimate rare and unseen words by EM on raw text (Deoskar, Mylonakis and Sima'an 2011).

The rules stay as they are, and so are a prior over sequences of states. A word's counts in the
treebank, and the states of its class, are a Dirichlet prior over its own. Common words stay too.
"""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from parsekit.arrays import Floats, Ints
from parsekit.forest import Forest
from parsekit.latent._passes import Sweep
from parsekit.latent.lexicon import RARE, Entries, Lexicon
from parsekit.latent.model import GrammarModel
from parsekit.latent.refinement import Refinement
from parsekit.learn.words import form_of
from parsekit.parallel import ordered_map

ITERATIONS = 3
_TREEBANK = 4.0  # what a token of the treebank counts, beside one of the text
_CLASS = 10.0  # the counts that a word takes from its class
_TAG_POWER = 0.5  # of a word's counts with its tags; less than 1, as the tagger has its say too
_LEAST_TOKENS = 0.5  # that the tagger must expect of a word with a tag, for it to get an entry
_TAG_BEAM, _BEAM, _NEGLIGIBLE = 1e-2, 2e-3, 1e-4


def reestimate_lexicon(
    model: GrammarModel, sentences: list[list[str]], jobs: int | None
) -> GrammarModel:
    grammar = model.grammar
    entries, sources, seen, free = _extended(grammar.lexicon, sentences)
    lexicon = Lexicon(grammar.skeleton, entries, grammar.lexicon.tagger)

    def with_members(members: list[Refinement]) -> GrammarModel:
        changed = replace(grammar, lexicon=lexicon, members=members)
        return type(model)(changed, model.settings, model.record)

    start = with_members([one.with_emissions(one.emissions[sources]) for one in grammar.members])

    def forest_of(words: list[str]) -> Forest | None:
        if forest := start.unrefined(words):
            forest.prune(_BEAM)
        return forest and forest.copy()  # a copy gives up the pruned room

    forests = list(filter(None, ordered_map(forest_of, sentences, jobs)))

    def fit(member: Refinement) -> Refinement:
        emissions = member.emissions
        for _ in range(ITERATIONS):
            counts = expected_counts(member, emissions, forests)
            estimate = _maximize(counts, entries.tags, member.emissions, seen)
            emissions = np.where(free[:, None], estimate, member.emissions)
        return member.with_emissions(emissions)

    return with_members(list(ordered_map(fit, start.grammar.members, jobs)))


def expected_counts(member: Refinement, emissions: Floats, forests: list[Forest]) -> Floats:
    """[entry, state]."""
    counts = np.zeros_like(emissions)
    for forest in forests:
        root = np.array([forest.node_count - 1], np.int32)
        Sweep(forest, member.layout, member.weights, emissions).count(
            root, _NEGLIGIBLE, None, counts
        )
    return counts


def _maximize(counts: Floats, tags: Ints, prior: Floats, seen: Ints) -> Floats:
    """P(state | entry) / P(state | tag), times a factor that grows with the entry's count."""
    of_tags = np.zeros((tags.max() + 1, counts.shape[1]))
    np.add.at(of_tags, tags, counts)
    shares = (of_tags + 1) / (of_tags.sum(axis=1, keepdims=True) + 1)
    total, gold = counts.sum(axis=1, keepdims=True), _TREEBANK * seen[:, None]
    ratios = (counts / shares[tags] + (gold + _CLASS) * prior) / (total + gold + _CLASS)
    estimate: Floats = (ratios * (1 + total + gold) ** _TAG_POWER).astype(np.float32)
    return estimate


def _extended(lexicon: Lexicon, sentences: list[list[str]]) -> tuple[Entries, Ints, Ints, Ints]:
    """The entries with those of the text's rare words.

    For each, also the old entry that stood for it, its count in the treebank, and if it may change.
    """
    old, totals = lexicon.entries, Counter[str]()
    rows: dict[str, dict[int, tuple[int, int, int, int]]] = defaultdict(dict)
    columns = old.tags.tolist(), old.parents.tolist(), old.counts.tolist()
    classes = int((old.counts == 0).sum())
    for entry, (key, tag, parent, count) in enumerate(zip(old.keys, *columns, strict=True)):
        if count:
            rows[key][tag] = parent, count, entry, count
            totals[key.lower()] += count
    expected: dict[tuple[str, int, int], float] = defaultdict(float)
    for words in sentences:
        scores, found = lexicon.score(words, None, _TAG_BEAM)
        scores /= scores.sum(axis=1, keepdims=True)
        keys = [f"={form_of(word)}" for word in words]
        for token, tag in np.argwhere(scores).tolist():
            if totals[keys[token].lower()] <= RARE:
                expected[keys[token], tag, int(found[token, tag])] += float(scores[token, tag])
    for (key, tag, source), tokens in expected.items():
        if tokens >= _LEAST_TOKENS:
            parent = source if source < classes else columns[1][source]
            rows[key].setdefault(tag, (parent, max(1, round(tokens)), source, columns[2][source]))
    keys = old.keys[:classes] + [key for key, row in rows.items() for _ in row]
    table = [(columns[0][entry], columns[1][entry], 0, entry, 0) for entry in range(classes)]
    table += [(tag, *values) for row in rows.values() for tag, values in row.items()]
    tags, parents, counts, sources, seen = np.array(table, np.int32).T.copy()
    free = np.array([key[:1] == "=" and totals[key.lower()] <= RARE for key in keys])
    return Entries(keys, tags, parents, counts), sources, seen, free
