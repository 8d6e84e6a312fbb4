"""Parse a treebank with models that have not seen the sentences that they parse."""

import logging
from collections.abc import Iterator
from typing import Any

from parsekit.errors import ParsekitError, UsageError
from parsekit.forest.parser import Parser, checked_nbest
from parsekit.formats import NBest
from parsekit.formats.reading import AnyTree
from parsekit.formats.sentence_weights import SentenceWeights, weighted
from parsekit.formats.sentences import sentence_of
from parsekit.learn.folds import fold_slices, without
from parsekit.models import model_class
from parsekit.training import Treebank, train, training_trees

log = logging.getLogger("parsekit")

FOLDS = 10


def jackknife(
    treebank: Treebank,
    *,
    folds: int = FOLDS,
    nbest: int | None = None,
    fold: int | None = None,
    type: str = "latent",
    sentence_weights: SentenceWeights | None = None,
    jobs: int | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    **options: Any,
) -> Iterator[Any]:
    """A parse of each sentence in order, or with `nbest` a list. `options` are those of `train`.

    Such parses have the errors of new text, so a second model can learn how far to trust them.
    With `fold`, counted from 1, only that part of the treebank is parsed.
    """
    model = model_class(type)
    if folds < 2:
        raise UsageError(f"folds must be at least 2, not {folds}")
    if fold is not None and not 1 <= fold <= folds:
        raise UsageError(f"fold must be from 1 to {folds}, not {fold}")
    if nbest is not None and not issubclass(model, Parser):
        raise UsageError(f"nbest does not apply to a model of type {type}")
    if nbest is not None:
        checked_nbest(nbest)
    reading = (model, input_format, encoding, skip_bad)
    trees = list(weighted(training_trees(treebank, *reading), sentence_weights))
    if len(trees) < folds:
        message = f"{folds} folds need as many trees, but there are only {len(trees)}"
        raise ParsekitError(message, (trees[0].meta or {}).get("path"))
    if options.get("dev") is not None:
        options["dev"] = list(training_trees(options["dev"], *reading))
    if model.dependencies:
        from parsekit.dependency.evidence import parses_for

        for name, gold in (("constituents", trees), ("dev_constituents", options.get("dev"))):
            if gold and options.get(name) is not None:
                options[name] = parses_for(gold, options[name])
    options |= {"type": type, "encoding": encoding, "skip_bad": skip_bad}
    return _by_fold(trees, folds, fold, nbest, jobs, **options)


def _by_fold(
    trees: list[AnyTree],
    folds: int,
    only: int | None,
    nbest: int | None,
    jobs: int | None,
    constituents: list[AnyTree] | None = None,
    **options: Any,
) -> Iterator[Any]:
    for number, fold in enumerate(fold_slices(len(trees), folds), 1):
        if only not in (None, number):
            continue
        log.info("fold %d of %d", number, folds)
        seen: dict[str, Any] = {"constituents": without(constituents, fold)} if constituents else {}
        model = train(without(trees, fold), jobs=jobs, **seen, **options)
        sentences = list(map(sentence_of, trees[fold]))
        if nbest:
            lists = zip(sentences, model.nbest_all(sentences, nbest, jobs), strict=True)
            for place, (sentence, parses) in enumerate(lists, fold.start + 1):
                yield NBest(sentence.id or str(place), parses)
        elif callable(model):  # a labeller
            yield from map(model, trees[fold])
        else:
            unseen = {"constituents": constituents[fold]} if constituents else {}
            yield from model.parse_all(sentences, jobs, **unseen)
