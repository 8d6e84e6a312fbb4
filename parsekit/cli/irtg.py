"""`parsekit irtg`: the commands for interpreted regular tree grammars."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from parsekit.cli import options
from parsekit.errors import UsageError, warn

if TYPE_CHECKING:
    from parsekit.irtg import Grammar

Names = tuple[str, ...]
Function = Callable[..., None]


def _names(_context: click.Context, _option: click.Parameter, given: Names) -> Names:
    return tuple(name.strip() for names in given for name in names.split(","))


def _interpretations(flag: str, name: str, help: str) -> Callable[[Function], Function]:
    return click.option(flag, name, multiple=True, callback=_names, metavar="NAME", help=help)


_grammar = click.argument("path", metavar="GRAMMAR")
_files = click.argument("files", nargs=-1, metavar="[FILE]...")
_sources = _interpretations(
    "--from", "sources", "The input's interpretation. Several take tab-separated inputs."
)
_weight = click.option("--weight", is_flag=True, help="Print the weight in front.")
_format = click.option(
    "--format",
    type=click.Choice(["text", "json"]),
    default="text",
    show_default=True,
    help="JSON has one object for each input, with the weight, derivation and values.",
)
_algebras = click.option(
    "--algebras", metavar="FILE.py", help="Run this file, and use the algebras that it defines."
)
_output = click.option(
    "-o", "--output", metavar="FILE", help="The new grammar.  [default: standard output]"
)


def _nbest(help: str) -> Callable[[Function], Function]:
    return click.option("--nbest", type=click.IntRange(1, 10**6), metavar="N", help=help)


@click.group(
    "irtg",
    epilog=options.examples("parsekit irtg parse configs/cfg.irtg --from string sentences.txt"),
)
def command() -> None:
    """Parse and translate with grammars in Alto's format: CFG, SCFG, TAG, transducers."""


def _subcommand(example: str) -> Callable[[Function], click.Command]:
    return command.command(cls=options.Command, epilog=options.examples(f"parsekit irtg {example}"))


@_subcommand("parse configs/cfg.irtg --from string --to tree sentences.txt")
@_grammar
@_files
@_sources
@_interpretations("--to", "targets", "Print this interpretation's value, not the derivation.")
@_nbest("Print the N best derivations, with their weights.")
@_weight
@click.option("--inside", is_flag=True, help="Print the total weight of all derivations.")
@click.option("--count", is_flag=True, help="Print the number of derivations.")
@click.option("--chart", is_flag=True, help="Print all derivations, as a tree automaton.")
@_format
@options.jobs
@_algebras
@options.encoding
def parse(**given: Any) -> None:
    """Print the best derivation of each input, or its value."""
    others = [given[flag] for flag in ("targets", "nbest", "weight", "inside", "count")]
    if given["chart"] and given["format"] == "text" and any(others):
        raise UsageError("--chart stands alone, except with --format json")
    _print_answers(**given)


@_subcommand("decode configs/scfg.irtg --from english --to german --nbest 5")
@_grammar
@_files
@_sources
@_interpretations("--to", "targets", "The output's interpretation.")
@_nbest("Print the N best distinct values, with their weights.")
@_weight
@_format
@options.jobs
@_algebras
@options.encoding
def decode(**given: Any) -> None:
    """Translate each input from one interpretation to another."""
    if len(given["targets"]) != 1:
        raise UsageError("decode needs one --to NAME: the interpretation to translate to")
    _print_answers(**given, distinct=True)


@_subcommand("train configs/cfg.irtg configs/cfg-corpus.txt -o trained.irtg")
@_grammar
@_files
@_sources
@click.option("--derivations", is_flag=True, help="Each line is a derivation, as parse prints it.")
@_output
@click.option(
    "--iterations",
    type=click.IntRange(1),
    metavar="N",
    help="The most iterations of EM.  [default: 50]",
)
@click.option(
    "--tolerance",
    type=click.FloatRange(0),
    metavar="X",
    help="Stop when the log-likelihood gains less for each input.  [default: 1e-6]",
)
@options.sentence_weights
@_algebras
@options.encoding
def train(
    path: str,
    files: Names,
    sources: Names,
    derivations: bool,
    output: str | None,
    algebras: str | None,
    encoding: str | None,
    **settings: Any,
) -> None:
    """Estimate the weights from a corpus.

    Derivations give relative frequencies, and inputs alone are for EM.
    """
    from parsekit.irtg import training
    from parsekit.irtg.inputs import read_derivations, read_inputs

    def report(iteration: int, log_likelihood: float) -> None:
        print(f"iteration {iteration}: log-likelihood {log_likelihood:.6f}", file=sys.stderr)

    if derivations and sources:
        raise UsageError("--derivations takes the place of --from")
    grammar = _load(path, algebras, encoding)
    if derivations:
        inputs = read_derivations(files, encoding)
    else:
        inputs = read_inputs(files, grammar, sources, encoding)
    settings = {name: value for name, value in settings.items() if value is not None}
    _write(training.train(grammar, inputs, report=report, **settings), output)


@_subcommand("binarize configs/scfg.irtg -o binary.irtg")
@_grammar
@_output
@_algebras
@options.encoding
def binarize(path: str, output: str | None, algebras: str | None, encoding: str | None) -> None:
    """Binarize the rules, keeping values and weights."""
    from parsekit import irtg

    grammar, left_wide = irtg.binarize(_load(path, algebras, encoding))
    for rule in left_wide:
        shown = f"{rule.parent} -> {rule.label}({', '.join(rule.children)})"
        warn(f"{shown} has no binarization common to its interpretations, and stays as it is", path)
    _write(grammar, output)


@_subcommand("intersect configs/cfg.irtg --from string sentences.txt -o few.irtg")
@_grammar
@click.argument("file", default="-", metavar="[FILE]")
@_interpretations("--from", "sources", "The interpretation to restrict.")
@_interpretations("--to", "targets", "The same, for an output. It follows --from's field.")
@click.option("--derivations", is_flag=True, help="Restrict the derivations themselves.")
@_output
@_algebras
@options.encoding
def intersect(
    path: str,
    file: str,
    sources: Names,
    targets: Names,
    derivations: bool,
    output: str | None,
    algebras: str | None,
    encoding: str | None,
) -> None:
    """Restrict a grammar to some inputs or a tree language.

    FILE has strings or trees, one to a line, or a weighted tree automaton.
    """
    from parsekit.irtg.restriction import restrict_to_file

    if derivations and sources + targets:
        raise UsageError("--derivations takes the place of --from and --to")
    grammar = _load(path, algebras, encoding)
    names = None if derivations else sources + targets
    _write(restrict_to_file(grammar, names, file, encoding), output)


@_subcommand("export pcfg.model -o pcfg.irtg")
@click.argument("model", metavar="MODEL")
@click.option("--words", is_flag=True, help="Derive the training words, not strings of tags.")
@_output
def export(model: str, words: bool, output: str | None) -> None:
    """Write a plain PCFG or LCFRS model as a grammar."""
    from parsekit.irtg.export import export
    from parsekit.models import load

    _write(export(load(model), words), output)


def _load(path: str, algebras: str | None, encoding: str | None) -> "Grammar":
    from parsekit.irtg import read_grammar
    from parsekit.irtg.algebras import algebras_in

    return read_grammar(path, algebras_in(algebras) if algebras else None, encoding)


def _write(grammar: "Grammar", output: str | None) -> None:
    from parsekit.irtg.writer import grammar_lines, write_grammar

    if output in (None, "-"):
        sys.stdout.writelines(f"{line}\n" for line in grammar_lines(grammar))
    else:
        write_grammar(grammar, output)


def _print_answers(
    path: str,
    files: Names,
    sources: Names,
    jobs: int | None,
    algebras: str | None,
    encoding: str | None,
    **request: Any,
) -> None:
    from parsekit.irtg.answers import Request, answers
    from parsekit.irtg.inputs import read_inputs

    grammar = _load(path, algebras, encoding)
    inputs = read_inputs(files, grammar, sources, encoding)
    for text in answers(grammar, sources, inputs, Request(**request), jobs):
        print(text, flush=True)
