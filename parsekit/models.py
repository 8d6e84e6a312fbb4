"""The types of model, and loading any of them."""

import os
from importlib import import_module
from pathlib import Path
from typing import Any

from parsekit.archive import open_archive
from parsekit.errors import ParsekitError, StrPath, UsageError
from parsekit.forest.parser import Parser
from parsekit.learn.model import Model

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


def model_class(type: str) -> type[Model]:
    return _class_of(type, TYPES)  # type: ignore[no-any-return]


def reranker_class(type: str) -> Any:
    return _class_of(type, RERANKERS)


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
