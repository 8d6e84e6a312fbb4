"""What can be seen of a word without knowing its language: its form, shape and affixes."""

import re
import unicodedata
from functools import lru_cache
from itertools import groupby

_LONGEST = 40  # characters; only the two ends of a longer word are looked at
_ESCAPES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_SPELLINGS = {**_ESCAPES, "``": '"', "''": '"', "`": "'"}
_QUOTES = str.maketrans(dict.fromkeys("“”„‟«»", '"') | dict.fromkeys("‘’‚‛ʼ", "'"))
_INVISIBLE = re.compile(r"[\s\u00ad\u200b-\u200f\u2060\ufeff]")
_DIGIT = re.compile(r"\d")


def form_of(word: str) -> str:
    """The word as a model knows it: accents composed, quotes straight and all digits 0."""
    if not word.isascii():
        word = unicodedata.normalize("NFKC", word).translate(_QUOTES)
        word = _INVISIBLE.sub("", word) or word
    if len(word) > _LONGEST:
        word = word[: _LONGEST // 2] + word[-_LONGEST // 2 :]
    return word if word.isalpha() else _DIGIT.sub("0", _SPELLINGS.get(word, word))


def shape_of(form: str) -> str:
    """The kinds of its runs of characters: "Xx-0" for "Catch-22"."""
    if form.isascii() and form.isalpha():  # most words
        if form.islower():
            return "x"
        if form[1:].islower():
            return "Xx"
    return "".join([kind for kind, _ in groupby(map(_kind, form))])[:6]


@lru_cache(maxsize=1 << 12)
def _kind(character: str) -> str:
    if character.isalpha():
        return "X" if character.isupper() else "x" if character.islower() else "w"
    if character.isascii():
        return character
    return {"M": "w", "P": "p", "N": "0"}.get(unicodedata.category(character)[0], "s")
