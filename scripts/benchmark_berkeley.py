"""Train and parse beside the Berkeley Parser 1.7, and show each target with what was measured.

    python scripts/benchmark_berkeley.py berkeleyParser.jar ../shared/data --keep ~/berkeley

Both sides get the same trees, cycles and tokens, and one thread. Times are the CPU time of the
whole process, except where they are called wall time. Berkeley needs about an hour on CRAFT, so
--keep stores its grammars, parses and times, and a later run uses them and says so.
"""

import argparse
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from berkeley import Berkeley, Treebank
from timing import PARSEKIT, Targets, measure, median, note, score

CYCLES = {"sequoia": 4, "craft": 5}
FIRST_SENTENCE = b"The committee didn't approve the (revised) plan.\n"


@dataclass(frozen=True)
class Run:
    """One parser on one treebank."""

    training: float  # seconds
    parsing: float
    scores: dict[str, float]


def compare(treebank: Treebank, peer: Run, runs: int, targets: Targets) -> None:
    name = treebank.name
    model, parses = (treebank.gold.with_suffix(suffix) for suffix in (".model", ".parsed"))
    train = [*PARSEKIT, "train", treebank.train, "-o", model, "--cycles", treebank.cycles]
    parse = [*PARSEKIT, "parse", treebank.tokens, "-m", model, "--input", "tokens"]
    training = measure([*train, "-j", 1])
    one, two, apart = [], [], []
    for _ in range(runs):  # in turn, so that a busy moment hits both alike
        one.append(measure([*parse, "-j", 1], stdout=parses))
        two.append(measure([*parse, "-j", 2]))
        with ThreadPoolExecutor(2) as pool:  # what the machine's two cores give at best
            apart += pool.map(measure, [[*parse, "-j", 1]] * 2)
    ours = Run(training.cpu, median(one).cpu, score(treebank.gold, parses))
    for parser, run in (("Berkeley", peer), ("parsekit", ours)):
        note(
            f"{parser}: training {run.training:.1f} s, parsing {run.parsing:.2f} s"
            f" ({run.scores['sentences'] / run.parsing:.1f} sentences a second),"
            f" F1 {run.scores['f1']:.2f}, {run.scores['failed']} failed"
        )
    training_ratio, parsing_ratio = peer.training / ours.training, peer.parsing / ours.parsing
    note(f"parsekit trains {training_ratio:.1f} and parses {parsing_ratio:.1f} times as fast")
    gain = ours.scores["f1"] - peer.scores["f1"]
    targets.add(f"{name}/dev: F1 above Berkeley's", gain, "at least", 1.0)
    targets.add(f"{name}/dev: failed sentences", ours.scores["failed"], "at most", 0)
    if name != "craft":
        return
    speedup, peak = median(one).wall / median(two).wall, max(run.peak_mb for run in one + two)
    note(
        f"two separate processes do {2 * median(one).wall / median(apart).wall:.2f} times the work"
    )
    targets.add("craft/dev: parsing, times Berkeley's speed", parsing_ratio, "at least", 60)
    targets.add("craft/train: training, times Berkeley's speed", training_ratio, "at least", 30)
    targets.add("craft/dev: two threads against one, wall time", speedup, "at least", 1.8)
    targets.add("craft/dev: peak MB to parse", round(peak), "under", 500)
    targets.add("craft/train: peak MB to train", round(training.peak_mb), "under", 1500)


def seconds_to_first_tree() -> float:
    start = time.perf_counter()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*PARSEKIT, "parse"], bufsize=0, **pipes) as process:
        process.stdin.write(FIRST_SENTENCE)
        if not process.stdout.readline().startswith(b"(ROOT"):
            raise SystemExit("the bundled model gave no tree")
        return time.perf_counter() - start


def check_bundled(data: Path, scratch: Path, targets: Targets) -> None:
    gold, parses = data / "masc/dev.mrg", scratch / "masc.parsed"
    usage = measure([*PARSEKIT, "parse", gold, "-j", 1], stdout=parses)
    scores = score(gold, parses)
    note(f"masc/dev: {scores['sentences'] / usage.cpu:.1f} sentences a second")
    targets.add("masc/dev: F1 of en", scores["f1"], "at least", 82)
    first = statistics.median(seconds_to_first_tree() for _ in range(9))
    targets.add("en: seconds to the first tree, wall time", first, "under", 0.5)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jar", type=Path, help="the Berkeley Parser")
    parser.add_argument("data", type=Path, help="the folder that holds craft/, masc/ and sequoia/")
    parser.add_argument("--keep", type=Path, help="a folder for Berkeley's results")
    parser.add_argument("--grammar", type=Path, help="Berkeley's grammar of craft/train")
    parser.add_argument("--training-seconds", type=float, help="the CPU time that --grammar took")
    parser.add_argument("--only", choices=[*CYCLES, "en"], help="run just this part")
    parser.add_argument("--cycles", type=int, help=f"for both parsers ({CYCLES})")
    parser.add_argument("--runs", type=int, default=3, help="of our parser; the median counts")
    options = parser.parse_args()
    if (options.grammar is None) != (options.training_seconds is None):
        parser.error("--grammar and --training-seconds go together")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    for path in (options.jar, options.data, options.grammar):
        if path and not path.exists():
            parser.error(f"{path} does not exist")
    return options


def main() -> None:
    options, targets = read_options(), Targets()
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        berkeley = Berkeley(options.jar, options.keep or scratch)
        berkeley.folder.mkdir(parents=True, exist_ok=True)
        for name, cycles in CYCLES.items():
            if options.only not in (None, name):
                continue
            treebank = Treebank.prepare(options.data, name, options.cycles or cycles, scratch)
            print(f"{name}, {treebank.cycles} cycles", flush=True)
            if name == "craft" and options.grammar:
                grammar, training = options.grammar, options.training_seconds
                note(f"Berkeley's training is not run: its time is as given for {grammar}")
            else:
                grammar, training = berkeley.train(treebank)
            parses, parsing = berkeley.parse(treebank, grammar)
            peer = Run(training, parsing, score(treebank.gold, parses))
            compare(treebank, peer, options.runs, targets)
        if options.only in (None, "en"):
            print("en", flush=True)
            check_bundled(options.data, scratch, targets)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
