"""The input and output that `parse` and `combine --dd` share."""

import os
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeVar

import click

from parsekit.cli import options
from parsekit.cli.parse_job import ParseJob
from parsekit.errors import UsageError
from parsekit.forest.parser import Parser
from parsekit.formats import INPUTS, NBest, open_writer, read_sentences, write_nbest
from parsekit.formats.nbest import NBEST_FORMATS
from parsekit.formats.table import FORMATS, WRITABLE
from parsekit.models import is_model, load_labeller, load_parser, load_reranker
from parsekit.trees import ROOT, Tree

if TYPE_CHECKING:
    from parsekit.dependency.model import DependencyParser

Item = TypeVar("Item")

GROUPS = {
    "Input": ["input", "gold_tags", "constituents"],
    "Output": ["format", "nbest", "labeller", "reranker", "dependencies"],
    "Speed": ["jobs", "fast", "careful", "grammars", "exact", "scheduler"],
}
parsing_options = options.together(
    click.argument("files", nargs=-1, metavar="[FILE]..."),
    click.option(
        "--input",
        type=click.Choice(INPUTS),
        help="text is one sentence a line, prose is running text, tokens are split at spaces, "
        "tagged is word/TAG, and partial has some brackets that the tree must respect.  "
        "[default: a treebank by its content, else text]",
    ),
    click.option("--gold-tags", is_flag=True, help="Keep the tags of a treebank."),
    options.parse_format,
    options.nbest,
    click.option("--labeller", metavar="MODEL", help="Add function labels with this model."),
    click.option("--reranker", metavar="MODEL", help="Let this model choose among the best trees."),
    click.option(
        "--dependencies",
        metavar="CONLLU|MODEL",
        help="For a reranker that needs them: dependency parses, or a model that makes them.",
    ),
    options.jobs,
    click.option("--fast", is_flag=True, help="Prune more: twice as fast, and less accurate."),
    click.option("--careful", is_flag=True, help="Prune less: slower, and a little more accurate."),
    click.option(
        "--grammars", type=click.IntRange(1), metavar="K", help="Use only a product's first K."
    ),
    click.option("--exact", is_flag=True, help="Search a plain LCFRS fully; for short sentences."),
    click.option("--scheduler", metavar="ADDRESS", help="Parse in shards on this Dask cluster."),
    options.input_format,
    options.encoding,
    options.skip_bad,
)


def check_format(format: str, nbest: int | None, dependencies: bool) -> str:
    """Refuse, before any work, a format that cannot hold the results."""
    if dependencies and not FORMATS[format].dependencies:
        able = [name for name in WRITABLE if FORMATS[name].dependencies]
        raise UsageError(f"dependency trees need one of the formats {', '.join(able)}")
    if nbest and format not in NBEST_FORMATS and not dependencies:
        raise UsageError(f"--nbest needs one of the formats {', '.join(NBEST_FORMATS)}")
    return format


def parse_files(
    parser: "Parser | DependencyParser",
    files: tuple[str, ...],
    input: str | None,
    gold_tags: bool,
    format: str | None,
    nbest: int | None,
    labeller: str | None,
    jobs: int | None,
    grammars: int | None,
    exact: bool,
    input_format: str | None,
    encoding: str | None,
    skip_bad: bool,
    constituents: str | None = None,
    reranker: str | None = None,
    dependencies: str | None = None,
    scheduler: str | None = None,
    fast: bool = False,
    careful: bool = False,
) -> None:
    """Write each sentence's result as soon as it is known."""
    format = check_format(format or parser.output_format, nbest, not isinstance(parser, Parser))
    if gold_tags and input not in (None, "treebank", "tagged"):
        raise UsageError(f"--gold-tags needs a treebank or tagged input, not {input}")
    for name, path in (("constituents", constituents), ("dependencies", dependencies)):
        if path == "-" and (not files or "-" in files):
            raise UsageError(f"the sentences and --{name} cannot both come from standard input")
    if dependencies and not reranker:
        raise UsageError("--dependencies needs --reranker")
    if scheduler is not None and jobs is not None:
        raise UsageError("--jobs does not apply with --scheduler: the workers have their threads")
    sentences = read_sentences(
        files, input or (gold_tags and "treebank") or None, encoding, skip_bad, input_format
    )
    choices: dict[str, Any] = {"gold_tags": gold_tags or input == "tagged"}
    if isinstance(parser, Parser):
        _refuse("a constituency parser", constituents=constituents)
        choices |= {"grammars": grammars, "exact": exact, "posteriors": format == "json"}
        choices |= {"fast": fast, "careful": careful}
        choices["labeller"] = labeller and load_labeller(labeller)
    else:
        _refuse("a dependency parser", nbest=nbest, labeller=labeller, reranker=reranker)
        _refuse("a dependency parser", grammars=grammars, exact=exact, fast=fast, careful=careful)
    job = ParseJob(parser, choices, nbest, format, load_reranker(reranker) if reranker else None)
    evidence = _parses_or_parser(dependencies) if dependencies else constituents
    if scheduler is None:
        results = job.results(sentences, evidence, jobs)
    else:
        results = job.results_on(scheduler, sentences, evidence)
    if not nbest:
        write_best(results, format)
        return
    for text in _counted(results):
        sys.stdout.write(text)
        sys.stdout.flush()


def write_best(trees: Iterator[Any], format: str | None) -> None:
    with open_writer(sys.stdout, format or "brackets", annotation=False) as writer:
        for tree in _counted(trees):
            writer.write(tree)
            sys.stdout.flush()


def write_results(lists: Iterator[NBest], nbest: int | None, format: str | None) -> None:
    """The first `nbest` trees of each list, or else just its best. No tree gives a blank line."""
    if not nbest:
        write_best((each.parses[0][1] if each.parses else Tree(ROOT) for each in lists), format)
        return
    for name, parses in _counted(lists):
        write_nbest(sys.stdout, NBest(name, parses[:nbest]), format or "brackets")
        sys.stdout.flush()


def _parses_or_parser(path: str) -> Any:
    if not (os.path.isfile(path) and is_model(path)):
        return path
    model = load_parser(path)
    if isinstance(model, Parser):
        raise UsageError("this model gives constituents, not dependencies", path)
    return model


def _refuse(model: str, **given: object) -> None:
    for name, value in given.items():
        if value:
            raise UsageError(f"--{name} does not apply to {model}")


def _counted(results: Iterator[Item]) -> Iterator[Item]:
    """Show progress on a terminal, unless the results go there too."""
    if not sys.stderr.isatty() or sys.stdout.isatty():
        return results
    from tqdm import tqdm

    return iter(tqdm(results, unit=" sentences", leave=False, delay=1))
