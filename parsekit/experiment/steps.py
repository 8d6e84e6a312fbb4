"""A step of an experiment, once its grids are expanded and its names resolved."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from parsekit.experiment.kinds import KINDS, Result
from parsekit.formats.document import Place

if TYPE_CHECKING:
    from parsekit.experiment.flags import Flag


@dataclass(frozen=True)
class File:
    """An input that is no step's result: a file or a folder, by its absolute path."""

    path: str


@dataclass(frozen=True, eq=False)
class Step:
    group: str  # its name in the file
    axes: dict[str, str]  # its point in the grid
    kind: str
    settings: dict[str, Any]  # by key; an input is a File or a Step
    flags: dict[str, "Flag"]
    place: Place

    @property
    def name(self) -> str:
        return "/".join([self.group, *(f"{axis}={label}" for axis, label in self.axes.items())])

    @property
    def result(self) -> Result:
        return KINDS[self.kind].result(self.settings)

    @property
    def subjects(self) -> list["Input"]:
        """What the step works on."""
        return as_list(self.settings[self.kind])

    def inputs(self) -> Iterator["Input"]:
        for value in self.settings.values():
            yield from (one for one in as_list(value) if isinstance(one, File | Step))

    def needs(self) -> list["Step"]:
        return [one for one in self.inputs() if isinstance(one, Step)]

    def values(self, spell: Callable[["Input"], Any]) -> dict[str, Any]:
        """The settings, with each input spelt by the function."""

        def spelt(value: Any) -> Any:
            if isinstance(value, list):
                return list(map(spelt, value))
            return spell(value) if isinstance(value, File | Step) else value

        return {key: spelt(value) for key, value in self.settings.items()}

    def parsed(self) -> "Input | None":
        """The one input whose sentences the result holds parses of, if that is known."""
        first, *others = self.subjects
        if KINDS[self.kind].parses(self.settings):
            return None if others else first
        return first.parsed() if isinstance(first, Step) and self.result.holds_trees else None


Input = File | Step


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
