"""Check a whole experiment, and turn it into steps in an order in which they can run."""

import math
import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import click

from parsekit.errors import ParsekitError
from parsekit.experiment.flags import Flag, command_line, flags_of
from parsekit.experiment.grids import MAX_STEPS, Point, join, own_points, referred_group, select
from parsekit.experiment.inputs import Files
from parsekit.experiment.kinds import KINDS, MODEL, RUNNER_FLAGS, SCORES
from parsekit.experiment.schema import Choice, Setting, check_keys, check_outline
from parsekit.experiment.steps import Step
from parsekit.formats.document import Node, Problems, flag_key, suggestion

_NAME = re.compile(r"\w[\w-]{0,99}")


class Plan(NamedTuple):
    steps: list[Step]  # each after those that it needs
    absent: set[str]  # paths at which a new file would change it


class _Group(NamedTuple):
    """A step as it is written, which may stand for a grid of them."""

    name: str
    node: Node
    kind: str
    command: click.Command
    flags: dict[str, Flag]
    settings: dict[str, Setting]

    def names(self) -> Iterator[tuple[Flag, Node]]:
        """Each value that may name a step or a file."""
        for key, setting in self.settings.items():
            for value, node in setting.choices if self.flags[key].takes_file else ():
                yield from ((self.flags[key], item) for item in node.items() if value is not None)


def make_plan(root: Node, program: click.Group) -> Plan:
    """`program` is the `parsekit` command, whose subcommands the steps are."""
    problems = Problems()
    check_outline(root, problems)
    problems.raise_any()
    written = root.entries()["steps"]
    if not (nodes := written.entries()):
        raise written.place.error("there are no steps")
    files = Files(root.entries().get("data"), list(nodes), problems)
    groups = {}
    for name, node in nodes.items():
        if not _NAME.fullmatch(name):
            message = f"a step's name has up to 100 letters, digits, - and _, unlike {name!r}"
            problems.add(node.place, message)
        if group := _read_group(name, node, program, problems):
            groups[name] = group
    needs: dict[str, dict[str, Node]] = {name: {} for name in groups}
    for group in groups.values():
        for flag, node in group.names():
            if (other := referred_group(str(node.value))) in nodes:
                needs[group.name][other] = node
            else:
                files.find(node, flag)
    order = _in_order(needs, problems)
    problems.raise_any()
    members: dict[str, list[Step]] = {}
    for name in order:
        members[name] = []
        room = MAX_STEPS - sum(map(len, members.values()))
        for step in _expand(groups[name], members, files):
            _check(step, groups[name], problems)
            members[name].append(step)
            if len(members[name]) > room:
                raise step.place.error(f"the grids make over {MAX_STEPS:,} steps")
    problems.raise_any()
    return Plan([step for steps in members.values() for step in steps], files.absent)


def _read_group(name: str, node: Node, program: click.Group, problems: Problems) -> _Group | None:
    kinds = [key for key in node.entries() if key in KINDS]
    if not kinds:
        first = next(iter(node.entries()), "")
        advice = suggestion(first, KINDS) or f": one of {', '.join(KINDS)}"
        problems.add(node.place, f"the step {name} needs a key that names its command{advice}")
        return None
    kind = kinds[0]
    command: Any = program
    for word in kind.split():
        command = command.get_command(click.Context(command), word)
    flags = flags_of(command, kind, KINDS[kind].subject)
    withheld = {*RUNNER_FLAGS, *KINDS[kind].withheld} & flags.keys()
    entries = dict(node.value) if isinstance(node.value, dict) else {}
    for key in withheld & entries.keys():
        problems.add(entries.pop(key).place, f"a step cannot set {key}: the run decides that")
    for key in set(kinds[1:]) - flags.keys():
        problems.add(entries.pop(key).place, f"a step is one command, and this one is {kind}")
    keys = {key: flag for key, flag in flags.items() if key not in withheld}
    required = {key for key, flag in keys.items() if flag.positional or flag.parameter.required}
    settings = check_keys(Node(entries, node.place), keys, required - {"gold"}, problems)
    return _Group(name, node, kind, command, flags, settings)


def _in_order(needs: dict[str, dict[str, Node]], problems: Problems) -> list[str]:
    """As written, except that a step comes after those that it needs."""
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"these steps need each other: {' -> '.join(cycle)}"
        problems.add(needs[cycle[0]][cycle[1]].place, message)
        return []
    order: dict[str, None] = {}
    agenda = list(needs)[::-1]
    while agenda:
        if missing := [name for name in needs.get(agenda[-1], ()) if name not in order]:
            agenda += missing[::-1]
        else:
            order[agenda.pop()] = None
    return list(order)


def _expand(group: _Group, members: dict[str, list[Step]], files: Files) -> Iterator[Step]:
    if math.prod(len(setting.choices) for setting in group.settings.values()) > MAX_STEPS:
        raise group.node.place.error(f"the grids make over {MAX_STEPS:,} steps")
    for own_axes, chosen in own_points(group.settings):
        given = {key: one for key, one in chosen.items() if one.value is not None}
        slots = [
            (key, node)
            for key, choice in given.items()
            for node in (choice.node.items() if group.flags[key].takes_file else ())
        ]
        points = [Point({}, [])]
        for key, node in slots:
            if (other := referred_group(str(node.value))) in members:
                points = join(points, select(node, members[other]), node)
            else:
                points = join(points, [Point({}, files.find(node, group.flags[key]))], node)
        for axes, found in points:
            inputs: dict[str, list[Any]] = {}
            for (key, _), values in zip(slots, found, strict=True):
                inputs.setdefault(key, []).extend(values)
            own = {f"{group.name}.{k}" if k in axes else k: v for k, v in own_axes.items()}
            settings = _settings(group, given, inputs)
            yield Step(group.name, own | axes, group.kind, settings, group.flags, group.node.place)


def _settings(
    group: _Group, given: dict[str, Choice], inputs: dict[str, list[Any]]
) -> dict[str, Any]:
    settings = {}
    for key, (value, node) in given.items():
        if key in inputs and not group.flags[key].many:
            if len(inputs[key]) > 1:
                message = f"{key} takes one input, but {node.value} is {len(inputs[key])}"
                raise node.place.error(f"{message}; a convert step joins files")
            settings[key] = inputs[key][0]
        elif value is not False:
            settings[key] = inputs.get(key, value)
    if "gold" in group.flags and "gold" not in settings:
        parses = settings[group.kind]
        settings["gold"] = parses.parsed() if isinstance(parses, Step) else None
        if settings["gold"] is None:
            message = "the key 'gold' is missing, and no step says which treebank was parsed"
            raise group.node.place.error(message)
    return settings


def _fits(step: Step, flag: Flag) -> bool:
    if step.result == MODEL:
        return flag.takes_model
    return step.result != SCORES and flag.names != {"MODEL"}


def _check(step: Step, group: _Group, problems: Problems) -> None:
    """All that can be known to be wrong without reading the inputs."""
    for key, setting in group.settings.items():
        value = step.settings.get(key)
        for other in value if isinstance(value, list) else [value]:
            if isinstance(other, Step) and not _fits(other, step.flags[key]):
                message = f"{key} cannot take {other.group}, which gives {other.result.noun}"
                problems.add(setting.node.place, message)
    output = {"output": "output"} if step.result.by_flag else {}
    try:
        KINDS[step.kind].check(step.settings)
        words = command_line(step.flags, step.values(lambda _: "input") | output)
        group.command.make_context(step.kind, words)
    except (ParsekitError, click.ClickException) as error:
        blamed = getattr(getattr(error, "param", None), "name", None) or error.message.split()[0]
        cause = group.settings.get(flag_key(blamed))
        problems.add(cause.node.place if cause else step.place, error.message)
