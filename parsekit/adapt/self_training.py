"""A teacher labels raw text for a student (McClosky, Charniak and Johnson 2006)."""

import math
import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from tqdm import tqdm

from parsekit.combine import Combination
from parsekit.errors import ParsekitError, UsageError
from parsekit.forest.parser import Options, Parser
from parsekit.formats.reading import AnyTree
from parsekit.latent.model import GrammarModel
from parsekit.learn.model import Model
from parsekit.models import load_parser
from parsekit.parallel import ordered_map
from parsekit.trees import Sentence

GRAMMARS, CYCLES = 4, 4  # of the default teacher; the cycles where the student has none


def teacher_settings(student: type[Model], settings: Mapping[str, Any]) -> dict[str, Any]:
    """A grammar is taught by a product of its own kind, and a dependency parser by itself."""
    if not issubclass(student, GrammarModel):
        return dict(settings)
    own = student.settings_for(settings)
    if own.cycles:
        return {**settings, "grammars": max(own.grammars, GRAMMARS)}
    kept = {name: settings[name] for name in settings.keys() - {"horizontal", "vertical"}}
    return kept | {"grammars": GRAMMARS, "cycles": CYCLES}


def given_teacher(teachers: Sequence[Any], student: type[Model], functions: bool) -> Any:
    """One parser, from files or loaded models. With `functions`, its trees must have those."""
    paths = [each if isinstance(each, str | os.PathLike) else None for each in teachers]
    loaded = [
        load_parser(path) if path else each for path, each in zip(paths, teachers, strict=True)
    ]
    for path, teacher in zip(paths, loaded, strict=True):
        if not hasattr(teacher, "parse_all") or isinstance(teacher, Parser) == student.dependencies:
            kind = "dependencies" if student.dependencies else "constituents"
            raise UsageError(f"the teacher of a {student.type} model must give {kind}", path)
        if getattr(teacher, "stacked", None):
            raise UsageError("a stacked model cannot teach: the text has no constituents", path)
    if functions and not any(symbol.functions for symbol in loaded[0].labels.symbols):
        raise UsageError("the student learns function labels, so the first teacher must give them")
    return Combination(loaded) if len(loaded) > 1 else loaded[0]


def label(teacher: Any, sentences: list[list[str]], keep: float, jobs: int | None) -> list[AnyTree]:
    """The trees that the teacher is surest of, in the order of the text.

    The same share is kept at each length, or the student would see short sentences only.
    """

    def parse(words: list[str]) -> tuple[float, AnyTree] | None:
        if not isinstance(teacher, Parser):
            return teacher.best_with_confidence(words)  # type: ignore[no-any-return]
        parses = teacher.analyse(Sentence(words), Options())
        return None if parses.notes else parses.best_with_confidence()

    results = ordered_map(parse, sentences, jobs)
    found = list(filter(None, tqdm(results, "raw text", len(sentences), leave=False, disable=None)))
    if not found:
        raise ParsekitError("the teacher has no tree for any sentence of the raw text")
    bands = defaultdict(list)
    for number, (confidence, tree) in enumerate(found):
        bands[math.isqrt(2 * len(tree.words()))].append((-confidence, number))
    kept = (sorted(band)[: math.ceil(keep * len(band))] for band in bands.values())
    return [found[number][1] for number in sorted(number for band in kept for _, number in band)]
