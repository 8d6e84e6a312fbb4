"""Feed damaged copies of small valid files to every reader, for a bounded time.

    python -m scripts.fuzz --seconds 300

A reader may accept a file or raise `ParsekitError`. Any other exception, and a case that takes over
ten seconds, is a finding: its file is kept. After a crash, the file `case` holds its cause.
"""

import argparse
import faulthandler
import io
import random
import re
import signal
import sys
import time
import traceback
import warnings
import zipfile
from collections.abc import Callable
from contextlib import suppress
from itertools import cycle, islice
from pathlib import Path

import parsekit
from parsekit import irtg
from parsekit.combine.weights import read_weights
from parsekit.formats import read_nbest, read_sentences
from parsekit.formats.paths import read_paths
from parsekit.formats.profiles import read_profile
from parsekit.generative import LanguageModel
from parsekit.metrics import read_parameters
from tests.formats import samples

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests/fixtures/format-1"
PATIENCE = 10  # seconds
NUMBERS = [b"0", b"1", b"2", b"-1", b"7", b"500", b"65536", b"4294967297", b"1e999", b"9" * 5000]
PIECES = [*(bytes([byte]) for byte in b"()[]{}<>\t\n\r #=,:\"'\\/-_\0\xff"), b"nan", b"null"]
PIECES += ["²".encode(), "\u2028".encode(), b"\\ud800"]

Reader = Callable[[Path], object]


def damaged(content: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice((1, 1, 1, 2, 4))):
        parts = list(re.finditer(rng.choice((rb"\d+", rb"\w+", rb".*\n", rb"(?s).")), content))
        if parts:
            part, other = rng.choice(parts), rng.choice(parts)
            choices = b"", other[0], part[0] * 2, rng.choice(NUMBERS), rng.choice(PIECES)
            content = content[: part.start()] + rng.choice(choices) + content[part.end() :]
    return content[: rng.randrange(len(content) + 1)] if rng.random() < 0.05 else content


def damaged_model(content: bytes, rng: random.Random) -> bytes:
    """Mostly inside one member, since a checksum catches whatever happens to the zip."""
    if rng.random() < 0.05:
        return damaged(content, rng)
    with zipfile.ZipFile(io.BytesIO(content)) as good:
        members = {name: good.read(name) for name in good.namelist()}
    name = rng.choice([*members] + ["model.json"] * (len(members) // 2))
    member = bytearray(members[name])
    if name.endswith(".npy") and len(member) > 128 and rng.random() < 0.9:
        for _ in range(rng.choice((1, 1, 3))):
            place = rng.randrange(128, len(member))  # after the header
            member[place & -rng.choice((1, 4))] = rng.choice((0, 1, 2, 3, 127, 255, place % 32))
    else:
        member = bytearray(damaged(bytes(member), rng))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as bad:
        for each, data in (members | {name: member}).items():
            bad.writestr(each, data)
    return stream.getvalue()


def use_treebank(path: Path) -> None:
    trees = list(parsekit.read_treebank(path))
    parsekit.evaluate(trees, trees)
    for format in ("json", "conllu", "pretty", "tiger"):
        with suppress(parsekit.ParsekitError):  # not every format holds every tree
            parsekit.write_trees(trees, path.with_name("written"), format)


def use_model(path: Path) -> None:
    model = parsekit.load(path)
    model.describe()
    if hasattr(model, "rerank_all"):
        lists = FIXTURES / "rerank/lists.nbest"
        arcs = lists.with_suffix(".conllu") if model.type == "maxent" else None
        list(islice(model.rerank_all(lists, dependencies=arcs, jobs=1), 2))
    elif hasattr(model, "parse"):
        model.parse("she saw the old dog near a zebra.")
        model.parse("dogur saw big catan now .")
        if not model.dependencies:
            model.nbest("(NP the dog ) saw [NP it .", 3, input="partial")
            LanguageModel(model).surprisal("it saw.")
    else:
        model(next(parsekit.read_trees(ROOT / "examples/treebank/test.mrg")))


def use_irtg(path: Path) -> None:
    grammar = irtg.read_grammar(path)
    irtg.binarize(grammar)
    for name in grammar.interpretations:
        with suppress(parsekit.ParsekitError):  # not every algebra takes a string
            irtg.Parser(grammar, name).parse("ada paints birds").best()


def targets() -> dict[str, tuple[list[bytes], Reader]]:
    def files(pattern: str) -> list[bytes]:
        return [path.read_bytes()[: 1 << 20] for path in sorted(ROOT.glob(pattern))]

    def texts(*names: str) -> list[bytes]:
        return [getattr(samples, name).encode() for name in names]

    parser = parsekit.load(FIXTURES / "latent.model")
    partial = b"(S [NP the dog ) (VP saw/VBD (NP it ) near a cat ]NP )VP .\n( she saw ] it )\n"
    parameters = b"MAX_ERROR 10\nCUTOFF_LEN 40\nLABELED 1\nDELETE_LABEL ,\nEQ_LABEL ADVP PRT\n"
    return {
        "brackets": (texts("BRACKETS", "INDENTED", "DISCBRACKET"), use_treebank),
        "export": (texts("EXPORT"), use_treebank),
        "xml": (texts("TIGER", "ALPINO"), use_treebank),
        "conllu": (texts("CONLLU"), use_treebank),
        "nbest": (files("tests/fixtures/format-1/*.nbest"), lambda path: list(read_nbest(path))),
        "irtg": (files("configs/*[gr].irtg"), use_irtg),
        "partial": ([partial], lambda p: list(parser.parse_all(read_sentences(p, "partial"), 1))),
        "parameters": ([parameters], read_parameters),
        "paths": ([b"01\tdog\t3\n1 cat\n"], lambda path: list(read_paths(path))),
        "profiles": (files("parsekit/trees/profiles/*.yaml"), read_profile),
        "weights": (files("tests/fixtures/format-1/weights.yaml"), read_weights),
        "pcfg": (
            files("configs/*.pcfg"),
            lambda p: LanguageModel(p, normalize=True).surprisal("b"),
        ),
        "models": (files("tests/**/*.model"), use_model),
    }


def too_slow(*_: object) -> None:
    raise KeyboardInterrupt(f"over {PATIENCE} s")  # which no reader catches


def fuzz(name: str, seeds: list[bytes], read: Reader, seconds: float, case: Path, seed: int) -> int:
    """The number of distinct findings."""
    rng, end = random.Random(seed), time.monotonic() + seconds
    count, refused, findings = 0, 0, set()
    for content in seeds:  # or else every case might be refused for the same old reason
        case.write_bytes(content)
        read(case)
    for content in cycle(seeds):
        if time.monotonic() > end:
            break
        case.write_bytes((damaged_model if name == "models" else damaged)(content, rng))
        count += 1
        signal.alarm(PATIENCE)
        try:
            read(case)
        except parsekit.ParsekitError:
            refused += 1
        except (Exception, KeyboardInterrupt) as error:
            if isinstance(error, KeyboardInterrupt) and not error.args:
                raise
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (place := f"{frame.filename}:{frame.lineno}") not in findings:
                findings.add(place)
                kept = case.rename(case.with_name(f"{name}-{seed}-{count}"))
                print(f"  {kept}: {error!r:.150} at {place}", flush=True)
        finally:
            signal.alarm(0)
    print(f"{name}: {count:,} cases, {refused:,} refused, {len(findings)} findings", flush=True)
    return len(findings)


def main() -> None:
    known = targets()
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", choices=known, default=list(known))
    parser.add_argument("--seconds", type=float, default=130, help="for all readers together")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--folder", type=Path, default=Path("build/fuzz"), help="for the cases")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    faulthandler.enable()
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGALRM, too_slow)
    limits = options.seconds / len(options.only), options.folder / "case", options.seed
    sys.exit(any([fuzz(name, *known[name], *limits) for name in options.only]))  # noqa: C419


if __name__ == "__main__":
    main()
