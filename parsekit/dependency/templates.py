"""The feature templates of new models. A model keeps its own, so these may change.

They follow McDonald et al. (2005), Bohnet (2010) and Zhang and Nivre (2011). `atoms.py` explains
the names. Commas separate templates, and {} stands for each feature of a word's morphology.
"""

from parsekit.dependency.atoms import BETWEEN
from parsekit.dependency.encoding import FEATURES


def _listed(text: str, also: str = "") -> list[str]:
    return [f"{also} {part.strip()}".strip() for part in text.split(",")]


def _between(also: str) -> list[str]:
    return [f"{also} {name}" for name in BETWEEN]


_WORDS = """h.word d.word, h.word d.tag, h.tag d.word, h.word d.pos, h.pos d.word, h.stem d.stem,
    h.end d.end h.pos d.pos, h.guess d.guess, h.shape d.shape h.pos d.pos"""
_CONTEXT = """h.pos h.pos+1 d.pos-1 d.pos, h.pos-1 h.pos d.pos-1 d.pos, h.pos h.pos+1 d.pos d.pos+1,
    h.pos-1 h.pos d.pos d.pos+1, h.tag h.tag+1 d.tag, h.tag-1 h.tag d.tag, h.tag d.tag-1 d.tag,
    h.tag d.tag d.tag+1, h.pos d.pos d.word-1, h.pos d.pos d.word+1, h.word-1 h.pos d.pos,
    h.word+1 h.pos d.pos, h.pos d.pos-2 d.pos-1 d.pos, h.pos d.pos d.pos+1 d.pos+2,
    h.pos-2 h.pos-1 h.pos d.pos, h.pos h.pos+1 h.pos+2 d.pos"""
_DISTANCE = "h.tag d.tag, h.pos d.pos, h.pos d.word, h.word d.pos, h.guess, d.guess"
_LABELLED = """, h.word, d.word, h.tag, d.tag, h.guess, d.guess, h.tag d.tag, h.word d.word,
    h.word d.pos, h.pos d.word, h.stem, d.stem, d.end d.pos, h.shape d.shape, h.pos d.pos distance,
    d.word-1 d.pos, d.word+1 d.pos, h.word-1 h.pos, h.pos d.tag-1 d.pos, h.pos d.pos d.tag+1,
    h.tag-1 h.pos d.pos, h.pos h.tag+1 d.pos, d.pos-2 d.pos-1 d.pos"""
_THREE = """h.tag d.tag x.tag, h.pos d.pos x.pos, d.tag x.tag, d.word x.word, d.word x.pos,
    d.pos x.word, h.word d.pos x.pos, h.pos d.word x.pos, h.pos d.pos x.word, h.word x.word,
    d.pos x.pos x.distance"""
_THREE_LABELLED = """label x.label, label x.label h.pos, label x.label h.word, label x.label d.word,
    label x.label x.word, label x.label h.tag, label x.label d.tag, label x.label x.tag,
    label x.label h.pos d.pos x.pos, label x.label x.distance"""

_PLAIN = {
    "head": [
        *_listed(f"{_WORDS}, {_CONTEXT}, h.word, h.tag", "direction"),
        *_listed(_DISTANCE, "distance"),
        *_between("direction h.pos d.pos"),
    ],
    "label": [
        *_listed(_LABELLED, "direction"),
        *_listed(
            "between0 between1 between2 between3, between4 between5 between6 between7", "d.pos"
        ),
        *_listed("between8 between9 between10 between11 between12", "d.pos"),
    ],
    "arc": [
        *_listed(f"{_WORDS}, {_CONTEXT}", "direction"),
        *_listed(_DISTANCE, "distance"),
        *_listed(_LABELLED, "label direction"),
        *_between("direction label h.pos"),
        *_listed("odds, label_odds, odds label, label_odds label, odds d.pos, odds label_odds"),
        *_listed("label distance, label d.word distance"),
    ],
    "sibling": _listed(
        f"""{_THREE}, {_THREE_LABELLED}, label x.label d.distance, label x.word, x.label d.word,
        label x.label d.pos+1, label x.label x.pos-1, label x.label x.pos+1, label x.label d.pos-1
        """,
        "sides",
    ),
    "grandchild": _listed(
        f"""{_THREE}, {_THREE_LABELLED}, label x.label d.distance, label h.word x.word,
        label h.pos x.word, label d.word x.word, label x.word d.distance, h.stem x.word d.pos,
        label x.label h.tag d.tag, label x.word h.pos-1, label x.word h.word-1, label x.word x.pos-1
        """,
        "sides",
    ),
    "pair": _listed(
        f"{_THREE}, {_THREE_LABELLED}, h.word d.tag x.tag, h.pos d.end x.end, h.pos d.shape x.shape"
    ),
    "crossing": _listed(", label, label direction, label h.pos d.pos, label distance, d.word"),
    "action": [
        *_listed(
            """last, s0.word, s0.tag, s0.guess, s1.word, s1.tag, s1.guess, b0.word, b0.tag,
            b1.word, s0.word s1.word, s0.word s1.tag, s0.tag s1.word, s0.tag s1.tag,
            s0.guess s1.guess, s0.stem s1.stem, s0.end s1.end s0.pos s1.pos,
            s0.shape s1.shape b0.shape, s0.word b0.word, s0.word b0.tag, s0.tag b0.word,
            s0.tag b0.tag, s0.guess b0.guess, s0.tag s1.tag b0.tag, s0.pos s1.pos b0.word,
            s0.word s1.pos b0.pos, s0.pos s1.word b0.pos, s0.tag b0.tag b1.tag,
            s0.pos b0.word b1.pos, s0.pos b0.pos b1.pos b2.pos, s0.pos s1.pos b0.pos b1.pos,
            s0.tag s1.tag s2.tag, s0.pos s1.pos s2.word, s0.pos s1.pos s2.pos b0.pos,
            s0.pos s1.pos s2.pos s2.lset, s1.word s2.pos s0.pos, distance s0.tag s1.tag,
            distance s0.word, distance s1.word, distance s0.lset s1.pos,
            s0.pos s1.pos s0l.label, s0.pos s1.pos s0r.label, s0.pos s1.pos s1l.label,
            s0.pos s1.pos s1r.label, s0.tag s1.tag s0l.tag, s0.tag s1.tag s1r.tag,
            s0.pos s1.pos s0l.word, s0.pos s1.pos s1l.word, s0.pos s1.pos s1r.word,
            s1.word s0l.word, s0.word s0l.word, s1.pos s0l2.word s0l.label, s1l.word s0l.word,
            s1.word s0l.label, s0.word s1l.label, s0.word s1r.label, s1.word s1r.label s0.pos,
            s0.pos b0.word s0l.label, s0.pos b0.pos s0r.label, s0.pos b0.word s0r.word,
            s0.tag s0.lset, s0.tag s0.rset, s1.tag s1.lset, s1.tag s1.rset, s0.word s0.lset,
            s1.word s1.lset, s1.word s1.rset, s0.word s0.rset, s0.lset s1.lset,
            s0.lset s1.rset s1.pos, s0.pos s0.lset s1.tag, s1.pos s1.lset s0.tag,
            s0.pos s0.lset b0.tag, s0.pos s0l.label s0l2.label s1.pos,
            s1.pos s1r.label s1r2.label s0.pos, s0.pos s0r.label s0r2.label,
            s1.pos s1l.label s1l2.label, s0.tag s0.lefts s0.rights, s1.tag s1.lefts s1.rights,
            s0.pos s1.pos s0.pos-1 s1.pos+1, s0.pos s1.pos s0.pos+1 s1.pos-1,
            s0.pos s1.pos s0l.pos-1 s0l.pos, s0.pos b0.pos b0.lset next.distance,
            last s0.pos b0.pos, s0.pos s1.pos between0 between1 between2,
            s0.pos s1.pos direction"""
        ),
        *_listed(
            """s0>s1, s1>s0, s0.later, s1.later, s0.waits, s1.waits, s2>s1, b0>s0, s0>b0,
            s0>s1 s1.later, s1>s0 s0.waits, s1>s0 s0.later, s0>s1 s2>s1, s0.later s0.waits,
            s0>s1 s1.pos, s1>s0 s0.pos, s0.waits s0.pos, s0.later s0.pos, s1.later s1.waits"""
        ),
    ],
    "arc action": _listed(
        f"""{_LABELLED}, d.pos d.lset, d.pos d.rset, h.pos h.lset, h.pos h.rset,
        d.pos h.pos dl.word, h.word dl.word, d.word dl.word, dl2.word dl.label,
        h.pos d.pos dl.label, h.word h.rset, h.pos d.pos hl.label, h.pos d.pos hr.label,
        d.pos hl.word, d.pos h.pos b0.tag, h>d"""
    ),
}

_AGREEMENT = "h.pos d.pos agreement, h.pos d.pos h.m{} d.m{}, h.pos d.feats, h.feats d.pos"
_FUNCTION = "h.pos d.pos agreement, d.pos d.m{}, h.pos h.m{} d.m0, d.feats, h.feats"
_MORPHOLOGY = {
    "head": _listed(f"{_AGREEMENT}, distance agreement d.pos", "direction"),
    "label": _listed(_FUNCTION),
    "arc": [*_listed(_AGREEMENT), *_listed(f"{_FUNCTION}, distance agreement", "label")],
    "sibling": _listed("label x.label d.m0 x.m0, d.pos x.pos d.m1 x.m1"),
    "grandchild": _listed("label x.label h.m0 d.m0, label x.word d.m0, label x.label d.feats"),
    "pair": _listed("h.pos d.m{} x.m{}"),
    "action": _listed(
        """s0.pos s1.pos agreement, s0.pos s1.pos s0.m{} s1.m{}, s0.feats s1.pos, s0.pos s1.feats,
        s0.pos b0.pos next.agreement, s0.feats b0.pos, s0.pos b0.feats, s0.m0 s1.m0 s2.m0 b0.m0,
        agreement next.agreement s0.pos"""
    ),
    "arc action": _listed(_FUNCTION),
}

# The first six of an arc, and the first seven of three words, are Farkas and Bohnet's (2012).
_STACKED_ARC = """h.tag d.tag h.phrase nesting, h.tag d.tag d.phrase nesting,
    h.tag d.tag h.phrase d.phrase nesting, d.tag h.phrase h.above d.phrase nesting,
    h.tag d.tag d.above h.phrase nesting, h.place d.place, heads, heads path, heads steps,
    heads h.pos d.pos, path steps h.place d.place"""
_STACKED_THREE = _listed(
    """h.pos d.pos x.pos h.phrase, h.pos d.pos x.pos d.phrase, h.pos d.pos x.pos x.phrase,
    h.phrase d.phrase x.phrase, x.pos h.phrase d.phrase x.phrase, x.pos h.above d.phrase x.phrase,
    h.place d.place x.place, x.label next.heads, x.label next.path next.steps""",
    "label sides",
)
_STACKED = {
    "head": _listed(_STACKED_ARC, "direction"),
    "label": _listed(_STACKED_ARC),
    "arc": [
        *_listed(_STACKED_ARC, "label"),
        *_listed("heads, heads path, heads steps", "direction"),
    ],
    "sibling": _STACKED_THREE,
    "grandchild": _STACKED_THREE,
    "action": _listed(
        """heads, heads path, heads steps, heads s0.pos s1.pos, heads next.heads,
        next.path next.heads, steps next.steps s0.place,
        s0.phrase s1.phrase nesting s0.pos s1.pos, path next.nesting"""
    ),
    "arc action": _listed(_STACKED_ARC),
}


# After Koo, Carreras and Collins (2008): short prefixes stand for tags, and whole paths for words.
_CLUSTER_PAIRS = """h.branch d.branch, h.twig d.twig, h.cluster d.cluster, h.twig d.pos,
    h.pos d.twig, h.cluster d.word, h.word d.cluster"""
_CLUSTER_LABELLED = "h.twig, d.twig, h.cluster, d.cluster, h.branch d.branch, h.twig d.pos"
_CLUSTER_THREE = _listed("h.twig d.pos x.twig, d.twig x.twig, label x.label x.cluster", "sides")
_CLUSTERED = {
    "head": _listed(_CLUSTER_PAIRS, "direction"),
    "label": _listed(_CLUSTER_LABELLED, "direction"),
    "arc": [*_listed(_CLUSTER_PAIRS, "direction"), *_listed(_CLUSTER_LABELLED, "label direction")],
    "sibling": _CLUSTER_THREE,
    "grandchild": _CLUSTER_THREE,
    "pair": _listed("h.pos d.twig x.twig, h.pos d.cluster x.cluster"),
    "action": _listed(
        """s0.cluster, s1.cluster, b0.cluster, s0.twig s1.twig, s0.cluster s1.cluster,
        s0.twig s1.pos, s0.pos s1.twig, s0.twig b0.twig, s0.branch s1.branch b0.branch,
        s1.twig s0l.word, s1.word s0.cluster"""
    ),
    "arc action": _listed(_CLUSTER_LABELLED),
}


def templates_for(
    kinds: list[str], features: int, stacked: bool, clustered: bool = False
) -> dict[str, list[str]]:
    """For a treebank whose words have so many morphological features."""
    groups = [_PLAIN, _MORPHOLOGY if features else {}, _STACKED if stacked else {}]
    groups += [_CLUSTERED] * clustered
    return {
        kind: list(
            dict.fromkeys(
                " ".join(template.replace("{}", str(number)).split())
                for group in groups
                for template in group.get(kind, ())
                for number in range(max(1, min(features, FEATURES)))
            )
        )
        for kind in kinds
    }
