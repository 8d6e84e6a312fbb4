"""How a node's label and word are spelled in a file, and how the spelling is taken apart.

A full label is `@NP-SBJ-1=2|<DT;JJ>^<S>+<VP>`: the sign of an artificial node, the category,
functions, co-index and gap index, then the siblings, ancestors and unary chain of its `Mark`.
"""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from parsekit.trees import Mark, Tree
from parsekit.trees.profile import shipped

ROOT_LABELS = frozenset({"", "ROOT", "TOP", "S1", "VROOT"})

_MARKED = re.compile(r"(@?)(.+?)(?:\|<([^<>]*)>)?(?:\^<([^<>]*)>)?(?:\+<([^<>]*)>)?", re.S)
_FEATURES = re.compile(r"##([^#]*)##")  # as in the SPMRL treebanks
_PENN = re.compile(r"(-[A-Z]+-|[^-=]+)((?:-[^-=]+|=\d+)*)")
_INDICES = re.compile(r"(.+?)(?:-(\d{1,9}))?(?:=(\d{1,9}))?", re.S)
_BREAKING_SPACE = re.compile(  # any space that the bracket scanner would not read as part of a word
    r"[^\S\xa0\u2009\u200a\u202f]|(?<!\S)[\xa0\u202f]|[\xa0\u202f](?!\S)|^\s(?=\s*$)"
)
_RESERVED = re.compile(r"[%;<>()\s]")
_QUOTED = re.compile(r"%([0-9A-F]{2})")


class Label(NamedTuple):
    """The fields of a node that a bracket label can hold, in the order the scanner expects."""

    category: str
    functions: tuple[str, ...] = ()
    coindex: str | None = None
    gap_index: str | None = None
    mark: Mark | None = None
    morphology: tuple[str, ...] = ()
    lemma: str | None = None


def _cases() -> Mapping[str, str]:
    """The Penn historical corpora end a tag with its case: N-D is a dative noun."""
    return shipped("icepahc").suffixes


@cache
def case_suffixes() -> dict[tuple[str, ...], str]:
    """For each morphology that a tag can spell, its ending."""
    return {(case,): f"-{suffix}" for suffix, case in _cases().items()}


def escape(text: str) -> str:
    """Spell a word or a label so that it is one atom of a bracket file."""
    if text.isalnum():
        return text
    return without_spaces(text.replace("(", "-LRB-").replace(")", "-RRB-"))


def unescape(word: str) -> str:
    return word.replace("-LRB-", "(").replace("-RRB-", ")")


def without_spaces(text: str) -> str:
    """Put `_` for each space that would split a field, and for an empty field."""
    return _BREAKING_SPACE.sub("_", text) or "_"


def split_label(text: str, is_tag: bool) -> Label:
    """Take a label of a bracket file apart. One that fits no convention is all category."""
    features: list[str] = []
    if found := _FEATURES.search(text):
        features = [feature for feature in found[1].split("|") if feature not in ("", "_")]
        text = text[: found.start()] + text[found.end() :]
    lemma = next((unescape(item[4:]) for item in features if item.startswith("lem=")), None)
    morphology = tuple(feature for feature in features if not feature.startswith("lem="))
    text, mark = (text, None) if is_tag else _split_mark(text)
    if not text.startswith("-"):
        text = unescape(text)  # NEGRA has the tag $(
    found = _PENN.fullmatch(text)
    if not found:
        return Label(text, mark=mark, morphology=morphology, lemma=lemma)
    parts = re.findall(r"-([^-=]+)", found[2])
    functions = tuple(part for part in parts if not part.isdigit())
    if is_tag and functions and functions[0] in _cases() and not morphology:
        morphology, functions = (_cases()[functions[0]],), functions[1:]
    coindex = "-".join(part for part in parts if part.isdigit()) or None
    gap_index = "=".join(re.findall(r"=(\d+)", found[2])) or None
    return Label(found[1], functions, coindex, gap_index, mark, morphology, lemma)


def join_label(node: Tree) -> str:
    """The node's label for a bracket file, not yet escaped."""
    text = node.label
    if node.morphology and node.word is not None:
        text += case_suffixes().get(node.morphology, "")
    if node.functions:
        text = "-".join((text, *node.functions))
    return _with_indices_and_mark(text, node)


def join_category(node: Tree) -> str:
    """The node's label for a format that has fields for functions and morphology."""
    return _with_indices_and_mark(node.label, node)


def node_from_category(text: str, word: str | None = None) -> Tree:
    """The inverse of `join_category`. Hyphens stay: R-SIMPX is one category in such formats."""
    if text.isalpha():
        return Tree(text, word=word)
    text, mark = _split_mark(text) if word is None else (text, None)
    found = _INDICES.fullmatch(text)
    category, coindex, gap_index = found.groups() if found else (text, None, None)
    return Tree(category, word=word, coindex=coindex, gap_index=gap_index, mark=mark)


def _with_indices_and_mark(text: str, node: Tree) -> str:
    if node.coindex:
        text += f"-{node.coindex}"
    if node.gap_index:
        text += f"={node.gap_index}"
    mark = node.mark
    if mark is None:
        return text
    chain = tuple("-".join((label, *functions)) for label, functions in mark.chain)
    for sign, items in (("|", mark.siblings), ("^", mark.ancestors), ("+", chain)):
        if items:
            text += f"{sign}<{';'.join(map(_quote, items))}>"
    return f"@{text}" if mark.artificial else text


def _split_mark(text: str) -> tuple[str, Mark | None]:
    found = _MARKED.fullmatch(text)
    if not found or found[2] == text:
        return text, None
    siblings, ancestors, chain = (
        tuple(map(_unquote, items.split(";"))) if items else () for items in found.groups()[2:]
    )
    links = tuple(
        (link.category, link.functions) for link in (split_label(x, False) for x in chain)
    )
    return found[2], Mark(bool(found[1]), siblings, ancestors, links)


def _quote(item: str) -> str:
    return _RESERVED.sub(lambda char: f"%{min(ord(char[0]), 0xA0):02X}", item)


def _unquote(item: str) -> str:
    return _QUOTED.sub(lambda code: chr(int(code[1], 16)), item)
