"""The questions that a generative grammar can answer."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from parsekit.errors import ParsekitError, StrPath, UsageError, warn
from parsekit.forest.parser import Options as ParserOptions
from parsekit.formats.sentences import Input, as_sentence
from parsekit.formats.tokenizer import tokenize
from parsekit.generative import search
from parsekit.generative.language import Language
from parsekit.generative.notation import read_productions
from parsekit.generative.sampling import Sampler
from parsekit.generative.search import Consensus
from parsekit.generative.surprisal import Options, Surprisal, surprisals
from parsekit.generative.trained import rules_of, vocabulary_of
from parsekit.generative.written import language_of
from parsekit.latent.model import GrammarModel
from parsekit.parallel import ordered_map
from parsekit.trees import Tree
from parsekit.trees.sentence import MAX_TOKENS

MAX_LENGTH = 100

_ATTEMPTS = 20_000  # in a row, to draw a sentence within the length limit


class LanguageModel:
    """A loaded model with a grammar, or the file of a grammar that is written by hand.

    It may be used from many threads at once.
    """

    def __init__(
        self,
        source: GrammarModel | StrPath,
        *,
        grammars: int | None = None,
        normalize: bool = False,
        encoding: str | None = None,
    ) -> None:
        if isinstance(source, str | os.PathLike):
            if grammars is not None:
                raise UsageError("grammars applies to a trained product, not to a written grammar")
            self.language = language_of(read_productions(source, encoding), normalize, source)
            return
        if not isinstance(source, GrammarModel):
            raise UsageError(
                "this needs a generative grammar: a model that parses into constituents"
            )
        if normalize:
            raise UsageError("normalize applies to a written grammar, not to a trained model")
        source.check(ParserOptions(grammars=grammars))
        grammar = source.grammar
        members = [rules_of(grammar.skeleton, one) for one in grammar.chosen(grammars)]
        self.language = Language(members, vocabulary_of(grammar, len(members)), source.labels)

    def surprisal(self, sentence: Input, **options: Any) -> list[Surprisal]:
        """A row for each word, and one for the end of the sentence."""
        return self._surprisal(sentence, Options(**options))

    def surprisal_all(
        self, sentences: Iterable[Input], jobs: int | None = None, **options: Any
    ) -> Iterator[list[Surprisal]]:
        """`surprisal` for a stream, on `jobs` threads and in order."""
        chosen = Options(**options)
        self.language.start()  # the tables are made once, and refused before any input is read
        return ordered_map(lambda sentence: self._surprisal(sentence, chosen), sentences, jobs)

    def _surprisal(self, given: Input, options: Options) -> list[Surprisal]:
        written = self.language.written
        sentence = as_sentence(given, options.input or ("tokens" if written else "text"))
        if options.keep_tokens and options.input == "tokens" and sentence.text is not None:
            sentence = replace(tokenize(sentence.text), path=sentence.path, line=sentence.line)
        if not sentence.words and sentence.line is not None:  # a blank line of a file
            return []
        return surprisals(self.language, sentence, options)

    def probability(self, sentence: Input, **options: Any) -> float:
        """The sum over all the trees of a sentence."""
        return float(2 ** self.surprisal(sentence, **options)[-1].log_prefix)

    def next_words(self, prefix: Input, count: int = 10, **options: Any) -> list[tuple[str, float]]:
        """The likeliest known words after a prefix, with their probabilities. `END` is one."""
        chosen = Options(**options, next=count)
        sentence = as_sentence(
            prefix, chosen.input or ("tokens" if self.language.written else "text")
        )
        return list(surprisals(self.language, sentence, chosen, ends=False)[-1].expected)

    def sample(self, count: int = 1, seed: int = 1, max_length: int = MAX_LENGTH) -> Iterator[Tree]:
        """Random trees. One with more than `max_length` words is drawn again."""
        _check_length(max_length)
        if count < 0:
            raise UsageError(f"count must be 0 or more, not {count}")
        sampler = Sampler(self.language, seed)

        def draw() -> Tree:
            for _ in range(_ATTEMPTS):
                if steps := sampler.derivation(max_length):
                    return sampler.tree(steps)
            message = f"{_ATTEMPTS:,} sentences in a row had more than {max_length} words"
            raise ParsekitError(f"{message}: raise --max-length")

        return (draw() for _ in range(count))

    def most_probable(
        self,
        sampling: bool = False,
        max_length: int = MAX_LENGTH,
        limit: int | None = None,
        seed: int = 1,
    ) -> Consensus:
        """The string whose trees have the highest total probability, or with a warning the best
        that was found within `limit` prefixes or samples."""
        _check_length(max_length)
        if limit is None:
            limit = search.MAX_SAMPLES if sampling else search.MAX_PREFIXES
        if limit < 1:
            raise UsageError(f"limit must be at least 1, not {limit}")
        method = search.by_sampling if sampling else search.by_prefixes
        found = method(self.language, max_length, limit, seed)
        if found.finished:
            return found
        reached = f"{limit:,} {'samples' if sampling else 'prefixes'} (--limit)"
        if found.steps < limit:
            reached = f"{max_length} words (--max-length)"
            reached += ", or an LCFRS's work" * self.language.labels.discontinuous
        if not found.probability:
            raise ParsekitError(f"the search stopped at its bound of {reached} with no string")
        warn(
            f"the search stopped at its bound of {reached}; "
            f"another string may have a probability of up to {found.bound:.6g}"
        )
        return found


def _check_length(max_length: int) -> None:
    if not 1 <= max_length <= MAX_TOKENS:
        raise UsageError(f"max-length must be from 1 to {MAX_TOKENS}, not {max_length}")
