"""Tell punctuation from words in any tag set, and attach it where it makes no gaps."""

from collections.abc import Collection
from functools import cache
from unicodedata import category

from parsekit.trees.profile import generic
from parsekit.trees.spans import sort_children, token_sets
from parsekit.trees.tree import Tree

# Unicode counts these as punctuation, but treebanks use them as words.
_WORDS = frozenset("%‰&#@§")


@cache
def _usual_tags() -> frozenset[str]:
    return frozenset(generic().punctuation)


def is_punctuation(node: Tree, tags: Collection[str] | None = None) -> bool:
    """Whether a node is a punctuation token, by its tag or else by its characters.

    Given a profile's `tags`, they alone decide.
    """
    if node.word is None:
        return False
    if tags is not None:
        return node.label in tags
    if node.label.upper() in _usual_tags():
        return True
    return (
        node.label != "POS"
        and node.word not in _WORDS
        and all(category(character).startswith("P") for character in node.word)
    )


def lower_punctuation(tree: Tree, tags: Collection[str] | None = None) -> Tree:
    """A copy in which no phrase has a gap that holds only punctuation.

    NEGRA, TIGER and Alpino hang punctuation from the root. A mark that lies between two words of
    a phrase, but outside of it, moves to the lowest phrase over the tokens on both its sides.
    So a continuous tree stays as it is.
    """
    result = tree.copy()
    tokens = token_sets(result)
    leaves = result.leaves()
    words = sum(1 << leaf.position for leaf in leaves if not is_punctuation(leaf, tags))
    strays = [
        leaf
        for leaf in leaves
        if not tokens[id(leaf)] & words
        and not tokens[id(_phrase_around(leaf, words, result, tokens))] & tokens[id(leaf)]
    ]
    moving = sum(tokens[id(leaf)] for leaf in strays)
    staying = tokens[id(result)] - moving
    homes = [_phrase_around(leaf, staying, result, tokens) for leaf in strays]
    for node in result.postorder():
        node.children = [child for child in node.children if tokens[id(child)] & staying]
    for leaf, home in zip(strays, homes, strict=True):
        home.children.append(leaf)
    sort_children(result)
    return result


def _phrase_around(leaf: Tree, anchors: int, root: Tree, tokens: dict[int, int]) -> Tree:
    """The lowest phrase with the nearest of the `anchors` on each side of a leaf, else the root."""
    before = anchors & (1 << leaf.position) - 1
    after = anchors - before
    if not (before and after):
        return root
    both = 1 << before.bit_length() - 1 | after & -after
    phrase = root
    while lower := [child for child in phrase.children if tokens[id(child)] & both == both]:
        phrase = lower[0]
    return phrase
