"""`parsekit surprisal`, and the choice of a grammar that it shares with `generate`."""

import sys
from typing import TYPE_CHECKING, Any

import click

from parsekit.cli import options
from parsekit.formats import INPUTS, read_sentences
from parsekit.models import BUNDLED, is_model, load

if TYPE_CHECKING:
    from parsekit.generative import LanguageModel

EXAMPLES = options.examples(
    'echo "The horse raced past the barn fell." | parsekit surprisal',
    "parsekit surprisal stimuli.txt --keep-tokens --split > stimuli.tsv",
)

grammar_options = options.together(
    click.option(
        "-m",
        "--model",
        default=BUNDLED[0],
        show_default=True,
        metavar="MODEL",
        help=f"A model's file, one of {', '.join(BUNDLED)}, or a grammar written by hand.",
    ),
    click.option(
        "--normalize", is_flag=True, help="Mend a written grammar that is improper or inconsistent."
    ),
    click.option(
        "--grammars", type=click.IntRange(1), metavar="K", help="Use only a product's first K."
    ),
)


def language_model(model: str, grammars: int | None, normalize: bool) -> "LanguageModel":
    from parsekit.generative import LanguageModel

    source = load(model) if is_model(model) else model
    return LanguageModel(source, grammars=grammars, normalize=normalize)


@click.command(
    cls=options.Command,
    groups={
        "Input": ["input", "keep_tokens"],
        "More columns": ["split", "next"],
        "Speed": ["exact", "beam", "grammars", "jobs"],
    },
    epilog=EXAMPLES,
)
@click.argument("files", nargs=-1, metavar="[FILE]...")
@grammar_options
@click.option(
    "--input",
    type=click.Choice([name for name in INPUTS if name not in ("tagged", "partial")]),
    help="As for parse.  [default: a treebank by its content, else text; for a written grammar, "
    "tokens]",
)
@click.option(
    "--keep-tokens", is_flag=True, help="One row for all between two spaces, as in `barn,`."
)
@click.option("--split", is_flag=True, help="Add the syntactic and the lexical part.")
@click.option(
    "--next", type=int, default=0, metavar="K", help="Add the K likeliest words at each position."
)
@click.option("--exact", is_flag=True, help="Sum over all analyses: no beam, and far slower.")
@click.option(
    "--beam",
    type=float,
    metavar="SHARE",
    help="Drop analyses below this share of the probability.  [default: 0.0005; for a written "
    "grammar, none]",
)
@options.jobs
@options.input_format
@options.encoding
@options.skip_bad
def command(
    files: tuple[str, ...],
    model: str,
    normalize: bool,
    grammars: int | None,
    jobs: int | None,
    input_format: str | None,
    encoding: str | None,
    skip_bad: bool,
    **given: Any,
) -> None:
    """Print a table of each word's prefix probability and surprisal, in bits."""
    from parsekit.generative import tsv
    from parsekit.generative.surprisal import Options

    chosen, asked = Options(**given), language_model(model, grammars, normalize)
    input = chosen.input or ("tokens" if asked.language.written and not input_format else None)
    sentences = read_sentences(files, input, encoding, skip_bad, input_format)
    header = tsv.header(chosen)  # it waits for a row, so that a job that fails at once prints none
    for number, rows in enumerate(asked.surprisal_all(sentences, jobs, **given), 1):
        sys.stdout.write(header + "".join(tsv.lines(number, rows, chosen)))
        sys.stdout.flush()
        header = ""
    sys.stdout.write(header)
