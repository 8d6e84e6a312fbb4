"""Lay a PCFG out for the kernel, with left recursion and unary cycles solved in closed form."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from parsekit.arrays import Doubles, Floats, Ints
from parsekit.generative._prefix import ROW_PADDING, Tables
from parsekit.generative.rules import Matrix, Rules, closure

_LEAST_PRIOR = 1e-12


class TableArrays(NamedTuple):
    """See `Tables`, `Column` and `Group` in _prefix.pyx."""

    root: int
    first_state: Ints
    sizes: Ints
    first_group: Ints
    first_column: Ints
    groups: Ints
    columns: Ints
    weights: Floats
    corners: Floats
    tag_corners: Floats
    priors: Floats


def tables_of(rules: Rules) -> Tables:
    """The grammar must be proper and consistent, and derive no empty string."""
    binary = np.flatnonzero(rules.right >= 0)
    right_symbols = rules.symbols[rules.right[binary]]
    order = np.lexsort((rules.parents[binary], right_symbols, rules.left[binary]))
    binary, right_symbols = binary[order], right_symbols[order]
    feet, heads, chains = _chains(rules)
    keys = np.append(rules.left[binary], rules.states + feet)
    parents = np.append(rules.parents[binary], heads)
    sizes = _padded(np.diff(rules.first_state))
    offsets = np.append(0, sizes[parents].cumsum())
    matrix = sparse.hstack([rules.weights[:, binary], chains], format="csc")
    weights = np.zeros(offsets[-1] + 2 * ROW_PADDING, np.float32)
    weights = weights[-weights.ctypes.data % 64 // 4 :]  # from the start of a cache line
    shifts = np.repeat(offsets[:-1] - rules.first_state[parents], np.diff(matrix.indptr))
    weights[shifts + matrix.indices] = matrix.data
    most = np.maximum.reduceat(weights, offsets[:-1])
    rights = np.append(rules.right[binary], np.full(len(feet), -1))

    group_keys = np.stack([keys[: len(binary)], parents[: len(binary)], right_symbols])
    firsts = np.flatnonzero(np.diff(group_keys, prepend=-1).any(axis=0))
    group_most = np.maximum.reduceat(most[: len(binary)], firsts)
    groups = _records(firsts, parents[firsts], right_symbols[firsts], group_most)
    groups[-1, 0] = len(binary)

    corners = closure(rules.left_corners)
    arrays = TableArrays(
        rules.root,
        rules.first_state,
        sizes.astype(np.int32),
        keys[firsts].searchsorted(np.arange(rules.states + 1)).astype(np.int32),
        keys.searchsorted(np.arange(2 * rules.states + 1)).astype(np.int32),
        groups,
        _records(rights, parents, offsets[:-1], most),
        weights,
        _padded_rows(corners[:, : rules.phrases]),
        _padded_rows(corners[:, rules.phrases :].T),
        tag_priors(rules).astype(np.float32),
    )
    return Tables(arrays)


def tag_priors(rules: Rules) -> Doubles:
    """The share of all words that each state of a tag has, roughly if trees have no mean size."""
    counts = rules.expected_counts
    tags = np.ones(rules.states - rules.phrases) if counts is None else counts[rules.phrases :]
    priors: Doubles = np.maximum(tags / (tags.sum() or 1), _LEAST_PRIOR)
    return priors


def _chains(rules: Rules) -> tuple[Any, Any, Matrix]:
    """A column for each state and each symbol above it by unary rules: foot, head and weights."""
    steps = rules.to_children(np.where(rules.right < 0, rules.left, -1))
    chains = sparse.coo_array(closure(steps) - np.eye(rules.phrases, rules.states))
    symbols = len(rules.first_state)
    keys = chains.col.astype(np.int64) * symbols + rules.symbols[chains.row]
    distinct, columns = np.unique(keys, return_inverse=True)
    shape = rules.phrases, len(distinct)
    matrix = sparse.csc_array((chains.data.clip(0), (chains.row, columns)), shape)
    return distinct // symbols, distinct % symbols, matrix


def _padded(sizes: Any) -> Any:
    return -(-sizes // ROW_PADDING) * ROW_PADDING


def _padded_rows(matrix: Doubles) -> Floats:
    rows = np.zeros((len(matrix), _padded(matrix.shape[1])), np.float32)
    rows[:, : matrix.shape[1]] = matrix
    return rows


def _records(first: Any, second: Any, third: Any, most: Floats) -> Ints:
    """Structs of three integers and a float, and a blank one at the end."""
    records = np.zeros((len(most) + 1, 4), np.int32)
    records[:-1] = np.column_stack([first, second, third, most.view(np.int32)])
    return records
