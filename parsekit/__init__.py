"""Grammar-based parsing. These names are the public API; see docs/python.md."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from parsekit.adapt.clustering import cluster
    from parsekit.errors import ParsekitError, ParsekitWarning
    from parsekit.formats import read_treebank, read_trees, write_trees
    from parsekit.jackknifing import jackknife
    from parsekit.metrics import evaluate
    from parsekit.models import load
    from parsekit.training import train, train_reranker
    from parsekit.trees import Tree

__version__ = "0.1.0"
__all__ = [
    "ParsekitError",
    "ParsekitWarning",
    "Tree",
    "cluster",
    "evaluate",
    "jackknife",
    "load",
    "read_treebank",
    "read_trees",
    "train",
    "train_reranker",
    "write_trees",
]

if find_spec("parsekit._cython_runtime") is None:
    raise ImportError(
        f"the kernels in {__path__[0]} are not compiled for this Python: run `make` or"
        " `pip install -e .` in the clone, or leave it to use an installed parsekit"
    )

# Imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "ParsekitError": "errors",
    "ParsekitWarning": "errors",
    "Tree": "trees",
    "cluster": "adapt.clustering",
    "evaluate": "metrics",
    "jackknife": "jackknifing",
    "load": "models",
    "read_treebank": "formats",
    "read_trees": "formats",
    "train": "training",
    "train_reranker": "training",
    "write_trees": "formats",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'parsekit' has no attribute {name!r}")
    return getattr(import_module(f"parsekit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
