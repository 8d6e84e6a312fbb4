"""The one tree type, for continuous and discontinuous phrase structure."""

from operator import attrgetter
from typing import Any, NamedTuple

from parsekit.trees._node import Node

ROOT = "ROOT"
EMPTY = "-NONE-"

_REPR_LENGTH = 60


class Mark(NamedTuple):
    """What a reversible transform added to a node. It is part of the node's grammar symbol."""

    artificial: bool = False  # made by binarization; its label is that of the phrase it is in
    siblings: tuple[str, ...] = ()  # horizontal markovization
    ancestors: tuple[str, ...] = ()  # vertical markovization, the parent first
    chain: tuple[tuple[str, tuple[str, ...]], ...] = ()  # collapsed (label, functions) below
    splits: tuple[str, ...] = ()  # a tag's morphology, or the features that a phrase gets from it
    role: str = ""  # of an artificial node, in a transform that has several kinds


_FIELDS = ("word", "position", "functions", "morphology", "lemma", "coindex", "gap_index", "mark")
_annotation = attrgetter("label", *_FIELDS)


class Tree(Node):
    """A node with all that is below it. No method recurses, so depth is no limit.

    A leaf is a token with its tag: it has a `word`, a `position` in the sentence counted from 0,
    and no children. Traces are leaves labelled `-NONE-`. Children stand in the order of their
    first tokens, and a phrase whose positions have gaps is discontinuous.

    `label` is the bare category; `functions`, `morphology`, `lemma`, `coindex` (the 1 of NP-1)
    and `gap_index` (the 1 of NP=1) are kept apart from it. `meta` is None or a dict of what else
    is known: on a root `id`, `text` and `offsets`; on any node of a parse, `posterior`.

    Trees are equal when all but their `meta` is. They can change, so they have no hash.
    """

    __slots__ = ()

    def leaves(self) -> list["Tree"]:
        """The tokens, in sentence order."""
        leaves = [node for node in self.postorder() if node.word is not None]
        leaves.sort(key=attrgetter("position"))
        return leaves

    def words(self) -> list[str]:
        """The words, in sentence order."""
        return [leaf.word or "" for leaf in self.leaves()]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        # Numbers of children in preorder fix the shape, so unequal lengths show before the end.
        return self is other or all(
            len(ours.children) == len(theirs.children) and _annotation(ours) == _annotation(theirs)
            for ours, theirs in zip(self.preorder(), other.preorder(), strict=False)
        )

    def __copy__(self) -> "Tree":
        return self.with_children(self.children)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle and deep-copy as a flat list, since both would recurse on nested nodes."""
        nodes = self.postorder()
        return _rebuild, ([(len(node.children), node.meta, _annotation(node)) for node in nodes],)

    def _repr_svg_(self) -> str:
        """The drawing that a notebook shows."""
        from parsekit.trees.draw.svg import draw_svg

        return draw_svg(self)

    def __str__(self) -> str:
        """Brackets on one line; discbracket, with the positions, if any branches cross."""
        from parsekit.formats import brackets, discbracket

        if [node for node in self.preorder() if node.word is not None] == self.leaves():
            return brackets.tree_to_brackets(self) or f"({self.label})"
        return discbracket.tree_to_discbracket(self)

    def __repr__(self) -> str:
        words = self.words()
        text = " ".join(words)
        if len(text) > _REPR_LENGTH:
            text = text[: _REPR_LENGTH - 1] + "…"
        return f"<Tree {self.label}, {len(words)} token{'' if len(words) == 1 else 's'}: {text!r}>"


def _rebuild(records: list[tuple[int, dict[str, Any] | None, tuple[Any, ...]]]) -> Tree:
    built: list[Tree] = []
    for child_count, meta, (label, *values) in records:
        first_child = len(built) - child_count
        fields = dict(zip(_FIELDS, values, strict=True))
        built[first_child:] = [Tree(label, built[first_child:], meta=meta, **fields)]
    return built[0]
