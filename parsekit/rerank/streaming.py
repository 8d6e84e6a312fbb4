"""Parse and rerank in one step."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from parsekit.dependency.evidence import Parses, paired
from parsekit.forest.parser import Parser
from parsekit.formats import NBest
from parsekit.parallel import ordered_map
from parsekit.rerank.model import Reranker
from parsekit.trees import Sentence, Tree


def parse_and_rerank(
    parser: Parser,
    reranker: Reranker,
    sentences: Iterable[Sentence],
    nbest: int,
    dependencies: Parses | Any,
    jobs: int | None,
    labeller: Callable[[Tree], Tree] | None = None,
    **options: Any,
) -> Iterator[NBest]:
    """The `nbest` best of each sentence. `dependencies` are its parses, or a model that makes them.

    The parser is asked for lists as long as those that the reranker has learnt from.
    """
    reranker.check(dependencies)
    length = max(nbest, reranker.nbest)
    parser.nbest([], length, **options)  # refuses bad options before any input is read
    analyse = getattr(dependencies, "parse", None)

    def rerank(item: tuple[int, tuple[Sentence, Any]]) -> NBest:
        number, (sentence, arcs) = item
        parses = parser.nbest(sentence, length, **options)
        if parses:
            parses = reranker.rerank(parses, analyse(sentence) if analyse else arcs)[:nbest]
        if labeller:
            parses = [(score, labeller(tree)) for score, tree in parses]
        return NBest(sentence.id or str(number), parses)

    pairs = paired(sentences, None if analyse else dependencies)
    return ordered_map(rerank, enumerate(pairs, 1), jobs)
