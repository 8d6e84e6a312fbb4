"""`parsekit eval`: score parses against a gold standard."""

from dataclasses import replace
from typing import Any

import click

from parsekit.cli import options
from parsekit.errors import UsageError

EXAMPLES = options.examples(
    "parsekit parse test.mrg | parsekit eval test.mrg -",
    "parsekit eval test.mrg new.mrg --compare old.mrg --by length",
    "parsekit eval --evalb -p COLLINS.prm test.mrg parsed.mrg",
)


@click.command("eval", cls=options.Command, epilog=EXAMPLES)
@click.argument("gold")
@click.argument("test", default="-")
@click.option("--json", "as_json", is_flag=True, help="Print the scores as one JSON object.")
@click.option("-p", "--parameters", metavar="FILE.prm", help="Follow an EVALB parameter file.")
@click.option(
    "--max-length", type=click.IntRange(1), metavar="N", help="Score sentences of up to N words."
)
@click.option("--by", type=click.Choice(["label", "length"]), multiple=True, help="Add a table.")
@click.option("--compare", metavar="OTHER", help="Test the difference from another output.")
@click.option("--seed", type=click.IntRange(0), metavar="N", help="The seed of --compare.")
@click.option("--evalb", is_flag=True, help="Print EVALB's report, with EVALB's numbers.")
@options.input_format
@options.encoding
@options.skip_bad
def command(
    gold: str, test: str, as_json: bool, by: tuple[str, ...], evalb: bool, **given: Any
) -> None:
    """Score the parses in TEST against the trees in GOLD.

    Both may be in any treebank format, and `-` is standard input. Constituency trees get labelled
    PARSEVAL, dependency trees UAS and LAS, and n-best lists their oracle as well.
    """
    settings = {
        name: value for name, value in given.items() if value is not None and value is not False
    }
    if "seed" in settings and "compare" not in settings:
        raise UsageError("--seed applies only with --compare")
    if evalb:
        if as_json or by or settings.keys() - {"parameters", "max_length", "encoding"}:
            raise UsageError("only -p, --max-length and --encoding apply to --evalb's fixed report")
        _evalb(gold, test, **settings)
        return

    from parsekit.metrics import evaluate
    from parsekit.metrics.report import json_report, text_report

    scores = evaluate(gold, test, **settings)
    print(json_report(scores, by) if as_json else text_report(scores, by))


def _evalb(
    gold: str,
    test: str,
    parameters: str | None = None,
    max_length: int | None = None,
    encoding: str | None = None,
) -> None:
    from parsekit.metrics import Parameters, read_parameters
    from parsekit.metrics.evalb import Options, run_evalb

    convention = Parameters() if parameters is None else read_parameters(parameters)
    if max_length is not None:
        convention = replace(convention, cutoff_length=max_length)
    run_evalb(gold, test, convention, Options(encoding=encoding))
