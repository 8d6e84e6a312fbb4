"""The kinds of step. Each is named by its command, and takes that command's flags as its keys."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from inspect import signature
from typing import Any, NamedTuple

from parsekit.errors import UsageError

Settings = Mapping[str, Any]


class Result(NamedTuple):
    noun: str
    file: str
    by_flag: bool = False  # the command writes it to `--output`, not to standard output

    @property
    def holds_trees(self) -> bool:
        return self.noun in ("trees", "n-best lists")


MODEL = Result("a model", "model", by_flag=True)
WEIGHTS = Result("weights", "weights.yaml", by_flag=True)
CLUSTERS = Result("clusters", "clusters.paths", by_flag=True)
SCORES = Result("scores", "scores.json")
GRAMMAR = Result("a grammar", "grammar.irtg")
ANSWERS = Result("answers", "answers.txt")

_NOT_FOR_MODELS = {"train", "jackknife", "rerank train", "folds", "nbest", "format"}


def _trees(settings: Settings) -> Result:
    suffix = settings.get("format", "txt")
    if settings.get("nbest"):
        return Result("n-best lists", f"nbest.{suffix}")
    return Result("trees", f"trees.{suffix}")


def _check_training(settings: Settings) -> None:
    """Refuse now what the model's type would refuse when its turn came."""
    from parsekit.models import model_class
    from parsekit.training import checked_options, train

    model = model_class(settings.get("type", "latent"))
    _, given = checked_options(model, _passed_on(settings, train))
    if settings_class := getattr(model, "settings_class", None):
        names = {field.name for field in fields(settings_class)} & given.keys()
        if all(isinstance(given[name], str | int | float) for name in names):  # else files decide
            settings_class(**{name: given[name] for name in names})


def _passed_on(settings: Settings, train: Callable[..., Any]) -> dict[str, Any]:
    """The keys that `train` hands to the model's type."""
    own = signature(train).parameters.keys() | _NOT_FOR_MODELS
    given = {key.replace("-", "_"): value for key, value in settings.items()}
    return {name: value for name, value in given.items() if name not in own}


def _check_reranking(settings: Settings) -> None:
    from parsekit.models import reranker_class
    from parsekit.training import train_reranker

    model = reranker_class(settings.get("type", "maxent"))
    model.check_options(_passed_on(settings, train_reranker))
    if ("dev" in settings) != ("dev-gold" in settings):
        raise UsageError("dev and dev-gold go together")


def _check_combining(settings: Settings) -> None:
    ways = sum(key in settings for key in ("dd", "select", "constituents", "productions"))
    if ways > 1 or not (ways or "tune" in settings):
        raise UsageError("set one of dd, select, constituents and productions to true")


@dataclass(frozen=True)
class Kind:
    result: Callable[[Settings], Result] = _trees
    subject: str | None = None  # the argument that the kind's own key gives; by default the first
    fixed: tuple[str, ...] = ()  # words that its command line always has
    withheld: tuple[str, ...] = ()  # flags that are no keys
    parses: Callable[[Settings], bool] = lambda _: False  # whether it parses its subject's words
    trains: bool = False  # whether its time is more than that of parsing
    check: Callable[[Settings], None] = lambda _: None


def _giving(result: Result) -> Callable[[Settings], Result]:
    return lambda _: result


KINDS = {
    "train": Kind(_giving(MODEL), trains=True, check=_check_training),
    "jackknife": Kind(parses=lambda _: True, trains=True, check=_check_training),
    "parse": Kind(parses=lambda _: True),
    "rerank train": Kind(_giving(MODEL), trains=True, check=_check_reranking),
    "rerank apply": Kind(),
    "combine": Kind(
        lambda settings: WEIGHTS if "tune" in settings else _trees(settings),
        parses=lambda settings: "dd" in settings,
        check=_check_combining,
    ),
    "cluster": Kind(_giving(CLUSTERS), trains=True),
    "convert": Kind(),
    "eval": Kind(
        _giving(SCORES),
        subject="test",
        fixed=("--json", "--by=label", "--by=length"),
        withheld=("json", "by", "evalb"),
    ),
    "irtg parse": Kind(_giving(ANSWERS)),
    "irtg decode": Kind(_giving(ANSWERS)),
    "irtg train": Kind(_giving(GRAMMAR)),
    "irtg binarize": Kind(_giving(GRAMMAR)),
    "irtg intersect": Kind(_giving(GRAMMAR)),
    "irtg export": Kind(_giving(GRAMMAR)),
}
RUNNER_FLAGS = ("output", "jobs", "scheduler", "config")  # the run decides these
