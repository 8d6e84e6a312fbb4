"""`parsekit cluster`."""

from typing import Any

import click

from parsekit.adapt.clustering import ClusterSettings, cluster
from parsekit.cli import options
from parsekit.cli.training import begin_training

EXAMPLES = options.examples(
    "parsekit cluster train.mrg abstracts.txt.gz -o words.paths",
    "parsekit train train.mrg --clusters words.paths -o my.model",
)


@click.command(cls=options.Command, epilog=EXAMPLES)
@click.argument("text", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="FILE", help="The paths file to write.")
@click.option(
    "--count", type=int, metavar="N", help=f"How many clusters.  [default: {ClusterSettings.count}]"
)
@click.option(
    "--min-count",
    type=int,
    metavar="N",
    help=f"A rarer word gets no cluster.  [default: {ClusterSettings.min_count}]",
)
@click.option("--keep-case", is_flag=True, default=None, help="Tell `The` from `the`.")
@options.raw_input
@options.encoding
def command(text: tuple[str, ...], **given: Any) -> None:
    """Group words by the company they keep, into a hierarchy of clusters.

    Give the treebank as well as the domain's text, so that clusters hold words of both.
    """
    cluster(text, **begin_training(given))
