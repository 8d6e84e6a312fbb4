"""Read and write treebank profiles."""

import os
import re
from dataclasses import asdict
from typing import Any

from parsekit.errors import ParsekitError, StrPath
from parsekit.trees.heads import parse_head_rules
from parsekit.trees.profile import SHIPPED, Profile, shipped

_HEADER = "# A profile for `parsekit train --profile`, drafted from counts. Check it and edit it.\n"
_COMMENTS = {
    "tags": "Patterns that split a tag, such as (?P<category>VB)(?P<Tense>[DP])",
    "features": "The morphology that counts, with the values that a token has without a name",
    "percolate": "Which phrases take a feature from their head",
    "arguments": "The function labels that are arguments",
    "punctuation": "Its tags",
    "head-functions": "The function labels that mark a head, the best first",
    "heads": "A phrase, the side to search from, and the children to look for",
}


def read_profile(name: StrPath) -> Profile:
    """A shipped profile by its name, or a YAML file. A file comes first."""
    if name in SHIPPED and not os.path.isfile(name):
        return shipped(os.fspath(name))
    if not os.path.exists(name):
        raise ParsekitError(f"this is neither a file nor one of {', '.join(SHIPPED)}", name)
    from parsekit.formats.document import read_document

    root, defaults = read_document(os.fspath(name)), _keys(Profile())
    root.check_keys(defaults)
    content: dict[str, Any] = {}
    for key, node in root.entries().items():
        if key == "heads":
            content[key] = _head_rules(node)
        elif key == "tags":
            content[key] = list(map(_pattern, node.items()))
        elif key == "suffixes":
            content[key] = {name: each.text() for name, each in node.mapping().items()}
        elif isinstance(defaults[key], dict):
            content[key] = {name: _texts(each) for name, each in node.mapping().items()}
        else:
            content[key] = _texts(node)
    return Profile.of(content)


def _texts(node: Any) -> list[str]:
    return [item.text() for item in node.items()]


def _pattern(node: Any) -> str:
    try:
        return re.compile(str(node.text())).pattern
    except (re.error, OverflowError, RecursionError) as error:
        raise node.place.error(f"this is no regular expression: {error}") from None


def _head_rules(node: Any) -> str:
    """A block of lines, or a list of them."""
    for item in node.items():
        for offset, line in enumerate(item.text().splitlines(), "\n" in item.text()):
            try:
                parse_head_rules([line, "* left"])
            except ParsekitError as error:
                raise ParsekitError(
                    error.message, item.place.path, item.place.line + offset
                ) from None
    return "".join(f"{text}\n" for text in _texts(node))


def _keys(profile: Profile) -> dict[str, Any]:
    return {name.replace("_", "-"): value for name, value in asdict(profile).items()}


def profile_to_yaml(profile: Profile) -> str:
    """The main keys are there even if they are empty."""
    import yaml

    def inline(value: Any) -> str:
        value = value if isinstance(value, dict) else list(value)
        return yaml.safe_dump(value, default_flow_style=True, allow_unicode=True, width=1 << 20)

    parts = [_HEADER]
    for key, value in _keys(profile).items():
        if key in _COMMENTS:
            parts.append(f"\n# {_COMMENTS[key]}\n")
        if key == "heads":
            parts += ["heads: |\n", *(f"  {line}\n" for line in value.splitlines())]
        elif value or key in _COMMENTS:
            parts.append(f"{key}: {inline(value)}")
    return "".join(parts)
