"""Head rules: which child of a phrase is its head (Magerman 1995; Collins 1999)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from parsekit.errors import ParsekitError
from parsekit.trees.profile import Profile, generic
from parsekit.trees.punctuation import is_punctuation
from parsekit.trees.tree import EMPTY, ROOT, Tree
from parsekit.trees.unary import lowest_category

BUILT_IN = ("penn", "marked")
ANY = "*"

# name: (from the right, the nearest child of any category rather than category by category)
_SEARCHES = {
    "left": (False, False),
    "right": (True, False),
    "leftdis": (False, True),
    "rightdis": (True, True),
    "left-to-right": (False, False),
    "right-to-left": (True, False),
}


class Rule(NamedTuple):
    """One search through the children of a phrase."""

    from_right: bool
    ranks: Mapping[str, int]  # the lowest rank wins, and the nearest child among equals


@dataclass(frozen=True, slots=True)
class HeadRules:
    """Rules by upper-case category, tried in order."""

    table: Mapping[str, Sequence[Rule]]
    punctuation: frozenset[str] | None = None  # its tags; by default, those of any treebank

    def find(self, node: Tree) -> int:
        """The index of the head among the children of a phrase."""
        return 0 if len(node.children) == 1 else self._choose(node)

    def _choose(self, node: Tree) -> int:
        category = lowest_category(node)[0].upper()
        return self._apply(self.table.get(category) or self.table.get(ANY, ()), node)

    def _name(self, child: Tree) -> str:
        return child.label.upper()

    def _conventions(self) -> Profile:
        return generic()

    def _apply(self, rules: Sequence[Rule], node: Tree) -> int:
        children = node.children
        labels = {
            at: self._name(child) for at, child in enumerate(children) if not _is_empty(child)
        }
        for rule in rules:
            if (found := _search(rule, labels)) is not None:
                return found
        candidates = [at for at in labels if not is_punctuation(children[at], self.punctuation)]
        if not candidates:
            return min(labels, default=0)
        if rules:
            return candidates[-1 if rules[-1].from_right else 0]
        return _likely_head(node, candidates, self._conventions())


@dataclass(frozen=True, slots=True, kw_only=True)
class _ProfileRules(HeadRules):
    """Edge labels such as `hd` come first, and the table serves only its own tag set."""

    profile: Profile
    known_labels: frozenset[str]
    edge_ranks: Mapping[str, int]

    def _choose(self, node: Tree) -> int:
        children = node.children
        if (marked := self._marked_head(children)) is not None:
            return marked
        tags = [self._category(child) for child in children if self._is_word(child)]
        if tags and self.known_labels.isdisjoint(tags):
            return self._apply((), node)
        return self._first_conjunct(children, HeadRules._choose(self, node))

    def _category(self, child: Tree) -> str:
        """A rule may name a tag itself, or the category that the profile finds in it."""
        if child.children or child.label in self.known_labels:
            return child.label
        return self.profile.split(child.label)[0]

    def _name(self, child: Tree) -> str:
        return self._category(child).upper()

    def _conventions(self) -> Profile:
        return self.profile if self.profile.clauses else generic()

    def _is_word(self, node: Tree) -> bool:
        is_token = node.word is not None and node.label != EMPTY
        return is_token and not is_punctuation(node, self.punctuation)

    def _marked_head(self, children: list[Tree]) -> int | None:
        best, kernel = None, None
        for index, child in enumerate(children):
            for function in child.functions:
                rank = self.edge_ranks.get(function)
                if rank is not None and (best is None or rank < best[0]):
                    best = (rank, index)
                elif function in self.profile.kernel_functions:
                    kernel = index
        return kernel if best is None else best[1]

    def _first_conjunct(self, children: list[Tree], head: int) -> int:
        """Collins's rule for coordination: in `X and X`, the head moves to the left."""
        if head >= 2 and children[head - 1].label in self.profile.coordinators:
            for index in range(head - 2, -1, -1):
                child = children[index]
                if not is_punctuation(child, self.punctuation) and not _is_empty(child):
                    return index
        return head


def _is_empty(node: Tree) -> bool:
    """Whether a node is a trace, or a phrase that holds nothing but traces."""
    stack = [node]
    while stack:
        node = stack.pop()
        if node.word is not None and node.label != EMPTY:
            return False
        # Tokens are looked at first, which ends the search at once in nearly every phrase.
        stack.extend(sorted(node.children, key=lambda child: child.word is not None))
    return True


def _search(rule: Rule, labels: dict[int, str]) -> int | None:
    ranks = rule.ranks
    matches = [index for index, label in labels.items() if label in ranks]
    if rule.from_right:
        matches.reverse()
    return min(matches, key=lambda index: ranks[labels[index]], default=None)


def _likely_head(phrase: Tree, candidates: list[int], profile: Profile) -> int:
    """Without a rule: tag sets name a phrase after its head, and a clause is headed by a verb."""
    category, children = lowest_category(phrase)[0].upper(), phrase.children
    if category == ROOT:
        return min(candidates, key=lambda index: children[index].word is not None)
    tokens_first = sorted(candidates, key=lambda index: children[index].word is None)
    clauses, verbs = (tuple(map(str.upper, each)) for each in (profile.clauses, profile.verbs))
    searches = [verbs] if category.startswith(clauses) else []
    for prefixes in (*searches, (category.removesuffix("P"),), (category[:1],)):
        for index in tokens_first:
            if children[index].label.upper().startswith(prefixes):
                return index
    return candidates[0]


def parse_head_rules(lines: Iterable[str], path: str | None = None) -> HeadRules:
    """Read rules, one a line: a category, a search and the categories to look for."""
    table: dict[str, list[Rule]] = {}
    for number, line in enumerate(lines, 1):
        fields = line.split()
        if not fields or fields[0].startswith(("#", "%")):
            continue
        if len(fields) < 2 or fields[1].lower() not in _SEARCHES:
            raise ParsekitError(
                "a head rule is a category, then left, right, leftdis or rightdis, "
                "then the categories to look for",
                path,
                number,
            )
        from_right, nearest = _SEARCHES[fields[1].lower()]
        ranks: dict[str, int] = {}
        for rank, label in enumerate(fields[2:]):
            ranks.setdefault(label.upper(), 0 if nearest else rank)
        table.setdefault(fields[0].upper(), []).append(Rule(from_right, ranks))
    if not table:
        raise ParsekitError("this file has no head rules", path)
    return HeadRules(table)


def head_rules_of(profile: Profile) -> HeadRules:
    lines = profile.heads.splitlines()
    table = parse_head_rules(lines).table if profile.heads.strip() else {}
    written = (line.split() for line in lines if not line.lstrip().startswith(("#", "%")))
    return _ProfileRules(
        table,
        frozenset(profile.punctuation) or None,
        profile=profile,
        known_labels=frozenset(label for fields in written for label in fields[2:]),
        edge_ranks={edge: rank for rank, edge in enumerate(profile.head_functions)},
    )


@cache
def load_head_rules(name: str = "penn") -> HeadRules:
    """Built-in rules. Both follow head edges; where there are none, `penn` has a table."""
    heads = generic().heads if name == "penn" else ""
    return head_rules_of(replace(generic(), heads=heads, punctuation=()))
