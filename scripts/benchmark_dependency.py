"""Train, time and score the dependency parsers beside UDPipe 1.

    python scripts/benchmark_dependency.py ../shared/data --keep ~/dependency

UDPipe is run if `ufal.udpipe` is installed; it needs hours on EWT. All parsers get gold tokens and
no tags. Times are the CPU time of the whole process, on one thread. --keep stores the models,
and a later run uses them and says so.
"""

import argparse
import json
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from timing import PARSEKIT, Targets, Usage, measure, note, score

UDPIPE = [sys.executable, Path(__file__).with_name("udpipe.py")]
SPLITS = {"latin": "test", "ewt": "dev"}


class Result(NamedTuple):
    scores: dict[str, float]
    speed: float
    training: Usage
    megabytes: float


def once(product: Path, command: Sequence[object], stdin: Path | None = None) -> Usage:
    """Run a command that makes the product, unless an earlier run has."""
    record = product.with_name(f"{product.name}.json")
    if record.exists():
        note(f"{product} is kept from an earlier run")
    else:
        record.write_text(json.dumps(measure(command, stdin)))
    return Usage(*json.loads(record.read_text()))


def words_alone(gold: Path, target: Path) -> Path:
    rows = [line.split("\t") for line in gold.read_text(encoding="utf-8").split("\n")]
    lines = ("\t".join(row[:2] + ["_"] * len(row[2:])) for row in rows)
    target.write_text("\n".join(lines), encoding="utf-8")
    return target


def run(parser: str, treebank: Path, folder: Path) -> Result:
    train, gold = treebank / "train.conllu", treebank / f"{SPLITS[treebank.name]}.conllu"
    model = folder / f"{treebank.name}-{parser}.model"
    words, parses = words_alone(gold, folder / "words"), model.with_suffix(".conllu")
    if parser == "udpipe":
        training = once(model, [*UDPIPE, "train", model], train)
        parsing = measure([*UDPIPE, "parse", model], words, parses)
    else:
        training = once(model, [*PARSEKIT, "train", train, "--type", parser, "-o", model, "-j1"])
        parsing = measure([*PARSEKIT, "parse", "-m", model, "-j1"], words, parses)
    scores = score(gold, parses)
    return Result(scores, scores["sentences"] / parsing.cpu, training, model.stat().st_size / 1e6)


def compare(treebank: Path, folder: Path, with_peer: bool, targets: Targets) -> None:
    name = f"{treebank.name}/{SPLITS[treebank.name]}"
    parsers = ["graph", "transition", *["udpipe"] * with_peer]
    results = {parser: run(parser, treebank, folder) for parser in parsers}
    print(f"\n| {name} | UAS | LAS | Non-projective F1 | UPOS | Sentences a second | Training |")
    print("|---" * 7 + "|")
    for parser, (scores, speed, training, _) in results.items():
        figures = " | ".join(f"{scores[key]:.2f}" for key in ("uas", "las", "disc_f1", "tagging"))
        print(f"| {parser} | {figures} | {speed:.0f} | {training.cpu:.0f} s |", flush=True)
    graph, transition, peer = results["graph"], results["transition"], results.get("udpipe")
    if peer:
        ratio = transition.speed / peer.speed
        targets.add(f"{name}: transition, times UDPipe's speed", ratio, "at least", 1)
        leads = {"graph": 1.5} if treebank.name == "ewt" else {"graph": 0, "transition": 0}
        for parser, lead in leads.items():
            gain = results[parser].scores["las"] - peer.scores["las"]
            targets.add(f"{name}: {parser}, LAS above UDPipe", gain, "at least", lead)
    if treebank.name != "ewt":
        return
    targets.add(f"{name}: graph, UAS", graph.scores["uas"], "at least", 86)
    targets.add(f"{name}: graph, LAS", graph.scores["las"], "at least", 83)
    behind = graph.scores["las"] - transition.scores["las"]
    targets.add(f"{name}: transition, LAS behind graph", behind, "at most", 1)
    targets.add(f"{name}: graph, sentences a second", graph.speed, "at least", 300)
    for parser, result in (("graph", graph), ("transition", transition)):
        targets.add(f"ewt/train: {parser}, minutes", result.training.cpu / 60, "under", 10)
        targets.add(f"ewt/train: {parser}, peak MB", round(result.training.peak_mb), "under", 2000)
        targets.add(f"ewt/train: {parser}, the model's MB", result.megabytes, "under", 50)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds ewt/ and latin/")
    parser.add_argument("--keep", type=Path, help="a folder for the models")
    parser.add_argument("--only", choices=SPLITS, help="run just this part")
    parser.add_argument("--no-udpipe", action="store_true", help="even if it is installed")
    options, targets = parser.parse_args(), Targets()
    with_peer = not options.no_udpipe and find_spec("ufal") is not None
    with TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in SPLITS:
            if options.only in (None, name):
                compare(options.data / name, folder, with_peer, targets)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
