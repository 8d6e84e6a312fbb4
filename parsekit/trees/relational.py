"""The relational-realizational model as a reversible transform (Tsarfaty et al. 2009, Table 3).

A phrase P projects a set of grammatical relations, orders them with slots for adjuncts between
them, and realizes each relation as one child and each slot as several:

    P -> core                    no parameter: an NP expands alike as a subject and as an object
    core -> set                  projection
    set -> relation slot ...     configuration
    relation -> C                realization
    slot -> C ...                adjunction

A long right side is binarized with nodes that remember all that is to come, so it stays one
parameter.
"""

from collections.abc import Collection
from itertools import groupby

from parsekit.trees.heads import HeadRules
from parsekit.trees.splits import full_name, part_of
from parsekit.trees.tree import Tree

HEAD = "head"  # the relation of a head that has no other
CLASSES = {
    "core": "projection",
    "set": "configuration",
    "relation": "realization",
    "slot": "adjunction",
}


def relational(tree: Tree, heads: HeadRules, arguments: Collection[str]) -> None:
    """In place. `unbinarize` undoes it."""
    for node in tree.postorder():
        if node.children:
            _decompose(node, heads.find(node), arguments)


def _decompose(phrase: Tree, head: int, arguments: Collection[str]) -> None:
    own = tuple(function for function in phrase.functions if function not in arguments)

    def part(role: str, names: list[str], children: list[Tree]) -> Tree:
        return part_of(phrase, role, tuple(names), children, own)

    def paired(role: str, names: list[str], nodes: list[Tree]) -> list[Tree]:
        pair = nodes[-2:]
        for place in reversed(range(len(nodes) - 2)):
            pair = [nodes[place], part(role, names[place + 1 :], pair)]
        return pair

    children = phrase.children
    relations = ["+".join(f for f in child.functions if f in arguments) for child in children]
    relations[head] = relations[head] or HEAD
    names, nodes = [], []
    for is_slot, run in groupby(range(len(children)), lambda place: not relations[place]):
        places = list(run)
        if is_slot:
            before, after = ([*relations, ""][place] for place in (places[0] - 1, places[-1] + 1))
            adjuncts = [children[place] for place in places]
            below = paired("adjuncts", list(map(full_name, adjuncts)), adjuncts)
            names.append(f"{before}:{after}")
            nodes.append(part("slot", names[-1:], below))
        else:
            names += (relations[place] for place in places)
            nodes += (part("relation", [relations[place]], [children[place]]) for place in places)
    projection = part("set", sorted(filter(None, relations)), paired("order", names, nodes))
    phrase.children = [part("core", [], [projection])]
