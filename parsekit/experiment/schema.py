"""Check the keys and types of an experiment with pydantic, and give each error its line."""

from collections.abc import Collection, Mapping
from functools import cache
from typing import Annotated, Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model

from parsekit.experiment.flags import Flag, Text
from parsekit.formats.document import Node, Problems, flag_key, suggestion

_STRICT = ConfigDict(extra="forbid")
_EXPECTED = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "bool": "true or false",
    "string": "one value",
    "dict": "lines of the form `key: value`",
}


class Outline(BaseModel):
    """The top level of a file."""

    model_config = _STRICT

    data: dict[str, Any] | None = None
    steps: dict[str, dict[str, Any] | None]
    output: Text | None = None
    cache: Text | None = None


class _Data(BaseModel):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Annotated[list[Text], Field(min_length=1)]]

    root: Text | None = None


class Choice(NamedTuple):
    """A value of a key. A grid has several."""

    value: Any  # of the flag's type, or None to leave the key out
    node: Node


class Setting(NamedTuple):
    choices: list[Choice]
    is_grid: bool
    node: Node


def check_outline(root: Node, problems: Problems) -> None:
    _validate(Outline, root, Outline.model_fields, problems)
    if (data := root.entries().get("data")) and isinstance(data.value, dict):
        lists = {name: Node(node.items(), node.place) for name, node in data.entries().items()}
        lists |= {name: node for name, node in data.entries().items() if name == "root"}
        _validate(_Data, Node(lists, data.place), (), problems)


def check_keys(
    step: Node, flags: Mapping[str, Flag], required: Collection[str], problems: Problems
) -> dict[str, Setting]:
    """The typed values of a step's keys. A list where the flag takes one value is a grid."""
    given: dict[str, Node] = {}
    assert isinstance(step.value, dict)
    for key, node in step.value.items():
        if flag_key(key) in given:
            problems.add(node.place, f"duplicate key {key!r}, in its other spelling")
        if node.value is not None or flag_key(key) not in flags:
            given[flag_key(key)] = node
    grids = {key: Node(_choices(node, flags.get(key)), node.place) for key, node in given.items()}
    model = _model(tuple(flags.values()), frozenset(required))
    checked = _validate(model, Node(grids, step.place), flags, problems)
    if checked is None:
        return {}
    values = checked.model_dump(by_alias=True)
    return {
        key: Setting(
            list(map(Choice, values[key], grids[key].items())), _is_grid(node, flags[key]), node
        )
        for key, node in given.items()
    }


def _is_grid(node: Node, flag: Flag | None) -> bool:
    if not isinstance(node.value, list):
        return False
    return not (flag and flag.many) or any(not isinstance(one.value, str) for one in node.value)


def _choices(node: Node, flag: Flag | None) -> list[Node]:
    choices = node.items() if _is_grid(node, flag) else [node]
    if flag and flag.many:
        return [one if one.value is None else Node(one.items(), one.place) for one in choices]
    return choices


@cache
def _model(flags: tuple[Flag, ...], required: frozenset[str]) -> type[BaseModel]:
    fields: dict[str, Any] = {}
    for number, flag in enumerate(flags):  # by alias, since a key may be any word, such as `json`
        needed = flag.key in required
        value: Any = flag.annotation if needed else flag.annotation | None
        field = Field(... if needed else None, alias=flag.key, min_length=1)
        fields[f"key{number}"] = (list[value], field)
    model: type[BaseModel] = create_model("Step", __config__=_STRICT, **fields)
    return model


def _validate(
    model: type[BaseModel], root: Node, known: Collection[str], problems: Problems
) -> BaseModel | None:
    try:
        return model.model_validate(root.plain())
    except ValidationError as failure:
        for error in failure.errors():
            node: Any = root
            for part in error["loc"][: -1 if error["type"] == "missing" else None]:
                node = node.value[part]
            problems.add(node.place, _message(error, known))
        return None


def _message(error: Mapping[str, Any], known: Collection[str]) -> str:
    key = next(part for part in reversed(error["loc"]) if isinstance(part, str))
    kind, value = error["type"], error["input"]
    if kind == "extra_forbidden":
        advice = suggestion(key, known, 0.5) or f"; the keys here are {', '.join(known)}"
        return f"unknown key {key!r}{advice}"
    if kind == "missing":
        return f"the key {key!r} is missing"
    if kind == "string_too_short":
        return f"{key} has no value"
    if kind == "too_short":
        return f"{key} cannot be an empty list"
    found = {list: "a list", dict: "a mapping", type(None): "nothing"}.get(type(value), repr(value))
    found = "nothing" if value == "" else found
    expected = _EXPECTED.get(kind.split("_")[0], error["msg"].removeprefix("Input should be "))
    return f"{key} must be {expected}, not {found}"
