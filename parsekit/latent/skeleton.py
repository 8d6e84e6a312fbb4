"""The symbols and rules that a treebank shows, before any state is split."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from parsekit.archive import Archive, Arrays, require
from parsekit.arrays import Floats, Ints
from parsekit.forest.symbols import Symbol

MAX_SYMBOLS = 16_000
MAX_PROJECTED_SYMBOLS = 200_000  # of a grammar that is parsed through its projection
MAX_LAYERS = 8

_YIELD_FUNCTION = re.compile(r"(?!.*(00|11))0(,?[01])*")


@dataclass(frozen=True)
class Skeleton:
    symbols: list[Symbol]  # phrases, then tags
    root: int
    rules: Ints  # [rule, (parent, left, right)], sorted; the right child of a unary rule is -1
    rule_counts: Ints
    symbol_counts: Ints
    layers: int  # the longest chain of unary rules that a parse may have
    yields: tuple[str, ...] = ()  # [rule]: its `yield_function`; none if no symbol has a gap

    @cached_property
    def phrases(self) -> int:
        return sum(not symbol.is_tag for symbol in self.symbols)

    @property
    def tags(self) -> list[Symbol]:
        return self.symbols[self.phrases :]

    def probabilities(self) -> Floats:
        """The plain treebank grammar: each rule's relative frequency given its parent."""
        return (self.rule_counts / self.symbol_counts[self.rules[:, 0]]).astype(np.float32)

    def facts(self) -> dict[str, Any]:
        facts = {"symbols": self.symbols, "root": self.root, "layers": self.layers}
        return facts | ({"yields": self.yields} if self.yields else {})

    def yield_functions(self) -> tuple[str, ...]:
        """That of each rule, in a context-free grammar too."""
        return self.yields or tuple("0" if right < 0 else "01" for right in self.rules[:, 2])

    def arrays(self, prefix: str = "") -> Arrays:
        names = ("rules", "rule_counts", "symbol_counts")
        return {prefix + name: getattr(self, name) for name in names}

    @classmethod
    def load(cls, archive: Archive, part: str = "", limit: int = MAX_SYMBOLS) -> "Skeleton":
        """With `part`, the one whose facts are under that key, and whose arrays in that folder."""
        facts, prefix = (archive.facts[part], f"{part}/") if part else (archive.facts, "")
        symbols = [Symbol.from_json(fields) for fields in facts["symbols"]]
        size, positive = len(symbols), range(1, 1 << 31)
        rules = archive.array(f"{prefix}rules", np.int32, None, 3, within=range(-1, size))
        skeleton = cls(
            symbols,
            int(facts["root"]),
            rules,
            archive.array(f"{prefix}rule_counts", np.int32, len(rules), within=positive),
            archive.array(f"{prefix}symbol_counts", np.int32, size, within=positive),
            int(facts["layers"]),
            tuple(map(str, facts.get("yields", ()))),
        )
        phrases, parents = skeleton.phrases, rules[:, 0]
        require(size <= limit and 0 <= skeleton.layers <= MAX_LAYERS, "it is too large")
        require(skeleton.tags and all(tag.is_tag for tag in skeleton.tags), "tags are misplaced")
        require(len(set(symbols)) == size, "a symbol is there twice")
        require(0 <= skeleton.root < phrases, "it has no root")
        hidden = (symbol.mark.artificial for symbol in (symbols[skeleton.root], *skeleton.tags))
        require(not any(hidden), "its root or a tag is artificial")
        require(rules[:, :2].min() >= 0 and parents.max() < phrases, "a rule is malformed")
        require((np.diff(parents) >= 0).all(), "its rules are out of order")
        require(skeleton._blocks_add_up(), "a yield function does not fit its rule")
        return skeleton

    def _blocks_add_up(self) -> bool:
        fan_outs = np.array([*(symbol.fan_out for symbol in self.symbols), 0])  # 0: no right child
        if not self.yields:
            return bool((fan_outs[:-1] == 1).all())
        blocks = [[text.count(",") + 1, text.count("0"), text.count("1")] for text in self.yields]
        return (
            all(map(_YIELD_FUNCTION.fullmatch, set(self.yields)))
            and blocks == fan_outs[self.rules].tolist()
            and all(symbol.fan_out == 1 for symbol in (self.symbols[self.root], *self.tags))
            and set(self.rules[:, 0].tolist()) == set(range(self.phrases))
        )
