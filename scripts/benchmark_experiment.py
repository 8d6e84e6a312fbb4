"""Time `parsekit run` on a grid of eight trainings: on one core, on two, and when all is cached.

    python scripts/benchmark_experiment.py data/sequoia/train.mrg

Times are wall time, so the machine must be idle and have two cores. The runner's share is all that
the process takes beyond the seconds that its steps record, start-up included. Cores that share a
cache slow each other, so the same trainings also run two at a time with no runner.
"""

import argparse
import json
import os
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import PARSEKIT, Targets, measure, note

GRID = """\
steps:
  grammar:
    train: {treebank}
    cycles: {cycles}
    seed: [1, 2, 3, 4]
    binarize: [right, left]
"""


def by_hand(treebank: Path, cycles: int, folder: Path) -> float:
    """The wall time of the grid's trainings as plain commands, two at a time."""
    train = [*PARSEKIT, "train", treebank, "--cycles", cycles, "-j", 1]
    commands = [
        [*train, "--seed", seed, "--binarize", side, "-o", folder / f"{side}{seed}.model"]
        for seed, side in product((1, 2, 3, 4), ("right", "left"))
    ]
    start = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(measure, commands))
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("treebank", type=Path, help="one that trains in several seconds")
    parser.add_argument("--cycles", type=int, default=4, help="of each training (%(default)s)")
    options, targets = parser.parse_args(), Targets()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    with TemporaryDirectory() as name:
        folder = Path(name)
        path, treebank = folder / "grid.yaml", json.dumps(str(options.treebank.resolve()))
        path.write_text(GRID.format(treebank=treebank, cycles=options.cycles))

        def run(jobs: int, *more: str) -> float:
            return measure(
                [*PARSEKIT, "run", path, "-j", jobs, "-o", folder / str(jobs), *more]
            ).wall

        run(1, "--dry-run")  # leaves the bytecode
        one, two = run(1), run(2)
        plain = by_hand(options.treebank, options.cycles, folder)
        cached = statistics.median(run(2) for _ in range(5))
        steps = json.loads((folder / "1/results.json").read_text())["steps"].values()
        own = sum(step["timing"]["seconds"] for step in steps)
        path.write_text(
            f"# Touched, so that the next run checks and hashes it all.\n{path.read_text()}"
        )
        checked = run(2)
    note(f"one core {one:.1f} s, of which the steps take {own:.1f} s; two cores {two:.1f} s")
    note(f"two at a time with no runner: {plain:.1f} s, {plain / one:.2f} of one core's time")
    note(f"with every step cached, but the file changed: {checked:.2f} s")
    targets.add("a fully cached run, seconds", cached, "under", 1)
    targets.add("two cores against one", two / one, "under", 0.6)
    targets.add("the runner, percent of the steps' time", 100 * (one - own) / own, "under", 5)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
