"""Check a grammar that is written by hand, and bring it into the form of a trained one."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from parsekit.errors import ParsekitError, StrPath
from parsekit.forest.labels import Labels
from parsekit.forest.symbols import Symbol
from parsekit.generative.language import Language
from parsekit.generative.notation import Part, Production
from parsekit.generative.rules import CONSISTENT, Rules
from parsekit.generative.vocabulary import Vocabulary
from parsekit.trees import Mark

_TOLERANCE = 1e-6  # of the sum of a symbol's probabilities

ByParent = dict[str, list[Production]]


def language_of(productions: Sequence[Production], normalize: bool, path: StrPath) -> Language:
    """Refuse an improper or inconsistent grammar, or with `normalize` mend it."""
    by_parent = _proper(productions, normalize, path)
    builder = _Builder(by_parent)
    if not builder.words:
        raise ParsekitError("the grammar has no word", path)
    rules, vocabulary, symbols = builder.finish()
    partition = rules.partition()
    if (total := partition[rules.root]) < CONSISTENT and not (normalize and total):
        # The symbol to blame is the one that loses most.
        worst = symbols[int(np.argmin(partition[: rules.phrases]))].label
        fault = f"its finite trees have a total probability of {total:.6g}, not 1"
        cause = "never ends" if not partition[: rules.phrases].all() else "branches too often"
        advice = "; --normalize keeps the finite trees in proportion" if total else ""
        message = f"the grammar is inconsistent: {fault}, because {worst} {cause}{advice}"
        raise ParsekitError(message, path, by_parent[worst][0].line)
    return Language([rules.conditioned(partition)], vocabulary, Labels(symbols), written=True)


def _proper(productions: Sequence[Production], normalize: bool, path: StrPath) -> ByParent:
    by_parent: ByParent = defaultdict(list)
    for production in productions:
        by_parent[production.parent].append(production)
    for production in productions:
        for name, is_word in production.children:
            if not is_word and name not in by_parent:
                message = f"{name} has no rule; if it is a word, put it in quotes"
                raise ParsekitError(message, path, production.line)
    for parent, own in by_parent.items():
        total = sum(production.weight for production in own)
        if abs(total - 1) > _TOLERANCE and not (normalize and 0 < total < math.inf):
            advice = "; --normalize divides them by their sum" if 0 < total < math.inf else ""
            fault = f"the probabilities of {parent} sum to {total:.7g}, not 1"
            raise ParsekitError(f"the grammar is improper: {fault}{advice}", path, own[0].line)
        own[:] = [rule._replace(weight=rule.weight / total) for rule in own if rule.weight]
    return dict(by_parent)


class _Builder:
    """A symbol with nothing but single words is a tag, and any other word is its own tag."""

    def __init__(self, by_parent: ByParent) -> None:
        self.start = Part(next(iter(by_parent)), False)
        self.symbols: dict[object, Symbol] = {}
        self.columns: list[tuple[object, object, object, float]] = []
        self.words: dict[str, int] = {}
        self.emissions: list[tuple[int, object, float]] = []
        for parent, own in by_parent.items():
            name = Part(parent, False)
            is_tag = name != self.start and all(
                len(rule.children) == 1 and rule.children[0].is_word for rule in own
            )
            self.symbols[name] = Symbol(is_tag, parent)
            for rule in own:
                if is_tag:
                    self._emit(name, rule.children[0].text, rule.weight)
                else:
                    self._add_rule(name, rule)

    def _emit(self, tag: Part, word: str, weight: float) -> None:
        self.emissions.append((self.words.setdefault(word, len(self.words)), tag, weight))

    def _add_rule(self, parent: object, rule: Production) -> None:
        for child in rule.children:
            if child.is_word and child not in self.symbols:
                self.symbols[child] = Symbol(True, child.text)
                self._emit(child, child.text, 1)
        children, weight = list(rule.children), rule.weight
        while len(children) > 2:
            rest = len(self.symbols)
            self.symbols[rest] = Symbol(False, rule.parent, mark=Mark(artificial=True))
            self.columns.append((parent, children.pop(0), rest, weight))
            parent, weight = rest, 1
        left, right = (*children, None, None)[:2]
        self.columns.append((parent, left, right, weight))

    def finish(self) -> tuple[Rules, Vocabulary, list[Symbol]]:
        keys = sorted(self.symbols, key=lambda key: self.symbols[key].is_tag)
        numbers = {key: number for number, key in enumerate(keys)} | {None: -1}
        phrases = sum(not symbol.is_tag for symbol in self.symbols.values())
        table = [[numbers[key] for key in column[:3]] for column in self.columns]
        parents, left, right = np.array(table, np.int32).T
        weights = [float(column[3]) for column in self.columns]
        matrix = sparse.csc_array((weights, (parents, range(len(table)))), (phrases, len(table)))
        rules = Rules(np.arange(len(keys) + 1, dtype=np.int32), 0, parents, left, right, matrix)
        words, tags, values = zip(*self.emissions, strict=True)
        places = words, [numbers[tag] - phrases for tag in tags]
        emissions = sparse.csr_array((np.array(values, float), places))
        vocabulary = Vocabulary(list(self.words), emissions, np.zeros(0, np.int32), np.zeros(0))
        return rules, vocabulary, [self.symbols[key] for key in keys]
