"""`parsekit inspect`: summarize a treebank or a model."""

import json
import os

import click

from parsekit.cli import options
from parsekit.errors import UsageError

EXAMPLES = options.examples(
    "parsekit inspect train.export",
    "parsekit inspect wsj/ --json",
    "parsekit inspect train.mrg --draft-profile > my.yaml",
    "parsekit inspect en",
)


@click.command("inspect", cls=options.Command, epilog=EXAMPLES)
@click.argument("paths", nargs=-1, metavar="MODEL|TREEBANK...")
@click.option("--json", "as_json", is_flag=True, help="Print all of a treebank's counts as JSON.")
@click.option("--draft-profile", is_flag=True, help="Print a guess at the treebank's profile.")
@options.input_format
@options.encoding
@options.skip_bad
def command(
    paths: tuple[str, ...],
    as_json: bool,
    draft_profile: bool,
    input_format: str | None,
    encoding: str | None,
    skip_bad: bool,
) -> None:
    """Summarize a treebank (size, labels, lengths, gaps, likely problems) or a model."""
    if len(paths) == 1 and _may_be_model(paths[0]):
        from parsekit.models import is_model, load

        if is_model(paths[0]):
            if as_json or draft_profile or input_format or encoding or skip_bad:
                raise UsageError(f"{paths[0]} is a model, and these options are for treebanks")
            print(load(paths[0]).describe())
            return

    from parsekit.formats import read_treebank, read_trees

    if draft_profile:
        from parsekit.formats.profiles import profile_to_yaml
        from parsekit.trees import drafting

        if as_json:
            raise UsageError("a profile is YAML, so --json does not apply")
        trees = read_trees(paths, input_format, encoding, skip_bad)
        print(profile_to_yaml(drafting.draft_profile(trees)), end="")
        return

    from parsekit.views.report import as_data, as_text
    from parsekit.views.summary import summarize

    summary = summarize(read_treebank(paths, input_format, encoding, skip_bad))
    print(json.dumps(as_data(summary), ensure_ascii=False) if as_json else as_text(summary))


def _may_be_model(path: str) -> bool:
    """A zip file, even a truncated one, or a name such as `en`. A pipe is left unread."""
    if os.path.isfile(path):
        with open(path, "rb") as file:
            return file.read(4) == b"PK\x03\x04"
    return path != "-" and not os.path.exists(path)
