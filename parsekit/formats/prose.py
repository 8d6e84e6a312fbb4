"""Split running English text into sentences.

A blank line ends a paragraph, and a line break inside one is a space. A sentence ends at `.`, `!`,
`?` or `…` and any closing quotes and brackets, if what follows looks like the start of another.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from parsekit.errors import ParsekitError
from parsekit.formats.abbreviations import BEFORE_NUMBERS, LEADING, OTHERS
from parsekit.formats.files import Source
from parsekit.formats.limits import MAX_SENTENCE
from parsekit.formats.tokenizer import fold, tokenize
from parsekit.trees import Sentence

_ENDING = re.compile(
    r"""(?<![.!?…])(?P<stop>[.!?…]+) ["'”’»)\]]* (?:\[\d{1,3}\]){0,9} (?=\s+(?P<next>\S{1,20}))
    | [。！？]+ [」』”）]* (?=\s*\S)""",
    re.X,
)
_SURE_ENDING = re.compile(r"(?<![.!?])[.!?]$")
_LAST_WORD = re.compile(r"(?:\w+\.)*\w+$")
_INITIALS = re.compile(r"(?:[^\W\d]\.)*[^\W\d]")
_ITEM_NUMBER = re.compile(r"\s*(?:\d{1,3}(?:\.\d+)*|[IVX]+|[a-z])")
_LIST_ITEM = re.compile(r"\s*(?:[•◦▪*]|\d{1,2}[.)])\s+[^\W\d_a-z]")
_OPENERS = "\"'`([{«¿¡"
# After an abbreviation a capital proves nothing, but one of these words does.
_STARTERS = re.compile(
    r"""
    the|a|an|this|that|these|those|there|here|it|its|he|she|we|they|i|you|his|her|our|their|my
    |in|on|at|for|from|to|with|by|as|but|and|or|so|yet|if|when|while|after|before|although|because
    |however|thus|then|now|what|why|how|who|some|many|most|all|both|each|no|not
    """,
    re.X | re.I,
)
_LOOK_BACK = 60  # characters of a pending sentence that a new line can turn into its ending


def read_prose(source: Source) -> Iterator[Sentence | ParsekitError]:
    """Each sentence is handed on as soon as its end is certain."""
    pending, first_line = "", 0
    for line in source:
        if not line.strip() or (_LIST_ITEM.match(line) and pending.rstrip()[-1:] in ":;."):
            yield from _sentence(pending, source, first_line)
            pending = ""
        if not line.strip():
            continue
        if not pending:
            first_line = source.line
        searched = max(0, len(pending) - _LOOK_BACK)
        pending += f"\n{line.rstrip()}" if pending else line.rstrip()
        start = 0
        for end in _sentence_ends(pending, searched):
            yield from _sentence(pending[start:end], source, first_line)
            first_line += pending.count("\n", start, end)
            start = end
        pending = pending[start:]
        if len(pending) > MAX_SENTENCE or _is_finished(pending[-_LOOK_BACK:]):
            yield from _sentence(pending, source, first_line)
            pending = ""
    yield from _sentence(pending, source, first_line)


def split_sentences(paragraph: str) -> list[str]:
    ends = [0, *_sentence_ends(paragraph, 0), len(paragraph)]
    return [text for start, end in pairwise(ends) if (text := paragraph[start:end].strip())]


def _sentence(text: str, source: Source, line: int) -> Iterator[Sentence | ParsekitError]:
    line += text.count("\n", 0, len(text) - len(text.lstrip()))
    if len(text) > MAX_SENTENCE:
        yield source.error(
            f"no sentence ends within the limit of {MAX_SENTENCE:,} characters", line
        )
    elif text.strip():
        yield replace(tokenize(text.strip()), path=source.name, line=line)


def _is_finished(tail: str) -> bool:
    """Whether a line so surely ends its sentence that the next line need not be waited for."""
    found = _SURE_ENDING.search(tail)
    return bool(found and _ends_sentence(tail[: found.start()], found[0], "0"))


def _sentence_ends(text: str, searched: int) -> Iterator[int]:
    start = 0
    for ending in _ENDING.finditer(text, searched):
        before = text[max(start, ending.start() - _LOOK_BACK) : ending.start()]
        if not ending["stop"] or _ends_sentence(before, ending["stop"], ending["next"]):
            start = ending.end()
            yield start


def _ends_sentence(before: str, stop: str, after: str) -> bool:
    before, after = fold(before)[0], fold(after)[0].lstrip(_OPENERS)
    if not before.strip() or after[:1] in tuple(".,;:)]"):
        return False
    following = re.split(r"[^\w.]", after)[0]
    all_lower_case = before.islower() and _STARTERS.fullmatch(following) and stop != "..."
    if after[:1].islower() and following.islower() and not all_lower_case:
        return False
    found = _LAST_WORD.search(before)
    if stop != "." or not found:
        return True
    word = found[0].lower()
    if word in LEADING or _ITEM_NUMBER.fullmatch(before):
        return False
    if word in BEFORE_NUMBERS and after[:1].isdigit():
        return False
    if word in OTHERS or _INITIALS.fullmatch(word):
        return after[:1].isupper() and bool(_STARTERS.fullmatch(following))
    return True
