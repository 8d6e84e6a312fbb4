"""Count a text's words and their pairs. Memory grows with how many differ, not with the text."""

from array import array
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from parsekit.learn.words import form_of

_CHUNK = 1 << 19  # tokens that are read before they are counted


class Bigrams(NamedTuple):
    words: list[str]  # the commonest first
    counts: NDArray[np.int64]
    pairs: Any  # [word, next word], and two more on each side: any rare word, and a sentence's edge


def count_bigrams(sentences: Iterable[list[str]], least: int, keep_case: bool) -> Bigrams:
    numbers = {"": 0}  # the edge

    @lru_cache(maxsize=1 << 16)
    def number_of(word: str) -> int:
        form = "_".join(form_of(word).split()) or "_"  # a paths file has no room for spaces
        return numbers.setdefault(form if keep_case else form.lower(), len(numbers))

    pairs, tokens = csr_array((1, 1), dtype=np.int64), array("i", [0])
    for words in sentences:
        tokens.extend(map(number_of, words))
        tokens.append(0)
        if len(tokens) > max(_CHUNK, pairs.nnz // 4):
            pairs, tokens = _added(pairs, tokens, len(numbers)), array("i", [0])
    pairs = _added(pairs, tokens, len(numbers)).tocoo()
    forms, counts = list(numbers), np.asarray(pairs.sum(axis=1)).ravel()
    common = sorted(np.flatnonzero(counts[1:] >= least) + 1, key=lambda n: (-counts[n], forms[n]))
    places = np.full(len(forms), len(common), np.int32)
    places[common], places[0] = np.arange(len(common)), len(common) + 1
    merged = csr_array((pairs.data, (places[pairs.row], places[pairs.col])), (len(common) + 2,) * 2)
    return Bigrams([forms[number] for number in common], counts[common], merged)


def _added(pairs: Any, tokens: "array[int]", size: int) -> Any:
    text = np.array(tokens, np.int32)
    pairs.resize((size, size))
    return pairs + csr_array((np.ones(len(text) - 1, np.int64), (text[:-1], text[1:])), pairs.shape)
