"""What both dependency parsers share: all but the search, and what it learns from a sentence."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np

from parsekit.archive import Archive, Arrays, require
from parsekit.arrays import Bytes, Floats
from parsekit.dependency._features import Tokens
from parsekit.dependency.atoms import compile_templates
from parsekit.dependency.corpus import JOINT, Arcs, Example
from parsekit.dependency.encoding import Encoder
from parsekit.dependency.evidence import Parses, evidence_of, paired
from parsekit.dependency.first_order import FirstOrder
from parsekit.dependency.given_tags import GivenTags
from parsekit.dependency.output import filled_in, numbered
from parsekit.dependency.tagging import FullTagger
from parsekit.errors import UsageError, warn
from parsekit.formats.reading import AnyTree
from parsekit.formats.sentences import Input, as_sentence
from parsekit.learn.model import Model, describe_origin
from parsekit.learn.online import OnlineLearner, Weights
from parsekit.parallel import ordered_map
from parsekit.trees import Sentence
from parsekit.trees.dependency import DependencyTree
from parsekit.trees.sentence import LONG, MAX_TOKENS, pieces

Self = TypeVar("Self", bound="DependencyParser")


class DependencyParser(Model):
    """One parser may be used from many threads at once."""

    dependencies = True
    output_format = "conllu"
    settings_class: ClassVar[Any]

    weights: Weights
    table: Floats

    def __init__(
        self, facts: dict[str, Any], allowed: Bytes, tagger: FullTagger, encoder: Encoder
    ) -> None:
        self.settings = self.settings_class(**facts["settings"])
        self.record = dict(facts["record"])
        self.labels = list(map(str, facts["labels"]))
        self.stacked: str | None = facts["stacked"]  # the kind of tree that it takes as evidence
        self.template_texts = dict(facts["templates"])
        self.templates = compile_templates(self.template_texts)
        self.allowed, self.tagger, self.encoder = allowed, tagger, encoder
        self._given = GivenTags(tagger.tagset)

    @staticmethod
    @abstractmethod
    def kinds(settings: Any) -> list[str]:
        """The kinds of template that it uses."""

    @abstractmethod
    def search(self, tokens: Tokens) -> Arcs:
        """The best tree that it finds."""

    @abstractmethod
    def lessons(
        self, examples: Sequence[Example], jobs: int | None
    ) -> Callable[[int, OnlineLearner], None]:
        """Prepare to train. The result learns from the example with a given number."""

    @property
    @abstractmethod
    def first_order(self) -> FirstOrder:
        """The model that prunes or guides the search."""

    @property
    def width(self) -> int:
        """The number of weights that a feature has."""
        return 1

    def own_arrays(self) -> Arrays:
        return {}

    def load_own(self, archive: Archive) -> None:
        """Read what `own_arrays` gave."""

    def use(self, weights: Weights) -> None:
        self.weights, self.table = weights, weights.table()

    def parse(
        self, sentence: Input, *, gold_tags: bool = False, constituents: AnyTree | None = None
    ) -> DependencyTree:
        """The best tree. A sentence with no words gives one with no rows."""
        self._check(constituents)
        return self._parse(as_sentence(sentence), constituents, gold_tags)

    def parse_all(
        self,
        sentences: Iterable[Input],
        jobs: int | None = None,
        *,
        gold_tags: bool = False,
        constituents: Parses | None = None,
    ) -> Iterator[DependencyTree]:
        """`parse` for a stream, on `jobs` threads and in order."""
        self._check(constituents)
        pairs = paired(numbered(map(as_sentence, sentences)), constituents)
        return ordered_map(lambda pair: self._parse(*pair, gold_tags), pairs, jobs)

    def best_with_confidence(self, words: list[str]) -> tuple[float, DependencyTree]:
        """The mean chance that the first-order model gives the best tree's heads, and that tree."""
        tree = self.parse(words)
        tokens = self.encoder.encode(words, self.tagger.tag(words), None)
        odds = self.first_order.odds(tokens)[np.arange(len(words)), np.array(tree.heads())]
        return float(np.exp(odds).mean()), tree

    def _check(self, constituents: object) -> None:
        if self.stacked and constituents is None:
            raise UsageError(
                f"this model is stacked: it needs {self.stacked} parses of the same sentences,"
                " given with --constituents"
            )
        if constituents is not None and not self.stacked:
            raise UsageError("constituents apply only to a model that was trained with them")

    def _parse(self, sentence: Sentence, parse: AnyTree | None, gold_tags: bool) -> DependencyTree:
        words = sentence.words
        if not words:
            return DependencyTree([])
        evidence = None if parse is None else evidence_of(parse, sentence, self.stacked)
        parts = [slice(0, len(words))]
        if len(words) > MAX_TOKENS:
            warn(LONG.format(length=len(words), limit=MAX_TOKENS), sentence.path, sentence.line)
            parts = pieces(words, MAX_TOKENS // 4)
        given = self._given.of(sentence) if gold_tags else None
        choices = self._given.choices(given, sentence) if given else None
        tags, heads, relations, root = [], [], [], 0
        for part in parts:
            tagging = self.tagger.tag(words[part], choices and choices[part])
            tokens = self.encoder.encode(words[part], tagging, evidence and evidence.of(part))
            arcs = self.search(tokens)
            tags += [self.tagger.tagset.tags[number] for number in tagging.tags.tolist()]
            for head, label in zip(arcs.heads.tolist(), arcs.labels.tolist(), strict=True):
                heads.append(head + part.start if head else root)
                relations.append(self.labels[label] if head or not root else JOINT)
            root = root or heads.index(0) + 1
        if given:
            tags = self._given.kept(given, tags)
        return filled_in(sentence, tags, heads, relations)

    @classmethod
    def train(
        cls: type[Self],
        trees: Iterable[DependencyTree],
        dev: list[DependencyTree] | None,
        jobs: int | None,
        checkpoints: Path | None,
        **options: Any,
    ) -> Self:
        from parsekit.dependency.training import train

        return train(cls, trees, dev, jobs, **options)

    def describe(self) -> str:
        tagset = self.tagger.tagset
        facts = {
            "stacked": f"on {self.stacked} parses" if self.stacked else "no",
            "tags": f"{len(tagset.tags):,}, with {tagset.coarse.max() + 1} parts of speech",
            "features": " ".join(tagset.feature_names) or "none",
            "relations": " ".join(self.labels),
            "templates": ", ".join(
                f"{kind} {len(texts)}" for kind, texts in self.template_texts.items()
            ),
            "weights": f"{np.count_nonzero(self.table):,} in {len(self.table):,} slots",
        }
        lines = describe_origin(self.type, asdict(self.settings), self.record, self.tagger.clusters)
        return "\n".join([*lines, *(f"{name:<9} {text}" for name, text in facts.items())])

    def contents(self) -> tuple[dict[str, Any], Arrays]:
        facts, arrays = self.tagger.contents()
        facts |= {"settings": asdict(self.settings), "record": self.record, "labels": self.labels}
        facts |= {"stacked": self.stacked, "templates": self.template_texts}
        arrays |= {"allowed": self.allowed, "vocabulary": self.encoder.vocabulary}
        return facts, arrays | self.weights.arrays() | self.own_arrays()

    @classmethod
    def from_archive(cls: type[Self], archive: Archive) -> Self:
        allowed = archive.array("allowed", np.uint8, 2, len(archive.facts["labels"]))
        vocabulary = archive.array("vocabulary", np.uint32, None)
        require(allowed.any(axis=1).all() and len(vocabulary), "it has no labels or no words")
        tagger = FullTagger.load(archive)
        encoder = Encoder(tagger.tagset, vocabulary, tagger.clusters)
        model = cls(archive.facts, allowed, tagger, encoder)
        model.use(Weights.load(archive, model.width))
        model.load_own(archive)
        return model
