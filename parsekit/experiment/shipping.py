"""Pickle what travels between a client and its workers: models, combinations and deep trees."""

import io
import pickle
import tempfile
from pathlib import Path
from typing import Any

from parsekit.combine import Combination
from parsekit.learn.model import Stored
from parsekit.models import load
from parsekit.trees import Tree


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Tree) and value.children:  # flat, since pickle recurses
            return _tree, (
                [(one.with_children(()), len(one.children)) for one in value.postorder()],
            )
        if isinstance(value, Stored):
            with tempfile.TemporaryDirectory() as folder:
                value.save(Path(folder, "model"), compress=False)
                return _model, (Path(folder, "model").read_bytes(),)
        if isinstance(value, Combination):
            return Combination, (value.parsers, None, value.iterations), {"weights": value.weights}
        return NotImplemented


def dumps(value: object) -> bytes:
    """`pickle.loads` undoes it."""
    stream = io.BytesIO()
    _Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(value)
    return stream.getvalue()


def _tree(postorder: list[tuple[Tree, int]]) -> Tree:
    stack: list[Tree] = []
    for node, count in postorder:
        first = len(stack) - count
        node.children, stack[first:] = stack[first:], [node]
    return stack[0]


def _model(contents: bytes) -> Any:
    with tempfile.NamedTemporaryFile() as file:
        file.write(contents)
        file.flush()
        return load(file.name)
