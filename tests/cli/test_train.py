import json
import logging
import re
import shutil

import pytest

import parsekit


def test_a_trained_model_parses_what_eval_scores(cli, treebank, dev, tmp_path):
    path = tmp_path / "my.model"
    log = cli("train", treebank, "--dev", dev, "--cycles", 2, "-o", path)
    reported = re.findall(r"cycle (\d):.* dev F1 ([\d.]+)", log.stderr)
    assert [cycle for cycle, _ in reported] == ["1", "2"]
    assert log.stdout == ""
    assert list(tmp_path.iterdir()) == [path]
    parses = cli("parse", "-m", path, dev).stdout
    scores = json.loads(cli("eval", dev, "-", "--json", stdin=parses).stdout)
    assert (scores["sentences"], scores["failed"]) == (40, 0)
    assert scores["f1"] == pytest.approx(max(float(f1) for _, f1 in reported), abs=0.01)
    assert scores["f1"] > 85


def test_the_seed_decides_the_model_and_the_threads_do_not(treebank, model, tmp_path):
    parsekit.train(treebank, tmp_path / "threads", cycles=2, jobs=3)
    assert (tmp_path / "threads").read_bytes() == model.read_bytes()
    other = parsekit.train(treebank, cycles=2, seed=2).contents()[1]
    arrays = parsekit.load(model).contents()[1]
    assert any(other[name].tobytes() != array.tobytes() for name, array in arrays.items())


def test_an_interrupted_training_resumes_and_gives_the_same_model(
    treebank, model, tmp_path, caplog
):
    def interrupt(record):
        if record.getMessage().startswith("cycle 1"):
            raise KeyboardInterrupt

    path = tmp_path / "my.model"
    caplog.set_level(logging.INFO, "parsekit")
    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(logging.getLogger("parsekit"), "filters", [interrupt])
        parsekit.train(treebank, path, cycles=2)
    assert not path.exists()
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr("parsekit.learn.classifier.Learner.learn")  # nor are the classifiers redone
        patch.delattr("parsekit.learn.classifier.Learner.descend")
        parsekit.train(treebank, path, cycles=2)
    assert "cycle 1: resumed" in caplog.text
    assert path.read_bytes() == model.read_bytes()
    assert list(tmp_path.iterdir()) == [path]


def test_a_folder_of_indented_files_trains_as_the_one_clean_file(dev, tmp_path):
    lines = dev.read_text(encoding="utf-8").splitlines()
    (tmp_path / "parts").mkdir()
    for name, part in (("2.mrg", lines[:15]), ("10.mrg", lines[15:])):
        text = "\n".join(part).replace("(ROOT (S (NP", "( (S\n  (NP-SBJ-1")
        text = text.replace("(. .)", "(NP (-NONE- *-1))\n  (. .)")
        (tmp_path / "parts" / name).write_text(text, encoding="utf-16")
    parsekit.train(tmp_path / "parts", tmp_path / "a", type="pcfg")
    parsekit.train(dev, tmp_path / "b", type="pcfg")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, r"bad.mrg: No such file"),
        ("\n", r"bad.mrg: found no trees"),
        ("(S (NN a))\n(S (NN b)\n(S (NN c))\n", r"bad.mrg:2: this tree never closes"),
        ("Just some text.\n", r"bad.mrg:1: not a treebank"),
        ("(S (-NONE- *))\n", r"bad.mrg: there is no tree with words"),
    ],
)
def test_a_bad_treebank_is_named_with_its_fault(tmp_path, content, message):
    if content is not None:
        (tmp_path / "bad.mrg").write_text(content)
    with pytest.raises(parsekit.ParsekitError, match=message):
        parsekit.train(tmp_path / "bad.mrg", tmp_path / "my.model")
    assert {path.name for path in tmp_path.iterdir()} <= {"bad.mrg"}


def test_an_option_of_another_type_of_model_is_bad_usage(cli, dev, tmp_path):
    result = cli("train", dev, "--type", "pcfg", "--epochs", 2, "-o", tmp_path / "m", status=2)
    assert re.fullmatch(r"error: \S*epochs does not apply to a model of type pcfg\n", result.stderr)


def test_a_model_never_overwrites_its_treebank(treebank, dev, tmp_path):
    copy = shutil.copy(dev, tmp_path)
    for data in ({"treebank": copy}, {"treebank": treebank, "dev": copy}):
        with pytest.raises(parsekit.ParsekitError, match="would overwrite"):
            parsekit.train(output=copy, **data)
    assert (tmp_path / dev.name).read_bytes() == dev.read_bytes()


def test_a_model_may_be_named_like_one_of_its_settings(dev, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "left").write_text("an older model")
    parsekit.train(dev, "left", type="pcfg", binarize="left")
    assert parsekit.load("left").settings.binarize == "left"
