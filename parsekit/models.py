"""Train and load a model of any type."""

import os
from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from parsekit.archive import open_archive
from parsekit.errors import ParsekitError, StrPath, UsageError
from parsekit.forest.parser import Parser
from parsekit.formats import read_treebank
from parsekit.formats.reading import AnyTree
from parsekit.learn.model import STACKING, Model
from parsekit.trees import ROOT, Tree

if TYPE_CHECKING:
    from parsekit.metrics.inputs import Input

TYPES = {
    "latent": "parsekit.pcfg.model:LatentPcfg",
    "pcfg": "parsekit.pcfg.model:PlainPcfg",
    "head-driven": "parsekit.pcfg.model:HeadDrivenPcfg",
    "relational": "parsekit.pcfg.model:RelationalPcfg",
    "lcfrs": "parsekit.lcfrs.model:Lcfrs",
    "graph": "parsekit.dependency.graph:GraphParser",
    "transition": "parsekit.dependency.transition:TransitionParser",
    "functions": "parsekit.functions.labeller:Labeller",
}
RERANKERS = {
    "maxent": "parsekit.rerank.maxent:MaxentReranker",
    "recursive": "parsekit.rerank.recursive:RecursiveReranker",
}
BUNDLED = ("en", "en-left")
BUNDLED_FOLDER = Path(__file__).parent / "bundled"

Treebank = StrPath | Iterable[StrPath] | Iterable[AnyTree]


def model_class(type: str) -> type[Model]:
    return _class_of(type, TYPES)  # type: ignore[no-any-return]


def _class_of(type: str, types: dict[str, str]) -> Any:
    if type not in types:
        raise UsageError(f"the type must be one of {', '.join(types)}, not {type!r}")
    module, _, name = types[type].partition(":")
    return getattr(import_module(module), name)


def _path_of(model: StrPath) -> StrPath:
    if model in BUNDLED and not os.path.isfile(model):
        return BUNDLED_FOLDER / f"{model}.model"
    return model


def is_model(path: StrPath) -> bool:
    """Whether the path is meant as a model: it names a bundled one, or a zip file."""
    try:
        with open(_path_of(path), "rb") as file:
            return file.read(2) == b"PK"
    except OSError:
        return False


def load(model: StrPath = BUNDLED[0]) -> Any:
    """A model from its file, or a bundled one by its name."""
    with open_archive(_path_of(model)) as archive:
        kind = archive.facts["type"]
        if kind not in TYPES | RERANKERS:
            raise ParsekitError(
                f"this model has the type {kind}: upgrade parsekit to use it", model
            )
        return _class_of(kind, TYPES | RERANKERS).from_archive(archive)


def load_parser(model: StrPath) -> Any:
    loaded = load(model)
    if not (isinstance(loaded, Parser) or loaded.dependencies):
        flag = "--reranker" if loaded.type in RERANKERS else "--labeller"
        raise UsageError(f"this model of type {loaded.type} does not parse; see {flag}", model)
    return loaded


def load_grammar(model: StrPath) -> Parser:
    loaded = load_parser(model)
    if not isinstance(loaded, Parser):
        message = f"this model of type {loaded.type} gives dependencies, not constituents"
        raise UsageError(message, model)
    return loaded


def load_labeller(model: StrPath) -> Any:
    loaded = load(model)
    if loaded.type != "functions":
        raise UsageError(f"a labeller must have the type functions, not {loaded.type}", model)
    return loaded


def load_reranker(model: StrPath) -> Any:
    loaded = load(model)
    if loaded.type not in RERANKERS:
        message = f"this model of type {loaded.type} is no reranker; see `parsekit rerank train`"
        raise UsageError(message, model)
    return loaded


def train(
    treebank: Treebank,
    output: StrPath | None = None,
    *,
    type: str = "latent",
    dev: Treebank | None = None,
    jobs: int | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    **settings: Any,
) -> Any:
    """Train a model on files, folders or trees. The keywords are the flags of `parsekit train`.

    With `output` the model is saved there, and a grammar's training resumes when run again.
    """
    from parsekit.latent.checkpoints import remove_checkpoints

    model = model_class(type)
    model.check_options(settings)
    if model.dependencies:
        settings["skip_bad"] = skip_bad  # a word with no head is fine to read, but not to learn
    checkpoints = None
    if output is not None:
        check_output(output, map(settings.get, STACKING))
        checkpoints = Path(f"{os.fspath(output)}.checkpoint")
    reading = (model, input_format, encoding, skip_bad, output)
    held_out = None if dev is None else list(training_trees(dev, *reading))
    trees = training_trees(treebank, *reading)
    trained = model.train(trees, held_out, jobs, checkpoints, **settings)
    if output is not None and checkpoints is not None:
        trained.save(output)
        remove_checkpoints(checkpoints)
    return trained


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
    encoding: str | None = None,
    skip_bad: bool = False,
    **settings: Any,
) -> Any:
    """Learn to choose from n-best lists. The keywords are the flags of `parsekit rerank train`."""
    from parsekit.metrics.inputs import Reading, check_one_stdin
    from parsekit.rerank.examples import Examples

    model = _class_of(type, RERANKERS)
    model.check_options([*settings, *([] if dependencies is None else ["dependencies"])])
    if (dev is None) != (dev_gold is None):
        raise UsageError("--dev and --dev-gold go together")
    if (dev_dependencies is None) != (dev is None or dependencies is None):
        raise UsageError("--dev-dependencies goes with --dev and --dependencies, and they need it")
    files = [nbest, gold, dependencies, dev, dev_gold, dev_dependencies]
    check_one_stdin(*(each for each in files if each is not None))
    if output is not None:
        check_output(output, [*files, settings.get("vectors")])
    reading = Reading(None, encoding, skip_bad)
    held_out = None
    if dev is not None and dev_gold is not None:
        held_out = Examples(dev, dev_gold, dev_dependencies, reading)
    trained = model.train(Examples(nbest, gold, dependencies, reading), held_out, **settings)
    if output is not None:
        trained.save(output)
    return trained


def check_output(output: StrPath, inputs: Iterable[object] = ()) -> None:
    """Refuse now, rather than after the training, a file that cannot or must not be written."""
    path = Path(output)
    if path.is_dir():
        raise ParsekitError("this is a folder; the output needs a file name", output)
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise ParsekitError("cannot write this file: its folder is missing or read-only", output)
    for item in inputs:
        if isinstance(item, str | os.PathLike) and _same_file(item, output):
            raise UsageError("the output would overwrite this input; give it another name", item)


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


def _same_file(one: StrPath, other: StrPath) -> bool:
    return os.path.isfile(one) and os.path.isfile(other) and os.path.samefile(one, other)
