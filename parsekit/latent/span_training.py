"""Fit the span model, so that the first pass finds a treebank's phrases likely."""

from itertools import compress
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from parsekit._cky import Cells
from parsekit.arrays import Floats, Hashes, Ints
from parsekit.latent.corpus import Corpus
from parsekit.latent.first_pass import unsplit_grammar
from parsekit.latent.lexicon import Lexicon
from parsekit.latent.skeleton import Skeleton
from parsekit.latent.spans import SpanModel, span_features
from parsekit.learn.classifier import Learner, relative_weights
from parsekit.parallel import ordered_map

_RATE = 0.06
_LONGEST = 60  # tokens; longer sentences cost more than they teach
_BATCH = 16  # sentences parsed with the same weights, however many threads there are
_TAG_BEAM, _NEGLIGIBLE = 1e-3, 1e-4


class Example(NamedTuple):
    words: list[str]
    rows: Ints  # [phrase, anchor]: where its scores are
    symbols: Ints  # [phrase, 1]


def train_spans(corpus: Corpus, lexicon: Lexicon, jobs: int | None) -> SpanModel:
    """Maximize the conditional likelihood of the trees, which must have no gaps."""
    return fit_spans(corpus.skeleton, _examples(corpus), corpus.weights, lexicon, jobs)


def fit_spans(
    skeleton: Skeleton,
    examples: list[Example],
    weights: Floats | None,
    lexicon: Lexicon,
    jobs: int | None,
    unscored: int = 0,
) -> SpanModel:
    """The first `unscored` phrase symbols are in no example, and keep a score of 0."""
    unsplit, tokens = unsplit_grammar(skeleton), sum(len(example.words) for example in examples)
    short = [len(example.words) <= _LONGEST for example in examples]
    shares = relative_weights(weights, len(examples))[short]
    examples = list(compress(examples, short))
    learner = Learner(40 * tokens, skeleton.phrases, _RATE)

    def gradient(number: int) -> tuple[Hashes, Floats] | None:
        words, rows, symbols = examples[number]
        tag_scores, _ = lexicon.score(words, None, _TAG_BEAM)
        features = span_features(words, tag_scores, lexicon.clusters)
        cells = Cells(unsplit, tag_scores, learner.scores(features))
        if (counts := cells.span_counts(skeleton.root, _NEGLIGIBLE)) is None:
            return None
        np.subtract.at(counts, (rows, symbols), 1)
        counts[:, :unscored] = 0
        return features, counts * shares[number]

    # Each sentence is seen once: a second round fits the treebank, and gains nothing on other text.
    order = np.random.default_rng(0).permutation(len(examples)).tolist()
    for start in tqdm(range(0, len(order), _BATCH), "span model", leave=False, disable=None):
        batch = list(ordered_map(gradient, order[start : start + _BATCH], jobs))
        for features, gradients in filter(None, batch):
            learner.descend(features, gradients)
    return SpanModel(learner.classifier(), lexicon.clusters)


def _examples(corpus: Corpus) -> list[Example]:
    first, last = np.zeros((2, len(corpus.symbols)), np.int32)
    first[corpus.leaves] = last[corpus.leaves] = np.arange(len(corpus.leaves))
    by_height = np.argsort(corpus.heights, kind="stable")
    for nodes in np.split(by_height, np.flatnonzero(np.diff(corpus.heights[by_height])) + 1)[1:]:
        left, right = corpus.edges[nodes, :2].T
        first[nodes], last[nodes] = first[left], last[np.where(right < 0, left, right)]
    table = np.column_stack([corpus.symbols, first, last, last - first])
    examples = []
    for rows in np.split(table, corpus.roots[:-1] + 1):
        start, end = rows[-1, 1:3]
        words = [corpus.forms[word] for word in corpus.words[start : end + 1].tolist()]
        phrases = rows[rows[:, 0] < corpus.skeleton.phrases]
        phrases[:, 1:3] -= start
        examples.append(Example(words, 3 * phrases[:, 1:] + np.arange(3), phrases[:, :1]))
    return examples
