import re

import pytest
from click.testing import CliRunner

import parsekit
from parsekit import ParsekitError
from parsekit.cli import parsekit as program
from parsekit.formats.document import read_document

GRAMMAR = "grammar: {train: data.train}\n"
BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 9)
)


@pytest.mark.parametrize(
    ("steps", "line", "message"),
    [
        ("a:\n  train: data.train\n  cycels: 2", 5, "unknown key 'cycels'; did you mean 'cycles'?"),
        ("a:\n  train: data.train\n  cycles: two", 5, "cycles must be a whole number, not 'two'"),
        ("a:\n  train: data.train\n  seed:\n  - 1\n  - x", 7, "seed must be a whole number"),
        ("a:\n  train: data.train\n  binarize: up", 5, "binarize must be 'right', 'left'"),
        ("a:\n  train: data.train\n  seed: {x: 1}", 5, "a whole number, not a mapping"),
        ("a:\n  train: data.train\n  seed: []", 5, "seed cannot be an empty list"),
        ("a:\n  train: data.train\n  seed: [1, 1]", 5, "this grid has 1 twice"),
        ("a:\n  train: data.train\n  seed: 1\n  seed: 2", 6, "duplicate key 'seed'; see line 5"),
        ("a:\n  parse: data.test\n  gold-tags: on\n  gold_tags: on", 6, "duplicate key"),
        ("a:\n  train: data.train\n  cycles: 99", 5, "cycles must be from 0 to"),
        ("a:\n  train: data.train\n  type: pcfg\n  epochs: 2", 6, "does not apply to a model of"),
        ("a:\n  train: data.train\n  encoding: klingon", 5, "klingon"),
        ("a:\n  train: data.train\n  output: x", 5, "a step cannot set output"),
        ("a:\n  train: lost.mrg", 4, "no step, data or file called 'lost.mrg'"),
        ("a:\n  train: data.trian", 4, "did you mean 'data.train'?"),
        (GRAMMAR + "b:\n  parse: data.test\n  model: grammer", 6, "did you mean 'grammar'?"),
        (GRAMMAR + "b:\n  eval: grammar\n  gold: data.test", 5, "grammar, which gives a model"),
        (GRAMMAR + "b: {parse: data.test, model: grammar/seed=1}", 4, "no grid over 'seed'"),
        ("a: {convert: b}\nb: {convert: c}\nc: {convert: a}", 3, "a -> b -> c -> a"),
        ("a: {convert: a}", 3, "need each other: a -> a"),
        ("a: {trian: data.train}", 3, "names its command; did you mean 'train'?"),
        ("a: {}", 3, "needs a key that names its command"),
        ("a:\n  parse: data.test\n  model:", 5, "model has no value"),
        ("a:\n  parse:\xa0data.test\n  model: en", 5, "write a space for a no-break space"),
        ("a: {train: data.train, parse: data.test}", 3, "a step is one command"),
        ("a: {combine: data.test}", 3, "set one of dd, select"),
        ("a: {rerank train: data.test, gold: data.test, size: 9}", 3, "size does not apply"),
        ("a: {eval: data.test}", 3, "the key 'gold' is missing"),
        ("a: {irtg parse: data.test}", 3, "the key 'files' is missing"),
        ("../a: {convert: data.test}", 3, "a step's name has"),
        ("a: [1]", 3, "a must be lines of the form"),
        ("a: !!python/object/apply:os.getcwd []", 3, "is not allowed"),
        ("a: &a {convert: *a}", 3, "nested too deeply"),
        ("a: {convert: data.test\nb: 1", 4, "not valid YAML"),
        (f"a: {{train: data.train, seed: {[*range(200)]}, vertical: {[*range(99)]}}}", 3, "10,000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_mistake_is_reported_with_its_line_before_any_work(lab, steps, line, message):
    with pytest.raises(ParsekitError) as caught:
        lab.write(steps).run()
    assert str(caught.value).startswith(f"{lab.path}:{line}: ")
    assert message in str(caught.value)
    assert not lab.output.exists()


def test_all_mistakes_are_reported_at_once(lab):
    with pytest.raises(ParsekitError) as caught:
        lab.write("a: {train: lost}\nb: {train: data.train, sead: 1}\nc: {parse: gone}").run()
    assert re.findall(r"yaml:(\d+):", str(caught.value)) == ["3", "4", "5"]


def test_a_missing_data_file_is_reported_where_it_is_named(lab):
    (lab.folder / "train.mrg").unlink()
    with pytest.raises(ParsekitError, match=r"yaml:1: there is no file .*train\.mrg"):
        lab.write(GRAMMAR).run()


def test_a_wrong_override_is_named(lab):
    with pytest.raises(ParsekitError, match=r"^--set step\.x=1: unknown key 'step'; .*'steps'"):
        lab.write(GRAMMAR).run("step.x=1")


def test_aliases_cannot_blow_up(tmp_path):
    (tmp_path / "bomb.yaml").write_text(BOMB)
    with pytest.raises(ParsekitError, match="aliases repeat too much"):
        read_document(str(tmp_path / "bomb.yaml"))


def test_words_that_yaml_takes_for_booleans_and_numbers_stay_text(lab):
    (lab.folder / "07").write_text("")
    lab.write("NO: {irtg decode: 07, files: 07, from: NO, to: ON, weight: yes}")
    assert lab.plan() == {"to run  NO": "irtg decode --from=NO --to=ON --weight 07 07"}


def test_a_step_may_inherit_the_keys_of_another(lab):
    lab.write("a: &a {train: data.train, seed: 2, cycles: 1}\nb: {<<: *a, seed: 3}")
    assert lab.plan()["to run  b"] == "train --seed=3 --cycles=1 train.mrg"


def test_overrides_change_add_and_remove_keys(lab):
    lab.write("a: {train: data.train, cycles: 1, collapse_unaries: true}")
    changes = ("steps.a.cycles=null", "steps.a.collapse-unaries=false", "steps.a.seed=[4, 5]")
    assert list(lab.plan(*changes).values()) == [f"train --seed={n} train.mrg" for n in (4, 5)]


def test_paths_are_relative_to_the_file_but_overrides_to_the_current_folder(lab, monkeypatch):
    (lab.folder / "here/trees").mkdir(parents=True)
    (lab.folder / "here/trees/train.mrg").write_text("")
    monkeypatch.chdir(lab.folder / "here")
    assert lab.write(GRAMMAR).plan() == {"to run  grammar": "train train.mrg"}
    assert lab.plan("data.root=trees") == {"to run  grammar": "train trees/train.mrg"}


def test_a_step_follows_the_grids_that_it_refers_to_and_pairs_them(lab):
    lab.write("""
        a: {train: data.train, seed: [1, 2], binarize: [left, right]}
        b: {train: data.train, seed: [1, 2]}
        pair: {combine: data.test, dd: true, model: [a/binarize=left, b]}
        seeds: {combine: data.test, dd: true, model: a/seed=*}
        all: {combine: data.test, dd: true, model: b/*}
    """)
    models = {name[8:]: re.findall(r"--model=(\S+)", line) for name, line in lab.plan().items()}
    assert {name: found for name, found in models.items() if found} == {
        "pair/seed=1": ["a/seed=1/binarize=left", "b/seed=1"],
        "pair/seed=2": ["a/seed=2/binarize=left", "b/seed=2"],
        "seeds/binarize=left": ["a/seed=1/binarize=left", "a/seed=2/binarize=left"],
        "seeds/binarize=right": ["a/seed=1/binarize=right", "a/seed=2/binarize=right"],
        "all": ["b/seed=1", "b/seed=2"],
    }


def test_a_steps_own_grid_stays_apart_from_an_inherited_one_of_the_same_key(lab):
    lab.write("""
        a: {train: data.train, grammars: [2, 3]}
        b: {parse: data.test, model: a, grammars: [1, 2]}
    """)
    assert lab.to_run()[2:] == [f"b/b.grammars={k}/grammars={n}" for k in (1, 2) for n in (2, 3)]


def test_grids_with_different_values_are_not_paired_silently(lab):
    lab.write("""
        a: {train: data.train, seed: [1, 2]}
        b: {train: data.train, seed: [2, 3]}
        c: {combine: data.test, dd: true, model: [a, b]}
    """)
    with pytest.raises(ParsekitError, match=":5: this step gets two different grids over seed"):
        lab.run()


def test_every_shipped_experiment_is_valid(lab, repository):
    paths = [path for path in repository.glob("configs/*.yaml") if "\nsteps:" in path.read_text()]
    assert len(paths) >= 7
    for lab.path in paths:
        names = read_document(str(lab.path)).entries()["data"].entries()
        overrides = [f"data.{name}={lab.folder}/test.mrg" for name in names if name != "root"]
        assert lab.to_run(*overrides)


def test_train_reads_the_keys_of_a_step_and_flags_override_them(lab):
    lab.path.write_text("train: train.mrg\ntype: pcfg\nvertical: 2\nhorizontal: 1\noutput: m\n")
    words = ["train", "--config", str(lab.path), "--horizontal", "3"]
    assert CliRunner().invoke(program, words, catch_exceptions=False).exit_code == 0
    model = parsekit.load(lab.folder / "m")
    assert (model.type, model.settings.vertical, model.settings.horizontal) == ("pcfg", 2, 3)


def test_train_reports_the_mistakes_of_its_config(lab):
    lab.path.write_text("train: train.mrg\nseed: [1, 2]\n")
    result = CliRunner().invoke(program, ["train", "--config", str(lab.path), "-o", "m"])
    assert "lab.yaml:2: seed takes one value" in str(result.exception)
