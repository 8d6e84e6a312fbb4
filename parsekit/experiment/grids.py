"""Expand a step over its own grids, and over those of the steps that it refers to."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from parsekit.experiment.schema import Choice, Setting
from parsekit.experiment.steps import Step, as_list
from parsekit.formats.document import Node, suggestion

MAX_STEPS = 10_000
ALL = "*"
LEFT_OUT = "none"  # the label of a null

Axes = dict[str, str]


class Point(NamedTuple):
    """A value, and where in the grid it holds."""

    axes: Axes
    value: Any


def own_points(settings: dict[str, Setting]) -> Iterator[Point]:
    """Each combination of the step's own grids, with a `Choice` for each key."""
    labelled = [zip(_labels(one), one.choices, strict=True) for one in settings.values()]
    for combination in product(*labelled):
        chosen = dict(zip(settings, combination, strict=True))
        axes = {key: label for key, (label, _) in chosen.items() if settings[key].is_grid}
        yield Point(axes, {key: choice for key, (_, choice) in chosen.items()})


def _labels(setting: Setting) -> list[str]:
    """Distinct names for the values, fit for a folder and for a reference."""
    labels: dict[str, Choice] = {}
    for number, choice in enumerate(setting.choices, 1):
        label = "+".join(map(_label, as_list(choice.value)))
        if label in labels and labels[label].value == choice.value:
            raise choice.node.place.error(f"this grid has {label} twice")
        while label in labels:
            label += f"-{number}"
        labels[label] = choice
    return list(labels)


def _label(value: object) -> str:
    if not isinstance(value, str):
        return LEFT_OUT if value is None else str(value).lower()
    name = value.removeprefix("data.").replace(f"/{ALL}", "")
    name = name if "=" in name else os.path.basename(name.rstrip("/"))
    return re.sub(r"[^\w.-]+", "-", name).strip("-") or "-"


def referred_group(text: str) -> str | None:
    """The step's name in `grammar`, `grammar/seed=1` or `grammar/*`. None for any other path."""
    group, *selectors = text.split("/")
    return group if all(one == ALL or "=" in one for one in selectors) else None


def select(reference: Node, members: Sequence[Step]) -> list[Point]:
    """The steps that a reference stands for, at each point of the axes that it leaves open."""
    group, *selectors = str(reference.value).split("/")
    closed = set()
    for axis, _, label in (one.partition("=") for one in selectors if one != ALL):
        labels = dict.fromkeys(step.axes[axis] for step in members if axis in step.axes)
        if not labels:
            advice = suggestion(axis, {axis for step in members for axis in step.axes})
            raise reference.place.error(f"the step {group} has no grid over {axis!r}{advice}")
        if label != ALL and label not in labels:
            message = f"the {axis} of {group} is one of {', '.join(labels)}, not {label!r}"
            raise reference.place.error(message)
        members = [step for step in members if label in (ALL, step.axes.get(axis))]
        closed.add(axis)
    gathered: dict[tuple[tuple[str, str], ...], list[Step]] = {}
    for step in members:
        left = [pair for pair in step.axes.items() if pair[0] not in closed]
        gathered.setdefault(() if ALL in selectors else tuple(left), []).append(step)
    return [Point(dict(axes), steps) for axes, steps in gathered.items()]


def join(known: list[Point], new: list[Point], where: Node) -> list[Point]:
    """Pair the points that agree on the axes that they share. Each value is a list, and grows."""
    for axis in _names(known) & _names(new):
        ours, theirs = ({p.axes[axis] for p in side if axis in p.axes} for side in (known, new))
        if ours != theirs:
            raise where.place.error(
                f"this step gets two different grids over {axis}: choose one value, as in"
                f" {where.value}/{axis}={min(theirs)}"
            )
    joined = []
    for old, point in product(known, new):
        if all(old.axes.get(axis, label) == label for axis, label in point.axes.items()):
            joined.append(Point(old.axes | point.axes, [*old.value, point.value]))
            if len(joined) > MAX_STEPS:
                raise where.place.error(f"the grids make over {MAX_STEPS:,} steps")
    return joined


def _names(points: list[Point]) -> set[str]:
    return {axis for point in points for axis in point.axes}
