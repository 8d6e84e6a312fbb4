"""What a tree has that some format cannot hold."""

import re
from operator import attrgetter

from parsekit.formats.continuous import has_crossing_branches
from parsekit.formats.labels import case_suffixes, without_spaces
from parsekit.trees import Tree

FEATURES = (
    "crossing branches",
    "secondary edges",
    "morphology",
    "lemmas",
    "sentence ids",
    "comments",
    "spaces in words",
    "control characters",
)
_WORD = attrgetter("word")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def features_of(tree: Tree, number: int, annotation: bool = True) -> set[str]:
    """Those of FEATURES that the tree has; without `annotation`, only in its shape and words."""
    nodes = tree.postorder()
    text = "".join(filter(None, map(_WORD, nodes)))
    present = {"crossing branches": has_crossing_branches(tree)}
    if annotation:
        lemmas = "".join([node.lemma for node in nodes if node.lemma and node.word is not None])
        meta = tree.meta or {}
        present |= {
            "secondary edges": any(node.meta and "secondary" in node.meta for node in nodes),
            "morphology": any(n.morphology and n.morphology not in case_suffixes() for n in nodes),
            "lemmas": bool(lemmas),
            # An id that only counts the sentences is none.
            "sentence ids": str(meta.get("id", number)) not in (str(number), f"s{number}"),
            "comments": bool(meta.get("comments")),
        }
        text += lemmas
    if " " in text or not text.isprintable():
        present["spaces in words"] = without_spaces(text) != text
        present["control characters"] = bool(_CONTROL.search(text))
    return {feature for feature, has_it in present.items() if has_it}
