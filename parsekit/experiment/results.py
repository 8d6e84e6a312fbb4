"""What a run has found, as plain data: the contents of results.json."""

import os
from pathlib import Path
from typing import Any

from parsekit import __version__
from parsekit.experiment.cache import Cache, defaults_of
from parsekit.experiment.grids import LEFT_OUT
from parsekit.experiment.kinds import KINDS, SCORES
from parsekit.experiment.runner import Failure
from parsekit.experiment.steps import File, Input, Step
from parsekit.experiment.store import FORMAT_VERSION, read_json

Results = dict[str, Any]
_TIMING = ("seconds", "cpu_seconds", "threads", "peak_mb", "finished")
_VERSIONS = ("parsekit", "python", "numpy", "system")


def gather(
    name: str, steps: list[Step], cache: Cache, failures: dict[Step, Failure], output: Path
) -> Results:
    tables: dict[str, list[dict[str, Any]]] = {}
    for step in steps:
        if step.result == SCORES and step not in failures:
            tables.setdefault(step.group, []).append(_row(step, cache))
    return {
        "format_version": FORMAT_VERSION,
        "experiment": name,
        "parsekit": __version__,
        "files": dict(cache.digests),
        "steps": {step.name: _step(step, cache, failures.get(step), output) for step in steps},
        "tables": tables,
    }


def _name(input: Input) -> str:
    return input.path if isinstance(input, File) else input.name


def _step(step: Step, cache: Cache, failure: Failure | None, output: Path) -> dict[str, Any]:
    record = cache.records.get(step, {})
    trained = {key.replace("_", "-"): one for key, one in record.get("model_settings", {}).items()}
    given = step.values(_name)
    facts = {"kind": step.kind, "settings": given | defaults_of(step) | trained | given}
    if failure:
        status = "failed" if failure.folder else "skipped"
        return facts | {"status": status, "error": failure.message}
    return facts | {
        "status": "done",
        "result": os.path.relpath(cache.path(step), output),
        "digest": record["digest"],
        "command": record["command"],
        "timing": {key: record[key] for key in _TIMING},
        "versions": {key: record[key] for key in _VERSIONS},
    }


def _row(step: Step, cache: Cache) -> dict[str, Any]:
    """A system is named by the step that was scored, and by the grids that the scoring adds."""
    scored: Input = step.settings["eval"]
    scores = read_json(Path(cache.path(step)))
    known = scored.axes if isinstance(scored, Step) else {}
    axes = known | {key: label for key, label in step.axes.items() if key not in (*known, "eval")}
    system = _system(scored)
    makers = _makers(scored)
    seconds = sum(cache.records[maker]["cpu_seconds"] for maker in makers or ())
    baseline = step.settings.get("compare")
    return {
        "name": _spelt(system, axes),
        "step": step.name,
        "system": system,
        "axes": axes,
        "baseline": baseline and _spelt(_system(baseline), getattr(baseline, "axes", {})),
        "is_baseline": baseline == scored,
        "scores": scores,
        "figures": _figures(scored, cache),
        "speed": scores["sentences"] / seconds if seconds else None,
    }


def _figures(scored: Input, cache: Cache) -> dict[str, float]:
    """Those of the step that made some parses, and of its model if it has just one."""
    if not isinstance(scored, Step):
        return {}
    model = scored.settings.get("model")
    of_model = cache.records[model]["figures"] if isinstance(model, Step) else {}
    return {**of_model, **cache.records[scored]["figures"]}


def _system(input: Input) -> str:
    return input.group if isinstance(input, Step) else os.path.basename(input.path)


def _spelt(system: str, axes: dict[str, str]) -> str:
    given = (f"{axis}={label}" for axis, label in axes.items() if label != LEFT_OUT)
    return " ".join([system, *given])


def _makers(parses: Input) -> set[Step] | None:
    """The steps that new sentences would go through to give these parses. None if unknown."""
    if isinstance(parses, File) or KINDS[parses.kind].trains:
        return None
    sources: list[Input] = [step for step in parses.needs() if step.result.holds_trees]
    if KINDS[parses.kind].parses(parses.settings):
        sources = [source for source in sources if source not in parses.subjects]
    else:
        sources += parses.subjects
    makers = {parses}
    for found in map(_makers, sources):
        if found is None:
            return None
        makers |= found
    return makers
