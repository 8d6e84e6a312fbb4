"""Where each open treebank comes from, and how its files become the splits that configs/ read."""

import io
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from tag_grammar import tag_grammar, tag_strings

from parsekit import ParsekitError, Tree, read_trees
from parsekit.formats import open_writer

Files = dict[str, bytes]  # by their path in the repository
Made = dict[str, str]  # the text of each file to write


class Source(NamedTuple):
    title: str
    repository: str
    commit: str
    licence: str
    patterns: tuple[str, ...]
    split: Callable[[Files], Made]


def text_of(files: Files, name: str) -> str:
    try:
        return files[name].decode()
    except UnicodeDecodeError:
        raise ParsekitError("this file is not in UTF-8", name) from None


def trees_of(files: Files, names: Iterable[str]) -> Iterator[Tree]:
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            path = Path(folder, Path(name).name)
            path.write_bytes(files[name])
            try:
                yield from read_trees(path)
            except ParsekitError as error:
                raise ParsekitError(error.message, name, error.line) from None


def spelt(trees: Iterable[Tree], format: str = "brackets") -> str:
    stream = io.StringIO()
    with open_writer(stream, format, annotation=False) as writer:
        for tree in trees:
            writer.write(tree)
    return stream.getvalue()


def conllu_of(files: Files, names: Iterable[str]) -> str:
    return "".join(text_of(files, name).strip("\n") + "\n\n" for name in names)


def craft(files: Files) -> Made:
    """The official lists of articles, but only the first ten for testing."""
    made = {"LICENSE.txt": text_of(files, "LICENSE.txt")}
    for split, most in (("train", None), ("dev", None), ("test", 10)):
        ids = text_of(files, f"articles/ids/craft-ids-{split}.txt").split()[:most]
        trees = (f"structural-annotation/treebank/penn/{id}.tree" for id in ids)
        rows = (f"structural-annotation/dependency/conllu/{id}.conllu" for id in ids)
        made[f"{split}.mrg"] = spelt(trees_of(files, trees))
        made[f"{split}.conllu"] = conllu_of(files, rows)
    return made


def gum_documents(files: Files) -> dict[str, list[str]]:
    """The official lists, without the Reddit documents, whose text the repository lacks."""
    sections = re.findall(r"^## (\w+)\s*$([^#]*)", text_of(files, "splits.md"), re.M)
    return {split: re.findall(r"\bGUM_(?!reddit)\w+", names) for split, names in sections}


def gum_trees(files: Files, names: Iterable[str]) -> Iterator[Tree]:
    return trees_of(files, (f"const/{name}.ptb" for name in names))


def gum(files: Files) -> Made:
    made, documents = {"LICENSE.txt": text_of(files, "LICENSE.txt")}, gum_documents(files)
    for split in ("train", "dev", "test"):
        made[f"{split}.mrg"] = spelt(gum_trees(files, documents[split]))
        made[f"{split}.conllu"] = conllu_of(files, (f"dep/{n}.conllu" for n in documents[split]))
    free = (name for name in documents["train"] if name.split("_")[1] not in NON_COMMERCIAL)
    return made | {"train-open.mrg": spelt(gum_trees(files, free))}


def irtg(files: Files) -> Made:
    documents = gum_documents(files)
    return {
        "LICENSE.txt": text_of(files, "LICENSE.txt"),
        "gum.irtg": tag_grammar(gum_trees(files, documents["train"])),
        "inputs.txt": tag_strings(gum_trees(files, documents["dev"])),
    }


def alpino(files: Files) -> Made:
    """By the last digit of a sentence's number. Secondary edges are left out."""
    made = {"LICENSE.txt": text_of(files, "Copyright")}
    numbers = sorted(int(name.split("/")[-1][:-4]) for name in files if name.endswith(".xml"))
    if not numbers:
        raise KeyError("Treebank/cdb")
    for split, digits in (("train", range(7)), ("dev", [7]), ("test", [8])):
        chosen = [number for number in numbers if number % 10 in digits]
        trees = list(trees_of(files, (f"Treebank/cdb/{number}.xml" for number in chosen)))
        for number, tree in zip(chosen, trees, strict=True):
            for node in tree.preorder():
                node.meta = None
            tree.meta = {"id": str(number)}
        made[f"{split}.export"] = spelt(trees, "export")
    return made


def masc(files: Files) -> Made:
    """A fixed list of documents, without the trees that hold a transcriber's note."""
    kept = {}
    for name in (f"PropBankNew/PennTreeBank/{name}.mrg" for name in MASC_DEV.split()):
        trees = re.split(rb"(?m)^(?=\()", files[name])
        kept[name] = b"".join(tree for tree in trees if b"(CODE " not in tree)
    return {"dev.mrg": spelt(trees_of(kept, kept))}


def sequoia(files: Files) -> Made:
    """Of all but the medical sentences, every eighth is for development."""
    lines = text_of(files, SEQUOIA).splitlines(keepends=True)
    general = lines[:524] + lines[1542:]
    return {
        "train.mrg": "".join(line for number, line in enumerate(general, 1) if number % 8),
        "dev.mrg": "".join(general[7::8]),
        "medical.mrg": "".join(lines[524:1098]),
    }


def icepahc(files: Files) -> Made:
    """Of each text from 1790 on, the first 80% of the trees, the next 10% and the last 10%."""
    made = dict.fromkeys(("train.psd", "dev.psd", "test.psd"), "")
    names = sorted(name for name in files if Path(name).name >= "1790")
    if not names:
        raise KeyError("finished/*.psd")
    for name in names:
        blocks = re.split(r"\n\s*\n", text_of(files, name))
        trees = list(filter(None, map(str.strip, blocks)))
        ends = [len(trees) * tenths // 10 for tenths in (0, 8, 9, 10)]
        for split, (start, end) in zip(made, pairwise(ends), strict=True):
            made[split] += "".join(f"{tree}\n\n" for tree in trees[start:end])
    return made


def universal(prefix: str, *splits: str) -> Callable[[Files], Made]:
    names = {f"{split}.conllu": f"{prefix}-ud-{split}.conllu" for split in splits}
    names["LICENSE.txt"] = "LICENSE.txt"
    return lambda files: {made: text_of(files, name) for made, name in names.items()}


NON_COMMERCIAL = ("essay", "fiction", "letter", "podcast", "whow")
SEQUOIA = "TD_#2/sequoia-corpus+fct.mrg_strict"
MASC_DEV = """
    110CYL067 110CYL069 110CYL071 110CYL200 112C-L013 112C-L015 113CWL017 114CUL057 114CUL059
    115CVL035 115CVL037 116CUL033 117CWL008 118CWL048 118CWL050 20000410_nyt-NEW
    20000419_apw_eng-NEW 602CZL285 A1.E2-NEW Article247_328 Article247_400 Article247_66
    ENRON-pearson-email-25jul02 HistoryJerusalem PolkMaria RindnerBonnie ch5 chapter-10 lw1
"""
GUM = Source(
    "GUM, the Georgetown University Multilayer corpus. Its bracketed trees are a parser's output",
    "amir-zeldes/gum",
    "72ce5ac14978a324c2fd18d49484e65292cbe316",
    "annotation CC BY 4.0; the texts vary, see LICENSE.txt",
    ("LICENSE.txt", "splits.md", "const/*.ptb", "dep/*.conllu"),
    gum,
)
SOURCES = {
    "craft": Source(
        "CRAFT, the Colorado Richly Annotated Full-Text corpus",
        "UCDenver-ccp/CRAFT",
        "2abe82b8bb8089448b84937d5f61d8c218011322",
        "CC BY 3.0",
        (
            "LICENSE.txt",
            "articles/ids/craft-ids-*.txt",
            "structural-annotation/treebank/penn/*.tree",
            "structural-annotation/dependency/conllu/*.conllu",
        ),
        craft,
    ),
    "gum": GUM,
    "irtg": GUM._replace(title="A grammar and tag strings, read off GUM", split=irtg),
    "masc": Source(
        "MASC, the Manually Annotated Sub-Corpus of the American National Corpus",
        "oanc/PropBankNew",
        "68b906170f3522f59bf4735fbc3384b2b09bb317",
        "this copy names none; the ANC publishes MASC under CC BY 3.0 US",
        ("PropBankNew/PennTreeBank/*.mrg",),
        masc,
    ),
    "alpino": Source(
        "The Alpino treebank of Dutch",
        "rug-compling/Alpino",
        "d5a3a24255ac7fcdc3cc689a797e9b1ea129e8fa",
        "LGPL",
        ("Copyright", "Treebank/cdb/[0-9]*.xml"),
        alpino,
    ),
    "sequoia": Source(
        "The Sequoia treebank of French",
        "edupoux/MVA_2020_SL",
        "c6a90b9d2f5cd0b34d3fcc0ea5ad094aea9f3fd3",
        "Sequoia is published under LGPL-LR",
        (SEQUOIA,),
        sequoia,
    ),
    "icepahc": Source(
        "IcePaHC, the Icelandic Parsed Historical Corpus",
        "antonkarl/icecorpus",
        "e1a9470bd6ec0491bbe19c37cc9f33a81cd4d3c6",
        "CC BY 4.0",
        ("finished/*.psd",),
        icepahc,
    ),
    "ewt": Source(
        "Universal Dependencies: the English Web Treebank",
        "UniversalDependencies/UD_English-EWT",
        "15d613d8447b3478787d4c278730a1e48a945efb",
        "CC BY-SA 4.0",
        ("LICENSE.txt", "en_ewt-ud-*.conllu"),
        universal("en_ewt", "train", "dev"),
    ),
    "latin": Source(
        "Universal Dependencies: the Perseus treebank of Latin",
        "UniversalDependencies/UD_Latin-Perseus",
        "ab43a1406659e2cff73605e7aa6eb81aeebd6f5e",
        "CC BY-NC-SA 2.5",
        ("LICENSE.txt", "la_perseus-ud-*.conllu"),
        universal("la_perseus", "train", "test"),
    ),
    "formats": Source(
        "disco-dop's parameters for scoring",
        "andreasvc/disco-dop",
        "dd181a6633e7373eed3f7049537d30e79c7ffa56",
        "GPL 2",
        ("proper.prm",),
        lambda files: {"discontinuous/proper.prm": text_of(files, "proper.prm")},
    ),
}
