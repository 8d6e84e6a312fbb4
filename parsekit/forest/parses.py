"""A sentence's forest, read as trees: the best, the n best, and how sure each part is."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from parsekit.forest._forest import Forest
from parsekit.forest._kbest import Derivations
from parsekit.forest._trees import anchors, build_tree, nodes_of, tagged_tokens
from parsekit.forest.labels import Labels, Names
from parsekit.forest.posteriors import Posteriors
from parsekit.trees import Sentence, Tree
from parsekit.trees.spans import sort_children

Ranking = Iterable[tuple[float, list[int]]]  # scores and derivations, the best first

_DIGITS = 4  # of a posterior


@dataclass
class Parses:
    """The analyses of a sentence that survived pruning. There is at least one."""

    forest: Forest
    labels: Labels
    sentence: Sentence
    gold_tags: bool = False
    notes: tuple[str, ...] = ()  # what the user should be warned of

    def best(self, posteriors: bool = False) -> Tree:
        return self.nbest(1, posteriors)[0][1]

    def best_with_confidence(self) -> tuple[float, Tree]:
        """The F1 that the best tree may be expected to have, and that tree."""
        ((_, edges),) = self._ranking(1, None)
        return self._posteriors().expected_f1(nodes_of(self.forest, edges)), self._tree(edges, None)

    def nbest(
        self, count: int, posteriors: bool = False, functions: bool = True
    ) -> list[tuple[float, Tree]]:
        """Up to `count` distinct trees, each with the score of its best derivation.

        Without `functions`, trees that differ only in their function labels count as one.
        """
        identities = self._identities(functions) if count > 1 else None
        chances = self._posteriors() if posteriors else None
        ranking = self._ranking(count, identities)
        ranked = [(score, self._tree(edges, chances)) for score, edges in ranking]
        return self._grafted(ranked) if self.notes and self.sentence.brackets else ranked

    def _grafted(self, ranked: list[tuple[float, Tree]]) -> list[tuple[float, Tree]]:
        """Where there was trouble, trees may lack round brackets. With them, some may be equal."""
        from parsekit.forest.grafting import graft

        distinct: dict[str, tuple[float, Tree]] = {}
        for score, tree in ranked:
            graft(tree, self.sentence.brackets or ())
            distinct.setdefault(str(tree), (score, tree))
        return list(distinct.values())

    def _ranking(self, count: int, identities: Names | None) -> Ranking:
        return islice(Derivations(self.forest, identities), count)

    def _identities(self, functions: bool) -> Names:
        """[node]: numbers whose sum over a derivation stands for its finished tree."""
        names = self.labels.whole_labels if functions else self.labels.categories
        identities: Names = anchors(self.forest, names, True).sum(axis=1)
        if self.gold_tags and self.sentence.tags:
            # A given tag that the grammar lacks will replace whichever tag a derivation has.
            replaced = [bool(tag) and tag not in self.labels.tags for tag in self.sentence.tags]
            identities[np.isin(tagged_tokens(self.forest), np.flatnonzero(replaced))] = 0
        return identities

    def _posteriors(self) -> Posteriors:
        return Posteriors([(self.forest, self.labels)], [1])

    def _facts(self) -> dict[str, object]:
        """What the root of every tree says about the sentence."""
        sentence = self.sentence
        known = {"id": sentence.id, "text": sentence.text, "offsets": sentence.offsets}
        return {key: value for key, value in known.items() if value is not None}

    def _tree(self, edges: list[int], posteriors: Posteriors | None) -> Tree:
        """The finished tree of a derivation, with no trace of the grammar's transform."""
        facts, chances = self._facts(), None
        if posteriors is not None:
            nodes = nodes_of(self.forest, edges)
            chances = posteriors.of(nodes).round(_DIGITS).tolist()
            facts["confidence"] = round(posteriors.expected_f1(nodes), _DIGITS)
        tree = build_tree(self.forest, edges, self.labels.chains, self.sentence.words, chances)
        tree.meta = facts
        if self.labels.discontinuous:
            sort_children(tree)
        if self.gold_tags:
            _copy_tags(self.sentence, tree)
        return tree


def _copy_tags(sentence: Sentence, tree: Tree) -> None:
    """Given tags stay, even those that the grammar lacks, and so does what came with them."""
    for position, leaf in enumerate(tree.leaves()):
        if sentence.tags is not None:
            leaf.label = sentence.tags[position] or leaf.label
        if sentence.leaves is not None:
            given = sentence.leaves[position]
            leaf.lemma, leaf.morphology = given.lemma, given.morphology
