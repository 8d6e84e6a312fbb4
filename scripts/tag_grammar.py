"""Read an IRTG over tags off a treebank, by rules simple enough for any tool to repeat."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from parsekit import Tree
from parsekit.trees.clean import strip_traces

INPUTS = 200
LENGTHS = range(5, 31)
HEADER = """\
interpretation string: de.up.ling.irtg.algebra.StringAlgebra
interpretation tree: de.up.ling.irtg.algebra.BinarizingTreeAlgebra
"""

Rule = tuple[str, tuple[str, ...], str]  # a state, its children's, and the term of its tree


def tag_strings(trees: Iterable[Tree]) -> str:
    strings = ([leaf.label for leaf in tree.leaves()] for tree in _stripped(trees))
    fitting = (" ".join(tags) + "\n" for tags in strings if len(tags) in LENGTHS)
    return "".join(islice(fitting, INPUTS))


def tag_grammar(trees: Iterable[Tree]) -> str:
    """Unary chains are one rule. Phrases are right-binarized, and remember one sister."""
    rules: Counter[Rule] = Counter()
    for tree in _stripped(trees):
        _count(tree, rules)
    totals: Counter[str] = Counter()
    for (state, _, _), count in rules.items():
        totals[state] += count
    blocks = [HEADER]
    for number, ((state, children, term), count) in enumerate(rules.items()):
        below = f"({', '.join(map(_quoted, children))})" if children else ""
        head = f"{_quoted(state)}{'!' * (state == 'ROOT')} -> r{number}{below}"
        string = (term, "?1", "*(?1, ?2)")[len(children)]
        blocks.append(
            f"{head} [{count / totals[state]:.10f}]\n  [string] {string}\n  [tree] {term}\n"
        )
    return "\n".join(blocks)


def _stripped(trees: Iterable[Tree]) -> Iterator[Tree]:
    return (tree for tree in map(strip_traces, trees) if tree is not None)


def _quoted(name: str) -> str:
    return f'"{name}"'


def _count(node: Tree, rules: Counter[Rule]) -> str:
    """Count the rules of a subtree, and return its state."""
    if not node.children:
        rules[f"t {node.label}", (), _quoted(node.label)] += 1
        return f"t {node.label}"
    chain = [node.label]
    while len(node.children) == 1 and node.children[0].children:
        node = node.children[0]
        chain.append(node.label)
    children = [_count(child, rules) for child in node.children]
    term = "_@_(?1, ?2)" if children[1:] else "?1"
    for label in reversed(chain):
        term = f"{_quoted(label)}({term})"
    state = parent = "ROOT" if chain[0] == "ROOT" else "+".join(chain)
    while len(children) > 2:
        first = children.pop(0)
        rest = f"@{chain[-1]} {first}"
        rules[parent, (first, rest), term] += 1
        parent, term = rest, "_@_(?1, ?2)"
    rules[parent, tuple(children), term] += 1
    return state
