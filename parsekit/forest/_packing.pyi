from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from parsekit.arrays import Ints
from parsekit.trees import Tree

class IrregularTrees(ValueError): ...

class Packing:
    words: list[str]
    # For each subtree:
    nodes: list[Tree]  # its first occurrence
    labels: Ints  # a hash of its category
    starts: Ints  # its first token
    ends: Ints  # the token after its last
    sizes: Ints  # how many tokens it has
    token_sets: NDArray[np.uint64]  # a hash of them
    layers: Ints  # 0 for a token; for a phrase, its place in its unary chain, from 1 upwards
    constituents: NDArray[np.uint64]  # a hash of its category and its set of tokens
    productions: NDArray[np.uint64]  # the same with those of its children, but for their tags
    child_offsets: Ints  # where its children start in `children`; one more marks the end
    children: Ints
    # For each tree:
    member_offsets: Ints  # where its subtrees start in `members`; one more marks the end
    members: Ints  # in postorder
    def __init__(self, trees: Iterable[Tree], words: list[str]) -> None: ...
    def detach(self) -> None: ...
