import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest

from parsekit import read_trees
from parsekit.irtg import Parser, read_grammar

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
ALPINO = """<alpino_ds><node begin="0" end="1" cat="top" id="0" rel="top">
<node begin="0" end="1" id="1" pos="noun" rel="--" word="w{}"/></node></alpino_ds>"""


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Run the script on a local copy of one source, which holds the given files."""
    monkeypatch.syspath_prepend(SCRIPTS)
    script = import_module("fetch_treebanks")
    monkeypatch.delattr(script, "urlopen")

    def run(name, files, pack=lambda folder: folder):
        for path, text in files.items():
            (tmp_path / "copy" / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "copy" / path).write_text(text)
        source = f"--source={name}={pack(tmp_path / 'copy')}"
        monkeypatch.setattr(sys, "argv", ["fetch", str(tmp_path / "data"), source])
        script.main()
        return tmp_path / "data" / name

    return run


def as_archive(folder):
    return Path(shutil.make_archive(folder, "gztar", folder.parent, folder.name))


def words(path):
    return [tree.words()[0] for tree in read_trees(path)]


def craft_files():
    files = {"LICENSE.txt": "the licence"}
    for split, ids in (("train", [2, 1]), ("dev", [3]), ("test", range(10, 22))):
        files[f"articles/ids/craft-ids-{split}.txt"] = "\n".join(map(str, ids))
        for id in ids:
            files[f"structural-annotation/treebank/penn/{id}.tree"] = f"( (NP\n (NN w{id})) )"
            files[f"structural-annotation/dependency/conllu/{id}.conllu"] = f"1\tw{id}\n"
    return files


@pytest.mark.parametrize("pack", [Path, as_archive])
def test_craft_follows_its_lists_and_keeps_its_licence(fetch, pack):
    made = fetch("craft", craft_files(), pack)
    assert words(made / "train.mrg") == ["w2", "w1"]
    assert words(made / "test.mrg") == [f"w{id}" for id in range(10, 20)]
    assert (made / "train.conllu").read_text() == "1\tw2\n\n1\tw1\n\n"
    assert (made / "LICENSE.txt").read_text() == "the licence"


def test_a_copy_that_lacks_a_file_leaves_nothing(fetch, capsys):
    files = craft_files()
    del files["structural-annotation/treebank/penn/3.tree"]
    assert not list(fetch("craft", files).parent.iterdir())
    assert "lacks 'structural-annotation/treebank/penn/3.tree'" in capsys.readouterr().err


def test_an_archive_that_is_cut_short_leaves_nothing(fetch, capsys):
    def cut(folder):
        archive = as_archive(folder)
        archive.write_bytes(archive.read_bytes()[:300])
        return archive

    assert not fetch("craft", craft_files(), cut).exists()
    assert "error: " in capsys.readouterr().err


def test_alpino_is_split_by_the_last_digit(fetch):
    files = {f"Treebank/cdb/{n}.xml": ALPINO.format(n) for n in (2, 7, 8, 9, 10, 17)}
    made = fetch("alpino", files | {"Copyright": ""})
    found = [words(made / f"{split}.export") for split in ("train", "dev", "test")]
    assert found == [["w2", "w10"], ["w7", "w17"], ["w8"]]


def gum_files():
    splits = {"dev": "bio_a", "test": "bio_b", "test2": "bio_c", "train": "bio_d reddit_e whow_f"}
    files = {"LICENSE.txt": "", "splits.md": "# Splits\n"}
    for split, names in splits.items():
        files["splits.md"] += f"## {split}\n\n" + "".join(f"  * GUM_{n}\n" for n in names.split())
        for name in names.split():
            tree = f"(ROOT (S (NP (NN {name})) (VP (VB b) (DT c) (NN d)) (. .)))"
            files |= {f"const/GUM_{name}.ptb": tree, f"dep/GUM_{name}.conllu": name}
    return files


def test_gum_has_no_reddit_and_its_open_part_nothing_non_commercial(fetch):
    made = fetch("gum", gum_files())
    found = [words(made / f"{split}.mrg") for split in ("train", "train-open", "test")]
    assert found == [["bio_d", "whow_f"], ["bio_d"], ["bio_b"]]


def test_the_irtg_parses_the_tags_of_its_treebank(fetch):
    made = fetch("irtg", gum_files())
    assert (made / "inputs.txt").read_text() == "NN VB DT NN .\n"
    assert Parser(read_grammar(made / "gum.irtg"), "string").parse("NN VB DT NN .").count() == 1


def test_icepahc_splits_each_text_since_1790(fetch):
    def text(name):
        return "".join(f"( (NP (N-N {name}{n}-x)) (ID {name},.{n}))\n\n" for n in range(10))

    years = {"a": 1350, "b": 1790, "c": 2008}
    made = fetch("icepahc", {f"finished/{year}.{n}.psd": text(n) for n, year in years.items()})
    assert words(made / "train.psd") == [f"{name}{n}" for name in "bc" for n in range(8)]
    assert words(made / "dev.psd") == ["b8", "c8"]
