"""Options that several commands share, and a command class that groups options in `--help`."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import click

from parsekit.errors import UsageError
from parsekit.formats.decoding import check_encoding
from parsekit.formats.table import READABLE, WRITABLE

Function = TypeVar("Function", bound=Callable[..., Any])

_READING = ("input_format", "encoding", "skip_bad")
_RANGE = re.compile(r"  \[x>=\d+\]$|; x>=\d+(?=\]$)")  # click's note on an IntRange


class _Text(click.types.StringParamType):
    """Most values are paths, which the library checks, so that errors are the same from Python."""

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> Any:
        from click.shell_completion import CompletionItem

        return [CompletionItem(incomplete, type="file")]


def examples(*lines: str) -> str:
    """The end of a command's help."""
    return "\n  ".join([f"\b\nExample{'s' * (len(lines) > 1)}:", *lines])


class Command(click.Command):
    """Lists its options under headings: `cls=Command, groups={"Speed": ["jobs", "fast"]}`.

    A group names its options as the function's parameters, or by a flag. Options in no group come
    first, and those for reading files last.
    """

    def __init__(
        self, *args: Any, groups: Mapping[str, Sequence[str]] | None = None, **settings: Any
    ) -> None:
        super().__init__(*args, **settings)
        self.groups = groups or {}
        for parameter in self.params:
            if parameter.type is click.STRING:
                parameter.type = _Text()

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[str, list[tuple[str, str]]] = {title: [] for title in ("Options", *self.groups)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                flags, text = row
                rows.setdefault(self._heading(parameter), []).append((flags, _RANGE.sub("", text)))
        for title, group in rows.items():
            if group:
                with formatter.section(title):
                    formatter.write_dl(group)

    def _heading(self, option: click.Option) -> str:
        for title, names in self.groups.items():
            if option.name in names or any(flag in names for flag in option.opts):
                return title
        return "Reading files" if option.name in _READING else "Options"


def together(*options: Callable[[Any], Any]) -> Callable[[Function], Function]:
    """Several options as one decorator."""

    def decorate(function: Function) -> Function:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def _known_encoding(_context: click.Context, _option: click.Parameter, name: str | None) -> Any:
    try:
        return None if name is None else check_encoding(name)
    except UsageError as error:
        raise click.BadParameter(error.message) from None


encoding = click.option(
    "--encoding",
    metavar="NAME",
    callback=_known_encoding,
    help="The input's encoding.  [default: known by content]",
)
skip_bad = click.option(
    "--skip-bad", is_flag=True, help="Report and count broken trees, and go on without them."
)
input_format = click.option(
    "--input-format",
    type=click.Choice(READABLE),
    metavar="FORMAT",
    help=f"A treebank's format: {', '.join(READABLE)}.  [default: known by content]",
)
output_format = click.option(
    "--format",
    type=click.Choice(WRITABLE),
    default="brackets",
    show_default=True,
    metavar="FORMAT",
    help=f"The output's format: {', '.join(WRITABLE)}.",
)
parse_format = click.option(
    "--format",
    type=click.Choice(WRITABLE),
    metavar="FORMAT",
    help=f"{', '.join(WRITABLE)}.  [default: brackets, if they can hold the model's trees]",
)
nbest = click.option("--nbest", type=click.IntRange(1), metavar="N", help="List the N best trees.")
jobs = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Threads to use; the result does not depend on it.  [default: all cores]",
)
clusters = click.option(
    "--clusters", metavar="FILE", help="Word clusters, such as `parsekit cluster` makes."
)
sentence_weights = click.option(
    "--sentence-weights", metavar="FILE", help="How much each sentence counts: a number a line."
)
raw_input = click.option(
    "--raw-input",
    type=click.Choice(["text", "prose", "tokens", "treebank"]),
    help="What raw text holds, as for parse --input.  [default: known by content]",
)
