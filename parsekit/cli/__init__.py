"""The `parsekit` command. Each subcommand is the `command` of the module with its name."""

import gc
import io
import os
import sys
import warnings
from importlib import import_module
from typing import Any, NoReturn

import click

from parsekit import __version__
from parsekit.errors import ParsekitError, ParsekitWarning, UsageError, located

COMMANDS = {
    "train": "Train a model on a treebank.",
    "parse": "Parse text, tokens or a treebank's words.",
    "jackknife": "Parse a treebank with models that have not seen it.",
    "rerank": "Learn to choose the best tree of an n-best list, and choose it.",
    "combine": "Make one tree out of several parsers' analyses.",
    "cluster": "Group the words of raw text, for a parser to adapt with.",
    "eval": "Score parses against gold trees.",
    "run": "Run an experiment from a YAML file.",
    "surprisal": "Say how surprising each word is to a grammar.",
    "generate": "Sample sentences from a grammar, or find its most probable one.",
    "convert": "Convert and transform treebanks.",
    "show": "Draw trees: in the terminal, as SVG or as an HTML page.",
    "inspect": "Summarize a treebank or a model.",
    "irtg": "Parse and translate with grammars in Alto's format.",
    "completion": "Print the script for a shell's tab completion.",
}
_BROKEN_PIPE = 141  # the status that a shell reports for SIGPIPE


class LazyGroup(click.Group):
    """Imports only the subcommand that runs, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"parsekit.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # click would give it the status of bad data
            _leave_quietly()


def _leave_quietly() -> NoReturn:
    """The reader left, as `head` does. A normal exit would flush the output and complain."""
    os._exit(_BROKEN_PIPE)


def _show_version(context: click.Context, _option: click.Parameter, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        from parsekit._cky import VECTOR_PATH

        print(f"parsekit, version {__version__}\nvector path: {VECTOR_PATH}")
        context.exit()


@click.group(
    cls=LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog='\b\nExample:\n  echo "She saw the plan." | parsekit parse',
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, and the vector instructions in use.",
)
def parsekit() -> None:
    """Train grammars, parse text, combine parsers and score the trees."""


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)


def run(command: click.Command, name: str) -> None:
    """Run a command as a program: UTF-8 out, one-line errors and warnings, no tracebacks."""
    # Our kernels do the arithmetic, and an idle BLAS thread pool costs start-up time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and trees make many objects and no cycles, so frequent collections find nothing.
    gc.set_threshold(100_000)
    # A stream that the shell has closed is None, and `print` would then mix warnings into the data.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    warnings.simplefilter("always", ParsekitWarning)
    warnings.showwarning = _show_warning
    try:
        try:
            command.main(prog_name=name)
        finally:
            gc.freeze()  # spares the exit a last look at every object
            sys.stdout.flush()
    except BrokenPipeError:
        _leave_quietly()
    except ParsekitError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        print(f"error: {located(error.strerror or str(error), error.filename)}", file=sys.stderr)
        sys.exit(1)
    except MemoryError:
        print("error: there is not enough memory", file=sys.stderr)
        sys.exit(1)


def main() -> None:
    run(parsekit, "parsekit")
