"""One self-contained HTML page of an experiment's results."""

import heapq
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from parsekit import views
from parsekit.experiment.charts import Interval, Row, charts_of
from parsekit.experiment.tables import Table, score_table, step_table
from parsekit.metrics import Scores, evaluate
from parsekit.metrics.evaluation import SEED
from parsekit.metrics.scores import CONFIDENCE
from parsekit.metrics.significance import RESAMPLES
from parsekit.trees.conversion import overt_words
from parsekit.trees.draw import svg
from parsekit.trees.draw.labels import printable
from parsekit.views.comparison import compare
from parsekit.views.exhibits import Exhibit

WORST = 10  # sentences, of each table's best system
LABELS = 25
_SIGNIFICANT = 0.05
_READING = ("parameters", "input-format", "encoding", "skip-bad")

Scoring = Mapping[str, Any]  # the keys of an eval step, with paths for its inputs


def print_page(results: Mapping[str, Any], scorings: Mapping[str, Scoring]) -> None:
    folders = [Path(__file__).parent, Path(views.__file__).parent]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"printable": printable, "draw": svg.draw_svg}
    sections = [_section(title, rows, scorings) for title, rows in results["tables"].items()]
    steps = step_table(results["steps"])
    template = environment.get_template("page.html.jinja")
    print(template.render(results=results, sections=sections, steps=steps, level=_SIGNIFICANT))


def _section(title: str, rows: Sequence[Row], scorings: Mapping[str, Scoring]) -> dict[str, Any]:
    metric = "LAS" if all("las" in row["scores"] for row in rows) else "F1"
    intervals = [interval_of(_evaluate(scorings[row["step"]])) for row in rows]
    best = max(rows, key=lambda row: row["scores"]["f1"])
    return {
        "title": title,
        "metric": metric,
        "scores": _with_intervals(score_table(title, rows), rows, intervals, metric),
        "charts": charts_of(rows, intervals, metric),
        "labels": _breakdown(rows, "label", "gold", LABELS),
        "lengths": _breakdown(rows, "length", "sentences"),
        "signatures": list(dict.fromkeys(row["scores"]["signature"] for row in rows)),
        "best": best["name"],
        "worst": _worst(scorings[best["step"]]),
    }


def _evaluate(scoring: Scoring) -> Scores:
    given = {
        key.replace("-", "_"): scoring[key] for key in scoring.keys() & {*_READING, "max-length"}
    }
    return evaluate(scoring["gold"], scoring["eval"], **given)


def interval_of(scores: Scores) -> Interval:
    """The bootstrap interval of F1 over sentences (Efron and Tibshirani 1993)."""
    if not scores.rows:
        return 0, 0
    terms = np.array([(200 * row.matched, row.gold + row.test) for row in scores.rows])
    random, size = np.random.default_rng(SEED), len(terms)
    draws = (
        np.bincount(random.integers(size, size=size), minlength=size) for _ in range(RESAMPLES)
    )
    sums = np.array([weights @ terms for weights in draws])
    tail = (100 - CONFIDENCE) / 2
    low, high = np.percentile(sums[:, 0] / sums[:, 1].clip(min=1), [tail, 100 - tail])
    return float(low), float(high)


def _with_intervals(
    table: Table, rows: Sequence[Row], intervals: Sequence[Interval], metric: str
) -> Table:
    def insert(after: str, cells: list[str]) -> None:
        place = table.header.index(after) + 1
        for row, cell in zip([table.header, *table.rows], ["Interval", *cells], strict=True):
            row.insert(place, cell)

    insert(metric, ["{:.1f} to {:.1f}".format(*interval) for interval in intervals])
    if "Gain" in table.header:
        tests = [None if row["is_baseline"] else row["scores"].get("comparison") for row in rows]
        insert("Gain", ["{:+.2f} to {:+.2f}".format(*t["interval"]) if t else "" for t in tests])
    return table


def _breakdown(rows: Sequence[Row], by: str, count: str, most: int | None = None) -> Table:
    """A row for each label or band of lengths, and a column for each system."""
    parts = [row["scores"][f"by_{by}"] for row in rows]
    counts = {name: one[count] for part in reversed(parts) for name, one in part.items()}
    names = list(dict.fromkeys(name for part in parts for name in part))
    cells = [
        [
            name or "(any)",
            f"{counts[name]:,}",
            *(f"{p[name]['f1']:.1f}" if name in p else "" for p in parts),
        ]
        for name in names[:most]
    ]
    note = f"The {most} commonest of {len(names)} labels" if len(names) > len(cells) else ""
    return Table(by, note, [by.title(), count.title(), *(row["name"] for row in rows)], cells)


def _worst(scoring: Scoring) -> list[Exhibit]:
    parameters, format, encoding, skip_bad = map(scoring.get, _READING)
    compared = compare(
        scoring["gold"], scoring["eval"], parameters, encoding, format, bool(skip_bad)
    )
    limit = scoring.get("max-length", np.inf)
    wrong = (
        one for one in compared if one.errors and len(overt_words(one.views[-1].tree)) <= limit
    )
    return heapq.nsmallest(WORST, wrong, key=lambda exhibit: (exhibit.f1, -exhibit.errors))
