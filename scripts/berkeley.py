"""Run the Berkeley Parser 1.7 for the benchmarks, and keep its slow results."""

import hashlib
import json
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from timing import Usage, measure, note, output_of

# The default collector burns a second core, which would flatter us.
JAVA = ["java", "-XX:+UseSerialGC", "-Dfile.encoding=UTF-8"]


@dataclass(frozen=True)
class Treebank:
    name: str
    cycles: int
    train: Path  # as it comes
    plain: Path  # without traces and function tags, as Berkeley needs it
    gold: Path  # the dev set, also plain
    tokens: Path

    @classmethod
    def prepare(cls, data: Path, name: str, cycles: int, scratch: Path) -> "Treebank":
        train = data / name / ("train.psd" if name == "icepahc" else "train.mrg")
        plain, gold, tokens = (scratch / f"{name}.{kind}" for kind in ("plain", "gold", "tokens"))
        for source, target in ((train, plain), (train.with_stem("dev"), gold)):
            trees = output_of("convert", source, "--strip-traces", "--strip-functions")
            # Berkeley would take the case of a tag such as N-D for a function label, and drop it.
            trees = re.sub(r"\(\w[^ ()]*", lambda label: label[0].replace("-", "_"), trees)
            # A few words of CRAFT hold thin spaces, at which Berkeley would split them.
            target.write_text(re.sub(r"[^\S \n]", "", trees), encoding="utf-8")
        lines = gold.read_text(encoding="utf-8").splitlines()
        sentences = (" ".join(re.findall(r"([^ ()]+) ?\)", line)) + "\n" for line in lines)
        tokens.write_text("".join(sentences), encoding="utf-8")
        return cls(name, cycles, train, plain, gold, tokens)


class Berkeley:
    def __init__(self, jar: Path, folder: Path) -> None:
        self.jar, self.folder = jar, folder

    def train(self, treebank: Treebank) -> tuple[Path, float]:
        grammar = self._name(treebank.name, treebank.plain, treebank.cycles).with_suffix(".gr")
        trainer = [*JAVA, "-cp", self.jar]
        trainer += ["edu.berkeley.nlp.PCFGLA.GrammarTrainer", "-treebank", "SINGLEFILE"]
        trainer += ["-path", treebank.plain, "-out", grammar, "-SMcycles", treebank.cycles]
        return grammar, self._once(grammar, "training", lambda: measure(trainer))

    def parse(self, treebank: Treebank, grammar: Path) -> tuple[Path, float]:
        parses = self._name(treebank.name, treebank.tokens, grammar).with_suffix(".parsed")
        parser = [*JAVA, "-jar", self.jar, "-gr", grammar]
        parser += ["-maxLength", 400, "-inputFile", treebank.tokens]
        return parses, self._once(parses, "parsing", lambda: measure(parser, stdout=parses))

    def _name(self, name: str, *inputs: Path | int) -> Path:
        """Named by all that decides the result, so that a stale one is never used."""
        digest = hashlib.sha256()
        for part in (self.jar, *inputs):
            digest.update(part.read_bytes() if isinstance(part, Path) else str(part).encode())
        return self.folder / f"{name}-{digest.hexdigest()[:12]}"

    def _once(self, result: Path, step: str, run: Callable[[], Usage]) -> float:
        record = result.with_name(f"{result.name}.json")
        if record.exists() and result.exists():
            facts = json.loads(record.read_text())
            note(f"Berkeley's {step} is not run again: kept from {facts['date']} in {result}")
        else:
            note(f"Berkeley is {step}")
            facts = {"cpu": run().cpu, "date": time.strftime("%Y-%m-%d %H:%M")}
            record.write_text(json.dumps(facts))
        return facts["cpu"]
