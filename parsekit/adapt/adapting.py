"""Train a model on a treebank and raw text."""

import logging
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from parsekit.adapt.self_training import given_teacher, label, teacher_settings
from parsekit.adapt.settings import Adaptation
from parsekit.adapt.text import RawText
from parsekit.errors import ParsekitError, UsageError
from parsekit.formats.reading import AnyTree
from parsekit.formats.sentence_weights import weight_of, with_weight
from parsekit.formats.sentences import sentence_of
from parsekit.latent.model import GrammarModel
from parsekit.learn.model import Model

log = logging.getLogger("parsekit")


def train_adapted(
    model: type[Model],
    settings: dict[str, Any],
    adaptation: Adaptation,
    trees: Iterable[AnyTree],
    dev: list[AnyTree] | None,
    jobs: int | None,
    checkpoints: Path | None,
    encoding: str | None,
) -> Any:
    """All files are read before the first training, so that a mistake shows at once."""
    own = model.settings_for(settings) if issubclass(model, GrammarModel) else None
    if adaptation.lexicon_only and not (own and own.cycles):
        raise UsageError("lexicon-only estimates latent states, so it needs at least one cycle")
    teacher = None
    if adaptation.teacher:
        teacher = given_teacher(adaptation.teacher, model, bool(own and own.functions))
    raw, target = (
        RawText(paths, adaptation.raw_input, encoding).sample(adaptation.raw_sentences)
        if paths
        else []
        for paths in (adaptation.raw, adaptation.target)
    )
    gold = _favouring(list(trees), target) if target else list(trees)

    def fit(trees: list[AnyTree], settings: dict[str, Any]) -> Any:
        return model.train(trees, dev, jobs, checkpoints, **settings)

    if not raw:
        return fit(gold, settings)
    if adaptation.lexicon_only:
        from parsekit.adapt.lexical_em import reestimate_lexicon

        student: Any = reestimate_lexicon(fit(gold, settings), raw, jobs)
        student.record["data"] |= {"raw sentences": len(raw)}
        return student
    if teacher is None:
        log.info("training the teacher")
        teacher = fit(gold, teacher_settings(model, settings))
    labelled = label(teacher, raw, adaptation.keep, jobs)
    del teacher
    log.info("training the student, with %d of %d parses of the raw text", len(labelled), len(raw))
    student = fit(gold + [with_weight(one, adaptation.raw_weight) for one in labelled], settings)
    student.record["data"] |= {"model-labelled sentences": len(labelled)}
    return student


def _favouring(trees: list[AnyTree], target: list[list[str]]) -> list[AnyTree]:
    from parsekit.adapt.resemblance import resemblance

    if not trees:
        raise ParsekitError("the treebank is empty")
    shares = resemblance([sentence_of(tree).words for tree in trees], target).tolist()
    log.info("sentence weights: from %.2f to %.2f", min(shares), max(shares))
    pairs = zip(trees, shares, strict=True)
    return [with_weight(tree, weight_of(tree) * share) for tree, share in pairs]
