"""How surprising each word of a sentence is (Hale 2001), and what was expected in its place."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from parsekit.arrays import Doubles
from parsekit.errors import UsageError, warn
from parsekit.generative.language import Language
from parsekit.generative.prefixes import Prefix, TooMuchWork
from parsekit.trees.sentence import MAX_TOKENS, Sentence

END = "</s>"
BEAM = 5e-4
MAX_NEXT = 1000

# A word that is far less likely here than usual rests on analyses that were near the beam's edge
# or beyond it, as on a garden path. The sentence is then done again with a wider beam.
_WIDENINGS = (1, 1 / 30, 1e-3, 1e-6)
_DOUBT = 10  # times the beam: the least share of its usual probability that a word may have
_SURE = 1e-7  # a beam that is doubted only when it has nothing left
_USUAL_ENDING = 1 / 8
_MOST_EXACT = 60  # tokens of a sentence that is done exactly when even the widest has
_LEAST_FORESEEN = 0.5  # of a word's probability, that the prediction without it must have found

TOO_LONG = f"the sentence is over the limit of {MAX_TOKENS} tokens"
TOO_MUCH = "the sentence exceeds the work limit of an LCFRS"
LOST = "no analysis is left in the beam"


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `LanguageModel.surprisal`."""

    input: str | None = None  # what a string holds; by default text, or a written grammar's tokens
    exact: bool = False
    beam: float | None = None  # by default `BEAM`, and none for a written grammar
    split: bool = False
    next: int = 0
    keep_tokens: bool = False

    def __post_init__(self) -> None:
        if self.exact and self.beam is not None:
            raise UsageError("exact means that there is no beam: give one or the other")
        if self.beam is not None and not 1e-12 <= self.beam <= 0.1:
            raise UsageError(f"the beam must be from 1e-12 to 0.1, not {self.beam}")
        if not 0 <= self.next <= MAX_NEXT:
            raise UsageError(f"next must be from 0 to {MAX_NEXT:,}, not {self.next}")


class Surprisal(NamedTuple):
    """A word, or the end of a sentence. Numbers are in bits, and NaN if there is none to give."""

    word: str
    log_prefix: float = math.nan
    surprisal: float = math.nan
    unknown: bool = False
    syntactic: float = math.nan
    lexical: float = math.nan
    expected: tuple[tuple[str, float], ...] = ()  # the likeliest words here, with probabilities


class _TooNarrow(Exception):
    """The beam has lost the analyses that a word needs."""


def surprisals(
    language: Language, sentence: Sentence, options: Options, ends: bool = True
) -> list[Surprisal]:
    """A row for each word and one for the end, whatever goes wrong.

    Unless the sentence `ends`, it is a prefix, and only the last row has expected words.
    """
    words, beam = sentence.words, options.beam or (0 if options.exact or language.written else BEAM)
    beams = [beam * factor for factor in _WIDENINGS if beam]
    if not beam or len(words) <= _MOST_EXACT:
        beams.append(0)
    rows: list[Surprisal] = []
    for beam in beams:
        found: list[Surprisal] = []
        try:
            found.extend(_rows(language, words, beam, options, ends))
            rows, trouble = found, TOO_LONG
            break
        except _TooNarrow:
            rows, trouble = max(found, rows, key=len), LOST
        except TooMuchWork:
            rows, trouble = max(found, rows, key=len), TOO_MUCH
            break
    if rows and rows[-1].surprisal == math.inf and (ends or len(rows) <= len(words)):
        place = f'word {len(rows)}, "{rows[-1].word}"' if len(rows) <= len(words) else "its end"
        warn(f"the grammar rules the sentence out at {place}", sentence.path, sentence.line)
    elif len(rows) <= len(words):
        warn(f"{trouble}; no values from word {len(rows) + 1} on", sentence.path, sentence.line)
    last = -math.inf if rows and rows[-1].surprisal == math.inf else math.nan
    knows = language.vocabulary.knows
    rows += [Surprisal(word, last, unknown=not knows(word)) for word in words[len(rows) :]]
    rows += [Surprisal(END, last)] * (len(rows) == len(words))
    return _by_spaces(rows, sentence) if options.keep_tokens else rows


def _rows(
    language: Language, words: Sequence[str], beam: float, options: Options, ends: bool
) -> Iterator[Surprisal]:
    """They stop after an impossible word, and at the limit of tokens."""
    prefix = language.start(beam, min(len(words), MAX_TOKENS))
    count, doubtful = options.next if ends else 0, beam * _DOUBT * (beam > _SURE)
    for word in words[:MAX_TOKENS]:
        (emissions, usual), before = language.look_up(word), prefix.log_probability
        tags = prefix.next_tags() if options.split or count else emissions
        expected = likeliest(language, prefix, tags, count)
        longer = prefix.read(emissions)
        after = longer.log_probability if longer else -math.inf
        if beam and usual and 2 ** (after - before) <= doubtful * usual:
            raise _TooNarrow
        unknown = not language.vocabulary.knows(word)
        row = Surprisal(word, after, before - after, unknown, expected=expected)
        if longer and options.split:
            if beam and tags @ emissions < _LEAST_FORESEEN * 2 ** (after - before):
                raise _TooNarrow
            syntactic = min(_news_of_tag(language, tags, emissions), row.surprisal)
            row = row._replace(syntactic=syntactic, lexical=row.surprisal - syntactic)
        yield row
        if not longer:
            return
        prefix = longer
    if len(words) <= MAX_TOKENS:
        ending = prefix.ending()
        if beam and ends and ending <= doubtful * _USUAL_ENDING:
            raise _TooNarrow
        bits = 0 - math.log2(ending) if ending else math.inf
        row = Surprisal(END, prefix.log_probability - bits, bits)
        if options.next:
            row = row._replace(
                expected=likeliest(language, prefix, prefix.next_tags(), options.next)
            )
        yield row._replace(syntactic=bits, lexical=0.0) if options.split else row


def _news_of_tag(language: Language, tags: Doubles, emissions: Doubles) -> float:
    """The relative entropy of the tag after the word is seen, against that before.

    For a word with one tag, it is the tag's surprisal, as in Roark et al. (2009).
    """
    before = np.bincount(language.categories, tags)
    joint = np.bincount(language.categories, tags * emissions)
    after = joint[joint > 0] / joint.sum()
    return max(0.0, float(after @ np.log2(after / before[joint > 0])))


def likeliest(
    language: Language, prefix: Prefix, tags: Doubles, count: int
) -> tuple[tuple[str, float], ...]:
    """The likeliest known words after a prefix, among which its end counts."""
    if not count:
        return ()
    words = language.vocabulary.words
    chances = np.append(language.vocabulary.distribution(tags), prefix.ending()).clip(0, 1)
    best = np.sort(np.argpartition(-chances, min(count, len(words)))[:count])
    best = best[np.argsort(-chances[best], kind="stable")].tolist()
    return tuple(
        (words[n] if n < len(words) else END, float(chances[n])) for n in best if chances[n]
    )


def _by_spaces(rows: list[Surprisal], sentence: Sentence) -> list[Surprisal]:
    """Join the rows of the tokens that the text has no space between."""
    if sentence.text is None or sentence.offsets is None:
        return rows
    chunks = list(re.finditer(r"\S+", sentence.text))
    starts = [chunk.start() for chunk in chunks]
    groups: list[list[Surprisal]] = [[] for _ in chunks]
    for row, (start, _) in zip(rows, sentence.offsets, strict=False):
        groups[max(bisect_right(starts, start) - 1, 0)].append(row)
    joined, log_prefix = [], 0.0
    for chunk, group in zip(chunks, groups, strict=True):
        log_prefix = group[-1].log_prefix if group else log_prefix
        bits = [row.surprisal for row in group]
        joined.append(
            Surprisal(
                chunk[0],
                log_prefix,
                math.inf if math.inf in bits else math.fsum(bits),
                any(row.unknown for row in group),
                math.fsum(row.syntactic for row in group),
                math.fsum(row.lexical for row in group),
                group[0].expected if group else (),
            )
        )
    return [*joined, rows[-1]]
