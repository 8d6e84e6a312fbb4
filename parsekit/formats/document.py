"""Read YAML into nodes that know their line. Every scalar stays text until a schema types it."""

import os
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple

import yaml

from parsekit.errors import ParsekitError, UsageError, located
from parsekit.formats.files import read_lines

MAX_CHARACTERS = 1_000_000
MAX_NODES = 20_000  # with aliases written out
MAX_DEPTH = 20
_MOST_SHOWN = 20
_NULLS = ("~", "null")  # but not a value that is merely missing, which is likely a mistake
_LOOKALIKES = {"\t": "a tab", "\xa0": "a no-break space"}
_TAGS = tuple(f"tag:yaml.org,2002:{name}" for name in ("str", "seq", "map"))
_MERGE = "<<"


class Place(NamedTuple):
    path: str  # the file, or the --set that gave the value
    line: int | None
    folder: str  # what a path that is written here is relative to

    def error(self, message: str) -> ParsekitError:
        return ParsekitError(message, self.path, self.line)


class Node(NamedTuple):
    """The place of a mapping's value is that of its key."""

    value: "str | list[Node] | dict[str, Node] | None"
    place: Place

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def entries(self) -> "dict[str, Node]":
        """Those of a mapping that have a value."""
        pairs = self.value.items() if isinstance(self.value, dict) else ()
        return {key: node for key, node in pairs if node.value is not None}

    def items(self) -> "list[Node]":
        """Those of a list, or else the node itself."""
        return self.value if isinstance(self.value, list) else [self]

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.place.error("expected one plain value here")
        return self.value

    def mapping(self) -> "dict[str, Node]":
        if not isinstance(self.value, dict):
            raise self.place.error("expected keys with their values here, as in {key: value}")
        return self.entries()

    def check_keys(self, known: Collection[str]) -> None:
        for key, node in self.mapping().items():
            if key not in known:
                advice = suggestion(key, known) or f"; the keys are {', '.join(known)}"
                raise node.place.error(f"unknown key {key!r}{advice}")

    def file(self, folder: str | None = None) -> str:
        """The text as an absolute path."""
        path = os.path.expanduser(str(self.value))
        return os.path.abspath(os.path.join(folder or self.place.folder, path))


class Problems:
    """Gathers all that is wrong with a file, to be reported at once."""

    def __init__(self) -> None:
        self._found: dict[tuple[Place, str], None] = {}

    def add(self, place: Place, message: str) -> None:
        self._found[place, message] = None

    def raise_any(self) -> None:
        if not self._found:
            return
        (place, first), *rest = sorted(self._found, key=lambda found: found[0].line or 0)
        lines = [located(message, at.path, at.line) for at, message in rest[:_MOST_SHOWN]]
        lines += [f"and {len(rest) - _MOST_SHOWN} more"] * (len(rest) > _MOST_SHOWN)
        raise place.error("\nerror: ".join([first, *lines]))


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """The end of a message, with the nearest known word if there is one."""
    nearest = get_close_matches(word[:100], list(known), 1, cutoff)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def read_document(path: str, overrides: Iterable[str] = ()) -> Node:
    """A file's mapping, changed by overrides such as `steps.grammar.seed=[1, 2]`."""
    lines, size = [], 0
    for line in read_lines(path):
        lines.append(line)
        if (size := size + len(line) + 1) > MAX_CHARACTERS:
            raise ParsekitError(f"this file has over {MAX_CHARACTERS:,} characters", path)
    root = _parse("\n".join(lines), Place(path, 1, os.path.dirname(os.path.abspath(path))))
    if not isinstance(root.value, dict):
        found = "nothing" if root.value is None else "something else"
        raise root.place.error(f"expected lines of the form `key: value`, but found {found}")
    for override in overrides:
        _override(root, override)
    return root


def _override(root: Node, override: str) -> None:
    dotted, equals, text = override.partition("=")
    if not equals or not all(dotted.split(".")):
        raise UsageError(f"--set takes KEY=VALUE, such as data.root=treebanks, not {override!r}")
    place = Place(f"--set {override}", None, os.getcwd())
    *outer, last = dotted.split(".")
    mapping: Any = root.value
    for key in outer:
        if key not in mapping or mapping[key].value is None:
            mapping[key] = Node({}, place)
        if not isinstance(mapping := mapping[key].value, dict):
            raise UsageError(f"{key} has no keys to set", place.path)
    # Only a list or a mapping is read as YAML, so that a path may hold any character.
    if text.startswith(("[", "{")):
        node = _parse(text, place)
    else:
        node = Node(None if text in _NULLS else text, place)
    if len(outer) == 2:  # a step's keys have two spellings
        last = next((key for key in mapping if flag_key(key) == flag_key(last)), last)
    mapping[last] = node


def flag_key(key: str) -> str:
    """`gold_tags`, as Python has it, is the flag `gold-tags`."""
    return key.replace("_", "-")


def _parse(text: str, start: Place) -> Node:
    def at(line: int) -> Place:
        return start if start.line is None else start._replace(line=line + 1)

    count = 0

    def convert(node: yaml.Node, place: Place, depth: int) -> Node:
        nonlocal count
        if (count := count + 1) > MAX_NODES or depth > MAX_DEPTH:
            raise place.error("this is nested too deeply, or its aliases repeat too much")
        if node.tag not in _TAGS:
            raise place.error(f"the tag {node.tag} is not allowed: write plain values")
        if isinstance(node, yaml.ScalarNode):
            if "\0" in node.value:
                raise place.error("a value cannot hold a null character")
            return Node(None if node.style is None and node.value in _NULLS else node.value, place)
        if isinstance(node, yaml.SequenceNode):
            items = [convert(item, at(item.start_mark.line), depth + 1) for item in node.value]
            return Node(items, place)
        entries: dict[str, Node] = {}
        for key, value in node.value:
            here = at(key.start_mark.line)
            if not isinstance(key, yaml.ScalarNode):
                raise here.error("a key must be a plain name")
            if key.value in entries:
                line = entries[key.value].place.line
                raise here.error(f"duplicate key {key.value!r}" + f"; see line {line}" * bool(line))
            entries[key.value] = convert(value, here, depth + 1)
        return Node(_merged(entries), place)

    try:
        root = yaml.compose(text, yaml.BaseLoader)  # builds no objects, and guesses no types
    except yaml.MarkedYAMLError as error:
        mark, context = error.problem_mark, error.context_mark
        message = ", ".join(filter(None, [error.context, error.problem]))
        if mark and context and context.line != mark.line and start.line:
            message = f"{error.context} from line {context.line + 1}, {error.problem}"
        line = mark.line if mark else 0
        near = "".join(text.split("\n")[max(0, line - 1) : line + 1])
        message += "".join(
            f"; write a space for {n}" for odd, n in _LOOKALIKES.items() if odd in near
        )
        raise at(line).error(f"not valid YAML: {message}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position)
        raise at(line).error(f"YAML cannot hold the character U+{error.character:04X}") from None
    except RecursionError:
        raise start.error("this is nested too deeply") from None
    except (ValueError, OverflowError):
        raise start.error("not valid YAML: an escape names no character") from None
    return Node(None, start) if root is None else convert(root, at(root.start_mark.line), 0)


def _merged(entries: dict[str, Node]) -> dict[str, Node]:
    """Apply YAML's `<<: *anchor`, under which a mapping's own keys win."""
    if _MERGE not in entries:
        return entries
    inherited: dict[str, Node] = {}
    for source in reversed(entries.pop(_MERGE).items()):
        if not isinstance(source.value, dict):
            raise source.place.error(f"{_MERGE} takes the alias of a mapping")
        inherited |= source.value
    return inherited | entries
