"""The PLCFRS: plain as in Evang and Kallmeyer (2011), or with latent states."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from parsekit.archive import Archive
from parsekit.errors import UsageError
from parsekit.forest import Forest
from parsekit.forest.parser import Options
from parsekit.latent.corpus import Corpus
from parsekit.latent.first_pass import Tags
from parsekit.latent.grammar import Beam, Grammar
from parsekit.latent.lexicon import Lexicon
from parsekit.latent.model import GrammarModel
from parsekit.latent.settings import Settings
from parsekit.latent.skeleton import Skeleton
from parsekit.latent.spans import SpanModel
from parsekit.lcfrs._search import OverLimit
from parsekit.lcfrs.approximation import Approximation
from parsekit.lcfrs.coarse_to_fine import MAX_EDGES, CoarseToFine, margin_of
from parsekit.lcfrs.exact import ExactSearch
from parsekit.lcfrs.settings import PLAIN_DEFAULTS, LcfrsSettings
from parsekit.trees import Sentence

if TYPE_CHECKING:
    from parsekit.latent.constrained_pass import Outcome
    from parsekit.lcfrs.constrained import GappedPass

NOT_EXACT = "this sentence exceeds the limits of the exact mode; parsed with pruning"


class Lcfrs(GrammarModel):
    type = "lcfrs"
    options = (*(field.name for field in fields(LcfrsSettings)), "clusters")
    settings_class = LcfrsSettings
    output_format = "discbracket"
    has_exact_mode = True

    def __init__(self, grammar: Grammar, settings: Settings, record: dict[str, Any]) -> None:
        super().__init__(grammar, settings, record)
        # A grammar without gaps is its own approximation, and is parsed as a PCFG.
        self.coarse_to_fine = CoarseToFine(grammar) if grammar.skeleton.yields else None

    @classmethod
    def defaults(cls, options: Mapping[str, Any]) -> Mapping[str, Any]:
        return PLAIN_DEFAULTS if options.get("cycles") == 0 else {}

    @staticmethod
    def train_spans(corpus: Corpus, lexicon: Lexicon, jobs: int | None) -> SpanModel:
        from parsekit.lcfrs.span_training import train_block_spans

        train = train_block_spans if corpus.skeleton.yields else GrammarModel.train_spans
        return train(corpus, lexicon, jobs)

    @staticmethod
    def load_grammar(archive: Archive) -> Grammar:
        def approximate(skeleton: Skeleton) -> Skeleton:
            return Approximation(skeleton, rough=True).skeleton if skeleton.yields else skeleton

        return Grammar.load(archive, approximate)

    @property
    def beam(self) -> Beam:
        if not self.coarse_to_fine:
            return super().beam
        return replace(super().beam, unsplit=1e-4 if self.grammar.members else 1e-3)

    def check(self, options: Options) -> None:
        super().check(options)
        if options.exact and self.grammar.members:
            raise UsageError("exact applies to a plain LCFRS: train one with --cycles 0")

    @cached_property
    def exact(self) -> ExactSearch:
        return ExactSearch(self.grammar.skeleton)

    def forests(
        self, words: list[str], tags: Tags, beam: Beam, options: Options, notes: list[str]
    ) -> Iterator[Forest]:
        if options.exact and (forest := self._exact_forest(words, tags, beam, notes)):
            return iter([forest])
        if self.coarse_to_fine:
            return self.coarse_to_fine.forests(words, tags, beam, options.grammars, notes)
        return super().forests(words, tags, beam, options, notes)

    def unrefined(self, words: list[str]) -> Forest | None:
        if self.coarse_to_fine:
            return self.coarse_to_fine.unrefined(words, self.beam)
        return super().unrefined(words)

    @cached_property
    def gapped(self) -> "GappedPass":
        from parsekit.lcfrs.constrained import GappedPass

        assert self.coarse_to_fine
        return GappedPass(self.coarse_to_fine, self.labels)

    def bracketed_forest(self, sentence: Sentence, beam: Beam, options: Options) -> "Outcome":
        if options.exact:
            raise UsageError("exact does not apply to a sentence with brackets")
        if self.coarse_to_fine:
            return self.gapped.forest(sentence, beam, options.grammars)
        return super().bracketed_forest(sentence, beam, options)

    def _exact_forest(
        self, words: list[str], tags: Tags, beam: Beam, notes: list[str]
    ) -> Forest | None:
        scores, entries = self.grammar.lexicon.score(words, tags, 0)
        try:
            forest = self.exact.forest(scores, entries, margin_of(beam), MAX_EDGES)
        except OverLimit:
            notes.append(NOT_EXACT)
            return None
        if forest:
            forest.inside_outside()
        return forest
