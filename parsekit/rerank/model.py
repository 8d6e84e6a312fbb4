"""What both kinds of reranker offer."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from parsekit.arrays import Doubles
from parsekit.errors import UsageError
from parsekit.forest.candidates import Scored, has_words, scored
from parsekit.forest.parser import MAX_NBEST, checked_nbest
from parsekit.formats import NBest
from parsekit.learn.clusters import Clusters, facts_of
from parsekit.learn.model import Stored, describe_origin
from parsekit.metrics.inputs import Entry, Input, Reading
from parsekit.metrics.words import AnyTree
from parsekit.parallel import ordered_map
from parsekit.rerank.lists import Candidates, read_lists


class Reranker(Stored):
    """One reranker may be used from many threads at once."""

    def __init__(
        self, settings: dict[str, Any], record: dict[str, Any], clusters: Clusters | None
    ) -> None:
        self.settings, self.record, self.clusters = dict(settings), dict(record), clusters
        self.needs_dependencies = bool(settings.get("dependencies"))
        self.nbest = checked_nbest(min(int(record["data"]["longest"]), MAX_NBEST))  # to ask for

    def facts(self) -> dict[str, Any]:
        return {"settings": self.settings, "record": self.record} | facts_of(self.clusters)

    def describe(self) -> str:
        lines = describe_origin(self.type, self.settings, self.record, self.clusters)
        return "\n".join([*lines, f"parser    {self.record.get('parser_f1')} F1 on those lists"])

    @abstractmethod
    def scores(self, candidates: Candidates) -> Doubles:
        """Log scores, up to a constant."""

    def rerank(self, parses: Scored, dependencies: AnyTree | None = None) -> Scored:
        """The same trees, the best first, each with its log probability within the list."""
        self.check(dependencies)
        return self._rerank([pair for pair in parses if has_words(pair[1])], dependencies)

    def rerank_all(
        self,
        lists: Input,
        dependencies: Input | None = None,
        jobs: int | None = None,
        *,
        encoding: str | None = None,
        skip_bad: bool = False,
    ) -> Iterator[NBest]:
        """`rerank` for an n-best file or a stream of lists, on `jobs` threads and in order."""

        def reorder(row: tuple[Entry, list[AnyTree | None]]) -> NBest:
            entry, (tree,) = row
            return NBest(entry.id, self._rerank(scored(entry), tree))

        self.check(dependencies)
        rows = read_lists(lists, [dependencies], Reading(None, encoding, skip_bad))
        return ordered_map(reorder, rows, jobs)

    def check(self, dependencies: object) -> None:
        if self.needs_dependencies and dependencies is None:
            raise UsageError("this reranker has dependency features, and needs --dependencies")
        if dependencies is not None and not self.needs_dependencies:
            raise UsageError("this reranker was trained without --dependencies")

    def _rerank(self, parses: Scored, dependencies: AnyTree | None) -> Scored:
        if not parses:
            return []
        scores = self.scores(Candidates(parses, dependencies))
        scores = scores - np.logaddexp.reduce(scores)
        order = np.argsort(-scores, kind="stable")
        return [(float(scores[place]), parses[place][1]) for place in order]
