"""A classifier that gives function labels to the nodes of a finished tree."""

import hashlib
import logging
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from parsekit.archive import Archive, Arrays
from parsekit.errors import ParsekitError
from parsekit.formats.sentence_weights import weight_of
from parsekit.functions.features import features
from parsekit.learn.classifier import Classifier, even_dropout
from parsekit.learn.model import Model, describe_origin
from parsekit.trees import Tree
from parsekit.trees.clean import strip_functions, strip_traces

log = logging.getLogger("parsekit")

Functions = tuple[str, ...]  # all the labels of one node, which together are one class

MAX_CLASSES = 200
_EPOCHS, _RATE = 4, 0.08
_DROPOUT = 20  # percent of the features


class Labeller(Model):
    """Call it with a tree, to get a copy with new function labels."""

    type = "functions"
    options = ()

    def __init__(
        self,
        classes: list[Functions],
        categories: list[str],
        allowed: NDArray[np.bool_],
        classifier: Classifier,
        record: dict[str, Any],
    ) -> None:
        self.classes = classes
        self.categories = {category: row for row, category in enumerate(categories)}
        self.allowed = allowed  # [category, class]: whether training saw them together
        self.classifier = classifier
        self.record = record

    def __call__(self, tree: Tree) -> Tree:
        labelled = strip_functions(tree)
        nodes = labelled.postorder()
        if rows := _rows_to_label(nodes, self.categories):
            scores = self.classifier.scores(features(nodes)[rows])
            scores[~self.allowed[[self.categories[nodes[row].label] for row in rows]]] = -np.inf
            for row, best in zip(rows, scores.argmax(axis=1).tolist(), strict=True):
                nodes[row].functions = self.classes[best]
        return labelled

    @classmethod
    def train(
        cls,
        trees: Iterable[Tree],
        dev: list[Tree] | None,
        jobs: int | None,
        checkpoints: Path | None,
        **options: Any,
    ) -> "Labeller":
        """With `dev`, report how well its trees are labelled."""
        counted = [(strip_traces(tree), weight_of(tree)) for tree in trees]
        gold = [tree for tree, weight in counted if tree is not None and weight]
        weights = np.array([weight for tree, weight in counted if tree is not None and weight])
        classes, categories = _inventory(gold)
        examples, pairs = [], []
        for tree in gold:
            nodes = tree.postorder()
            rows = _rows_to_label(nodes, categories)
            examples.append(features(strip_functions(tree).postorder())[rows])
            pairs += [
                (categories[nodes[row].label], _class_of(nodes[row], classes)) for row in rows
            ]
        table, (kinds, answers) = np.concatenate(examples), np.array(pairs, np.int32).T
        allowed = np.zeros((len(categories), len(classes)), bool)
        allowed[kinds, answers] = True
        dropout = even_dropout(table.shape[1], _DROPOUT)
        each = weights.repeat(list(map(len, examples))).astype(np.float32)
        classifier = Classifier.train(table, answers, len(classes), dropout, _EPOCHS, _RATE, each)
        digest = hashlib.sha256(table.data)
        digest.update(answers.tobytes())
        data = {"sentences": len(gold), "nodes": len(table), "fingerprint": digest.hexdigest()[:16]}
        model = cls(list(classes), list(categories), allowed, classifier, {"data": data})
        if dev is not None:
            model.record["dev_f1"] = [round(model._f1(_without_traces(dev)), 2)]
            log.info("function-label F1 on the dev set's own trees: %.2f", *model.record["dev_f1"])
        return model

    def _f1(self, gold: list[Tree]) -> float:
        from parsekit.metrics import evaluate

        return evaluate(gold, map(self, gold)).function_f1

    def describe(self) -> str:
        lines = [*describe_origin(self.type, {}, self.record), "", "Function labels by category"]
        for category, row in self.categories.items():
            seen = (self.classes[number] for number in np.flatnonzero(self.allowed[row]))
            lines.append(f"{category:<9} {' '.join('-'.join(names) for names in seen if names)}")
        return "\n".join(lines)

    def contents(self) -> tuple[dict[str, Any], Arrays]:
        facts = {"classes": self.classes, "categories": [*self.categories], "record": self.record}
        return facts, {"allowed": self.allowed} | self.classifier.arrays("weights")

    @classmethod
    def from_archive(cls, archive: Archive) -> "Labeller":
        classes = [tuple(map(str, functions)) for functions in archive.facts["classes"]]
        categories = list(map(str, archive.facts["categories"]))
        allowed = archive.array("allowed", np.bool_, len(categories), len(classes))
        classifier = Classifier.load(archive, "weights", len(classes))
        return cls(classes, categories, allowed, classifier, dict(archive.facts["record"]))


def _without_traces(trees: Iterable[Tree]) -> list[Tree]:
    """As a parser would give them."""
    return [stripped for tree in trees if (stripped := strip_traces(tree)) is not None]


def _rows_to_label(nodes: list[Tree], categories: dict[str, int]) -> list[int]:
    """Of nodes in postorder, those below the root whose category can have a function."""
    return [row for row, node in enumerate(nodes[:-1]) if node.label in categories]


def _inventory(trees: list[Tree]) -> tuple[dict[Functions, int], dict[str, int]]:
    """Numbers for the commonest classes, and for the categories that ever have a function."""
    labelled = [node for tree in trees for node in tree.postorder()[:-1] if node.functions]
    if not labelled:
        raise ParsekitError("the treebank has no function labels, such as the SBJ of NP-SBJ")
    counts = Counter(node.functions for node in labelled)
    classes = [(), *(functions for functions, _ in counts.most_common(MAX_CLASSES))]
    categories = sorted({node.label for node in labelled})
    return (
        {functions: number for number, functions in enumerate(classes)},
        {category: number for number, category in enumerate(categories)},
    )


def _class_of(node: Tree, classes: dict[Functions, int]) -> int:
    """A rare combination of labels counts as its longest start that is a class."""
    functions = node.functions
    while functions not in classes:
        functions = functions[:-1]
    return classes[functions]
