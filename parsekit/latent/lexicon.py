"""Scores for tags and their states at each token. It has no rule of any language.

By Bayes' rule, P(word | tag, state) is proportional to
    P(tag | word) / P(tag)  *  P(state | tag, word) / P(state | tag).
A tagger gives the first ratio, and sees the word's neighbours too. For the second, each grammar
has a row of emissions for each *entry*: a word with a tag, or a class of rare words with a tag.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from parsekit.archive import Archive, Arrays, require
from parsekit.arrays import Floats, Ints
from parsekit.latent._tags import narrowest, weigh_tags
from parsekit.latent.corpus import Corpus
from parsekit.latent.skeleton import Skeleton
from parsekit.learn.classifier import Classifier
from parsekit.learn.clusters import Clusters, facts_of, stored_clusters
from parsekit.learn.tagger import Tagger
from parsekit.learn.words import form_of, shape_of

RARE = 10  # tokens of a word with a tag, at most
_SUPPORT = 8  # rare words that a class needs
_PRIOR_POWER = 0.5  # of P(tag), which is less than 1 as the tagger has seen the context too


def classes_of(form: str, clusters: Clusters | None) -> list[str]:
    """Ever narrower classes of a word, by its shape and its cluster or else its ending.

    No word's key starts as theirs do.
    """
    shape, lower = shape_of(form), form.lower()
    case = shape[:1] + ("X" if "X" in shape[1:] else "") + ("0" if "0" in shape[1:] else "")
    if prefixes := clusters.prefixes(form) if clusters else []:
        return ["", f"/{case}", *(f"#{case}#{n}#{bits}" for n, bits in enumerate(prefixes))]
    endings = [f"/{case}/{lower[-1:]}", f"/{case}/{lower[-2:]}", f"/{case}/{lower[-3:]}"]
    return ["", f"/{case}", *endings[: max(len(form) - 1, 0)]]


@dataclass(frozen=True)
class Entries:
    """Classes come first, the widest first, and entry t is the class of all words with tag t."""

    keys: list[str]  # a class, or a word after "="
    tags: Ints
    parents: Ints  # the narrowest class above it, or -1
    counts: Ints  # tokens of a word, and 0 for a class

    @classmethod
    def of(cls, corpus: Corpus) -> tuple["Entries", Ints]:
        """The entries of a treebank, and that of each of its tokens."""
        tag_count = len(corpus.skeleton.tags)
        pairs, token_pairs, counts = np.unique(
            corpus.words.astype(np.int64) * tag_count + corpus.tags, False, True, True
        )
        words = [(corpus.forms[pair // tag_count], pair % tag_count) for pair in pairs.tolist()]
        chains = [[(key, tag) for key in classes_of(form, corpus.clusters)] for form, tag in words]
        support = Counter(
            (depth, *link)
            for chain, count in zip(chains, counts, strict=True)
            if count <= RARE
            for depth, link in enumerate(chain[1:], 1)
        )
        classes = [("", tag) for tag in range(tag_count)]
        classes += [link[1:] for link in sorted(support) if support[link] >= _SUPPORT]
        numbers = {link: number for number, link in enumerate(classes)}
        parents = [-1] * len(classes)
        for chain in chains:
            known = [numbers[link] for link in chain if link in numbers]
            for parent, child in pairwise(known):
                parents[child] = parent
            parents.append(known[-1])
        entries = cls(
            [key for key, _ in classes] + [f"={form}" for form, _ in words],
            np.array([tag for _, tag in classes + words], np.int32),
            np.array(parents, np.int32),
            np.append(np.zeros(len(classes)), counts).astype(np.int32),
        )
        return entries, (token_pairs + len(classes)).astype(np.int32)


def train_tagger(corpus: Corpus) -> Tagger:
    tokens = corpus.forms, corpus.words, corpus.sentences, corpus.tags
    return Tagger.train(*tokens, len(corpus.skeleton.tags), corpus.clusters, corpus.weights)


class Lexicon:
    def __init__(self, skeleton: Skeleton, entries: Entries, tagger: Tagger) -> None:
        self.entries = entries
        self.tagger, self.clusters = tagger, tagger.clusters
        self._tags = skeleton.tags
        counts = skeleton.symbol_counts[skeleton.phrases :]
        self._log_priors = (_PRIOR_POWER * np.log(counts)).astype(np.float32)
        self._count = len(counts)
        self._by_label: dict[str, list[int]] = {}
        for number, tag in enumerate(self._tags):
            self._by_label.setdefault(tag.label, []).append(number)
        self._last_of_key = dict(zip(entries.keys, range(len(entries.keys)), strict=True))
        self._look_up = lru_cache(maxsize=1 << 15)(self._find)

    def knows_tag(self, label: str) -> bool:
        return label in self._by_label

    def _find(self, word: str) -> bytes:
        """A word's narrowest entry for each tag."""
        form = form_of(word)
        keys = [*classes_of(form, self.clusters)[1:], f"={form.lower()}", f"={form}"]
        return narrowest(keys, self._last_of_key, self.entries.keys, self.entries.tags, self._count)

    def score(
        self, words: Sequence[str], tags: Sequence[str | None] | None, beam: float
    ) -> tuple[Floats, Ints]:
        """A score and an entry for each [token, tag], with the given tags forced.

        A tag that is less than `beam` times as likely as the best one scores 0.
        """
        scores = self.tagger.scores(words)
        for position, tag in enumerate(tags or ()):
            if tag is not None and (allowed := self._by_label.get(tag)):
                kept = scores[position, allowed]
                scores[position] = -np.inf
                scores[position, allowed] = kept
        weigh_tags(scores, self._log_priors, beam)
        entries = np.frombuffer(b"".join(map(self._look_up, words)), np.int32)
        return scores, entries.reshape(scores.shape)

    def facts(self) -> dict[str, Any]:
        return {"entries": self.entries.keys} | facts_of(self.clusters)

    def arrays(self) -> Arrays:
        names = ("tags", "parents", "counts")
        arrays = {f"entry_{name}": getattr(self.entries, name) for name in names}
        return arrays | self.tagger.classifier.arrays("tagger")

    @classmethod
    def load(cls, archive: Archive, skeleton: Skeleton) -> "Lexicon":
        keys, tag_count = list(map(str, archive.facts["entries"])), len(skeleton.tags)
        entries = Entries(
            keys,
            archive.array("entry_tags", np.int32, len(keys), within=range(tag_count)),
            archive.array("entry_parents", np.int32, len(keys), within=range(-1, len(keys))),
            archive.array("entry_counts", np.int32, len(keys)),
        )
        require(len(keys) >= tag_count, "a tag has no entry")
        tagger = Tagger(Classifier.load(archive, "tagger", tag_count), stored_clusters(archive))
        return cls(skeleton, entries, tagger)
