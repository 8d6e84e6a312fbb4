"""The feature families of the maxent reranker, as templates over the parts of a tree.

The first eight are after Charniak and Johnson (2005), and the last three after Farkas, Bohnet and
Schmid (2011). A template is a list of atoms:

    label             a column of the part
    start-1.word      an attribute of a token, which a column names
    left=right.word   whether two tokens agree in an attribute
"""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from parsekit.arrays import Hashes, Ints
from parsekit.errors import UsageError
from parsekit.learn.classifier import hashed
from parsekit.learn.clusters import COLUMNS as CLUSTER_COLUMNS
from parsekit.rerank._parts import hash_features

# `tag` is the first candidate's, and `other_tag` and `relation` are from the dependency tree.
ATTRIBUTES = ("word", "suffix", "shape", "mark", "tag", "other_tag", "relation", *CLUSTER_COLUMNS)
PARTS = {
    "token": "label at vote",
    "span": "label start end size rest vote",
    "rule": "rule start end head head_tag tags sizes",
    "child": "parent label rule sister side before after governor governor_tag head head_tag"
    " object object_tag distance projection start size",
    "joint": "parent left right left_edge right_edge at left_head right_head left_tag right_tag",
    "conjuncts": "parent link left right alike growth last left_head right_head left_tag right_tag"
    " left_start right_start left_object right_object",
    "right_edge": "label depth",
    "span_arcs": "label outgoing ratio size top second sisters leaks before after",
    "child_arcs": "parent label sister side governor_tag head_tag link linked top host host_label",
}
FAMILIES = {
    "rules": {
        "rule": "rule | rule head.word | rule head_tag | rule tags | rule sizes | rule end.tag"
        " | rule start-1.tag | rule start.word",
        "child": "parent rule | parent rule before | parent rule after",
    },
    "heads": {
        "child": "parent sister label side governor_tag head_tag"
        " | parent label side governor.word head.word | parent label side governor.word head_tag"
        " | parent label side governor_tag head.word | parent sister label distance governor_tag"
        " | label governor.word object.word | label governor.word head.word object.word"
        " | label governor_tag head.word object.word | label governor.word head.word object_tag"
        " | label governor.suffix head.word | label side governor.suffix head.suffix"
        " | parent label distance head.word | label side governor.shape head.shape parent",
    },
    "ngram-trees": {
        "child": "parent before label after | parent sister before label side"
        " | parent before label after head.word",
        "joint": "parent left right | parent left_edge right_edge"
        " | parent left_edge right_edge at.word | parent left_edge right_edge at-1.word"
        " | parent left right at-1.word at.word | parent left right left_head.word right_head.word"
        " | parent left right left_tag right_tag | parent left right left_head.word at.word"
        " | parent left right at-1.shape at.shape",
    },
    "coordination": {
        "conjuncts": "link alike | parent link alike last | link growth last"
        " | parent link left right | link left_tag right_tag | link left_head.word right_head.word"
        " | link left left_head=right_head.word | link left left_head=right_head.suffix"
        " | link left left_head=right_head.shape | link left left_start=right_start.word"
        " | link left left_start=right_start.shape left_head=right_head.shape"
        " | link left left_object=right_object.word | link left_head.shape right_head.shape",
    },
    "heaviness": {
        "span": "label | label size | label size rest end-1.mark end.mark",
        "child": "parent label side size | parent label size after",
    },
    "neighbours": {
        "span": "label size start-1.tag end.tag | label start-2.tag start-1.tag start.tag"
        " | label end-1.tag end.tag end+1.tag | label start-1.word | label end.word"
        " | label start.word | label end-1.word | label start-1.word start.word"
        " | label end-1.word end.word | label start-1.word end.word | label start.word end-1.word"
        " | label start-1.shape start.shape end-1.shape end.shape",
    },
    "right-branching": {"right_edge": "label depth"},
    "projections": {
        "token": "label at.word | label at.suffix at.shape | label at-1.word | label at+1.word",
        "child": "parent label head.word | parent projection head.word | parent projection"
        " | parent label head.suffix",
    },
    "votes": {"span": "vote | label vote | size vote", "token": "vote"},
    "clusters": {
        "child": "parent label side governor.twig head.twig | label governor.cluster head.word"
        " | label governor.twig head.word object.twig"
        " | parent label side governor_tag head.cluster",
        "conjuncts": "link left left_head=right_head.cluster left_head=right_head.branch"
        " | link left_head.branch right_head.branch",
        "span": "label start-1.twig start.twig | label end-1.twig end.twig",
        "token": "label at.cluster",
    },
    "outArc": {
        "span_arcs": "outgoing | ratio | label outgoing | label ratio | label outgoing leaks size"
        " | label outgoing sisters top.relation | label outgoing top.relation second.relation"
        " | label outgoing leaks top.relation before.relation after.relation"
        " | outgoing sisters leaks | label outgoing leaks top.other_tag top.relation"
        " | label outgoing leaks before.relation | label outgoing leaks after.relation",
    },
    "POSRel": {
        "child_arcs": "link | link governor_tag head_tag side"
        " | link governor_tag head_tag side linked.relation",
        "token": "label at.other_tag | label at.relation",
    },
    "ConstRel": {
        "child_arcs": "link parent label side | link parent label side linked.relation | host"
        " | parent label side host | parent label side host top.relation"
        " | parent sister label host host_label top.relation",
    },
}
DEPENDENCY_FAMILIES = ("outArc", "POSRel", "ConstRel")

_ATOM = re.compile(r"(\w+)(?:=(\w+))?([-+]\d)?(?:\.(\w+))?")


def chosen_templates(
    without: Iterable[str], dependencies: bool, clusters: bool = False
) -> dict[str, list[str]]:
    """For each kind of part, the templates of the families that are on."""
    names = {name.lower(): name for name in FAMILIES}
    off = set() if dependencies else set(DEPENDENCY_FAMILIES)
    off |= set() if clusters else {"clusters"}
    for name in without:
        if name.lower() not in names:
            raise UsageError(f"there is no feature family {name!r}, only {', '.join(FAMILIES)}")
        off.add(names[name.lower()])
    if off == set(FAMILIES):
        raise UsageError("every feature family is switched off")
    on = [family for name, family in FAMILIES.items() if name not in off]
    return {
        kind: [text.strip() for family in on if kind in family for text in family[kind].split("|")]
        for kind in PARTS
    }


class Templates:
    """Templates in the form that the kernel reads."""

    def __init__(self, texts: Mapping[str, Sequence[str]]) -> None:
        self.texts = {kind: list(texts[kind]) for kind in PARTS}
        named = [(kind, text) for kind in PARTS for text in self.texts[kind]]
        self._first = np.cumsum([0, *map(len, self.texts.values())]).astype(np.int32)
        self._seeds = np.array([hashed(f"{kind} {text}") << 32 for kind, text in named], np.uint64)
        longest = max(len(text.split()) for _, text in named)
        self._atoms = np.zeros((len(named), longest, 4), np.int32)
        for row, (kind, text) in zip(self._atoms, named, strict=True):
            for place, atom in enumerate(text.split()):
                row[place] = _compile(atom, ["", *PARTS[kind].split()])
        self.used = np.diff(self._first) > 0  # for each kind of part

    def features(self, rows: Ints, tokens: Hashes) -> tuple[Ints, Hashes]:
        """Where each row's features start, and the features. `tokens` is [token, attribute]."""
        return hash_features(rows, tokens, self._first, self._atoms, self._seeds)


def _compile(atom: str, columns: list[str]) -> tuple[int, int, int, int]:
    found = _ATOM.fullmatch(atom)
    if not found or (found[2] and not found[4]):
        raise ValueError(f"{atom!r} is not an atom of a template")
    column, other, offset, attribute = found.groups("")
    kind = ATTRIBUTES.index(attribute) if attribute else -1
    return columns.index(column), int(offset or 0), kind, columns.index(other)
