"""What every constituency parser offers, given that it can make a sentence's forest."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from parsekit.errors import UsageError, warn
from parsekit.forest.labels import Labels
from parsekit.forest.parses import Parses
from parsekit.formats.sentences import Input, as_sentence, line_reader
from parsekit.parallel import ordered_map
from parsekit.trees import ROOT, Sentence, Tree

MAX_NBEST = 100_000


@dataclass(frozen=True)
class Options:
    """How to parse. These are the keyword arguments of `Parser.parse` and its sisters."""

    input: str = "text"  # what a string holds: text, tokens, tagged or partial
    grammars: int | None = None  # how many members of a product to use; by default all
    gold_tags: bool = False  # keep the tags that a Sentence has
    exact: bool = False  # search an LCFRS without heuristic pruning
    posteriors: bool = False  # put each node's posterior and the tree's confidence in `meta`
    labeller: Callable[[Tree], Tree] | None = None  # a model of type `functions`
    fast: bool = False  # prune more, and lose some accuracy
    careful: bool = False  # prune less


class Parser(ABC):
    """One parser may be used from many threads at once."""

    labels: Labels
    output_format = "brackets"  # the command line's default, which must hold all its trees

    @abstractmethod
    def analyse(self, sentence: Sentence, options: Options, widening: float = 1) -> Parses:
        """The forest of a sentence with words. Pruning thresholds are divided by `widening`."""

    @abstractmethod
    def check(self, options: Options) -> None:
        """Raise `UsageError` if the options do not apply to this parser."""

    def parse(self, sentence: Input, **options: Any) -> Tree:
        """The best tree. A sentence with no words gives a root with no children."""
        return self._best(sentence, self._options(options))

    def nbest(self, sentence: Input, nbest: int, **options: Any) -> list[tuple[float, Tree]]:
        """The `nbest` best distinct trees, or all if there are fewer, each with its log score."""
        return self._nbest(sentence, checked_nbest(nbest), self._options(options))

    def parse_all(
        self, sentences: Iterable[Input], jobs: int | None = None, **options: Any
    ) -> Iterator[Tree]:
        """`parse` for a stream, on `jobs` threads and in order."""
        chosen = self._options(options)
        return ordered_map(lambda item: self._best(item, chosen), sentences, jobs)

    def nbest_all(
        self, sentences: Iterable[Input], nbest: int, jobs: int | None = None, **options: Any
    ) -> Iterator[list[tuple[float, Tree]]]:
        """`nbest` for a stream, on `jobs` threads and in order."""
        chosen, count = self._options(options), checked_nbest(nbest)
        return ordered_map(lambda item: self._nbest(item, count, chosen), sentences, jobs)

    def _options(self, keywords: dict[str, Any]) -> Options:
        options = Options(**keywords)
        if options.input == "tagged":
            options = replace(options, gold_tags=True)
        line_reader(options.input)
        if options.fast and (options.careful or options.exact):
            raise UsageError(f"fast does not go with {'exact' if options.exact else 'careful'}")
        if options.labeller is not None and not callable(options.labeller):
            raise UsageError("labeller must be a loaded model of type functions")
        self.check(options)
        return options

    def _parses(self, given: Input, options: Options) -> Parses | None:
        """None for a sentence with no words."""
        sentence = as_sentence(given, options.input)
        parses = self.analyse(sentence, options) if sentence.words else None
        for note in (*sentence.notes, *(parses.notes if parses else ())):
            warn(note, sentence.path, sentence.line)
        return parses

    def _best(self, sentence: Input, options: Options) -> Tree:
        if (parses := self._parses(sentence, options)) is None:
            return Tree(ROOT)
        tree = parses.best(options.posteriors)
        return options.labeller(tree) if options.labeller else tree

    def _nbest(self, sentence: Input, count: int, options: Options) -> list[tuple[float, Tree]]:
        if (parses := self._parses(sentence, options)) is None:
            return []
        labeller = options.labeller
        ranked = parses.nbest(count, options.posteriors, functions=labeller is None)
        return [(score, labeller(tree)) for score, tree in ranked] if labeller else ranked


def checked_nbest(nbest: int) -> int:
    if not 1 <= nbest <= MAX_NBEST:
        raise UsageError(f"nbest must be from 1 to {MAX_NBEST:,}, not {nbest}")
    return nbest
