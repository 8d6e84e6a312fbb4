"""`parsekit show`: draw trees, alone or against their gold trees."""

from itertools import islice

import click

from parsekit.cli import options
from parsekit.errors import UsageError

EXAMPLES = options.examples(
    "parsekit show train.mrg --limit 3",
    "parsekit show train.export --sentence 12 -o tree.svg",
    "parsekit show parsed.mrg --against dev.mrg -o errors.html",
)


@click.command("show", cls=options.Command, epilog=EXAMPLES)
@click.argument("file", default="-")
@click.option("--against", metavar="GOLD", help="Mark the errors, worst sentences first.")
@click.option("-o", "--output", default="-", metavar="FILE", help="Write .html, .svg or .txt.")
@click.option("-n", "--limit", type=click.IntRange(1), metavar="N", help="Show N sentences.")
@click.option(
    "--sentence",
    "numbers",
    type=click.IntRange(1),
    multiple=True,
    metavar="N",
    help="Show the Nth sentence. May be repeated.",
)
@click.option("--id", "ids", multiple=True, metavar="ID", help="Show the sentence with this id.")
@click.option(
    "--width",
    type=click.IntRange(0),
    metavar="N",
    help="Columns of text; 0 is no limit.  [default: the terminal's]",
)
@click.option("-p", "--parameters", metavar="FILE.prm", help="EVALB parameters for --against.")
@options.input_format
@options.encoding
@options.skip_bad
def command(
    file: str,
    against: str | None,
    output: str,
    limit: int | None,
    numbers: tuple[int, ...],
    ids: tuple[str, ...],
    width: int | None,
    parameters: str | None,
    input_format: str | None,
    encoding: str | None,
    skip_bad: bool,
) -> None:
    """Draw constituency or dependency trees: in the terminal, as SVG or as an HTML page."""
    from parsekit.formats import read_treebank
    from parsekit.views.exhibits import exhibits, select
    from parsekit.views.pages import write_exhibits

    title = "Trees" if file == "-" else file
    if against is None:
        if parameters is not None:
            raise UsageError("--parameters applies only with --against")
        trees = read_treebank(file, input_format, encoding, skip_bad)
        shown = select(exhibits(trees), numbers, ids)
    else:
        from parsekit.views.comparison import compare, worst_first

        compared = compare(against, file, parameters, encoding, input_format, skip_bad)
        shown = worst_first(select(compared, numbers, ids))
        title += f" against {against}"
    write_exhibits(islice(shown, limit), output, title, width)
