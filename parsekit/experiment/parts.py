"""Cut a step into tasks that can run apart: the grammars of a product, or a jackknife's folds."""

import logging
import shutil
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from parsekit.experiment.task import CHECKPOINTS, Task

log = logging.getLogger("parsekit")

Options = dict[str, Any]
_READING = ("input_format", "encoding", "skip_bad")


def split(task: Task, kind: str, values: Options, remote: bool) -> tuple[list[Task], Task]:
    """The parts of a step, if it has any, and the task that ends it once they are done.

    On one machine a product is not split, since its grammars share the threads and the treebank.
    """
    if kind not in ("train", "jackknife"):
        return [], task
    options = {key.replace("-", "_"): value for key, value in values.items()}
    treebank = options.pop(kind)
    if kind == "train" and remote and options.get("grammars", 1) > 1:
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


def _read(treebank: list[str], options: Options) -> tuple[Any, list[Any]]:
    from parsekit.models import model_class, training_trees

    model = model_class(options.get("type", "latent"))
    format, encoding, skip_bad = map(options.get, _READING)
    return model, list(training_trees(treebank, model, format, encoding, bool(skip_bad)))


def train_grammar(
    member: int, treebank: list[str], options: Options, checkpoints: Path, jobs: int
) -> None:
    """Leave one grammar's cycles where the training of the whole product will resume from."""
    from parsekit import __version__
    from parsekit.latent.checkpoints import Checkpoints
    from parsekit.latent.corpus import Corpus
    from parsekit.latent.lexicon import Entries
    from parsekit.latent.split_merge import Recipe, SplitMerge
    from parsekit.latent.training import _Product

    model, trees = _read(treebank, options)
    settings = model.settings_class(**{key: options[key] for key in model.options & options.keys()})
    corpus = Corpus.of(tree for tree in map(settings.transform, trees) if tree is not None)
    del trees
    trainer = SplitMerge(corpus, *Entries.of(corpus), Recipe())
    checkpoints.mkdir(parents=True, exist_ok=True)
    saved = Checkpoints(checkpoints, f"{__version__} {corpus.fingerprint()} {trainer.recipe}")
    product = _Product(trainer, settings, jobs, saved)
    product.jobs_each = jobs
    for cycle in range(1, settings.cycles + 1):
        product._advance_member(cycle, lambda: None, member)


def train_fold(number: int, treebank: list[str], options: Options, jobs: int) -> None:
    """Print what `parsekit jackknife` prints for one fold."""
    from parsekit.errors import ParsekitError
    from parsekit.formats import NBest, open_writer, write_nbest
    from parsekit.formats.sentences import sentence_of
    from parsekit.learn.folds import fold_slices, without
    from parsekit.models import train

    kind, trees = _read(treebank, options)
    folds, nbest = options.pop("folds"), options.pop("nbest", None)
    format = options.pop("format", None) or kind.output_format
    if len(trees) < folds:
        raise ParsekitError(f"{folds} folds need as many trees, not {len(trees)}", treebank[0])
    log.info("fold %d of %d", number + 1, folds)
    fold = fold_slices(len(trees), folds)[number]
    model = train(without(trees, fold), jobs=jobs, **options)
    sentences = list(map(sentence_of, trees[fold]))
    if nbest:
        lists = zip(sentences, model.nbest_all(sentences, nbest, jobs), strict=True)
        for place, (sentence, parses) in enumerate(lists, fold.start + 1):
            write_nbest(sys.stdout, NBest(sentence.id or str(place), parses), format)
        return
    with open_writer(sys.stdout, format, annotation=False) as writer:
        for tree in model.parse_all(sentences, jobs):
            writer.write(tree)


def concatenate(*files: Path) -> None:
    for file in files:
        with open(file, encoding="utf-8", newline="") as stream:
            shutil.copyfileobj(stream, sys.stdout)
