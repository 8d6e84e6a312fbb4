"""The options that `train` and `jackknife` share."""

import logging
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

import click

from parsekit.adapt.settings import Adaptation
from parsekit.cli import options
from parsekit.dependency.settings import FACTORS, GraphSettings, TransitionSettings
from parsekit.lcfrs.settings import PLAIN_DEFAULTS, LcfrsSettings
from parsekit.models import TYPES
from parsekit.pcfg.settings import HeadDrivenSettings, PcfgSettings, RelationalSettings
from parsekit.trees.binarize import DIRECTIONS
from parsekit.trees.profile import SHIPPED

Function = TypeVar("Function", bound=Callable[..., Any])

GROUPS = {
    "Latent states": ["cycles", "grammars"],
    "The tree transform": [
        *("functions", "binarize", "horizontal", "vertical", "collapse_unaries"),
        *("profile", "morphology", "head_tags"),
    ],
    "Adapting to a domain": ["clusters", "sentence_weights", *(f.name for f in fields(Adaptation))],
    "Dependency parsers": ["epochs", "factors", "beam", "constituents", "dev_constituents"],
}
_SETTINGS = {
    "latent": PcfgSettings,
    "head-driven": HeadDrivenSettings,
    "relational": RelationalSettings,
    "lcfrs": LcfrsSettings,
    "graph": GraphSettings,
    "transition": TransitionSettings,
    "": Adaptation,
}


def _setting(name: str, help: str, **details: Any) -> Callable[[Function], Function]:
    """An option that is passed on only if it is given, so that one that does not apply is seen."""
    field = name.replace("-", "_")
    defaults = {
        kind: getattr(each, field) for kind, each in _SETTINGS.items() if hasattr(each, field)
    }
    usual = next(iter(defaults.values()))
    if isinstance(usual, bool):
        return click.option(f"--{name}", is_flag=True, default=None, help=help)
    others = [f"; {kind}: {value}" for kind, value in defaults.items() if value != usual]
    others += ["; pcfg: 0"] * (field == "cycles")
    others += ["; pcfg with splits: all"] * (field == "horizontal")
    if field in PLAIN_DEFAULTS:
        others += [f"; lcfrs with no cycles: {PLAIN_DEFAULTS[field]}"]
    details = details or {"type": int, "metavar": "N"}
    return click.option(f"--{name}", help=f"{help}  [default: {usual}{''.join(others)}]", **details)


training_options = options.together(
    click.option(
        "--type", type=click.Choice(list(TYPES)), help="The kind of model.  [default: latent]"
    ),
    click.option(
        "--dev", metavar="TREEBANK", help="Score these trees, and keep the best cycle or epoch."
    ),
    _setting("seed", "The same seed gives the same model."),
    options.jobs,
    _setting("cycles", "Rounds of splitting and merging states."),
    _setting("grammars", "Train a product of this many grammars."),
    _setting("functions", "Keep function labels, as in NP-SBJ, in the grammar."),
    _setting("binarize", "Where a binarized phrase branches.", type=click.Choice(DIRECTIONS)),
    _setting("horizontal", "Sisters that a part of a phrase remembers."),
    _setting("vertical", "1, plus the ancestors that a phrase remembers."),
    _setting("collapse-unaries", "Make each chain of unary phrases one symbol."),
    click.option(
        "--profile",
        metavar="NAME|FILE",
        help=f"What the treebank's labels mean: {', '.join(SHIPPED)}, or a YAML file.",
    ),
    _setting("morphology", "Features of a token that its tag remembers, and passes up."),
    _setting("head-tags", "Let a phrase remember the category of its head."),
    options.clusters,
    click.option("--raw", multiple=True, metavar="TEXT", help="Self-train on this text."),
    click.option(
        "--teacher",
        multiple=True,
        metavar="MODEL",
        help="Parses it; several are combined.  [default: a product, trained on the treebank]",
    ),
    _setting("keep", "The most confident share of its parses.", type=float, metavar="SHARE"),
    _setting("raw-weight", "What one counts beside a gold tree.", type=float, metavar="W"),
    _setting("raw-sentences", "The most to use of a text; a longer one is sampled."),
    _setting("lexicon-only", "Learn only rare and unseen words from it, by EM."),
    click.option(
        "--target", multiple=True, metavar="TEXT", help="Favour the trees that resemble this text."
    ),
    options.raw_input,
    options.sentence_weights,
    _setting("epochs", "Passes over the treebank."),
    _setting("factors", f"For graph: any of {', '.join(FACTORS)}.", metavar="NAME,NAME"),
    _setting("beam", "For transition: analyses kept at each step."),
    click.option(
        "--constituents",
        metavar="PARSES",
        help="Stack on these parses of the treebank, such as `parsekit jackknife` makes.",
    ),
    click.option("--dev-constituents", metavar="PARSES", help="And on these of the dev set."),
    options.input_format,
    options.encoding,
    options.skip_bad,
)


def begin_training(given: dict[str, Any]) -> dict[str, Any]:
    """Show the progress from now on, and keep just the options that the user gave."""
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    return {name: value for name, value in given.items() if value not in (None, ())}
