"""Time the unsplit grammars of configs/relational.yaml, and compare its best system with Berkeley.

    parsekit run configs/relational.yaml
    python scripts/benchmark_morphology.py berkeleyParser.jar data runs/relational --keep kept

Times are the CPU time of the whole process on one thread.
"""

import argparse
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from berkeley import Berkeley, Treebank
from timing import PARSEKIT, Targets, measure, model_of, note, output_of, score

CYCLES = 4
UNSPLIT = ("state-split", "head-driven", "relational")
COMBINED = ("functions", "plain", "left")  # the best on this dev set


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jar", type=Path, help="the Berkeley Parser")
    parser.add_argument("data", type=Path, help="the folder that holds icepahc/")
    parser.add_argument("run", type=Path, help="the output of configs/relational.yaml")
    parser.add_argument("--keep", type=Path, help="a folder for Berkeley's results")
    options, targets = parser.parse_args(), Targets()
    dev, steps = options.data / "icepahc/dev.psd", options.run / "steps"
    models = [f"--model={model_of(options.run, step)}" for step in COMBINED]
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        ours, theirs = scratch / "ours", scratch / "theirs"
        berkeley = Berkeley(options.jar, options.keep or scratch)
        berkeley.folder.mkdir(parents=True, exist_ok=True)
        treebank = Treebank.prepare(options.data, "icepahc", CYCLES, scratch)
        parses, peer = berkeley.parse(treebank, berkeley.train(treebank)[0])
        trees = parses.read_text(encoding="utf-8")
        trees = re.sub(r"\(\w[^ ()]*", lambda label: label[0].replace("_", "-"), trees)
        theirs.write_text(trees, encoding="utf-8")  # with the treebank's own tags again
        seconds = measure([*PARSEKIT, "combine", "--dd", *models, dev, "-j", 1], stdout=ours).cpu
        print(output_of("eval", dev, ours, "--compare", theirs))
        count, baseline = (score(dev, theirs)[key] for key in ("sentences", "f1"))
        note(f"sentences a second: Berkeley {count / peer:.1f}, combination {count / seconds:.1f}")
        targets.add("F1 above Berkeley's", score(dev, ours)["f1"] - baseline, "at least", 4)
    for step in UNSPLIT:
        for model in sorted(steps.glob(f"{step},*/model")):
            seconds = measure([*PARSEKIT, "parse", dev, "-m", model, "-j", 1]).cpu
            targets.add(model.parent.name, count / seconds, "at least", 50)
    print("sentences a second, but for the first row:", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
