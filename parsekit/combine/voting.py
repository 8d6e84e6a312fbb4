"""Combine the finished trees of any parsers, from one-best and n-best files."""

import os
from collections.abc import Iterator, Sequence

from parsekit.combine.ballot import Ballot
from parsekit.combine.constituents import recombine_constituents
from parsekit.combine.productions import recombine_productions
from parsekit.combine.selection import select
from parsekit.combine.weights import Weights, read_weights
from parsekit.errors import StrPath, UsageError
from parsekit.forest.candidates import scored
from parsekit.metrics.abreast import abreast
from parsekit.metrics.inputs import Entry, Input, Reading
from parsekit.parallel import ordered_map
from parsekit.trees import ROOT, Tree

RECOMBINATIONS = {"constituents": recombine_constituents, "productions": recombine_productions}
METHODS = ("select", *RECOMBINATIONS)


def combine_parses(
    parses: Sequence[Input],
    method: str = "constituents",
    weights: Weights | StrPath | None = None,
    jobs: int | None = None,
    *,
    input_format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
) -> Iterator[Tree]:
    """A tree for each sentence, in order. Each of `parses` is a file, or trees, or lists."""
    if method not in METHODS:
        raise UsageError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    if weights is not None and not isinstance(weights, Weights):
        weights = read_weights(weights)
    chosen = (weights or Weights()).of(len(sources(parses)))

    def combine(row: list[Entry]) -> Tree:
        lists = list(map(scored, row))
        if not any(lists):
            failed = any(entry.parses for entry in row)
            return Tree(ROOT, meta={"failed": True} if failed else None)
        if method == "select":
            return [tree for each in lists for _, tree in each][select(Ballot(lists), chosen)]
        return RECOMBINATIONS[method](Ballot(lists), chosen)

    rows = abreast(sources(parses), Reading(input_format, encoding, skip_bad))
    return ordered_map(combine, rows, jobs)


def sources(parses: Sequence[Input]) -> list[Input]:
    if isinstance(parses, str | os.PathLike):
        return [parses]
    if not parses:
        raise UsageError("give the files of parses to combine")
    return list(parses)
