"""The maximum entropy reranker (Charniak and Johnson 2005)."""

import logging
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from parsekit.archive import Archive, Arrays, require
from parsekit.arrays import Doubles, Floats, Hashes, Ints
from parsekit.errors import UsageError
from parsekit.learn.clusters import Clusters, stored_clusters
from parsekit.rerank.examples import Examples, hold_out
from parsekit.rerank.features import extract, look_up
from parsekit.rerank.lists import Candidates
from parsekit.rerank.model import Reranker
from parsekit.rerank.settings import MaxentSettings
from parsekit.rerank.templates import Templates, chosen_templates

if TYPE_CHECKING:
    from parsekit.rerank.loglinear import Problem

log = logging.getLogger("parsekit")

_PENALTIES = (300.0, 100.0, 30.0, 10.0, 3.0, 1.0)  # to try, each from the weights of the last
_PATIENCE = 2  # penalties that may fail to improve on the best
_ITERATIONS = 30


class MaxentReranker(Reranker):
    type = "maxent"
    options = ("dependencies", "without", "min_count", "l2", "clusters")

    def __init__(
        self,
        settings: dict[str, Any],
        record: dict[str, Any],
        templates: Templates,
        keys: Hashes,
        weights: Floats,  # of the parser's score, and then of each key
        clusters: Clusters | None,
    ) -> None:
        super().__init__(settings, record, clusters)
        self._templates, self._keys, self._weights = templates, keys, weights

    def scores(self, candidates: Candidates) -> Doubles:
        features = extract(candidates, self._templates, self.clusters)
        places, known = look_up(self._keys, features.features)
        weights = np.zeros(len(places))
        weights[known] = self._weights[places[known] + 1]
        scores: Doubles = features.scores(weights) + self._weights[0] * candidates.scores
        return scores

    @classmethod
    def train(
        cls,
        examples: Examples,
        dev: Examples | None,
        without: str | Iterable[str] = (),
        l2: float = 0,
        clusters: Clusters | None = None,
        **options: Any,
    ) -> "MaxentReranker":
        from parsekit.rerank.loglinear import Encoded, Problem, fit, frequent_features

        if not isinstance(l2, int | float):
            raise UsageError(f"l2 must be a number, not {l2!r}")
        settings = MaxentSettings(l2=float(l2), **options)
        off = without.replace(",", " ").split() if isinstance(without, str) else list(without)
        templates = Templates(chosen_templates(off, examples.has_dependencies, bool(clusters)))

        def encode(lists: Examples) -> list[Encoded]:
            return [
                Encoded(extract(each, templates, clusters), each.scores, counts, weight)
                for each, _, counts, weight in lists
            ]

        held_out, lists = encode(dev) if dev else None, encode(examples)
        examples.warn_if_seen(dev)
        keys, frequencies = frequent_features(lists, settings.min_count)
        log.info("%d lists, %d trees, %d features", len(lists), examples.candidates, len(keys))
        if held_out is None:
            lists, held_out = hold_out(lists, examples.name)
        training, tuning = Problem(lists, keys), Problem(held_out, keys)
        penalties = [settings.l2] if settings.l2 else _PENALTIES
        f1, l2, weights = _tune(training, tuning, frequencies, penalties)
        if dev is None:
            weights = fit([training, tuning], frequencies, l2, weights, _ITERATIONS)
        given = {"without": ",".join(off) or "none", "dependencies": examples.has_dependencies}
        record = {
            "data": {**examples.facts(), "features": len(keys)},
            "dev_f1": f1,
            "parser_f1": tuning.outcomes.first_best_f1,
        }
        chosen = {**asdict(settings), "l2": l2, **given}
        return cls(chosen, record, templates, keys, weights.astype(np.float32), clusters)

    def contents(self) -> tuple[dict[str, Any], Arrays]:
        arrays: Arrays = {"keys": self._keys, "weights": self._weights}
        return {**self.facts(), "templates": self._templates.texts}, arrays

    @classmethod
    def from_archive(cls, archive: Archive) -> "MaxentReranker":
        facts, keys = archive.facts, archive.array("keys", np.uint32, None)
        require((keys[1:] > keys[:-1]).all(), "its features are out of order")
        weights = archive.array("weights", np.float32, len(keys) + 1)
        parts = Templates(facts["templates"]), keys, weights, stored_clusters(archive)
        return cls(facts["settings"], facts["record"], *parts)


def _tune(
    training: "Problem", tuning: "Problem", frequencies: Ints, penalties: Iterable[float]
) -> tuple[float, float, Doubles]:
    """The best F1 on the tuning lists, with its L2 penalty and weights."""
    from parsekit.rerank.loglinear import fit

    log.info("the parser: %.2f F1", tuning.outcomes.first_best_f1)
    weights = np.append(1.0, np.zeros(len(frequencies)))
    best, failures = (-1.0, 0.0, weights), 0
    for l2 in penalties:
        weights = fit([training], frequencies, l2, weights, _ITERATIONS)
        f1 = tuning.outcomes.f1(tuning.scores(weights))
        log.info("l2 %g: %.2f F1", l2, f1)
        best, failures = ((f1, l2, weights), 0) if f1 > best[0] else (best, failures + 1)
        if failures == _PATIENCE:
            break
    return best
