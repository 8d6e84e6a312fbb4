"""The generative reading of a trained model.

The parser's lexicon scores tags with a tagger, and is no distribution over words. But a model
stores how often each word had each tag, and P(state | word, tag) / P(state | tag). By Bayes' rule
their product is proportional to P(word | tag, state).
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from parsekit.arrays import Doubles, Ints
from parsekit.generative.rules import Rules
from parsekit.generative.vocabulary import Vocabulary
from parsekit.latent.grammar import Grammar
from parsekit.latent.lexicon import RARE, Entries, classes_of
from parsekit.latent.refinement import Refinement
from parsekit.latent.skeleton import Skeleton
from parsekit.learn.words import form_of

_DISCOUNT = 0.5  # of its count, which a rare word gives up to the words never seen with its tag
_LEAST_NOVEL = 0.01  # the count that those have besides, so that no word is impossible
_KNOWN_SHARE = 0.2  # of that count, for the words that were seen with other tags only


def rules_of(skeleton: Skeleton, member: Refinement | None) -> Rules:
    """The weights are normalized, since a model's file rounds them."""
    if member is None:
        states, columns = (
            np.ones(len(skeleton.symbols), np.int32),
            np.ones(len(skeleton.rules), int),
        )
        pairs, values = (
            np.zeros((len(columns), 2), np.uint8),
            skeleton.rule_counts.astype(np.float32),
        )
    else:
        layout = member.layout
        states, columns, pairs = layout.states, layout.columns, layout.pairs
        values = layout.in_file_order(member.weights)
    first = np.append(0, states.cumsum()).astype(np.int32)
    parents, left, right = np.repeat(skeleton.rules, columns, axis=0).T
    starts = np.append(0, states[parents].cumsum()).astype(np.int32)
    rows = np.arange(starts[-1], dtype=np.int32) + np.repeat(
        first[parents] - starts[:-1], states[parents]
    )
    shape = first[skeleton.phrases], len(parents)
    rules = Rules(
        first,
        int(first[skeleton.root]),
        parents,
        first[left] + np.where(right < 0, pairs[:, 1], pairs[:, 0]),
        np.where(right < 0, -1, first[right] + pairs[:, 1]).astype(np.int32),
        sparse.csc_array((values.astype(float), rows, starts), shape),
    )
    if skeleton.yields:
        rules = replace(rules, yields=np.repeat(skeleton.yields, columns))
    rules = rules.normalized()
    if rules.expected_counts is None or not rules.totals().all():
        return rules.conditioned(rules.partition())
    return rules


def vocabulary_of(grammar: Grammar, members: int) -> Vocabulary:
    """Absolute discounting (Ney et al. 1994), with classes of words by their shape and ending."""
    entries, tags = grammar.lexicon.entries, len(grammar.skeleton.tags)
    first_word = int((entries.counts == 0).sum())
    class_numbers, class_entries = _classes(entries, first_word, tags)

    def class_of(form: str) -> int:
        keys = classes_of(form, grammar.lexicon.clusters)
        return next(class_numbers[key] for key in reversed(keys) if key in class_numbers)

    numbers: dict[str, int] = {}
    rows = np.array([numbers.setdefault(key, len(numbers)) for key in entries.keys[first_word:]])
    words = [key[1:] for key in numbers]
    classes = np.array([class_of(word) for word in words], np.int32)
    seen, rare = entries.counts[first_word:], entries.counts[first_word:] <= RARE
    novel = np.zeros(class_entries.shape)
    np.add.at(novel, (classes[rows[rare]], entries.tags[first_word:][rare]), 1)
    overall, kinds = novel.sum(axis=1, keepdims=True) + 0.5, novel.sum(axis=0)
    novel = (novel + overall / overall.sum()) / (kinds + 1) * (_DISCOUNT * kinds + _LEAST_NOVEL)

    emissions = _emissions(
        grammar,
        members,
        np.append(rows, len(words) + np.arange(novel.size) // tags),
        np.append(np.arange(first_word, len(entries.keys)), class_entries),
        np.append(seen - _DISCOUNT * rare, novel),
    )
    shares = _KNOWN_SHARE / np.bincount(classes)[classes]
    return Vocabulary(words, emissions, classes, shares, form_of, class_of)


def _classes(entries: Entries, count: int, tags: int) -> tuple[dict[str, int], Ints]:
    """A number for each class, and [class, tag]: its narrowest entry with that tag."""
    rows = {"": np.arange(tags, dtype=np.int32)}
    for entry in range(tags, count):
        key = entries.keys[entry]
        if key not in rows:
            rows[key] = rows.get(entries.keys[entries.parents[entry]], rows[""]).copy()
        rows[key][entries.tags[entry]] = entry
    return {key: number for number, key in enumerate(rows)}, np.stack(list(rows.values()))


def _emissions(
    grammar: Grammar, members: int, rows: Ints, entries: Ints, counts: Doubles
) -> sparse.csr_array:
    """Spread each count over the states of its entry's tag, and normalize each state's sum."""
    tags, phrases = grammar.lexicon.entries.tags[entries], grammar.skeleton.phrases
    blocks = []
    for member in grammar.chosen(members):
        states = member.layout.states[phrases:] if member else np.ones(tags.max() + 1, np.int32)
        sizes, first = states[tags], np.append(0, states.cumsum()).astype(np.int32)
        ends = np.append(0, sizes.cumsum()).astype(np.int32)
        own = np.arange(ends[-1], dtype=np.int32) - np.repeat(ends[:-1], sizes)
        values = np.repeat(counts, sizes)
        if member:
            width = member.emissions.shape[1]
            values *= member.emissions.ravel()[np.repeat(entries * width, sizes) + own].clip(1e-9)
        columns = own + np.repeat(first[tags], sizes)
        values /= np.bincount(columns, values)[columns]
        starts = ends[rows.searchsorted(np.arange(rows[-1] + 2))]
        blocks.append(sparse.csr_array((values, columns, starts), (len(starts) - 1, first[-1])))
    return sparse.hstack(blocks, format="csr")
