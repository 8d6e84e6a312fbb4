"""Surprisal as a table that R's `read.delim` and pandas' `read_table` take as it is."""

import math
import re
from collections.abc import Iterator, Sequence

from parsekit.generative.surprisal import Options, Surprisal

MISSING = "NA"

_NEEDS_QUOTES = re.compile(r'["\s]')
_UNREADABLE = re.compile(r"[\x00-\x08\x0e-\x1f]")


def header(options: Options) -> str:
    names = ["sentence", "position", "word", "log_prefix", "surprisal", "unknown"]
    names += ["syntactic", "lexical"] * options.split
    for rank in range(1, options.next + 1):
        names += f"expected_{rank}", f"probability_{rank}"
    return "\t".join(names) + "\n"


def lines(sentence: int, rows: Sequence[Surprisal], options: Options) -> Iterator[str]:
    for position, row in enumerate(rows, 1):
        fields = [str(sentence), str(position), _text(row.word), _bits(row.log_prefix)]
        fields += _bits(row.surprisal), str(int(row.unknown))
        if options.split:
            fields += _bits(row.syntactic), _bits(row.lexical)
        for word, probability in row.expected:
            fields += _text(word), f"{probability:.6g}"
        fields += [MISSING] * 2 * (options.next - len(row.expected))
        yield "\t".join(fields) + "\n"


def _text(word: str) -> str:
    word = _UNREADABLE.sub("\ufffd", word)
    return '"' + word.replace('"', '""') + '"' if _NEEDS_QUOTES.search(word) else word


def _bits(value: float) -> str:
    if math.isfinite(value):
        return f"{round(value, 6) + 0:.6f}"  # without the sign of -0
    return MISSING if math.isnan(value) else "Inf" if value > 0 else "-Inf"
