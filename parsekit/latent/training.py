"""Train the grammars of a product side by side, cycle after cycle."""

import logging
import threading
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from tqdm import tqdm

from parsekit import __version__
from parsekit.latent.checkpoints import Checkpoints
from parsekit.latent.corpus import Corpus
from parsekit.latent.grammar import Grammar
from parsekit.latent.lexicon import Entries, Lexicon, train_tagger
from parsekit.latent.projection import Projection
from parsekit.latent.refinement import Refinement
from parsekit.latent.settings import Settings
from parsekit.latent.spans import SpanModel
from parsekit.latent.split_merge import Counts, Recipe, SplitMerge
from parsekit.learn.tagger import Tagger
from parsekit.parallel import ordered_map, thread_count

log = logging.getLogger("parsekit")


def grammars_by_cycle(
    corpus: Corpus,
    projected: Corpus | None,
    settings: Settings,
    train_spans: Callable[[Corpus, Lexicon, int | None], SpanModel],
    jobs: int | None,
    checkpoints: Path | None,
) -> Iterator[tuple[int, Grammar]]:
    """The model after each cycle from the first on, or the plain grammar if there are no cycles."""
    entries, tokens = Entries.of(corpus)
    projection = Projection(corpus.skeleton, projected.skeleton) if projected else None
    if settings.cycles == 0:
        lexicon = Lexicon(corpus.skeleton, entries, train_tagger(corpus))
        yield 0, Grammar(corpus.skeleton, lexicon, [], None, projection)
        return
    trainer = SplitMerge(corpus, entries, tokens, Recipe())
    saved = _checkpoints(checkpoints, corpus)
    classifier = saved.classifier("tagger", lambda: train_tagger(corpus).classifier)
    tagger = Tagger(classifier, corpus.clusters)
    lexicon = Lexicon(corpus.skeleton, entries, tagger)
    fit = partial(train_spans, projected or corpus, lexicon, jobs)
    spans = SpanModel(saved.classifier("spans", lambda: fit().classifier), corpus.clusters)
    product = _Product(trainer, settings, jobs, saved)
    for cycle in range(1, settings.cycles + 1):
        yield cycle, Grammar(corpus.skeleton, lexicon, product.advance(cycle), spans, projection)


def train_member(
    corpus: Corpus, settings: Settings, member: int, jobs: int | None, checkpoints: Path
) -> None:
    """Save one grammar's cycles, where `grammars_by_cycle` will find them."""
    trainer = SplitMerge(corpus, *Entries.of(corpus), Recipe())
    product = _Product(trainer, settings, jobs, _checkpoints(checkpoints, corpus))
    product.jobs_each = thread_count(jobs)
    for cycle in range(1, settings.cycles + 1):
        product.advance_member(cycle, lambda: None, member)


def _checkpoints(folder: Path | None, corpus: Corpus) -> Checkpoints:
    return Checkpoints(folder, f"{__version__} {corpus.fingerprint()} {Recipe()}")


class _Stopped(Exception):
    """Ends a thread whose training was interrupted."""


class _Product:
    def __init__(
        self, trainer: SplitMerge, settings: Settings, jobs: int | None, saved: Checkpoints
    ) -> None:
        self.trainer, self.seed, self.saved = trainer, settings.seed, saved
        self.counts: list[Counts] = [trainer.unsplit()] * settings.grammars
        threads = thread_count(jobs)
        self.members_at_once = min(threads, settings.grammars)
        self.jobs_each = threads // self.members_at_once

    def advance(self, cycle: int) -> list[Refinement]:
        recipe, members, stop = self.trainer.recipe, range(len(self.counts)), threading.Event()
        steps = len(members) * (recipe.split_iterations + recipe.merge_iterations)
        with tqdm(total=steps, desc=f"cycle {cycle}", leave=False, disable=None) as bar:

            def tick() -> None:
                if stop.is_set():
                    raise _Stopped
                bar.update()

            try:
                step = partial(self.advance_member, cycle, tick)
                results = list(ordered_map(step, members, self.members_at_once))
            finally:
                stop.set()
        if resumed := sum(was_saved for _, was_saved in results):
            log.info("cycle %d: resumed %d of %d from checkpoints", cycle, resumed, len(members))
        return [refinement for refinement, _ in results]

    def advance_member(
        self, cycle: int, tick: Callable[[], None], member: int
    ) -> tuple[Refinement, bool]:
        key = (self.seed, member, cycle)
        counts = found = self.saved.load_counts(key, self.trainer)
        if counts is None:
            random = np.random.default_rng(key)
            counts = self.trainer.cycle(self.counts[member], random, self.jobs_each, tick)
            self.saved.save_counts(key, counts)
        self.counts[member] = counts
        return self.trainer.refinement(counts), found is not None
