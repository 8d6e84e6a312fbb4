"""Cut a step into tasks that can run apart: the grammars of a product, or a jackknife's folds."""

import shutil
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from parsekit.experiment.task import CHECKPOINTS, Task

Options = dict[str, Any]
_READING = ("input_format", "encoding", "skip_bad")
_ADAPTING = {"raw", "target", "sentence_weights"}  # with these, a product is trained as one task


def split(task: Task, kind: str, values: Options, remote: bool) -> tuple[list[Task], Task]:
    """The parts of a step, if it has any, and the task that ends it once they are done.

    On one machine a product is not split, since its grammars share the threads and the treebank.
    """
    if kind not in ("train", "jackknife"):
        return [], task
    options = {key.replace("-", "_"): value for key, value in values.items()}
    treebank = options.pop(kind)
    if kind == "train" and remote and options.get("grammars", 1) > 1 and not _ADAPTING & {*options}:
        arguments = [treebank, options, task.work / CHECKPOINTS]
        parts = _parts(task, "grammar", options["grammars"], arguments)
        parts = [replace(part, optional=True) for part in parts]
        return parts, replace(task, parts=tuple(part.target for part in parts))
    if kind == "jackknife" and _folds_can_be_joined(options):
        parts = _parts(task, "fold", options["folds"], [treebank, options])
        folders = tuple(part.target for part in parts)
        files = [folder / task.file for folder in folders]
        entry = f"{__name__}:concatenate"
        return parts, replace(task, entry=entry, arguments=files, threaded=False, parts=folders)
    return [], task


def _parts(task: Task, noun: str, count: int, arguments: list[Any]) -> list[Task]:
    return [
        replace(
            task,
            label=f"{task.label}, {noun} {number + 1} of {count}",
            name=f"parts/{task.name}/{noun}-{number + 1}",
            entry=f"{__name__}:train_{noun}",
            arguments=[number, *arguments],
            to_stdout=True,
            whole=task.target,
        )
        for number in range(count)
    ]


def _folds_can_be_joined(options: Options) -> bool:
    from parsekit.formats.table import FORMATS
    from parsekit.models import model_class

    model = model_class(options.get("type", "latent"))
    format = FORMATS[options.get("format") or model.output_format]
    plain = not (format.header or format.numbered or "constituents" in options)
    lists = hasattr(model, "nbest_all") or "nbest" not in options
    return plain and lists and hasattr(model, "parse_all") and 2 <= options["folds"] <= 1000


def train_grammar(
    member: int, treebank: list[str], options: Options, checkpoints: Path, jobs: int
) -> None:
    """Leave one grammar's cycles where the training of the whole product will resume from."""
    from parsekit.latent.model import GrammarModel
    from parsekit.models import model_class
    from parsekit.training import training_trees

    model = model_class(options.get("type", "latent"))
    assert issubclass(model, GrammarModel)
    format, encoding, skip_bad = map(options.get, _READING)
    trees: Any = training_trees(treebank, model, format, encoding, bool(skip_bad))
    settings = {key: options[key] for key in options.keys() & model.options}
    checkpoints.mkdir(parents=True, exist_ok=True)
    model.train_member(trees, member, jobs, checkpoints, **settings)


def train_fold(number: int, treebank: list[str], options: Options, jobs: int) -> None:
    """Print what `parsekit jackknife` prints for one fold."""
    from parsekit.formats import open_writer, write_nbest
    from parsekit.jackknifing import jackknife
    from parsekit.models import model_class

    format = options.pop("format", None) or model_class(options.get("type", "latent")).output_format
    results = jackknife(treebank, fold=number + 1, jobs=jobs, **options)
    if options.get("nbest"):
        for found in results:
            write_nbest(sys.stdout, found, format)
        return
    with open_writer(sys.stdout, format, annotation=False) as writer:
        for tree in results:
            writer.write(tree)


def concatenate(*files: Path) -> None:
    for file in files:
        with open(file, encoding="utf-8", newline="") as stream:
            shutil.copyfileobj(stream, sys.stdout)
