"""Give a finished tree the round brackets that the grammar could not."""

from collections import defaultdict
from collections.abc import Sequence

from parsekit.formats.labels import split_label
from parsekit.trees import ROOT, Tree
from parsekit.trees.sentence import Bracket
from parsekit.trees.spans import sort_children, token_sets

UNLABELLED = "X"  # the label of a phrase that is added for a bracket without one


def graft(tree: Tree, brackets: Sequence[Bracket]) -> list[Bracket]:
    """Add the missing phrases in place, remove those that cross them, and list what was missing.

    A square bracket is listed if no phrase could stand for it, but nothing is added for it.
    """
    by_tokens: dict[int, list[Bracket]] = defaultdict(list)
    for bracket in brackets:
        if bracket.start is not None and bracket.end is not None and bracket.label != ROOT:
            by_tokens[(1 << bracket.end) - (1 << bracket.start)].append(bracket)
    tokens, missing = token_sets(tree), []
    for wanted, stack in by_tokens.items():
        parent, chain = _clear(tree, wanted, tokens)
        for bracket in stack:
            place = next((n for n, node in enumerate(chain) if _fits(bracket, node)), None)
            if place is not None:
                parent, chain = chain[place], chain[place + 1 :]
            elif bracket.label or not (chain or _is_own_root(tree, parent, wanted, tokens)):
                missing.append(bracket)
                parent = _insert(parent, bracket, wanted, tokens)
    sort_children(tree)
    nodes = [(node, tokens[id(node)]) for node in tree.preorder() if node.children]
    return missing + [
        bracket
        for bracket in brackets
        if not bracket.matched
        and not any(_fits(bracket, node) and _touches(bracket, own) for node, own in nodes)
    ]


def _is_own_root(tree: Tree, parent: Tree, wanted: int, tokens: dict[int, int]) -> bool:
    return parent is tree and tokens[id(tree)] == wanted


def _fits(bracket: Bracket, node: Tree) -> bool:
    return not bracket.label or node.label == split_label(bracket.label, False).category


def _touches(bracket: Bracket, tokens: int) -> bool:
    return (
        bracket.end == tokens.bit_length() or bracket.start == (tokens & -tokens).bit_length() - 1
    )


def _clear(tree: Tree, wanted: int, tokens: dict[int, int]) -> tuple[Tree, list[Tree]]:
    """The lowest node with more than these tokens, else the root, and the phrases with just them.

    The phrases below it that cross the tokens are dissolved.
    """
    parent = tree
    while wider := [
        n for n in parent.children if wanted == tokens[id(n)] & wanted != tokens[id(n)]
    ]:
        parent = wider[0]
    pending, parent.children = parent.children, []
    while pending:
        child = pending.pop()
        if tokens[id(child)] & wanted in (0, tokens[id(child)]):
            parent.children.append(child)
        else:
            pending += child.children
    chain, below = [], parent
    while same := [n for n in below.children if n.children and tokens[id(n)] == wanted]:
        chain.append(below := same[0])
    return parent, chain


def _insert(parent: Tree, bracket: Bracket, wanted: int, tokens: dict[int, int]) -> Tree:
    label = split_label(bracket.label or UNLABELLED, False).category
    phrase = Tree(label, [child for child in parent.children if tokens[id(child)] & wanted])
    parent.children = [*(c for c in parent.children if not tokens[id(c)] & wanted), phrase]
    tokens[id(phrase)] = wanted
    return phrase
