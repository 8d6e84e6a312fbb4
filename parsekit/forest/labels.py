"""What the symbols of a grammar stand for in a finished tree."""

import zlib
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from parsekit.forest.symbols import Symbol
from parsekit.trees import ROOT, Tree

Names = NDArray[np.uint64]  # [symbol, link of its chain]: a hash, or 0 for no constituent


class Labels:
    """Each symbol makes a unary chain of constituents, listed from the lowest up.

    Most make one, an artificial symbol makes none, and a collapsed chain makes several.
    """

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.symbols = symbols
        self.discontinuous = any(symbol.fan_out > 1 for symbol in symbols)
        self.chains = [_chain(symbol) for symbol in symbols]
        self.tags = {symbol.label for symbol in symbols if symbol.is_tag}
        phrases = (symbol for symbol in symbols if not symbol.is_tag)
        self.phrases = {link.label for symbol in phrases for link in _chain(symbol)} - {ROOT}
        self.categories = self.names(lambda link: link.label)
        self.whole_labels = self.names(lambda link: (link.label, link.functions, *link.morphology))

    def names(self, key: Callable[[Tree], object]) -> Names:
        """A hash of each link's key, which is the same in every model. None gives 0."""
        names = np.zeros((len(self.chains), max(map(len, self.chains))), np.uint64)
        for symbol, chain in enumerate(self.chains):
            for place, link in enumerate(chain):
                if (value := key(link)) is not None:
                    text = ascii(value).encode()
                    names[symbol, place] = zlib.crc32(text) << 32 | zlib.adler32(text)
        return names


def _chain(symbol: Symbol) -> tuple[Tree, ...]:
    if symbol.mark.artificial:
        return ()
    if symbol.is_tag:
        return (Tree(symbol.label, functions=symbol.functions, morphology=symbol.mark.splits),)
    links = [(symbol.label, symbol.functions), *symbol.mark.chain]
    return tuple(Tree(label, functions=functions) for label, functions in reversed(links))
