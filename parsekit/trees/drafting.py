"""Guess a profile from a treebank's counts, for the user to edit."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from parsekit.trees.clean import strip_traces
from parsekit.trees.heads import load_head_rules
from parsekit.trees.profile import Profile, generic
from parsekit.trees.punctuation import is_punctuation
from parsekit.trees.tree import ROOT, Tree

_LEAST = 5  # cases to judge by
_MOST_HEADS = 12  # labels in a rule
_MOSTLY, _HARDLY = 0.6, 0.05


class _Share(Counter[bool]):
    @property
    def share(self) -> float:
        return self[True] / max(self.total(), 1)


class _Tally:
    def __init__(self) -> None:
        self.marks: dict[str, _Share] = defaultdict(_Share)  # by tag
        self.wins: dict[str, dict[str, _Share]] = defaultdict(lambda: defaultdict(_Share))
        self.rightmost: dict[str, _Share] = defaultdict(_Share)  # of equal children, by phrase
        self.functions: dict[str, dict[str, _Share]] = defaultdict(lambda: defaultdict(_Share))
        self.carries: dict[str, Counter[str]] = defaultdict(Counter)  # by feature and phrase
        self.phrases: Counter[str] = Counter()

    def add(self, tree: Tree) -> None:
        head_words: dict[int, Tree] = {}
        for node in tree.postorder():
            if node.word is not None:
                self.marks[node.label][is_punctuation(node)] += 1
                head_words[id(node)] = node
            elif node.label != ROOT:
                head = node.children[load_head_rules().find(node)]
                head_words[id(node)] = head_words[id(head)]
                self._add_phrase(node, head, head_words)

    def _add_phrase(self, node: Tree, head: Tree, head_words: dict[int, Tree]) -> None:
        word = head_words[id(head)]
        self.phrases[node.label] += 1
        for item in word.morphology:
            if "=" in item:
                self.carries[item.partition("=")[0]][node.label] += 1
        for label in {child.label for child in node.children}:
            self.wins[node.label][label][label == head.label] += 1
        if len(rivals := [child for child in node.children if child.label == head.label]) > 1:
            self.rightmost[node.label][head is rivals[-1]] += 1
        functions = Counter(function for child in node.children for function in child.functions)
        for child in node.children:
            for function in child.functions:
                signs = self.functions[function]
                signs["repeated"][functions[function] > 1] += 1
                signs["head"][child is head] += 1
                signs["nominal"][child.label.upper().startswith("N")] += 1
                signs["in a clause"][node.label.upper().startswith(_clauses())] += 1

    def arguments(self) -> list[str]:
        """An argument is often a noun phrase, is in a clause, and is seldom there twice."""
        return [
            function
            for function, signs in sorted(self.functions.items())
            if signs["head"].total() >= _LEAST
            and signs["repeated"].share < _HARDLY
            and signs["head"].share < 1 - _MOSTLY < signs["nominal"].share
            and signs["in a clause"].share > 1 - _MOSTLY
        ]

    def heads(self) -> str:
        lines = []
        for phrase, count in self.phrases.most_common():
            wins = self.wins[phrase]
            labels = sorted(wins, key=lambda label: (-wins[label][True], label))[:_MOST_HEADS]
            labels = sorted(labels, key=lambda label: -wins[label].share)
            labels = [label for label in labels if wins[label][True] >= max(count / 500, 1)]
            side = "right" if self.rightmost[phrase].share > 0.5 else "left"
            if not phrase.startswith(("#", "%")):
                lines.append(f"{phrase:<7} {side:<6} {' '.join(labels)}".rstrip() + "\n")
        return "".join(lines)


def _clauses() -> tuple[str, ...]:
    return *generic().clauses, *generic().verbs


def draft_profile(trees: Iterable[Tree]) -> Profile:
    """Its head rules sum up the choices of the default ones."""
    tally = _Tally()
    for tree in filter(None, map(strip_traces, trees)):
        tally.add(tree)
    percolate = {
        name: [label for label, n in phrases.most_common() if n > _MOSTLY * tally.phrases[label]]
        for name, phrases in sorted(tally.carries.items())
    }
    seen = generic().head_functions, generic().kernel_functions
    edges, kernels = ([name for name in each if name in tally.functions] for each in seen)
    return Profile(
        percolate={name: phrases for name, phrases in percolate.items() if phrases},
        arguments=tally.arguments(),
        punctuation=sorted(tag for tag, marks in tally.marks.items() if marks.share > _MOSTLY),
        head_functions=edges,
        kernel_functions=kernels,
        heads=tally.heads(),
    )
