"""Time the products and combinations of configs/dual-decomposition.yaml, and test their posteriors.

    parsekit run configs/dual-decomposition.yaml
    python scripts/benchmark_combine.py data runs/dual-decomposition

Speed is measured on a sample of dev, as the CPU time of the command on one thread, less its
start-up. Beside Berkeley, it is the whole process on all of dev.
"""

import argparse
import statistics
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from berkeley import Berkeley, Treebank
from timing import PARSEKIT, Targets, measure, model_of

import parsekit
from parsekit.combine import Combination
from parsekit.forest.parser import Parser
from parsekit.metrics import differences
from parsekit.parallel import ordered_map
from parsekit.trees import Tree
from parsekit.trees.punctuation import is_punctuation

MODELS = ("right", "left", "func-right", "func-left")


class Setting(NamedTuple):
    models: list[str]
    grammars: int | None = None
    nbest: int | None = None

    def command(self, paths: dict[str, Path]) -> list[str]:
        words = [*PARSEKIT, *(["combine", "--dd"] if self.models[1:] else ["parse"])]
        words += [f"--model={paths[name]}" for name in self.models]
        words += [f"--grammars={self.grammars}"] if self.grammars else []
        return words + ([f"--nbest={self.nbest}"] if self.nbest else [])


SINGLE, PRODUCT, LISTS = (
    "No Func Right, one grammar",
    "No Func Right",
    "No Func Right, 50 best",
)
SETTINGS = {
    SINGLE: Setting(["right"], grammars=1),
    PRODUCT: Setting(["right"]),
    "No Func Left": Setting(["left"]),
    "Func Right": Setting(["func-right"]),
    "Func Left": Setting(["func-left"]),
    "DD Right Bin": Setting(["func-right", "right"]),
    "DD Left Bin": Setting(["func-left", "left"]),
    "DD Func": Setting(["func-right", "func-left"]),
    "DD No Func": Setting(["right", "left"]),
    "DD3": Setting(["func-right", "right", "left"]),
    "DD4": Setting(["func-right", "right", "left", "func-left"]),
    LISTS: Setting(["right"], nbest=50),
}
BINS = (0.5, 0.7, 0.9, 0.99, 1.0)  # their upper ends


@dataclass
class Calibration:
    """What was predicted beside what came true: for phrases, and for the F1 of sentences."""

    phrases: list[tuple[float, float]] = field(default_factory=list)
    sentences: list[tuple[float, float]] = field(default_factory=list)

    def add(self, gold: Tree, tree: Tree) -> None:
        found = differences(gold, tree)
        wrong = {id(node) for node in found.wrong}
        self.sentences.append((tree.meta["confidence"], found.f1 / 100))
        for node in tree.preorder()[1:]:
            if node.children and not all(map(is_punctuation, node.leaves())):
                self.phrases.append((node.meta["posterior"], id(node) not in wrong))

    def show(self, name: str) -> None:
        for kind, pairs in (("Posterior", self.phrases), ("Confidence", self.sentences)):
            bins = defaultdict(list)
            for pair in pairs:
                bins[next(end for end in BINS if pair[0] <= end)].append(pair)
            print(f"\n| {kind} of {name} | Share | Predicted | Found |\n|---|---|---|---|")
            error = 0.0
            for end, group in sorted(bins.items()):
                predicted, found = map(statistics.fmean, zip(*group, strict=True))
                share = len(group) / len(pairs)
                error += share * abs(predicted - found)
                print(f"| up to {end:g} | {share:.0%} | {predicted:.3f} | {found:.3f} |")
            correlation = statistics.correlation(*zip(*pairs, strict=True))
            print(f"expected calibration error {error:.3f}, correlation {correlation:.2f}")


def speeds_of(paths: dict[str, Path], sample: list[Tree], scratch: Path) -> dict[str, float]:
    """Sentences a second."""
    tokens, word = scratch / "tokens", scratch / "word"
    parsekit.write_trees(sample, tokens, "tokens")
    word.write_text("Yes\n")

    def speed(setting: Setting) -> float:
        command = [*setting.command(paths), "--input=tokens", "-j1"]
        return len(sample) / (measure(command, tokens).cpu - measure(command, word).cpu)

    return dict(zip(SETTINGS, ordered_map(speed, SETTINGS.values(), None), strict=True))


def calibrate(name: str, parser: Parser, gold: list[Tree]) -> None:
    calibration = Calibration()
    for pair in zip(gold, parser.parse_all(gold, posteriors=True), strict=True):
        calibration.add(*pair)
    calibration.show(name)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds craft/")
    parser.add_argument("run", type=Path, help="the experiment's output folder")
    parser.add_argument("--every", type=int, default=8, help="time every Nth sentence")
    peer = parser.add_mutually_exclusive_group()
    peer.add_argument("--berkeley", type=Path, nargs=2, metavar=("JAR", "GRAMMAR"))
    peer.add_argument("--berkeley-seconds", type=float, help="its CPU time for the whole dev set")
    return parser.parse_args()


def berkeley_seconds(options: argparse.Namespace, scratch: Path) -> float | None:
    if options.berkeley is None:
        return options.berkeley_seconds
    jar, grammar = options.berkeley
    treebank = Treebank.prepare(options.data, "craft", 0, scratch)
    return Berkeley(jar, scratch).parse(treebank, grammar)[1]


def main() -> None:
    options, targets = read_options(), Targets()
    paths = {name: model_of(options.run, name) for name in MODELS}
    dev = options.data / "craft/dev.mrg"
    gold = list(parsekit.read_trees(dev))
    with TemporaryDirectory() as folder:
        speeds = speeds_of(paths, gold[:: options.every], Path(folder))
        print("| Setting | Sentences a second |\n|---|---|")
        for name, speed in speeds.items():
            print(f"| {name} | {speed:.0f} |", flush=True)
        if peer := berkeley_seconds(options, Path(folder)):
            ours = measure([*SETTINGS["DD3"].command(paths), dev]).cpu
            targets.add("DD3: times Berkeley's speed", peer / ours, "at least", 1)
    dd3 = Combination([parsekit.load(paths[name]) for name in SETTINGS["DD3"].models])
    calibrate(PRODUCT, parsekit.load(paths["right"]), gold)
    calibrate("DD3", dd3, gold)
    speed, search = speeds[PRODUCT], dd3.tally.search_time / (len(gold) / speeds["DD3"])
    targets.add("product: times one grammar's time", speeds[SINGLE] / speed, "at most", 3.5)
    targets.add("DD3: the search, percent of the time", 100 * search, "under", 15)
    targets.add("50-best: times the time", speed / speeds[LISTS], "under", 1.5)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
