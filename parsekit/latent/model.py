"""What the models of all formalisms with latent states share: training, storing and describing."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from parsekit.archive import Archive, Arrays
from parsekit.errors import ParsekitError, UsageError
from parsekit.forest import Forest, join
from parsekit.forest.labels import Labels
from parsekit.forest.parser import Options, Parser
from parsekit.forest.parses import Parses
from parsekit.formats.sentence_weights import weight_of
from parsekit.latent.corpus import Corpus, Encoder
from parsekit.latent.first_pass import FirstPass, Tags
from parsekit.latent.grammar import Beam, Grammar
from parsekit.latent.lexicon import Lexicon
from parsekit.latent.projection import project_tree
from parsekit.latent.settings import Settings
from parsekit.latent.skeleton import MAX_PROJECTED_SYMBOLS
from parsekit.latent.spans import SpanModel
from parsekit.learn.clusters import Clusters, as_clusters
from parsekit.learn.model import Model, describe_origin
from parsekit.trees import Sentence, Tree
from parsekit.trees.clean import strip_traces

if TYPE_CHECKING:
    from parsekit.latent.constrained_pass import ConstrainedPass, Outcome

Self = TypeVar("Self", bound="GrammarModel")

BACKED_OFF = "the full grammar has no tree for this sentence; backed off to its projection"


class GrammarModel(Parser, Model):
    """A formalism beyond the context-free one overrides `forests`."""

    settings_class: ClassVar[type[Settings]] = Settings
    has_exact_mode: ClassVar[bool] = False

    def __init__(self, grammar: Grammar, settings: Settings, record: dict[str, Any]) -> None:
        self.grammar = grammar
        self.settings = settings
        self.record = record  # the training data's size and fingerprint, and the dev scores
        self.labels = Labels(grammar.outer.symbols)

    def check(self, options: Options) -> None:
        available = max(1, len(self.grammar.members))
        if options.grammars is not None and not 1 <= options.grammars <= available:
            raise UsageError(f"grammars must be from 1 to {available}, which is all this model has")
        if options.exact and not self.has_exact_mode:
            raise UsageError(f"exact applies to a model of type lcfrs, not {self.type}")

    @property
    def beam(self) -> Beam:
        return Beam()

    def _beam(self, options: Options, widening: float) -> Beam:
        beam = self.beam.fast() if options.fast else self.beam
        beam = beam.careful() if options.careful else beam
        return beam if widening == 1 else beam.widened(widening)

    @cached_property
    def first_pass(self) -> FirstPass:
        return FirstPass(self.grammar)

    def forests(
        self, words: list[str], tags: Tags, beam: Beam, options: Options, notes: list[str]
    ) -> Iterator[Forest]:
        """The finished forests of consecutive pieces of a sentence: normally one."""
        for forest in self.first_pass.forests(words, tags, beam, notes):
            if not self.grammar.refine(forest, beam, options.grammars) and not notes:
                notes.append(BACKED_OFF)
            yield forest

    def unrefined(self, words: list[str]) -> Forest | None:
        """The forest that the latent grammars get, with posteriors; None if there was trouble."""
        notes: list[str] = []
        forest = next(self.first_pass.forests(words, None, self.beam, notes))
        if notes:
            return None
        if self.grammar.projection:
            return self.grammar.projection.expand(forest)
        forest.inside_outside()
        return forest

    @cached_property
    def constrained(self) -> "ConstrainedPass":
        from parsekit.latent.constrained_pass import ConstrainedPass

        return ConstrainedPass(self.first_pass)

    def bracketed_forest(self, sentence: Sentence, beam: Beam, options: Options) -> "Outcome":
        """The finished forest of the trees that have a sentence's brackets, or most of them."""
        outcome = self.constrained.forest(sentence, beam)
        if outcome.forest:
            self.grammar.refine(outcome.forest, beam, options.grammars)
        return outcome

    def analyse(self, sentence: Sentence, options: Options, widening: float = 1) -> Parses:
        notes: list[str] = []
        if sentence.brackets is not None:
            from parsekit.latent.constraints import resolve

            sentence, options = resolve(sentence, self.labels), replace(options, gold_tags=True)
            notes += sentence.notes
        tags = sentence.tags if options.gold_tags else None
        unknown = {tag for tag in tags or () if tag and not self.grammar.lexicon.knows_tag(tag)}
        notes += [f"the model has no tag {tag}; parsed without it" for tag in sorted(unknown)]
        beam, root = self._beam(options, widening), self.grammar.outer.root
        outcome = self.bracketed_forest(sentence, beam, options) if sentence.brackets else None
        if outcome and outcome.forest:
            pieces = [outcome.forest]
        else:
            pieces = [
                forest.copy() if notes else forest  # a copy gives up the pruned room
                for forest in self.forests(sentence.words, tags, beam, options, notes)
            ]
        whole = len(pieces) == 1 and pieces[0].node(pieces[0].node_count - 1)[0] == root
        forest = pieces[0] if whole else join(pieces, root)
        parses = Parses(forest, self.labels, sentence, options.gold_tags)
        if outcome and outcome.trouble:
            notes.append(outcome.explain(parses))
        return replace(parses, notes=tuple(dict.fromkeys(notes))) if notes else parses

    @classmethod
    def defaults(cls, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """Those that depend on the given options."""
        return {}

    @classmethod
    def settings_for(cls, options: Mapping[str, Any]) -> Settings:
        given = {name: value for name, value in options.items() if name != "clusters"}
        if isinstance(given.get("profile"), os.PathLike):
            given["profile"] = os.fspath(given["profile"])
        return cls.settings_class(**{**cls.defaults(given), **given})

    @classmethod
    def train(
        cls: type[Self],
        trees: Iterable[Tree],
        dev: list[Tree] | None,
        jobs: int | None,
        checkpoints: Path | None,
        **options: Any,
    ) -> Self:
        """With `dev`, the model of the cycle that parses it best; the later one in a tie."""
        from parsekit.latent.training import grammars_by_cycle, log

        settings = cls.settings_for(options)
        corpus, projected = _corpora(trees, settings, options.get("clusters"))
        data = {"sentences": len(corpus.roots), "tokens": len(corpus.words)}
        record: dict[str, Any] = {"data": data | {"fingerprint": corpus.fingerprint()}}
        scores: list[float] = []
        stages = grammars_by_cycle(corpus, projected, settings, cls.train_spans, jobs, checkpoints)
        for cycle, grammar in stages:
            model = cls(grammar, settings, record | {"cycle": cycle, "dev_f1": scores})
            states = sum(model.states())
            if dev is None:
                log.info("cycle %d: %d states", cycle, states)
                best = model
                continue
            scores.append(round(model._f1(dev, jobs), 2))
            log.info("cycle %d: %d states, dev F1 %.2f", cycle, states, scores[-1])
            if scores[-1] == max(scores):
                best = model
        if best is not model:
            log.info("kept cycle %d, the best on the dev set", best.record["cycle"])
        return best

    @classmethod
    def train_member(
        cls, trees: Iterable[Tree], member: int, jobs: int, checkpoints: Path, **options: Any
    ) -> None:
        """Do one grammar's part of `train`, which resumes from it."""
        from parsekit.latent.training import train_member

        settings, clusters = cls.settings_for(options), options.get("clusters")
        corpus, _ = _corpora(trees, settings, clusters and as_clusters(clusters))
        train_member(corpus, settings, member, jobs, checkpoints)

    @staticmethod
    def train_spans(corpus: Corpus, lexicon: Lexicon, jobs: int | None) -> SpanModel:
        from parsekit.latent.span_training import train_spans

        return train_spans(corpus, lexicon, jobs)

    @staticmethod
    def load_grammar(archive: Archive) -> Grammar:
        return Grammar.load(archive)

    def _f1(self, gold: list[Tree], jobs: int | None) -> float:
        from parsekit.metrics import evaluate
        from parsekit.parallel import ordered_map

        def parse(tree: Tree) -> Tree:  # not `self.parse`, which would warn in every cycle
            stripped = strip_traces(tree)
            if stripped is None:
                return tree
            return self.analyse(Sentence(stripped.words()), Options()).best()

        return evaluate(gold, ordered_map(parse, gold, jobs)).f1

    def states(self) -> list[int]:
        """The number of states of each symbol, in the first grammar."""
        members = self.grammar.members
        return (
            members[0].layout.states.tolist()
            if members
            else [1] * len(self.grammar.skeleton.symbols)
        )

    def describe(self) -> str:
        from parsekit.latent.description import describe

        settings = {name: value for name, value in asdict(self.settings).items() if value != ""}
        origin = describe_origin(self.type, settings, self.record, self.grammar.lexicon.clusters)
        return describe(origin, self.record, self.grammar, self.states(), *self.details())

    def details(self) -> tuple[list[str], list[str]]:
        """Lines that a formalism adds to the summary of its description, and below that."""
        return [], []

    def contents(self) -> tuple[dict[str, Any], Arrays]:
        facts = {"settings": asdict(self.settings), "record": self.record}
        return facts | self.grammar.facts(), self.grammar.arrays()

    @classmethod
    def from_archive(cls: type[Self], archive: Archive) -> Self:
        settings = cls.settings_class(**archive.facts["settings"])
        return cls(cls.load_grammar(archive), settings, dict(archive.facts["record"]))


def _corpora(
    trees: Iterable[Tree], settings: Settings, clusters: Clusters | None
) -> tuple[Corpus, Corpus | None]:
    """The derivations, and their projections if the grammar is parsed through those."""
    path = None

    def noting_path(tree: Tree) -> Tree:
        nonlocal path
        path = (tree.meta or {}).get("path")
        return tree

    coarse = Encoder() if settings.projected else None
    fine = Encoder(MAX_PROJECTED_SYMBOLS) if coarse else Encoder()
    for derivation in settings.derivations(map(noting_path, trees)):
        fine.add(derivation, weight_of(derivation))
        if coarse:
            coarse.add(project_tree(derivation), weight_of(derivation))
    if not fine.roots:
        raise ParsekitError("there is no tree with words to train on", path)
    return fine.corpus(clusters), coarse.corpus() if coarse else None
