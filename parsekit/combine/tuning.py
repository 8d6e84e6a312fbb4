"""Set the weights of a combination on sentences with gold trees."""

import logging
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from parsekit.arrays import Doubles, Indices, owners, sums
from parsekit.combine.ballot import Ballot
from parsekit.combine.selection import select
from parsekit.combine.voting import RECOMBINATIONS, sources
from parsekit.combine.weights import SCALE, Weights
from parsekit.errors import ParsekitError, StrPath
from parsekit.forest.candidates import pack, scored
from parsekit.metrics.abreast import abreast
from parsekit.metrics.counts import total
from parsekit.metrics.inputs import Input, Reading, name_of
from parsekit.metrics.parseval import BracketReference
from parsekit.trees import Tree

log = logging.getLogger("parsekit")

_STEPS = {"threshold": 0.04, "penalty": 0.08}
_DIGITS = 3


class _Sentence(NamedTuple):
    ballot: Ballot
    reference: BracketReference
    right: Any  # for each constituent of the ballot, whether the gold tree has it


def tune_weights(
    parses: Sequence[Input],
    gold: Input,
    output: StrPath | None = None,
    *,
    input_format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
) -> Weights:
    """Weights for all three methods.

    The priors and scales make a constituent's votes the best estimate of its being right, by
    least squares. Then the threshold and the penalty climb to their best F1.
    """
    files, sentences = sources(parses), []
    for *row, truth in abreast([*files, gold], Reading(input_format, encoding, skip_bad)):
        lists = list(map(scored, row))
        if truth.is_list:
            raise ParsekitError("the gold standard is an n-best file", name_of(gold, "gold"))
        if any(lists) and (found := scored(truth)):
            ballot, tree = Ballot(lists), found[0][1]
            ballot.packing.detach()
            right = np.isin(ballot.packing.constituents[ballot.examples], pack([tree]).constituents)
            sentences.append(_Sentence(ballot, BracketReference(tree), right))
    if not sentences:
        raise ParsekitError("no sentence has both a gold tree and a parse", name_of(gold, "gold"))
    weights = _fit_votes(sentences, len(files))
    f1 = {"select": _f1(sentences, weights, _selected)}
    for (method, combine), name in zip(RECOMBINATIONS.items(), _STEPS, strict=True):
        weights, f1[method] = _climb(sentences, weights, combine, name)
    for method, score in f1.items():
        log.info("%s: %.2f F1", method, score)
    names = tuple(os.path.basename(name_of(each, "")) for each in files)
    weights = replace(weights, files=names, f1=f1)
    if output is not None:
        weights.save(output)
    return weights


def _selected(ballot: Ballot, weights: Weights) -> Tree:
    packing, chosen, built = ballot.packing, select(ballot, weights), list[Tree]()
    for subtree in packing.members[slice(*packing.member_offsets[chosen : chosen + 2])]:
        first = len(built) - (packing.child_offsets[subtree + 1] - packing.child_offsets[subtree])
        built[first:] = [ballot.copy_of(subtree, built[first:])]
    return built[0]


def _f1(
    sentences: list[_Sentence], weights: Weights, combine: Callable[[Ballot, Weights], Tree]
) -> float:
    counts = (reference.count(combine(ballot, weights)) for ballot, reference, _ in sentences)
    return round(total(counts).overall.f1, 2)


def _climb(
    sentences: list[_Sentence],
    weights: Weights,
    combine: Callable[[Ballot, Weights], Tree],
    name: str,
) -> tuple[Weights, float]:
    """Step away from the default, in either direction, for as long as F1 rises."""
    start, best = weights, _f1(sentences, weights, combine)
    for step in (_STEPS[name], -_STEPS[name]):
        while abs((value := round(getattr(weights, name) + step, _DIGITS)) - 0.5) < 0.5:
            change: dict[str, Any] = {name: value}
            if (f1 := _f1(sentences, replace(weights, **change), combine)) <= best:
                break
            weights, best = replace(weights, **change), f1
        if weights != start:
            break
    return weights, best


def _incidence(ballot: Ballot) -> Any:
    """[phrase, tree]."""
    from scipy.sparse import csr_array

    constituents = ballot.constituents[ballot.packing.members]
    kept = ballot.is_phrase[constituents]
    rows = (ballot.is_phrase.cumsum() - 1)[constituents[kept]].astype(np.int32)
    entries = np.ones(len(rows), np.float32), (rows, owners(ballot.packing.member_offsets)[kept])
    return csr_array(entries, shape=(ballot.is_phrase.sum(), len(ballot.scores)))


def _fit_votes(sentences: list[_Sentence], count: int) -> Weights:
    from scipy.optimize import minimize
    from scipy.sparse import block_diag

    ballots = [each.ballot for each in sentences]
    incidence = block_diag(list(map(_incidence, ballots)), "csr")
    right = np.concatenate([each.right[each.ballot.is_phrase] for each in sentences])
    parsers = np.concatenate([ballot.parsers for ballot in ballots])
    scores = np.concatenate([ballot.scores for ballot in ballots])
    numbers = np.repeat(np.arange(len(ballots)), [len(ballot.scores) for ballot in ballots])
    lists = numbers * count + parsers

    def of_group(groups: Indices, values: Doubles) -> Doubles:
        return sums(groups, values)[groups]

    def objective(logs: Doubles) -> tuple[float, Doubles]:
        """The logs of the priors and of the scales, which are drawn towards the defaults."""
        scaled = SCALE * np.exp(logs[count:])[parsers] * scores
        within = np.exp(scaled.clip(-60))
        within /= of_group(lists, within)
        chances = within * np.exp(logs[:count])[parsers]
        chances /= of_group(numbers, chances)
        errors = incidence @ chances.astype(np.float32) - right
        slopes = incidence.T @ errors
        slopes = chances * (slopes - of_group(numbers, chances * slopes))
        spreads = slopes * (scaled - of_group(lists, within * scaled))
        gradient = np.concatenate([sums(parsers, each, count) for each in (slopes, spreads)])
        return float(np.square(errors, dtype=float).sum() + logs @ logs) / 2, gradient + logs

    bounds = [(-6, 6)] * (2 * count)
    found = minimize(objective, np.zeros(2 * count), jac=True, bounds=bounds, tol=1e-6)
    priors, scales = np.exp(found.x[:count]), SCALE * np.exp(found.x[count:])
    rounded = (each.round(_DIGITS).tolist() for each in (priors / priors.sum(), scales))
    return Weights(tuple(next(rounded)), tuple(next(rounded)))
