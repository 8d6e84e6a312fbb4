"""The charts of a report, as SVG to put into a page."""

import io
import re
import statistics
import warnings
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from parsekit.trees.draw.labels import printable

Row = Mapping[str, Any]
Interval = tuple[float, float]

MOST_LINES = 16
_RARE = 0.005  # a band of lengths with a smaller share of the sentences would only add noise
# Okabe and Ito's colours, which readers who are colour-blind can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "osD^v"
_STYLE: Any = {
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "parsekit",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e6e9ed",
    "legend.frameon": False,
}


class Chart(NamedTuple):
    caption: str
    svg: str


def charts_of(rows: Sequence[Row], intervals: Sequence[Interval], metric: str) -> list[Chart]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the reader's browser has the fonts
        return [
            _intervals(rows, intervals, metric),
            *_speeds(rows, metric),
            *_curves(rows, metric),
            _lengths(rows, metric),
        ]


def _axes(x: str, y: str, height: float = 2.8) -> Any:
    axes = Figure(figsize=(4.6, height)).add_subplot()
    axes.set(xlabel=x, ylabel=y)
    return axes


def _chart(caption: str, axes: Any) -> Chart:
    stream = io.StringIO()
    blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    axes.figure.savefig(stream, format="svg", bbox_inches="tight", metadata=blank)
    text = stream.getvalue()
    return Chart(caption, text[text.index("<svg") :])


def _plot(axes: Any, lines: Mapping[str, Mapping[Any, float]], caption: str) -> Chart:
    """A line through each series of points, and a legend."""
    shown = list(lines.items())[:MOST_LINES]
    drawn = [
        axes.plot(list(points), list(points.values()), color=colour, marker=marker, markersize=4)[0]
        for (_, points), colour, marker in zip(shown, cycle(_COLOURS), cycle(_MARKERS))
    ]
    names = [printable(name) for name, _ in shown]
    axes.legend(drawn, names, loc="upper left", bbox_to_anchor=(1.01, 1))
    return _chart(caption + f", for the first {MOST_LINES}" * (len(lines) > MOST_LINES), axes)


def _intervals(rows: Sequence[Row], intervals: Sequence[Interval], metric: str) -> Chart:
    axes = _axes(metric, "", 0.5 + 0.26 * len(rows))
    for place, (row, interval) in enumerate(zip(rows, intervals, strict=True)):
        colour = "#8c959f" if row["is_baseline"] else "#1b1f24"
        axes.plot(interval, [place, place], color=colour)
        axes.plot(row["scores"]["f1"], place, "o", color=colour, markersize=4)
    names = [printable(row["name"]) + " (baseline)" * row["is_baseline"] for row in rows]
    axes.set_yticks(range(len(rows)), names)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    return _chart(f"{metric} with its 95% interval", axes)


def _speeds(rows: Sequence[Row], metric: str) -> Iterator[Chart]:
    points = {row["name"]: {row["speed"]: row["scores"]["f1"]} for row in rows if row["speed"]}
    if points:
        axes = _axes("Sentences a CPU second", metric)
        speeds = [speed for one in points.values() for speed in one]
        if max(speeds) > 10 * min(speeds):
            axes.set_xscale("log")
            axes.xaxis.set(
                major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter()
            )
            axes.xaxis.set_major_formatter("{x:g}")
        yield _plot(axes, points, f"{metric} against speed")


def _curves(rows: Sequence[Row], metric: str) -> Iterator[Chart]:
    """One chart for each grid of numbers. Along any other grid, seeds are averaged."""
    for axis in dict.fromkeys(axis for row in rows for axis in row["axes"]):
        found: dict[str, dict[float, list[float]]] = {}
        for row in rows:
            if re.fullmatch(r"-?\d+(\.\d*)?(e-?\d+)?", label := row["axes"].get(axis, "")):
                rest = (f"{k}={v}" for k, v in row["axes"].items() if k not in (axis, "seed"))
                line = found.setdefault(" ".join([row["system"], *rest]), {})
                line.setdefault(float(label), []).append(row["scores"]["f1"])
        values = sorted({value for line in found.values() for value in line})
        if len(values) > 1:
            axes = _axes(axis, metric)
            if len(values) <= 10:
                axes.set_xticks(values, [f"{value:g}" for value in values])
            means = {
                name: {value: statistics.fmean(line[value]) for value in sorted(line)}
                for name, line in found.items()
            }
            averaged = any(len(scores) > 1 for line in found.values() for scores in line.values())
            yield _plot(axes, means, f"{metric} by {axis}" + ", the mean over seeds" * averaged)


def _lengths(rows: Sequence[Row], metric: str) -> Chart:
    def middle(band: str) -> float:
        return statistics.fmean(map(int, band.split("-")))

    def points(scores: Row) -> dict[float, float]:
        least = _RARE * scores["sentences"]
        bands = scores["by_length"].items()
        return {middle(band): one["f1"] for band, one in bands if one["sentences"] >= least}

    lines = {row["name"]: points(row["scores"]) for row in rows}
    return _plot(_axes("Words in the sentence", metric), lines, f"{metric} by length")
