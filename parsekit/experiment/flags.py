"""What a command's parameters mean as the keys of a step."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal

import click
from pydantic import Field

# A parameter's metavar tells whether it names a file. Any other, such as NAME|FILE, names a file if
# there is one.
_FILES = {"FILE", "MODEL", "TREEBANK", "PARSES", "NBEST", "GOLD", "OTHER", "CONLLU", "TEXT"}
_WORDS = {"NAME", "NAME,NAME", "N|all", "ADDRESS"}
_STATED_DEFAULT = re.compile(r"\[default: ([^];]+)\]$")

Text = Annotated[str, Field(min_length=1)]


@dataclass(frozen=True)
class Flag:
    key: str
    parameter: click.Parameter

    @property
    def positional(self) -> bool:
        return isinstance(self.parameter, click.Argument)

    @property
    def many(self) -> bool:
        return self.parameter.multiple or self.parameter.nargs != 1

    @property
    def names(self) -> set[str]:
        """What its metavar calls the value, such as MODEL, or FILE for FILE.prm."""
        return {name.split(".")[0] for name in (self.parameter.metavar or "").split("|")}

    @property
    def needs_file(self) -> bool:
        return self.positional or self.names <= _FILES

    @property
    def takes_file(self) -> bool:
        free = isinstance(self.parameter.type, click.types.StringParamType)
        return self.needs_file or (free and self.parameter.metavar not in _WORDS)

    @property
    def takes_model(self) -> bool:
        return "MODEL" in self.names

    @property
    def annotation(self) -> Any:
        """The type of a value, for pydantic."""
        kind: Any = self.parameter.type
        one: Any = Text
        if isinstance(kind, click.Choice):
            one = Literal[tuple(kind.choices)]
        elif isinstance(kind, click.types.BoolParamType):
            one = bool
        elif isinstance(kind, click.types.IntParamType):
            one = Annotated[int, Field(**_bounds(kind))]
        elif isinstance(kind, click.types.FloatParamType):
            one = Annotated[float, Field(allow_inf_nan=False, **_bounds(kind))]
        return Annotated[list[one], Field(min_length=1)] if self.many else one

    @property
    def default(self) -> Any:
        """That of the command itself. A model's type may have others."""
        value = self.parameter.default
        return value if isinstance(value, str | int | float) else None

    def is_default(self, value: object) -> bool:
        """Whether giving the value is the same as giving none, whatever the other keys are."""
        stated = _STATED_DEFAULT.search(getattr(self.parameter, "help", None) or "")
        return value is False or value == self.default or bool(stated and stated[1] == str(value))

    def words(self, value: Any) -> list[str]:
        """The value on a command line."""
        if isinstance(value, bool):
            return [f"--{self.key}"] * value
        prefix = "" if self.positional else f"--{self.key}="
        return [f"{prefix}{one}" for one in (value if self.many else [value])]


def _bounds(kind: Any) -> dict[str, Any]:
    return {"ge": getattr(kind, "min", None), "le": getattr(kind, "max", None)}


@cache
def flags_of(command: click.Command, kind: str, subject: str | None = None) -> dict[str, Flag]:
    """The key `kind` stands for the argument `subject`, by default the first."""
    arguments = [one.name for one in command.params if isinstance(one, click.Argument)]
    flags = {}
    for parameter in command.params:
        key = max(parameter.opts, key=len).removeprefix("--").replace("_", "-")
        if isinstance(parameter, click.Argument) and parameter.name == (subject or arguments[0]):
            key = kind
        flags[key] = Flag(key, parameter)
    return flags


def command_line(flags: Mapping[str, Flag], values: Mapping[str, Any]) -> list[str]:
    """The options and then the arguments, for values whose files are absolute paths."""
    given = sorted(
        (flag for flag in flags.values() if flag.key in values), key=lambda f: f.positional
    )
    return [word for flag in given for word in flag.words(values[flag.key])]
