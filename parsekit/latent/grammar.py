"""A trained grammar or product, and its passes over a first pass's forest."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from parsekit.archive import Archive, Arrays, require
from parsekit.forest import Forest
from parsekit.latent._passes import MaxRule
from parsekit.latent._projection import sum_posteriors
from parsekit.latent.lexicon import Lexicon
from parsekit.latent.projection import Projection
from parsekit.latent.refinement import Refinement
from parsekit.latent.settings import MAX_GRAMMARS
from parsekit.latent.skeleton import MAX_PROJECTED_SYMBOLS, Skeleton
from parsekit.latent.spans import SpanModel
from parsekit.learn.classifier import Classifier

_LEAST = 1e-8  # the posterior of an edge that a member rules out, so that none has a veto
# Each member has one vote. The span model has this many, times the square root of theirs, since
# members make many of the same mistakes.
_SPAN_VOTES = 0.8


@dataclass(frozen=True)
class Beam:
    """The posteriors below which an edge is pruned after each pass (Petrov and Klein 2007)."""

    tags: float = 1e-3  # relative to the tagger's best tag
    unsplit: float = 3e-5
    expanded: float = 1e-5  # after the unsplit grammar, if the first pass was with its projection
    product: float = 1e-4  # after the first member, for the others
    rules: float = 0  # the least share of the treebank that a rule of the first pass must have

    def widened(self, factor: float) -> "Beam":
        return Beam(*(threshold / factor for threshold in vars(self).values()))

    def fast(self) -> "Beam":
        return Beam(5e-2, max(self.unsplit * 10, 5e-3), 1e-3, 1e-2, 3e-5)

    def careful(self) -> "Beam":
        return self.widened(30)


@dataclass(frozen=True)
class Grammar:
    skeleton: Skeleton
    lexicon: Lexicon
    members: list[Refinement]  # none in a plain treebank grammar
    spans: SpanModel | None = None  # for the first pass
    projection: Projection | None = None  # with which the first pass runs

    @property
    def outer(self) -> Skeleton:
        """The skeleton whose symbols the finished forests have."""
        return self.projection.skeleton if self.projection else self.skeleton

    def chosen(self, members: int | None) -> Sequence[Refinement | None]:
        """The first so many members, or else a None that stands for the plain grammar."""
        return self.members[:members] if self.members else [None]

    def refine(self, forest: Forest, beam: Beam, members: int | None) -> bool:
        """Prune a first pass's forest in place, and give it MaxRule-Product weights.

        With neither latent states nor a projection the weights stay, so that the best tree is the
        likeliest. They also stay if only the projection has a tree, and then the result is False.
        """
        fine = self.projection.expand(forest) if self.projection else forest
        if fine is None or (fine is forest and not self.members):
            forest.inside_outside()
            return fine is not None
        first, *others = self.chosen(members)
        if first and self.projection:
            fine.prune(beam.expanded)
        if first and not first.set_posteriors(fine, _LEAST):
            fine.inside_outside()
        if others:
            fine.prune(beam.product)
        max_rule = MaxRule(forest, _LEAST)
        for member in (None, *others):
            if member is None or member.set_posteriors(fine, _LEAST):
                if self.projection:
                    sum_posteriors(fine, forest)
                max_rule.gather(1)
        if self.spans:
            forest.inside_outside()
            max_rule.gather(_SPAN_VOTES * math.sqrt(max_rule.votes))
        max_rule.finish()
        return True

    def facts(self) -> dict[str, Any]:
        parts: dict[str, Any] = {"members": len(self.members), "spans": bool(self.spans)}
        if self.projection:
            parts["projection"] = self.outer.facts()
        return parts | self.skeleton.facts() | self.lexicon.facts()

    def arrays(self) -> Arrays:
        arrays = self.skeleton.arrays() | self.lexicon.arrays()
        if self.projection:
            arrays |= self.outer.arrays("projection/")
        if self.spans:
            arrays |= self.spans.classifier.arrays("spans")
        for number, member in enumerate(self.members):
            arrays |= member.arrays(f"members/{number}")
        return arrays

    @classmethod
    def load(
        cls, archive: Archive, approximate: Callable[[Skeleton], Skeleton] = lambda same: same
    ) -> "Grammar":
        """`approximate` gives the context-free skeleton that the first pass runs on."""
        projection = None
        if "projection" in archive.facts:
            skeleton = Skeleton.load(archive, limit=MAX_PROJECTED_SYMBOLS)
            projection = Projection(skeleton, Skeleton.load(archive, "projection"))
        else:
            skeleton = Skeleton.load(archive)
        lexicon = Lexicon.load(archive, skeleton)
        count, entries = archive.facts["members"], len(lexicon.entries.keys)
        require(0 <= count <= MAX_GRAMMARS, "it has too many grammars")
        members = [
            Refinement.load(archive, f"members/{n}", skeleton, entries) for n in range(count)
        ]
        spans = None
        if archive.facts["spans"]:
            first = projection.skeleton if projection else approximate(skeleton)
            spans = SpanModel(Classifier.load(archive, "spans", first.phrases), lexicon.clusters)
        return cls(skeleton, lexicon, members, spans, projection)
