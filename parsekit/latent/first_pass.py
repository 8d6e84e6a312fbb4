"""Find a forest for any sentence: with a wider beam, from partial trees, or in pieces."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np

from parsekit._cky import Cells, UnsplitGrammar
from parsekit._harvest import prune_chart
from parsekit.arrays import Floats, Ints
from parsekit.forest import Forest
from parsekit.latent.grammar import Beam, Grammar
from parsekit.latent.skeleton import Skeleton
from parsekit.trees.sentence import LONG, MAX_TOKENS, pieces

MAX_CHART_BYTES = 600 << 20  # lowers the token limit of a grammar with very many symbols
MAX_EDGES = 1_000_000
_WIDENINGS = (1, 1e2, 1e4, math.inf)
_LONGEST_FRAGMENT = 60
_FRAGMENT_COST = 20.0  # in nats; high, so that the pieces are few

Tags = Sequence[str | None] | None

AMBIGUOUS = "this sentence has too many analyses to hold at once; parsed in pieces"
PARTIAL = "the grammar has no tree for this sentence; joined its best partial trees"


def unsplit_grammar(skeleton: Skeleton, least_share: float = 0) -> UnsplitGrammar:
    sizes = skeleton.phrases, len(skeleton.symbols), skeleton.layers
    counts = skeleton.rule_counts
    is_common = counts >= min(least_share * counts.sum(), counts.max())
    return UnsplitGrammar(skeleton.rules, skeleton.probabilities() * is_common, *sizes)


class FirstPass:
    """Exhaustive parsing with the unsplit grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.skeleton = skeleton = grammar.outer
        self.lexicon, self.root = grammar.lexicon, skeleton.root
        self.spans, self._thinned = grammar.spans, cache(partial(unsplit_grammar, skeleton))
        # A chart holds up to three floats for each phrase and each of n * n / 2 spans.
        self.max_tokens = min(MAX_TOKENS, math.isqrt(MAX_CHART_BYTES // (6 * skeleton.phrases)))
        self.priors = (skeleton.symbol_counts / skeleton.symbol_counts.sum()).astype(np.float32)
        self.priors[[symbol.mark.artificial for symbol in skeleton.symbols]] = 0
        self.priors[self.root] = 0

    @property
    def unsplit(self) -> UnsplitGrammar:
        return self._thinned(0)

    def forests(
        self, words: list[str], tags: Tags, beam: Beam, notes: list[str]
    ) -> Iterator[Forest]:
        """Forests for consecutive pieces of the sentence: normally one, or `notes` says why."""
        if len(words) > self.max_tokens:
            notes.append(LONG.format(length=len(words), limit=self.max_tokens))
            return self._in_pieces(words, tags, beam, notes)
        for tag_beam, least_share in ((beam.tags, beam.rules), (0, 0)):
            scores, entries = self.lexicon.score(words, tags, tag_beam)
            span_scores = self.spans.scores(words, scores) if self.spans else None
            cells = Cells(self._thinned(least_share), scores, span_scores)
            if cells.log_inside(self.root, 0, len(words)) > -math.inf:
                if forest := _harvest(cells, self.root, entries, beam):
                    return iter([forest])
                if len(words) == 1:
                    break
                del cells
                notes.append(AMBIGUOUS)
                return self._in_pieces(words, tags, beam, notes)
        notes.append(PARTIAL)
        scores, entries = self.lexicon.score(words, tags, beam.tags)
        return iter(self._fragments(scores, entries, beam))

    def _in_pieces(
        self, words: list[str], tags: Tags, beam: Beam, notes: list[str]
    ) -> Iterator[Forest]:
        for piece in pieces(words, min(self.max_tokens // 4, len(words) // 2) or 1):
            yield from self.forests(words[piece], tags and tags[piece], beam, notes)

    def _fragments(self, scores: Floats, entries: Ints, beam: Beam) -> list[Forest]:
        """Cover the sentence with few and likely constituents. A tag alone is one."""
        cells, length = Cells(self.unsplit, scores), len(scores)
        best = [(0.0, 0, 0)]  # for each end: the score of the cover, its last start and symbol
        for end in range(1, length + 1):
            covers = []
            for start in range(max(0, end - _LONGEST_FRAGMENT), end):
                if (symbol := cells.best_symbol(start, end, self.priors)) >= 0:
                    score = cells.log_inside(symbol, start, end) + math.log(self.priors[symbol])
                    covers.append((best[start][0] + score - _FRAGMENT_COST, start, symbol))
            best.append(max(covers))
        forests, end = [], length
        while end:
            _, start, symbol = best[end]
            piece = Cells(self.unsplit, scores[start:end])
            if forest := _harvest(piece, symbol, entries[start:end], beam):
                forests.append(forest)
            else:
                for token in reversed(range(start, end)):
                    forests.append(self._bare_tag(scores[token], entries[token]))
            end = start
        return forests[::-1]

    def _bare_tag(self, scores: Floats, entries: Ints) -> Forest:
        tag, forest = int(scores.argmax()), Forest()
        forest.add_node(len(self.priors) - len(scores) + tag, 0, 1, 0, [((), entries[tag], 0)])
        return forest


def _harvest(cells: Cells, goal: int, entries: Ints, beam: Beam) -> Forest | None:
    """The forest at the narrowest beam that leaves a tree; None if that is too large."""
    for factor in _WIDENINGS:
        forest = prune_chart(cells, goal, entries, beam.unsplit / factor, MAX_EDGES)
        if forest is None or forest.node_count:
            return forest
    return None
