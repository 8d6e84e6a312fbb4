"""What a user chooses when training with raw text."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from parsekit.errors import UsageError
from parsekit.formats.sentence_weights import LEAST
from parsekit.learn.model import STACKING, Model

_SELF_TRAINING = ("teacher", "keep", "raw_weight")


@dataclass(frozen=True)
class Adaptation:
    """Each field is a flag of `parsekit train` and a keyword of `parsekit.train`."""

    raw: tuple[Any, ...] = ()  # paths
    teacher: tuple[Any, ...] = ()  # paths or loaded models
    keep: float = 0.8
    raw_weight: float = 0.5
    raw_sentences: int = 50_000
    lexicon_only: bool = False
    target: tuple[Any, ...] = ()  # paths
    raw_input: str | None = None

    def __post_init__(self) -> None:
        for name, least, most in (("keep", 0.01, 1), ("raw_weight", LEAST, 1)):
            value = getattr(self, name)
            if not (isinstance(value, int | float) and least <= value <= most):
                raise UsageError(f"{_flag(name)} must be a number from {least} to {most}")
        if not isinstance(self.raw_sentences, int) or self.raw_sentences < 1:
            raise UsageError("raw-sentences must be a whole number, and at least 1")

    @classmethod
    def split(cls, options: Mapping[str, Any]) -> tuple["Adaptation", dict[str, Any]]:
        """The adaptation that some options ask for, and the other options."""
        names = {field.name for field in fields(cls)}
        given = {name: options[name] for name in names if options.get(name) is not None}
        for name in given.keys() & {"raw", "teacher", "target"}:
            several = isinstance(given[name], list | tuple)
            given[name] = tuple(given[name]) if several else (given[name],)
        for name in sorted(given.keys() - {"raw", "target"}):
            either = name in ("raw_sentences", "raw_input")
            if not (given.get("raw") or (either and given.get("target"))):
                raise UsageError(f"{_flag(name)} needs --raw{' or --target' * either}")
            if given.get("lexicon_only") and name in _SELF_TRAINING:
                raise UsageError(f"{_flag(name)} does not apply with --lexicon-only")
        return cls(**given), {name: value for name, value in options.items() if name not in names}

    def check(self, model: type[Model], settings: Mapping[str, Any]) -> None:
        """Refuse what does not go with a type of model and its own options."""
        if self.raw and not hasattr(model, "parse_all"):
            raise UsageError(f"raw does not apply to a model of type {model.type}")
        if self.raw and any(settings.get(name) is not None for name in STACKING):
            raise UsageError("raw does not apply to a stacked model: the text has no constituents")
        if self.lexicon_only and model.dependencies:
            raise UsageError(f"lexicon-only does not apply to a model of type {model.type}")
        if len(self.teacher) > 1 and model.dependencies:
            raise UsageError("only grammars can be combined; a dependency parser takes one teacher")

    def files(self) -> list[Any]:
        given = (*self.raw, *self.teacher, *self.target)
        return [item for item in given if isinstance(item, str | os.PathLike)]


def _flag(name: str) -> str:
    return name.replace("_", "-")
