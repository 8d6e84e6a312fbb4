"""How much each sentence counts in training. A tree carries its weight in its `meta`."""

import math
import os
from collections.abc import Iterable, Iterator
from copy import copy
from typing import Any, TypeVar

from parsekit.errors import ParsekitError, StrPath
from parsekit.formats.files import read_lines

Item = TypeVar("Item")
SentenceWeights = StrPath | Iterable[float]  # a file has a number on each line

LEAST, MOST = 1e-3, 1e4  # of a weight that is not 0


def weight_of(tree: Any) -> float:
    meta = tree.meta or {}
    return _checked(meta["weight"], meta.get("path"), meta.get("line")) if "weight" in meta else 1.0


def with_weight(tree: Item, weight: float) -> Item:
    """A shallow copy, with the weight brought within the limits."""
    copied: Any = copy(tree)
    copied.meta = {**(copied.meta or {}), "weight": weight and min(max(weight, LEAST), MOST)}
    return copied  # type: ignore[no-any-return]


def weighted(trees: Iterable[Item], weights: SentenceWeights | None) -> Iterator[Item]:
    if weights is None:
        return iter(trees)
    pairs = beside_weights(trees, weights)
    return (with_weight(tree, weight * weight_of(tree)) for tree, weight in pairs)


def beside_weights(
    items: Iterable[Item], weights: SentenceWeights | None
) -> Iterator[tuple[Item, float]]:
    """Each item with its weight, which is 1 if there are none."""
    if weights is None:
        yield from ((item, 1.0) for item in items)
        return
    path = weights if isinstance(weights, str | os.PathLike) else None
    given: Any = weights if path is None else read_lines(path)
    numbered = ((line, value) for line, value in enumerate(given, 1) if str(value).strip())
    values, count = [_checked(value, path, line) for line, value in numbered], 0
    if values and not any(values):
        raise ParsekitError("every weight is 0", path)
    for count, item in enumerate(items, 1):
        if count <= len(values):
            yield item, values[count - 1]
    if count != len(values):
        raise ParsekitError(f"there are {len(values):,} weights for {count:,} sentences", path)


def _checked(value: Any, path: StrPath | None, line: int | None) -> float:
    try:
        weight = float(value)
    except (TypeError, ValueError):
        weight = math.nan
    if not 0 <= weight <= MOST:
        message = f"a weight is a number from 0 to {MOST:,g}, not {str(value).strip()[:40]!r}"
        raise ParsekitError(message, path, line)
    return weight and max(weight, LEAST)
