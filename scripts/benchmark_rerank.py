"""Time the rerankers of configs/reranking.yaml, and the training of the largest.

    parsekit run configs/reranking.yaml
    python scripts/benchmark_rerank.py data runs/reranking

Times are the CPU time of the whole process on one thread.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import PARSEKIT, Targets, measure, model_of, note, score


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds craft/")
    parser.add_argument("run", type=Path, help="the output of configs/reranking.yaml")
    options, targets = parser.parse_args(), Targets()
    train, dev = options.data / "craft/train.mrg", options.data / "craft/dev.mrg"

    def result(step: str) -> Path:
        files = (options.run / "steps" / step).glob("*")
        if not (found := [path for path in files if path.name not in ("log.txt", "step.json")]):
            raise SystemExit(f"{step} has no result: run the experiment first")
        return found[0]

    lists, arcs = result("dev-lists"), result("dev-arcs")
    count, parsing = score(dev, lists)["sentences"], [*PARSEKIT, "parse", dev, "-j", 1]
    parsing += ["-m", model_of(options.run, "product"), "--grammars", 1, "--nbest", 50]
    baseline = measure(parsing).cpu
    for name, flags in {"maxent": [], "both": ["--dependencies", arcs], "recursive": []}.items():
        model = model_of(options.run, f"{name}-model")
        seconds = measure([*PARSEKIT, "rerank", "apply", lists, "-m", model, "-j", 1, *flags]).cpu
        note(f"{name}: {seconds / baseline:.2f} of the time that it takes to make the lists")
        targets.add(f"{name}: 50-best lists a second", count / seconds, "at least", 100)
    with TemporaryDirectory() as folder:
        command = [*PARSEKIT, "rerank", "train", result("train-lists"), train, "-o", f"{folder}/m"]
        command += ["--dependencies", result("train-arcs"), "--dev-dependencies", arcs]
        usage = measure([*command, "--dev", lists, "--dev-gold", dev])
    targets.add("both: minutes to train", usage.cpu / 60, "under", 15)
    targets.add("both: peak MB to train", round(usage.peak_mb), "under", 4000)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
