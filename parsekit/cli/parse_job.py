"""What `parse` and `combine --dd` do to each sentence, on this machine or on a cluster."""

import io
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from parsekit.forest.parser import Parser
from parsekit.formats import NBest, write_nbest
from parsekit.parallel import ordered_map
from parsekit.trees import ROOT, Sentence, Tree


@dataclass(frozen=True)
class ParseJob:
    """A result is a tree, or a list as text, which waits for its turn in far less memory.

    `evidence` is for a stacked parser or a reranker: other parses, or a model that makes them.
    """

    parser: Any
    choices: dict[str, Any]  # the keywords of its methods
    nbest: int | None
    format: str
    reranker: Any

    def results(
        self, sentences: Iterable[Sentence], evidence: Any, jobs: int | None, first: int = 1
    ) -> Iterator[Any]:
        """Bad options are refused before any input is read. `first` numbers the first sentence."""
        parser, choices = self.parser, self.choices
        if self.reranker:
            from parsekit.rerank.streaming import parse_and_rerank

            given = (parser, self.reranker, sentences, self.nbest or 1, evidence, jobs)
            lists = parse_and_rerank(*given, **choices)
            if isinstance(sentences, list):  # a shard, whose lists were numbered from 1
                pairs = enumerate(zip(sentences, lists, strict=True), first)
                lists = (NBest(one.id or str(n), parses) for n, (one, (_, parses)) in pairs)
            return map(self._spell if self.nbest else _best, lists)
        if self.nbest:

            def spell(numbered: tuple[int, Sentence]) -> str:
                number, sentence = numbered
                parses = parser.nbest(sentence, self.nbest, **choices)
                return self._spell(NBest(sentence.id or str(number), parses))

            parser.nbest([], self.nbest, **choices)
            return ordered_map(spell, enumerate(sentences, first), jobs)
        stacking = {} if isinstance(parser, Parser) else {"constituents": evidence}
        trees: Iterator[Any] = parser.parse_all(sentences, jobs, **choices, **stacking)
        return trees

    def results_on(
        self, address: str, sentences: Iterable[Sentence], evidence: Any
    ) -> Iterator[Any]:
        """The same from a Dask cluster. A combination's tally gains those of the shards."""
        from parsekit.dependency.evidence import paired
        from parsekit.dependency.output import numbered
        from parsekit.experiment.shards import map_shards

        self.results([], evidence, 1)
        if not isinstance(self.parser, Parser):
            sentences = numbered(sentences)
        path = evidence if isinstance(evidence, str) else None
        work = partial(self._shard, [] if path else evidence)
        for results, tally in map_shards(address, work, enumerate(paired(sentences, path), 1)):
            for name in (field.name for field in fields(tally)) if tally else ():
                total = getattr(self.parser.tally, name) + getattr(tally, name)
                setattr(self.parser.tally, name, total)
            yield from results

    def _shard(self, evidence: Any, items: list[tuple[int, tuple[Sentence, Any]]]) -> Any:
        """Where the evidence is a list, each sentence brings its own."""
        parser = self.parser
        if tally := getattr(parser, "tally", None):
            parser = copy(parser)  # the worker's threads share the models, but not a tally
            tally = parser.tally
        if isinstance(evidence, list):
            evidence = [parse for _, (_, parse) in items if parse is not None]
        sentences = [sentence for _, (sentence, _) in items]
        return list(
            replace(self, parser=parser).results(sentences, evidence, 1, items[0][0])
        ), tally

    def _spell(self, nbest: NBest) -> str:
        stream = io.StringIO()
        write_nbest(stream, nbest, self.format)
        return stream.getvalue()


def _best(nbest: NBest) -> Tree:
    return nbest.parses[0][1] if nbest.parses else Tree(ROOT)
