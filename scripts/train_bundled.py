"""Train the bundled English models, `en` and `en-left`, on the CRAFT and GUM treebanks.

    python scripts/train_bundled.py DATA

DATA holds craft/train.mrg, gum/train-open.mrg, and the prose of raw/*.txt for self-training.
"""

import argparse
import logging
from itertools import chain
from pathlib import Path

from harmonize import CRAFT, GUM, harmonized

import parsekit
from parsekit.models import BUNDLED_FOLDER

BINARIZATIONS = {"en": "right", "en-left": "left"}
GUM_WEIGHT = 3  # it has a quarter of the words of CRAFT, and is nearer to most users' text
CLUSTERS = 200  # as good as 1,000 on this little text
MAX_MB = 25  # of all bundled models together


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds craft/, gum/ and raw/")
    parser.add_argument("-o", "--output", type=Path, default=BUNDLED_FOLDER, help="a folder")
    parser.add_argument("--grammars", type=int, default=4, help="in each product (%(default)s)")
    parser.add_argument("--cycles", type=int, default=5, help="(%(default)s)")
    parser.add_argument("--only", choices=BINARIZATIONS, help="train just this model")
    parser.add_argument("-j", "--jobs", type=int, help="threads (all cores)")
    options = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")

    treebanks = options.data / "craft/train.mrg", options.data / "gum/train-open.mrg"
    if not (raw := sorted(options.data.glob("raw/*.txt"))):
        raise SystemExit(f"error: {options.data} has no raw/*.txt")
    clusters = parsekit.cluster([*treebanks, *raw], count=CLUSTERS)
    options.output.mkdir(parents=True, exist_ok=True)
    for seed, (name, direction) in enumerate(BINARIZATIONS.items(), 1):
        if options.only not in (None, name):
            continue
        print(f"training {name}", flush=True)
        craft = harmonized(parsekit.read_trees(treebanks[0]), CRAFT)
        gum = harmonized(parsekit.read_trees(treebanks[1]), GUM)
        trees = chain(craft, (tree for tree in gum for _ in range(GUM_WEIGHT)))
        path = options.output / f"{name}.model"
        model = parsekit.train(
            trees,
            path,
            raw=raw,
            clusters=clusters,
            binarize=direction,
            seed=seed,
            grammars=options.grammars,
            cycles=options.cycles,
            jobs=options.jobs,
        )
        if name == "en":  # unpacking it would be a fifth of the time to the first tree
            model.save(path, compress=False)
    sizes = {path.name: path.stat().st_size / 1e6 for path in options.output.glob("*.model")}
    print(", ".join(f"{name} {size:.1f} MB" for name, size in sorted(sizes.items())))
    if sum(sizes.values()) > MAX_MB:
        raise SystemExit(f"together they are over {MAX_MB} MB: use fewer --grammars")


if __name__ == "__main__":
    try:
        main()
    except parsekit.ParsekitError as error:
        raise SystemExit(f"error: {error}") from None
