"""Fit the span model to the blocks of a treebank's phrases, as the approximation sees them."""

from collections.abc import Iterator

import numpy as np

from parsekit.latent.corpus import Corpus
from parsekit.latent.lexicon import Lexicon
from parsekit.latent.span_training import Example, fit_spans
from parsekit.latent.spans import SpanModel
from parsekit.lcfrs.approximation import Approximation
from parsekit.trees.spans import blocks_of


def train_block_spans(corpus: Corpus, lexicon: Lexicon, jobs: int | None) -> SpanModel:
    """Runs get no score, as they are no item's blocks and so could not pass it on to the LCFRS."""
    approximation = Approximation(corpus.skeleton, rough=True)
    examples = list(_examples(corpus, approximation))
    skeleton, runs = approximation.skeleton, approximation.runs
    return fit_spans(skeleton, examples, corpus.weights, lexicon, jobs, unscored=runs)


def _examples(corpus: Corpus, approximation: Approximation) -> Iterator[Example]:
    first_parts = approximation.first_parts[corpus.symbols]
    first_node = first_token = 0
    for root in corpus.roots.tolist():
        nodes = range(first_node, root + 1)
        length = int((corpus.edges[nodes, 0] < 0).sum())
        leaves = corpus.leaves[first_token : first_token + length].tolist()
        tokens = {leaf: 1 << position for position, leaf in enumerate(leaves)}
        rows = []  # the part, first token, last token and width less one of each block
        for node, (left, right, _) in zip(nodes, corpus.edges[nodes].tolist(), strict=True):
            if left >= 0:
                tokens[node] = tokens[left] | tokens.get(right, 0)
                for part, (start, end) in enumerate(blocks_of(tokens[node]), first_parts[node]):
                    rows.append((part, start, end - 1, end - 1 - start))
        words = [corpus.forms[word] for word in corpus.words[first_token : first_token + length]]
        table = np.array(rows, np.int32)
        yield Example(words, 3 * table[:, 1:] + np.arange(3), table[:, :1])
        first_node, first_token = root + 1, first_token + length
