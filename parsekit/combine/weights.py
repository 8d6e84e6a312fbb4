"""How much each parser's vote counts, and the YAML file that says so."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from parsekit.errors import StrPath, UsageError
from parsekit.formats.files import atomic_write

FORMAT_VERSION = 1
SCALE = 1.0

LIMITS = {"prior": (0, 1e6), "scale": (0, 1e3), "threshold": (0, 1), "penalty": (-10, 10)}

_HEADER = """\
# Weights for `parsekit combine --weights`. Give the parsers' files in this order.
#   prior      a parser's share of the votes
#   scale      multiplies its log scores: 0 spreads its share evenly over an n-best list
#   threshold  for --constituents: the share of the votes that a constituent must exceed
#   penalty    for --productions: is taken from each production's votes
"""


@dataclass(frozen=True)
class Weights:
    priors: tuple[float, ...] = ()  # of each parser; by default all equal
    scales: tuple[float, ...] = ()
    threshold: float = 0.45
    penalty: float = 0.25
    files: tuple[str, ...] = field(default=(), compare=False)  # that they were tuned on
    f1: dict[str, float] = field(default_factory=dict, compare=False)  # there, by method

    def __post_init__(self) -> None:
        values = {"prior": self.priors, "scale": self.scales}
        values |= {"threshold": (self.threshold,), "penalty": (self.penalty,)}
        for name, (least, most) in LIMITS.items():
            if not all(least <= value <= most for value in values[name]):
                raise UsageError(f"a {name} must be a number from {least} to {most:g}")

    def of(self, parsers: int) -> "Weights":
        """With the defaults filled in for so many parsers."""
        for given in (self.priors, self.scales):
            if given and len(given) != parsers:
                raise UsageError(f"the weights are for {len(given)} parsers, not for {parsers}")
        priors, scales = self.priors or (1.0,) * parsers, self.scales or (SCALE,) * parsers
        return replace(self, priors=priors, scales=scales)

    def __str__(self) -> str:
        import yaml

        full = self.of(len(self.priors or self.scales))
        parsers: list[dict[str, Any]] = [
            {"prior": float(prior), "scale": float(scale)}
            for prior, scale in zip(full.priors, full.scales, strict=True)
        ]
        for parser, file in zip(parsers, self.files, strict=False):
            parser["tuned-on"] = file
        content = {"format-version": FORMAT_VERSION, "parsers": parsers}
        content |= {"threshold": float(self.threshold), "penalty": float(self.penalty)}
        content |= {"f1-when-tuned": self.f1} if self.f1 else {}
        style: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": math.inf}
        return _HEADER + str(yaml.safe_dump(content, default_flow_style=None, **style))

    def save(self, path: StrPath) -> None:
        with atomic_write(path) as stream:
            stream.write(str(self))


def read_weights(path: StrPath) -> Weights:
    from parsekit.formats.document import Node, read_document

    def number(owner: Node, key: str, default: float) -> float:
        if (node := owner.entries().get(key)) is None:
            return default
        least, most = LIMITS[key]
        with suppress(ValueError):
            if least <= (value := float(node.text())) <= most:
                return value
        raise node.place.error(f"a {key} must be a number from {least} to {most:g}")

    root = read_document(os.fspath(path))
    entries = root.entries()
    if (version := entries.get("format-version")) and version.text() != str(FORMAT_VERSION):
        message = f"these weights have format version {version.text()}: upgrade parsekit"
        raise version.place.error(message)
    root.check_keys(("format-version", "parsers", "threshold", "penalty", "f1-when-tuned"))
    parsers = entries["parsers"].items() if "parsers" in entries else []
    for parser in parsers:
        parser.check_keys(("prior", "scale", "tuned-on"))
    return Weights(
        tuple(number(parser, "prior", 1) for parser in parsers),
        tuple(number(parser, "scale", SCALE) for parser in parsers),
        number(root, "threshold", Weights.threshold),
        number(root, "penalty", Weights.penalty),
    )
