"""The unlexicalized head-driven model as a reversible transform (Tsarfaty et al. 2009, Table 3).

A phrase P chooses its head H. Then it may branch to the left, and H to the right, and each side
generates its sisters from the head outwards. The rules of each role are one class of parameters:

    P -> spine                               head
    spine -> left head | head                left branch
    head -> H right | H                      right branch
    left -> left C | C,  right -> C right | C      a sister, and whether it is the final one
"""

from parsekit.trees.heads import HeadRules
from parsekit.trees.splits import full_name, part_of
from parsekit.trees.tree import Tree

CLASSES = {
    "": "head",
    "spine": "left branch",
    "head": "right branch",
    "left": "left sister",
    "right": "right sister",
}


def head_driven(tree: Tree, heads: HeadRules, horizontal: int) -> None:
    """In place. A sister depends on the `horizontal` before it. `unbinarize` undoes it."""
    for node in tree.postorder():
        if node.children:
            at = heads.find(node)
            head, name = node.children[at], full_name(node.children[at])
            left = _sisters(node, "left", name, node.children[:at][::-1], horizontal)
            right = _sisters(node, "right", name, node.children[at + 1 :], horizontal)
            core = part_of(node, "head", (name,), [head, *right])
            node.children = [part_of(node, "spine", (name,), [*left, core])]


def _sisters(phrase: Tree, side: str, head: str, sisters: list[Tree], order: int) -> list[Tree]:
    """The node over the sisters of one side, which are given from the head outwards; or none."""
    outer: list[Tree] = []
    for place in reversed(range(len(sisters))):
        history = (sister.label for sister in sisters[max(place - order, 0) : place])
        children = [*outer, sisters[place]] if side == "left" else [sisters[place], *outer]
        outer = [part_of(phrase, side, (head, *history), children)]
    return outer
