"""`parsekit convert`: write treebanks in another format, transformed on the way."""

from typing import TYPE_CHECKING, Any

import click

from parsekit.cli import options

if TYPE_CHECKING:
    from parsekit.trees.heads import HeadRules

EXAMPLES = options.examples(
    "parsekit convert tiger.xml --format export -o tiger.export",
    "parsekit convert wsj/ --strip-traces --strip-functions --max-length 40",
    "parsekit convert train.mrg --binarize head --horizontal 1 --vertical 2",
    "parsekit convert train.mrg --format conllu --heads my.rules",
    "parsekit convert test.mrg --format tokens",
)
GROUPS = {
    "Selecting and cleaning": ["strip_traces", "strip_functions", "min_length", "max_length"],
    "Reversible transforms": [
        *("binarize", "horizontal", "vertical", "unbinarize"),
        *("collapse_unaries", "expand_unaries"),
    ],
    "Crossing branches": [
        *("traces_to_crossing", "split_categories", "unsplit_categories", "lower_punctuation")
    ],
}


@click.command("convert", cls=options.Command, groups=GROUPS, epilog=EXAMPLES)
@click.argument("files", nargs=-1, metavar="[FILE]...")
@options.output_format
@click.option("-o", "--output", default="-", metavar="FILE", help="Write to this file.")
@click.option(
    "--heads",
    metavar="penn|marked|FILE",
    help="Head rules for --format conllu and --binarize head or fan-out.  [default: penn]",
)
@click.option("--strip-traces", is_flag=True, help="Remove empty elements and co-indices.")
@click.option("--strip-functions", is_flag=True, help="Remove function labels.")
@click.option("--min-length", type=click.IntRange(0), metavar="N", help="Skip shorter sentences.")
@click.option("--max-length", type=click.IntRange(0), metavar="N", help="Skip longer sentences.")
@click.option(
    "--binarize",
    type=click.Choice(["right", "left", "head", "fan-out"]),
    help="Leave no phrase with more than two children.",
)
@click.option(
    "--horizontal", metavar="N|all", help="Children that a new node remembers.  [default: 0]"
)
@click.option(
    "--vertical",
    type=click.IntRange(1),
    metavar="N",
    help="2 marks each phrase with its parent, and so on.  [default: 1]",
)
@click.option("--unbinarize", is_flag=True, help="Undo --binarize and its markovization.")
@click.option("--collapse-unaries", is_flag=True, help="Make each unary chain one node.")
@click.option("--expand-unaries", is_flag=True, help="Undo --collapse-unaries.")
@click.option(
    "--traces-to-crossing",
    is_flag=True,
    help="Attach the antecedents of *T*, *ICH*, *EXP* and *RNR* where their traces are. The "
    "default format is then discbracket.",
)
@click.option(
    "--split-categories", is_flag=True, help="With it, also tell kinds of S and VP apart."
)
@click.option("--unsplit-categories", is_flag=True, help="Name them S and VP again.")
@click.option("--lower-punctuation", is_flag=True, help="Attach punctuation so it makes no gaps.")
@options.input_format
@options.encoding
@options.skip_bad
def command(
    files: tuple[str, ...],
    format: str,
    output: str,
    input_format: str | None,
    encoding: str | None,
    skip_bad: bool,
    **given: Any,
) -> None:
    """Convert and transform treebanks: files, folders or standard input.

    `--format tokens` gives the words only, and `--format conllu` turns phrases into dependencies.
    """
    from parsekit.formats import read_treebank, write_trees
    from parsekit.trees.conversion import Conversion, convert

    settings = {name: value for name, value in given.items() if value is not None}
    if "horizontal" in settings:
        settings["horizontal"] = _horizontal(settings["horizontal"])
    if "heads" in settings:
        settings["heads"] = _head_rules(settings["heads"])
    conversion = Conversion(dependencies=format == "conllu", **settings)
    source = click.get_current_context().get_parameter_source("format")
    if conversion.traces_to_crossing and source is click.core.ParameterSource.DEFAULT:
        format = "discbracket"
    trees = read_treebank(files, input_format, encoding, skip_bad)
    write_trees(convert(trees, conversion), output, format)


def _horizontal(text: str) -> int | None:
    if text != "all" and not (text.isdecimal() and len(text) < 10):
        raise click.BadParameter("give a number from 0, or all", param_hint="--horizontal")
    return None if text == "all" else int(text)


def _head_rules(name: str) -> "HeadRules":
    from parsekit.formats.files import read_lines
    from parsekit.trees.heads import BUILT_IN, load_head_rules, parse_head_rules

    return load_head_rules(name) if name in BUILT_IN else parse_head_rules(read_lines(name), name)
