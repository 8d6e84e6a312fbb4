"""Word vectors, from a text file or from the company that words keep in the training text."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from parsekit.arrays import Floats, Ints
from parsekit.errors import ParsekitError, StrPath
from parsekit.formats.files import read_lines
from parsekit.learn.clusters import Clusters
from parsekit.learn.words import form_of, shape_of

EDGE, UNKNOWN = 0, 1  # rows: beyond the sentence's ends, and for a word with no vector

MOST_WORDS = 50_000  # of a file, besides those of the training text
_CONTEXTS = 1000  # the commonest words, which are those that count as company
_LEAST_COUNT = 3  # of a word that gets a learnt vector of its own


@dataclass
class Vectors:
    words: list[str]
    table: Floats  # [2 + word, dimension]
    clusters: Clusters | None = None

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {word: row for row, word in reversed(list(enumerate(self.words, 2)))}

    def rows(self, words: Sequence[str]) -> Ints:
        """Those of a sentence's words, and then EDGE, which is thus also at index -1."""
        rows, clusters = self._rows, self.clusters
        found = (rows.get(_key(w)) or rows.get(_kind(w, clusters), UNKNOWN) for w in words)
        return np.array([*found, EDGE], np.int32)


def _key(word: str) -> str:
    return form_of(word).lower()


def _kind(word: str, clusters: Clusters | None) -> str:
    """What stands for a rare word. No key has a space."""
    if prefixes := clusters.prefixes(form_of(word)) if clusters else []:
        return f"cluster {prefixes[1]}"
    shape = shape_of(form_of(word))
    return f"{shape[:3]} {word[-2:] if shape == 'x' else ''}"


def _standardized(words: list[str], table: Floats, clusters: Clusters | None = None) -> Vectors:
    table = table - table.mean(axis=0)
    table /= np.linalg.norm(table, axis=1, keepdims=True).clip(1e-9) / np.sqrt(table.shape[1])
    rounded = np.pad(table, ((2, 0), (0, 0))).astype(np.float16).astype(np.float32)
    return Vectors(words, rounded, clusters)


def learn_vectors(
    sentences: Sequence[Sequence[str]], size: int, clusters: Clusters | None = None
) -> Vectors:
    """A truncated SVD of positive pointwise mutual information (Levy and Goldberg 2014)."""
    from scipy.sparse import coo_array

    counts = Counter(_key(word) for sentence in sentences for word in sentence)
    text = []
    for sentence in sentences:
        text += [
            _key(w) if counts[_key(w)] >= _LEAST_COUNT else _kind(w, clusters) for w in sentence
        ]
        text.append("")
    words = [word for word, _ in Counter(text).most_common()]
    numbers = {word: number for number, word in enumerate(words)}
    tokens = np.array([numbers[word] for word in text])
    width = min(_CONTEXTS, len(words))
    company = np.zeros((len(words), 2 * width), np.float32)
    for side, offset in enumerate((1, -1)):
        beside = np.roll(tokens, offset)
        pairs = tokens[beside < width], beside[beside < width] + side * width
        company += coo_array((np.ones(len(pairs[0]), np.float32), pairs), company.shape).toarray()
    context = company.sum(axis=0) ** 0.75
    company *= context.sum() / context.clip(1e-9) / company.sum(axis=1, keepdims=True).clip(1)
    information = np.log(company.clip(1))
    axes = np.linalg.eigh(information.T @ information)[1][:, ::-1][:, :size]
    return _standardized(words, information @ axes, clusters)


def read_vectors(path: StrPath, needed: Collection[str]) -> Vectors:
    """A word and its numbers on each line, as word2vec, GloVe and fastText write them."""
    wanted = set(map(_key, needed))
    found: dict[str, Floats] = {}
    size = 0
    for number, line in enumerate(read_lines(path), 1):
        fields = line.replace("\t", " ").strip(" \r\n").split(" ")
        is_header = not size and len(fields) == 2 and all(map(str.isdecimal, fields))
        if is_header or not line.strip():
            continue
        size = size or len(fields) - 1
        if not size or len(fields) <= size:
            raise ParsekitError(f"expected a word and {size or 'its'} numbers", path, number)
        key = _key("_".join(fields[:-size]))
        if key not in found and (len(found) < MOST_WORDS or key in wanted):
            found[key] = _numbers(fields[-size:], path, number)
    if wanted.isdisjoint(found):
        raise ParsekitError("this file has no vector for any word of the lists", path)
    return _standardized(list(found), np.array(list(found.values())))


def _numbers(fields: list[str], path: StrPath, line: int) -> Floats:
    try:
        values = np.array(fields, float)
    except ValueError:
        values = np.array([np.nan])
    if not (abs(values) < 1e15).all():
        raise ParsekitError("a vector must consist of finite numbers", path, line)
    return values.astype(np.float32)
