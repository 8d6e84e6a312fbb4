"""Train, parse and cluster on CRAFT's training set, and on many times as much.

    python scripts/benchmark_scale.py data

Times are the CPU time of the whole process on one thread.
"""

import argparse
import random
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import PARSEKIT, Targets, Usage, measure, note, output_of

TIMES = 10


def timed(name: str, *arguments: object) -> Usage:
    usage = measure([*PARSEKIT, *arguments])
    note(f"{name}: {usage.cpu:.1f} s, {usage.peak_mb:.0f} MB")
    return usage


def grammar(data: Path, scratch: Path, targets: Targets) -> None:
    once, many, model = data / "craft/train.mrg", scratch / "many.mrg", scratch / "model"
    with open(many, "wb") as file:
        for _ in range(TIMES):
            file.write(once.read_bytes())
    files = {f"{TIMES} times": many, "once": once}
    slow, quick = (timed(f"train {n}", "train", files[n], "-o", model, "-j", 1) for n in files)
    targets.add("training: time a tree, large against small", share(slow, quick), "at most", 1.1)
    slow, quick = (timed(f"parse {n}", "parse", files[n], "-m", model, "-j", 1) for n in files)
    targets.add("parsing: time a tree, large against small", share(slow, quick), "at most", 1.1)
    targets.add("parsing: memory, large against small", slow.peak_mb / quick.peak_mb, "under", 1.1)


def share(large: Usage, small: Usage) -> float:
    return large.cpu / small.cpu / TIMES


def clusters(data: Path, scratch: Path, targets: Targets) -> None:
    """Duplicates would be left out, so the longer text pairs each sentence with random others."""
    texts = [
        output_of("convert", data / n / "train.mrg", "--format=tokens") for n in ("craft", "gum")
    ]
    lines = "".join(texts).splitlines()
    lines += (line for path in sorted(data.glob("raw/*.txt")) for line in tokenized(path))
    once, many, choose = scratch / "once", scratch / "many", random.Random(1).choice
    once.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    with open(many, "w", encoding="utf-8") as file:
        file.writelines(f"{line} {choose(lines)}\n" for line in lines * (TIMES // 2))
    words = sum(len(line.split()) for line in lines)
    command = "cluster", "--raw-input", "tokens", "-o", scratch / "paths"
    quick = timed(f"cluster {words:,} words", *command, once)
    timed(f"cluster about {TIMES} times as many", *command, "--min-count", 2 * TIMES, many)
    targets.add("1,000 clusters: seconds a million words", quick.cpu / words * 1e6, "under", 60)


def tokenized(path: Path) -> list[str]:
    from parsekit.formats import read_sentences

    return [" ".join(sentence.words) for sentence in read_sentences(path, "prose")]


def main() -> None:
    parts = {"grammar": grammar, "clusters": clusters}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="holds craft/, gum/ and any prose as raw/*.txt")
    parser.add_argument("--only", choices=parts, help="run just this part")
    options, targets = parser.parse_args(), Targets()
    for name in [options.only] if options.only else parts:
        with TemporaryDirectory() as folder:
            parts[name](options.data, Path(folder), targets)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
