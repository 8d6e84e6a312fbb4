"""Time surprisal and parsing under brackets with `en` on MASC, and measure their errors.

    python scripts/benchmark_generative.py data

Times are the CPU time of the whole process on one thread.
"""

import argparse
import csv
import random
import re
import statistics
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import PARSEKIT, Targets, measure, median, note, output_of, score

import parsekit


def bits(table: Path) -> dict[tuple[str, str], float]:
    with open(table, encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {(row["sentence"], row["position"]): float(row["surprisal"]) for row in rows}


def surprisal(gold: Path, step: int, scratch: Path, targets: Targets) -> None:
    trees, sample, table = list(parsekit.read_trees(gold)), scratch / "sample", scratch / "table"
    parsekit.write_trees(trees[::step], sample)
    for name, flags in {"en": [], "its first grammar": ["--grammars", 1]}.items():
        command = [*PARSEKIT, "surprisal", "-j", 1, *flags]
        seconds = measure([*command, gold], stdout=table).cpu
        speed = (len(bits(table)) - len(trees)) / seconds
        measure([*command, sample], stdout=table)
        narrow = bits(table)
        seconds = measure([*command, "--exact", sample], stdout=table).cpu
        errors = sorted(abs(value - narrow[key]) for key, value in bits(table).items())
        note(
            f"{name}: exact, {len(errors) / seconds:.0f} words a second; of {len(errors):,} errors,"
            f" 99% are under {errors[len(errors) * 99 // 100]:.2f} bits, the worst {errors[-1]:.2f}"
        )
        targets.add(f"{name}: words a second", speed, "at least", 2000)
        targets.add(f"{name}: mean error, millibits", 1000 * statistics.mean(errors), "at most", 50)


def bracketed(node: parsekit.Tree, share: float, rng: random.Random) -> str:
    """The words, with about this share of the phrases."""
    if node.word is not None:
        return re.sub(r"[][()/\\]", r"\\\g<0>", node.word)
    inside = " ".join(bracketed(child, share, rng) for child in node.children)
    return f"({node.label} {inside} )" if node.label != "ROOT" and rng.random() < share else inside


def brackets(gold: Path, scratch: Path, targets: Targets) -> None:
    plain, lines, parses = scratch / "plain", scratch / "lines", scratch / "parses"
    plain.write_text(output_of("convert", gold, "--strip-traces"), encoding="utf-8")
    trees, rng, free = list(parsekit.read_trees(plain)), random.Random(1), 0.0
    for share in (0, 0.1, 0.5, 1):
        lines.write_text("".join(f"{bracketed(t, share, rng)}\n" for t in trees), encoding="utf-8")
        command = [*PARSEKIT, "parse", "--input", "partial", "-j", 1, lines]
        seconds = median([measure(command, stdout=parses) for _ in range(3)]).cpu
        scores, free = score(gold, parses), free or seconds
        note(f"{share:.0%} of the brackets: F1 {scores['f1']:.2f}, recall {scores['recall']:.2f}")
        if share:
            targets.add(
                f"{share:.0%} of the brackets: time against none", seconds / free, "at most", 1
            )
    targets.add("all brackets: recall", scores["recall"], "at least", 99)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds masc/")
    parser.add_argument("--step", type=int, default=20, help="every Nth sentence is done exactly")
    parser.add_argument("--only", choices=["surprisal", "brackets"], help="run just this part")
    options, targets = parser.parse_args(), Targets()
    gold = options.data / "masc/dev.mrg"
    with TemporaryDirectory() as folder:
        if options.only != "brackets":
            surprisal(gold, options.step, Path(folder), targets)
        if options.only != "surprisal":
            brackets(gold, Path(folder), targets)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
