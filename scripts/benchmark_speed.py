"""Draw F1 against speed beside the Berkeley Parser, and time against sentence length, on CRAFT.

    parsekit run configs/dual-decomposition.yaml
    python scripts/benchmark_speed.py berkeleyParser.jar data runs/dual-decomposition --keep kept

Times are the CPU time of the whole process on one thread, but by length that of one sentence.
It needs the `report` extra.
"""

import argparse
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
from berkeley import Berkeley, Treebank
from matplotlib.figure import Figure
from timing import PARSEKIT, Targets, measure, median, model_of, note, score

import parsekit

LENGTHS = (5, 10, 20, 40, 80, 120, 160, 200, 300, 400)
OURS, PEER = "#0072b2", "#d55e00"
STYLE = {"svg.fonttype": "none", "svg.hashsalt": "parsekit", "font.size": 10}


def settings(single: Path, run: Path) -> dict[str, list[object]]:
    three = [f"--model={model_of(run, step)}" for step in ("func-right", "right", "left")]
    return {
        "--fast": ["parse", "-m", single, "--fast"],
        "default": ["parse", "-m", single],
        "--careful": ["parse", "-m", single, "--careful"],
        "product of 8": ["parse", "-m", model_of(run, "right")],
        "DD3": ["combine", "--dd", *three],
    }


def new_axes(x: str, y: str):
    axes = Figure(figsize=(6.4, 3.4), layout="constrained").subplots()
    axes.set(xlabel=x, ylabel=y, xscale="log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e9ed")
    axes.set_axisbelow(True)
    return axes


def save(axes, path: Path) -> None:
    draft = path.with_suffix(".part")
    axes.figure.savefig(draft, format="svg", metadata={"Date": None, "Creator": None})
    draft.replace(path)


def draw_accuracy(points: dict[str, tuple[float, float]], path: Path) -> None:
    axes = new_axes("Speed on one core, as a multiple of Berkeley's", "F1 on CRAFT's dev set")
    for number, (name, point) in enumerate(points.items()):
        axes.plot(*point, "o", color=OURS if number else PEER)
        lift = -14 if name == "--careful" else 7
        side = "right" if name.startswith("product") else "center"
        axes.annotate(name, point, (0, lift), textcoords="offset points", ha=side)
    axes.margins(0.1, 0.15)
    save(axes, path)


def draw_lengths(model: Path, tokens: Path, path: Path) -> None:
    """A sentence of each length is cut from running text, with semicolons for its full stops."""
    parser = parsekit.load(model)
    text = [";" if word == "." else word for word in tokens.read_text(encoding="utf-8").split()]
    axes = new_axes("Tokens", "Milliseconds a sentence")
    for name in ("careful", "default", "fast"):
        options, times = {} if name == "default" else {name: True}, []
        for length in LENGTHS:
            samples = []
            for start in range(0, len(text) - length, len(text) // 9):
                before = time.process_time()
                parser.parse([*text[start : start + length - 1], "."], **options)
                samples.append(1000 * (time.process_time() - before))
            times.append(statistics.median(samples))
        note(
            f"{name}, ms by tokens: {dict(zip(LENGTHS, (round(t, 1) for t in times), strict=True))}"
        )
        axes.plot(LENGTHS, times, "o-", label=f"--{name}" if options else name)
    axes.set(yscale="log", xticks=[5, 10, 20, 40, 100, 200, 400])
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend(frameon=False)
    save(axes, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jar", type=Path, help="the Berkeley Parser")
    parser.add_argument("data", type=Path, help="the folder that holds craft/")
    parser.add_argument("run", type=Path, help="the output of configs/dual-decomposition.yaml")
    parser.add_argument("--keep", type=Path, help="a folder for Berkeley's results")
    parser.add_argument("--plots", type=Path, default=Path("docs/plots"), help="(%(default)s)")
    options, targets = parser.parse_args(), Targets()
    matplotlib.rcParams.update(STYLE)
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        berkeley = Berkeley(options.jar, options.keep or scratch)
        for each in (berkeley.folder, options.plots):
            each.mkdir(parents=True, exist_ok=True)
        craft = Treebank.prepare(options.data, "craft", 5, scratch)
        parses, peer = berkeley.parse(craft, berkeley.train(craft)[0])
        points = {"Berkeley": (1.0, score(craft.gold, parses)["f1"])}
        single, parses = scratch / "single.model", scratch / "parsed"
        measure([*PARSEKIT, "train", craft.train, "-o", single])
        for name, words in settings(single, options.run).items():
            command = [*PARSEKIT, *words, craft.tokens, "--input", "tokens", "-j", 1]
            seconds = median([measure(command, stdout=parses) for _ in range(3)]).cpu
            scores = score(craft.gold, parses)
            points[name] = peer / seconds, scores["f1"]
            speed = f"{scores['sentences'] / seconds:.0f} sentences a second"
            note(f"{name}: F1 {scores['f1']:.2f}, {speed}, {peer / seconds:.1f} times Berkeley")
        draw_accuracy(points, options.plots / "accuracy.svg")
        draw_lengths(single, craft.tokens, options.plots / "length.svg")
    targets.add("default: times Berkeley's speed", points["default"][0], "at least", 60)
    targets.add("--fast: times Berkeley's speed", points["--fast"][0], "at least", 150)
    gain = points["--fast"][1] - points["Berkeley"][1]
    targets.add("--fast: F1 above Berkeley's", gain, "at least", 0)
    print("", *targets.rows, sep="\n")


if __name__ == "__main__":
    main()
