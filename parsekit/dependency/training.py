"""Train a dependency parser: its tagger first, and then its weights on jackknifed tags."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any, TypeVar

import numpy as np

from parsekit.dependency.corpus import Corpus, Example, is_fit_to_learn
from parsekit.dependency.encoding import Encoder, vocabulary_of
from parsekit.dependency.evidence import Evidence, Parses, evidence_of, kind_of, paired, parses_for
from parsekit.dependency.model import DependencyParser
from parsekit.dependency.tagging import FullTagger
from parsekit.dependency.templates import templates_for
from parsekit.errors import UsageError
from parsekit.formats.sentences import sentence_of
from parsekit.learn.clusters import Clusters
from parsekit.learn.online import OnlineLearner
from parsekit.metrics import evaluate
from parsekit.trees.dependency import DependencyTree

log = logging.getLogger("parsekit")

Parser = TypeVar("Parser", bound=DependencyParser)

_MOST_BITS, _SLOTS_A_TOKEN = 23, 100  # of the table of weights


def train(
    parser: type[Parser],
    trees: Iterable[DependencyTree],
    dev: list[DependencyTree] | None,
    jobs: int | None,
    constituents: Parses | None = None,
    dev_constituents: Parses | None = None,
    skip_bad: bool = False,
    clusters: Clusters | None = None,
    **options: Any,
) -> Parser:
    """With `dev`, the model of the epoch that parses it best; the later one in a tie."""
    settings = parser.settings_class(**options)
    if dev_constituents is None and dev is not None and constituents is not None:
        raise UsageError("a stacked model needs parses of the dev set too: give --dev-constituents")
    if dev_constituents is not None and (dev is None or constituents is None):
        raise UsageError("--dev-constituents needs both --dev and --constituents")
    corpus, evidence, stacked = _read(trees, constituents, skip_bad)
    dev_parses = dev_constituents and parses_for(dev or [], dev_constituents, stacked)
    tagset = corpus.tagset
    tagger, taggings = FullTagger.train(
        tagset, corpus.words, corpus.tags, corpus.weights, clusters, jobs
    )
    found, wanted = np.concatenate([tags for tags, _ in taggings]), np.concatenate(corpus.tags)
    right = tagset.coarse[found] == tagset.coarse[wanted]
    log.info("tagger: %.2f%% of the parts of speech are right in jackknifing", 100 * right.mean())

    vocabulary = vocabulary_of(word for words in corpus.words for word in words)
    encoder = Encoder(tagset, vocabulary, clusters)
    evidences = len(tagset.features), bool(stacked), bool(clusters)
    facts = {
        "settings": asdict(settings),
        "record": {"data": corpus.summary()},
        "labels": corpus.labels,
        "stacked": stacked,
        "templates": templates_for(parser.kinds(settings), *evidences),
    }
    model = parser(facts, corpus.allowed_labels(), tagger, encoder)
    tokens = map(encoder.encode, corpus.words, taggings, evidence)
    examples = list(map(Example, tokens, corpus.arcs, corpus.weights.tolist()))
    scores: list[float] = []
    for epoch, learner in enumerate(_epochs(model, examples, jobs), 1):
        if dev is None:
            log.info("epoch %d", epoch)
            continue
        model.use(learner.averaged())
        result = evaluate(dev, model.parse_all(dev, jobs, constituents=dev_parses))
        log.info("epoch %d: dev UAS %.2f, LAS %.2f", epoch, result.uas, result.las)
        scores.append(round(result.las, 2))
        if scores[-1] == max(scores):
            best = epoch, model.weights
    kept, weights = best if scores else (epoch, learner.averaged())
    if kept < epoch:
        log.info("kept epoch %d, the best on the dev set", kept)
    model.use(weights)
    model.record |= {"epoch": kept, "dev_las": scores}
    return model


def _read(
    trees: Iterable[DependencyTree], parses: Parses | None, skip_bad: bool
) -> tuple[Corpus, list[Evidence | None], str | None]:
    """The corpus, each sentence's evidence, and the kind of tree that this came from."""
    evidence: list[Evidence | None] = []
    kind = None

    def fit_trees() -> Iterator[DependencyTree]:
        nonlocal kind
        for sentence, parse in paired(map(sentence_of, trees), parses):
            assert sentence.source is not None
            if is_fit_to_learn(sentence.source, skip_bad):
                if parse is not None:
                    kind = kind or kind_of(parse)
                evidence.append(None if parse is None else evidence_of(parse, sentence, kind))
                yield sentence.source

    return Corpus.of(fit_trees()), evidence, kind


def _epochs(
    model: DependencyParser, examples: list[Example], jobs: int | None
) -> Iterator[OnlineLearner]:
    learn = model.lessons(examples, jobs)
    size = _SLOTS_A_TOKEN * sum(example.tokens.length for example in examples)
    learner = OnlineLearner(min(max(size.bit_length(), 12), _MOST_BITS), model.width)
    random = np.random.default_rng(model.settings.seed)
    for _ in range(model.settings.epochs):
        for number in random.permutation(len(examples)).tolist():
            learner.weigh(examples[number].weight)
            learn(number, learner)
            learner.tick()
        yield learner
