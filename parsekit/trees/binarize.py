"""Reversible binarization, with the markovization of Klein and Manning (2003)."""

from collections.abc import Callable
from operator import attrgetter
from typing import Literal

from parsekit.errors import UsageError
from parsekit.trees.heads import HeadRules, load_head_rules
from parsekit.trees.spans import fan_out, sort_children, token_sets
from parsekit.trees.tree import Mark, Tree
from parsekit.trees.unary import lowest_category

Direction = Literal["right", "left", "head", "fan-out"]
DIRECTIONS = ("right", "left", "head", "fan-out")
NEED_HEADS = ("head", "fan-out")

_ARTIFICIAL = Mark(artificial=True)


def binarize(
    tree: Tree,
    direction: Direction = "right",
    horizontal: int | None = 0,
    vertical: int = 1,
    heads: HeadRules | None = None,
    name: Callable[[Tree], str] = attrgetter("label"),
) -> Tree:
    """A copy in which no node has more than two children.

    Each phrase grows outward from one child: the last (`right`, so A -> B @A, @A -> C D), the
    first (`left`) or the head, which takes its right sisters and then its left ones. `fan-out`
    leaves the order of `head` where that spares the new nodes a gap.

    An artificial node remembers the last `horizontal` children that it took in (None: all) by
    their `name`, and every phrase its `vertical - 1` nearest ancestors.
    """
    _check(direction, horizontal, vertical)
    if direction in NEED_HEADS and heads is None:
        heads = load_head_rules()
    result = tree.copy()
    mark_ancestors(result, vertical - 1)
    tokens = token_sets(result) if direction == "fan-out" else {}
    for node in result.preorder():
        if (count := len(node.children)) > 2:
            if direction in NEED_HEADS and heads is not None:
                start = heads.find(node)
            else:
                start = 0 if direction == "left" else count - 1
            order = [*range(start, count), *range(start - 1, -1, -1)]
            if direction == "fan-out":
                order = _with_few_gaps(order, [tokens[id(child)] for child in node.children])
            _factor(node, order, horizontal, name)
    return result


def _check(direction: str, horizontal: int | None, vertical: int) -> None:
    if direction not in DIRECTIONS:
        raise UsageError(f"binarization is right, left, head or fan-out, not {direction!r}")
    if horizontal is not None and horizontal < 0:
        raise UsageError(f"horizontal markovization is 0 or more, not {horizontal}")
    if vertical < 1:
        raise UsageError(f"vertical markovization is 1 or more, not {vertical}")


def mark_ancestors(tree: Tree, count: int) -> None:
    """Let each phrase remember so many, in place."""
    for node in tree.preorder() if count else ():
        if not node.children:
            continue
        above = Mark() if node.mark is None else node.mark
        collapsed = [label for label, _ in reversed(above.chain)]
        ancestors = (*collapsed, node.label, *above.ancestors)[:count]
        for child in node.children:
            if child.children:
                old = child.mark or Mark()
                child.mark = Mark(ancestors=ancestors, chain=old.chain, splits=old.splits)


def _with_few_gaps(order: list[int], tokens: list[int]) -> list[int]:
    """Reorder children greedily from the top, as in Kallmeyer (2010).

    Each step sets aside the child that leaves the rest with the fewest blocks: of several, the
    one that came last in `order`.
    """
    inner, outer, rest = order[::-1], [], sum(tokens)
    while len(inner) > 2:
        child = min(inner, key=lambda index: fan_out(rest - tokens[index]))
        inner.remove(child)
        outer.append(child)
        rest -= tokens[child]
    return (outer + inner)[::-1]


def _factor(
    node: Tree, order: list[int], horizontal: int | None, name: Callable[[Tree], str]
) -> None:
    """Regroup a node's children in pairs, taking them in one by one in this order."""
    children = node.children
    label, functions = lowest_category(node)
    ancestors, splits = (node.mark.ancestors, node.mark.splits) if node.mark else ((), ())
    mark = Mark(True, (), ancestors, (), splits) if node.mark else _ARTIFICIAL
    leftmost = order[0]
    inner = children[leftmost]
    siblings: tuple[str, ...] = (name(inner),)
    for index in order[1:]:
        sister = children[index]
        pair = [inner, sister] if index > leftmost else [sister, inner]
        leftmost = min(leftmost, index)
        if index == order[-1]:
            node.children = pair
            return
        if horizontal != 0:
            siblings = (name(sister), *siblings)[:horizontal]
            mark = Mark(True, siblings, ancestors, (), splits)
        inner = Tree(label, pair, functions=functions, mark=mark)


def unbinarize(tree: Tree) -> Tree:
    """A copy without artificial nodes and markovization. Collapsed unary chains stay."""
    top: list[Tree] = []
    stack = [(tree, top)]
    last_position = -1
    in_order = True
    while stack:
        node, sisters = stack.pop()
        mark = node.mark
        if mark is None or not mark.artificial or node is tree:
            copy = node.with_children(())
            if mark is not None:
                copy.mark = Mark(chain=mark.chain) if mark.chain else None
            sisters.append(copy)
            sisters = copy.children
        if node.word is None:
            for child in reversed(node.children):
                stack.append((child, sisters))
        else:
            in_order = in_order and node.position > last_position
            last_position = node.position
    if not in_order:
        sort_children(top[0])  # an artificial node may have straddled its own sister
    return top[0]
