"""`train --config`: the keys of one step, as the defaults of a command."""

from typing import Any

import click

from parsekit.experiment.flags import flags_of
from parsekit.experiment.inputs import Files
from parsekit.experiment.schema import check_keys
from parsekit.formats.document import Node, Problems, read_document


def read_config(path: str, command: click.Command, kind: str) -> dict[str, Any]:
    """The file's values by the names of the command's parameters."""
    root, problems = read_document(path), Problems()
    flags = {key: flag for key, flag in flags_of(command, kind).items() if key != "config"}
    files = Files(None, [], problems)

    def find(node: Node, key: str) -> str:
        if key == "output":
            return node.file()
        (found,) = files.find(node, flags[key])
        return found if isinstance(found, str) else found.path

    values = {}
    for key, (choices, is_grid, node) in check_keys(root, flags, (), problems).items():
        value = choices[0].value
        if is_grid:
            problems.add(node.place, f"{key} takes one value here; `parsekit run` runs a grid")
        elif flags[key].takes_file:
            paths = [find(item, key) for item in choices[0].node.items()]
            value = paths if flags[key].many else paths[0]
        if value is not False:
            values[str(flags[key].parameter.name)] = value
    problems.raise_any()
    return values
