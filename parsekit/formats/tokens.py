"""Lines of tokens, bare or as `word/TAG`."""

import re

from parsekit.errors import ParsekitError
from parsekit.formats.labels import unescape, without_spaces
from parsekit.trees import EMPTY, Sentence, Tree
from parsekit.trees.dependency import DependencyTree

# Thin spaces are part of the token they touch, as they are in a bracket file.
_TOKEN = re.compile(r"(?<![\u2009\u200a])[\u2009\u200a]*\S[\S\u2009\u200a]*")


def read_tokens(line: str) -> Sentence:
    """Split at spaces. `-LRB-` and `-RRB-` are brackets, as in a treebank."""
    offsets = list(map(re.Match.span, _TOKEN.finditer(line)))
    words = [line[start:end] for start, end in offsets]
    if "RB-" in line:
        words = list(map(unescape, words))
    return Sentence(words, text=line, offsets=offsets)


def read_tagged(line: str) -> Sentence:
    """The tag follows the last slash, so `1/2/CD` is a word. A token without one has no tag."""
    words: list[str] = []
    tags: list[str | None] = []
    offsets = []
    for token in _TOKEN.finditer(line):
        word, _, tag = token[0].rpartition("/")
        if not word or not tag:
            word, tag = token[0], ""
        words.append(unescape(word))
        tags.append(tag or None)
        offsets.append((token.start(), token.start() + len(word)))
    if words and not any(tags):
        raise ParsekitError("no token of this line has the form word/TAG")
    return Sentence(words, tags, text=line, offsets=offsets)


def _tagged_words(tree: Tree | DependencyTree) -> list[tuple[str, str]]:
    if isinstance(tree, DependencyTree):
        return [(row.form, row.tag) for row in tree.tokens()]
    return [(leaf.word or "", leaf.label) for leaf in tree.leaves() if leaf.label != EMPTY]


def _one_token(text: str) -> str:
    return "_".join(_TOKEN.findall(without_spaces(text)))


def tree_to_tokens(tree: Tree | DependencyTree) -> str:
    return " ".join(_one_token(word) for word, _ in _tagged_words(tree))


def tree_to_tagged(tree: Tree | DependencyTree) -> str:
    return " ".join(_one_token(f"{word}/{tag}") for word, tag in _tagged_words(tree))
