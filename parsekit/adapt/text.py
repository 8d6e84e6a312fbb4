"""Raw text as a stream of sentences, without junk and duplicates, in bounded memory."""

import heapq
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from hashlib import blake2b

import numpy as np

from parsekit.errors import ParsekitError
from parsekit.formats import read_sentences
from parsekit.formats.detection import detect
from parsekit.formats.files import Paths, files_in, open_text, path_list
from parsekit.formats.limits import MAX_SENTENCE
from parsekit.formats.prose import split_sentences
from parsekit.formats.reading import read_as
from parsekit.formats.sentences import sentence_of
from parsekit.formats.skipping import Skipper
from parsekit.formats.tokenizer import tokenize

log = logging.getLogger("parsekit")

MAX_TOKENS = 100  # of a sentence; a longer one is likely a list or a table

_REMEMBERED = 1 << 22  # sentences, each in the place that its hash picks
_LETTER = re.compile(r"[^\W\d_]")
_MARKUP = re.compile(r"</?[a-zA-Z][^<>]{0,200}>|[\ufffd\x00-\x08]")
_FINISHED = re.compile(r"""[.!?…:]["'”’»)\]]*$""")
_WRAPPED = range(50, 101)  # the length of a line that may have been broken to fit


class RawText:
    """Iterate over it once, for the words of each sentence."""

    def __init__(self, paths: Paths, input: str | None, encoding: str | None) -> None:
        self._paths, self._input, self._encoding = path_list(paths), input, encoding
        self._tally: Counter[str] = Counter()

    def __iter__(self) -> Iterator[list[str]]:
        return (words for _, words in self._distinct())

    def sample(self, count: int) -> list[list[str]]:
        """At most so many sentences, drawn evenly from all the text, in its order."""
        numbered = ((key, number, words) for number, (key, words) in enumerate(self._distinct()))
        drawn = {key: (number, words) for key, number, words in heapq.nsmallest(count, numbered)}
        return [words for _, words in sorted(drawn.values())]

    def _distinct(self) -> Iterator[tuple[int, list[str]]]:
        """A duplicate gets through only if another sentence has taken its place in between."""
        seen, tally = np.zeros(_REMEMBERED, np.uint64).data, self._tally
        for words in filter(None, self._sentences()):
            text = " ".join(words).encode("utf-8", "surrogatepass")
            key = int.from_bytes(blake2b(text, digest_size=8).digest(), "little")
            if is_junk(words):
                tally["junk"] += 1
            elif seen[key % _REMEMBERED] == key:
                tally["duplicates"] += 1
            else:
                seen[key % _REMEMBERED] = key
                tally["sentences"] += 1
                yield key, words
        if not tally["sentences"]:
            raise ParsekitError("this text has no sentence to learn from", self._paths[0])
        counts = (f"{tally[name]:,}" for name in ("sentences", "duplicates", "junk"))
        log.info("raw text: %s sentences; left out %s duplicates and %s pieces of junk", *counts)

    def _sentences(self) -> Iterator[list[str]]:
        if self._input:
            sentences = read_sentences(self._paths, self._input, self._encoding, skip_bad=True)
            yield from (sentence.words for sentence in sentences)
            return
        skipper = Skipper(True)
        for file in (file for path in self._paths for file in files_in(path)):
            with open_text(file, self._encoding) as source:
                if format := detect(source, may_be_text=True):
                    trees = skipper.sift(read_as(source, format))
                    yield from (sentence_of(tree).words for tree in trees)
                    continue
                for paragraph in self._paragraphs(source):
                    yield from (tokenize(text).words for text in split_sentences(paragraph))
        skipper.report()

    def _paragraphs(self, lines: Iterable[str]) -> Iterator[str]:
        """A line is a paragraph, unless it breaks off in the middle of a sentence."""
        pending = last = ""
        for line in map(str.strip, lines):
            if line and (len(line) > MAX_SENTENCE or _MARKUP.search(line)):
                self._tally["junk"] += 1
                line = ""
            if pending and len(pending) < MAX_SENTENCE and _goes_on(last, line):
                pending += f" {line}"
            else:
                yield pending
                pending = line
            last = line
        yield pending


def _goes_on(line: str, following: str) -> bool:
    if not following or _FINISHED.search(line):
        return False
    return following[0].islower() or len(line) in _WRAPPED


def is_junk(words: list[str]) -> bool:
    """Too long, or mostly numbers and symbols."""
    lettered = sum(word.isalpha() or bool(_LETTER.search(word)) for word in words)
    return len(words) > MAX_TOKENS or 2 * lettered < len(words)
