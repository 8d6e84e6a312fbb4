"""Read a grammar that is written by hand: in NLTK's notation for PCFGs, or in Alto's for IRTGs."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from parsekit.errors import ParsekitError, StrPath
from parsekit.formats.files import open_text

_PART = re.compile(
    r"""(?P<comment>\#.*) | (?P<arrow>->|→) | (?P<bar>\|) | \[(?P<weight>[^\[\]]*)\]
    | (?P<word>'[^']*'|"[^"]*") | (?P<name>(?:(?!->)[^\s|\[\]"→])(?<!')(?:(?!->)[^\s|\[\]"→])*)
    | (?P<stray>\S)""",
    re.VERBOSE,
)
_ALTO = re.compile(r"\s*interpretation\s+\S+\s*:")
_EMPTY = ("ε", "")
_EXAMPLE = "a rule looks like S -> NP 'runs' [0.4] | VP [0.6]"


class Part(NamedTuple):
    text: str
    is_word: bool


class Production(NamedTuple):
    parent: str
    children: tuple[Part, ...]
    weight: float
    line: int | None


def read_productions(path: StrPath, encoding: str | None = None) -> list[Production]:
    """The first one's parent is the start symbol."""
    with open_text(path, encoding) as source:
        lines = list(source)
    if any(map(_ALTO.match, lines)):
        return _from_alto(path, encoding)
    productions: list[Production] = []
    for number, line in enumerate(lines, 1):
        try:
            productions += _read_line(line, number, productions[-1].parent if productions else None)
        except ValueError as error:
            raise ParsekitError(str(error), path, number) from None
    if not productions:
        raise ParsekitError(f"there is no rule in this file: {_EXAMPLE}", path)
    if any(part.is_word for production in productions for part in production.children):
        return productions
    parents = {production.parent for production in productions}
    return [
        rule._replace(children=tuple(Part(text, text not in parents) for text, _ in rule.children))
        for rule in productions
    ]


def _read_line(line: str, number: int, parent: str | None) -> Iterator[Production]:
    """A line that begins with a bar goes on with the last parent."""
    parts = [part for part in _PART.finditer(line) if part.lastgroup != "comment"]
    kinds = [part.lastgroup for part in parts[:2]]
    if not parts:
        return
    if kinds == ["name", "arrow"]:
        parent, parts = parts[0][0], parts[1:]
    elif kinds[0] != "bar" or parent is None:
        raise ValueError(f"this is no rule: {_EXAMPLE}")
    children: list[Part] = []
    weight = None
    for part in parts[1:]:
        kind = part.lastgroup
        if kind == "bar":
            yield Production(parent, tuple(children), 1 if weight is None else weight, number)
            children, weight = [], None
        elif kind in ("arrow", "stray") or weight is not None:
            cause = "is never closed" if part[0] in "'\"[" else "is out of place"
            raise ValueError(f"{part[0]} at column {part.start() + 1} {cause}: {_EXAMPLE}")
        elif kind == "weight":
            weight = _weight(part["weight"])
        elif kind == "word":
            children += [Part(word, True) for word in part[0][1:-1].split()]
        elif part[0] not in _EMPTY:
            children.append(Part(part[0], False))
    yield Production(parent, tuple(children), 1 if weight is None else weight, number)


def _weight(text: str) -> float:
    above, slash, below = text.partition("/")
    try:
        weight = float(above) / (float(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        weight = math.nan
    if not 0 <= weight < math.inf:
        raise ValueError(f"[{text}] is no probability: write one as [0.25] or [1/4]")
    return weight


def _from_alto(path: StrPath, encoding: str | None) -> list[Production]:
    """The context-free grammar of the first interpretation that is a string."""
    from parsekit.irtg import read_grammar
    from parsekit.irtg.algebras.strings import StringAlgebra
    from parsekit.irtg.terms import JOIN

    grammar = read_grammar(path, encoding=encoding)
    found = grammar.interpretations.values()
    strings = next((one for one in found if isinstance(one.known_algebra, StringAlgebra)), None)
    if strings is None or len(set(grammar.finals)) != 1:
        raise ParsekitError("an IRTG needs one final state and a string interpretation", path)
    productions = [
        Production(
            rule.parent,
            tuple(
                Part(rule.children[node], False) if isinstance(node, int) else Part(node[0], True)
                for node in term
                if isinstance(node, int) or node[0] not in (JOIN, "")
            ),
            rule.weight,
            None,
        )
        for rule, term in zip(grammar.rules, strings.parsing_terms(grammar.rules), strict=True)
    ]
    return sorted(productions, key=lambda production: production.parent != grammar.finals[0])
