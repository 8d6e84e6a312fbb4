"""Time the LCFRS models of configs/discontinuous.yaml, beside disco-dop's stated speeds.

parsekit run configs/discontinuous.yaml
python scripts/benchmark_lcfrs.py data runs/discontinuous
"""

import argparse
from pathlib import Path

from timing import PARSEKIT, Targets, measure, model_of

import parsekit

# Not run here: sentences a second on one AMD Zen 4 core, with gold tags.
PLCFRS, DOUBLE_DOP = 6.7, 3.8
MODELS = {
    "plain": ["plain-model,vertical=1"],
    "plain, --vertical 2": ["plain-model,vertical=2"],
    "one grammar": ["product", "--grammars=1"],
    "product of 8": ["product"],
}


def speeds_of(run: Path, sentences: Path, *options: str) -> dict[str, float]:
    """Sentences a second of the whole process's CPU time."""
    count, speeds = sum(1 for _ in parsekit.read_trees(sentences)), {}
    for name, (step, *choices) in MODELS.items():
        model = model_of(run, step)
        usage = measure([*PARSEKIT, "parse", sentences, "-j1", "-m", model, *choices, *options])
        speeds[name] = count / usage.cpu
        print(f"{name:24}{speeds[name]:8.1f} sentences a second{usage.peak_mb:8.0f} MB", flush=True)
    return speeds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds alpino/")
    parser.add_argument("run", type=Path, help="the experiment's output folder")
    options, targets = parser.parse_args(), Targets()
    print("words alone, all lengths")
    speeds_of(options.run, options.data / "alpino/test.export")
    print("gold tags, up to 40 words")
    speeds = speeds_of(options.run, options.run / "steps/short/trees.export", "--gold-tags")
    targets.add("plain: times disco-dop's PLCFRS", speeds["plain"] / PLCFRS, "at least", 20)
    ratio = speeds["one grammar"] / DOUBLE_DOP
    targets.add("one grammar: times disco-dop's Double-DOP", ratio, "at least", 10)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
