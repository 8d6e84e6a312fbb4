"""Train a model of any type, from files or trees."""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from parsekit.adapt.settings import Adaptation
from parsekit.errors import ParsekitError, StrPath, UsageError
from parsekit.formats import read_treebank
from parsekit.formats.files import check_output
from parsekit.formats.reading import AnyTree
from parsekit.formats.sentence_weights import SentenceWeights, weighted
from parsekit.learn.clusters import as_clusters
from parsekit.learn.model import STACKING, Model
from parsekit.models import model_class, reranker_class
from parsekit.trees import ROOT, Tree

if TYPE_CHECKING:
    from parsekit.metrics.inputs import Input

Treebank = StrPath | Iterable[StrPath] | Iterable[AnyTree]


def train(
    treebank: Treebank,
    output: StrPath | None = None,
    *,
    type: str = "latent",
    dev: Treebank | None = None,
    sentence_weights: SentenceWeights | None = None,
    jobs: int | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    **options: Any,
) -> Any:
    """Train a model on files, folders or trees. The keywords are the flags of `parsekit train`.

    With `output` the model is saved there, and a grammar's training resumes when run again.
    """
    from parsekit.latent.checkpoints import remove_checkpoints

    model = model_class(type)
    adaptation, settings = checked_options(model, options)
    if model.dependencies:
        settings["skip_bad"] = skip_bad  # a word with no head is fine to read, but not to learn
    checkpoints = None
    if output is not None:
        others = map(settings.get, (*STACKING, "clusters", "profile"))
        check_output(output, [*others, sentence_weights, *adaptation.files()])
        checkpoints = Path(f"{os.fspath(output)}.checkpoint")
    if settings.get("clusters") is not None:
        settings["clusters"] = as_clusters(settings["clusters"])
    reading = (model, input_format, encoding, skip_bad, output)
    held_out = None if dev is None else list(training_trees(dev, *reading))
    trees = weighted(training_trees(treebank, *reading), sentence_weights)
    if adaptation.raw or adaptation.target:
        from parsekit.adapt.adapting import train_adapted

        given = (trees, held_out, jobs, checkpoints, encoding)
        trained = train_adapted(model, settings, adaptation, *given)
    else:
        trained = model.train(trees, held_out, jobs, checkpoints, **settings)
    if output is not None and checkpoints is not None:
        trained.save(output)
        remove_checkpoints(checkpoints)
    return trained


def checked_options(
    model: type[Model], options: Mapping[str, Any]
) -> tuple[Adaptation, dict[str, Any]]:
    """Those for raw text, and the model's own."""
    adaptation, settings = Adaptation.split(options)
    model.check_options(settings)
    adaptation.check(model, settings)
    return adaptation, settings


def train_reranker(
    nbest: "Input",
    gold: "Input",
    output: StrPath | None = None,
    *,
    type: str = "maxent",
    dependencies: "Input | None" = None,
    dev: "Input | None" = None,
    dev_gold: "Input | None" = None,
    dev_dependencies: "Input | None" = None,
    sentence_weights: SentenceWeights | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    **settings: Any,
) -> Any:
    """Learn to choose from n-best lists. The keywords are the flags of `parsekit rerank train`."""
    from parsekit.metrics.inputs import Reading, check_one_stdin
    from parsekit.rerank.examples import Examples

    model = reranker_class(type)
    model.check_options([*settings, *([] if dependencies is None else ["dependencies"])])
    if (dev is None) != (dev_gold is None):
        raise UsageError("--dev and --dev-gold go together")
    if (dev_dependencies is None) != (dev is None or dependencies is None):
        raise UsageError("--dev-dependencies goes with --dev and --dependencies, and they need it")
    files = [nbest, gold, dependencies, dev, dev_gold, dev_dependencies]
    check_one_stdin(*(each for each in files if each is not None))
    if output is not None:
        check_output(
            output, [*files, sentence_weights, *map(settings.get, ("vectors", "clusters"))]
        )
    if settings.get("clusters") is not None:
        settings["clusters"] = as_clusters(settings["clusters"])
    reading = Reading(None, encoding, skip_bad)
    held_out = None
    if dev is not None and dev_gold is not None:
        held_out = Examples(dev, dev_gold, dev_dependencies, reading)
    examples = Examples(nbest, gold, dependencies, reading, sentence_weights)
    trained = model.train(examples, held_out, **settings)
    if output is not None:
        trained.save(output)
    return trained


def training_trees(
    treebank: Treebank,
    model: type[Model],
    format: str | None,
    encoding: str | None,
    skip_bad: bool,
    output: StrPath | None = None,
) -> Iterator[AnyTree]:
    """The trees, which must be of the model's kind."""
    items = iter([treebank] if isinstance(treebank, str | os.PathLike) else treebank)
    first = next(items, None)
    if first is None:
        raise ParsekitError("the treebank is empty")
    for item in chain([first], items):
        if isinstance(item, AnyTree):
            yield _of_kind(item, model)
            continue
        if output is not None:
            check_output(output, [item])
        for tree in read_treebank(item, format, encoding, skip_bad):
            yield _of_kind(tree, model)


def _of_kind(tree: AnyTree, model: type[Model]) -> AnyTree:
    if isinstance(tree, Tree) == model.dependencies:
        found, advice = (
            ("constituency", "`parsekit convert --format conllu` gives dependencies")
            if model.dependencies
            else ("dependency", "use --type graph or --type transition")
        )
        message = f"a model of type {model.type} cannot learn from {found} trees; {advice}"
        raise ParsekitError(message, (tree.meta or {}).get("path"))
    if isinstance(tree, Tree) and (tree.label != ROOT or tree.word is not None):
        return Tree(ROOT, [tree])
    return tree
