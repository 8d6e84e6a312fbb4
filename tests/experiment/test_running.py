import json
import multiprocessing
import os
import resource
import shutil
import signal
import time
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

import parsekit
from parsekit import ParsekitError
from parsekit.cli import parsekit as program
from parsekit.experiment import task
from parsekit.experiment.store import locked
from parsekit.latent.checkpoints import Checkpoints

CHAIN = """
    short: {convert: data.test, max-length: 12}
    grammar: {train: data.train, type: pcfg}
    parsed: {parse: short, model: grammar}
    scores: {eval: parsed}
"""
COPIES = "a: {convert: data.train}\nb: {convert: data.test}\nc: {convert: a, max-length: 9}"


def in_background(function):
    process = multiprocessing.get_context("fork").Process(target=function)
    process.start()
    return process


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("waited in vain")


def before_each_task(monkeypatch, action):
    call = task._call
    monkeypatch.setattr(task, "_call", lambda one, threads: (action(one), call(one, threads)))


def modified(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_a_run_gives_what_the_library_does_and_records_how(lab):
    text, errors = lab.write(CHAIN).run()
    gold = list(parsekit.read_trees(lab.output / "steps/short/trees.txt"))
    parses = list(parsekit.train(lab.folder / "train.mrg", type="pcfg").parse_all(gold))
    f1 = parsekit.evaluate(gold, parses).f1
    assert not errors
    assert lab.read("parsed", "trees.txt") == "".join(f"{tree}\n" for tree in parses)
    assert lab.results()["tables"]["scores"][0]["scores"]["f1"] == f1
    for table in (
        text,
        *((lab.output / f"results.{end}").read_text() for end in ("md", "csv", "tex")),
    ):
        assert f"{f1:.2f}" in table
    settings = yaml.safe_load((lab.output / "settings.yaml").read_text())
    assert (settings["grammar"]["seed"], settings["scores"]["gold"]) == (1, "short")
    step = lab.results()["steps"]["grammar"]
    assert step["versions"]["parsekit"] == parsekit.__version__
    assert step["timing"]["cpu_seconds"] > 0
    assert "cycle 0" in lab.read("grammar", "log.txt")


def test_only_what_depends_on_a_change_runs_again(lab):
    first = lab.write(CHAIN).run()
    before = modified(lab.output)
    assert lab.run() == first
    assert modified(lab.output) == before
    assert lab.to_run("steps.grammar.vertical=2") == ["grammar", "parsed", "scores"]
    assert lab.to_run("steps.scores.max-length=5") == ["scores"]
    assert lab.to_run("steps.grammar.vertical=1", "steps.parsed.gold-tags=false") == []
    moved = shutil.copy(lab.folder / "train.mrg", lab.folder / "moved")
    assert lab.to_run(f"data.train={moved}") == []
    trees = lab.folder / "test.mrg"
    trees.write_text(trees.read_text().replace("the", "teh"))
    assert lab.to_run() == ["short", "parsed", "scores"]
    lab.run()
    assert "teh" in lab.read("parsed", "trees.txt")


def test_a_step_whose_input_comes_out_the_same_does_not_run_again(lab):
    lab.write(COPIES).run()
    before = modified(lab.output / "steps/c")
    lab.run("steps.a.max-length=500")
    assert modified(lab.output / "steps/c") == before


def test_a_result_that_was_damaged_or_deleted_is_made_again(lab):
    lab.write(COPIES).run()
    whole = {step: lab.read(step, "trees.txt") for step in "bc"}
    (lab.output / "steps/b/trees.txt").write_text("(ROOT")
    shutil.rmtree((lab.output / "steps/c").resolve())
    lab.run()
    assert {step: lab.read(step, "trees.txt") for step in "bc"} == whole


def test_a_failed_step_stops_only_those_that_need_it(lab, cli):
    (lab.folder / "train.mrg").write_text("(ROOT (NP (NN a)))\n(ROOT (NP (NN b)")
    result = cli("run", lab.write(COPIES).path, "-o", lab.output, status=1)
    assert f"{lab.path}:3: the step a failed: {lab.folder}/train.mrg:2:" in result.stderr
    statuses = {name: step["status"] for name, step in lab.results()["steps"].items()}
    assert statuses == {"a": "failed", "b": "done", "c": "skipped"}
    assert [path.name for path in (lab.output / "steps/a").iterdir()] == ["log.txt"]


def test_a_step_that_crashes_stops_no_other(lab, monkeypatch):
    before_each_task(monkeypatch, lambda one: one.label == "b" and signal.raise_signal(9))
    (error,) = lab.write(COPIES).run().errors
    assert "the step b failed: its process ended early" in error
    assert lab.to_run() == ["b"]


def test_a_write_that_finds_no_room_leaves_no_result(lab, monkeypatch):
    with monkeypatch.context() as patch:
        before_each_task(patch, lambda _: resource.setrlimit(resource.RLIMIT_FSIZE, (2500, 2500)))
        (error,) = lab.write(COPIES).run().errors
    assert "the step a failed: File too large" in error
    assert [path.name for path in (lab.output / "steps/a").iterdir()] == ["log.txt"]
    assert not lab.run().errors
    assert lab.read("a", "trees.txt") == (lab.folder / "train.mrg").read_text()


def test_a_file_that_changes_under_a_step_is_not_cached_as_its_old_self(lab, monkeypatch):
    trees = lab.folder / "test.mrg"
    before_each_task(monkeypatch, lambda _: trees.write_text("(ROOT (NN a))"))
    (error,) = lab.write("b: {convert: data.test}").run().errors
    assert "changed during the run" in error


def test_a_killed_run_resumes_and_ends_as_an_unbroken_one(lab, monkeypatch):
    lab.write("grammar: {train: data.train, cycles: 2}\nparsed: {parse: data.test, model: grammar}")
    save = Checkpoints.save_counts
    with monkeypatch.context() as patch:
        patch.setattr(Checkpoints, "save_counts", lambda *args: (save(*args), time.sleep(600)))
        run = in_background(lab.run)
        wait_for(lambda: len(list(lab.output.rglob("*.counts"))) == 3)  # two models, and a cycle
        run.kill()
        run.join()
    assert not lab.run().errors  # which waits for the lock, and so for the step to end too
    assert "cycle 1: resumed" in lab.read("grammar", "log.txt")
    lab.run(output=str(lab.folder / "unbroken"))
    assert lab.digests() == lab.digests(lab.folder / "unbroken")


def test_two_runs_on_one_folder_make_each_result_once(lab, monkeypatch):
    def note(one):
        with locked(lab.folder / "lock"), open(lab.folder / "made", "a") as stream:
            print(one.label, file=stream)
        time.sleep(0.2)

    before_each_task(monkeypatch, note)
    other = in_background(lab.write(COPIES).run)
    assert not lab.run().errors
    other.join()
    assert other.exitcode == 0
    assert sorted((lab.folder / "made").read_text().split()) == ["a", "b", "c"]
    assert lab.to_run() == []


def test_independent_steps_run_at_once_and_equal_ones_once(lab, monkeypatch):
    def meet(one):
        (lab.folder / f"{one.label}.started").touch()
        wait_for(lambda: len(list(lab.folder.glob("*.started"))) >= 2)

    before_each_task(monkeypatch, meet)
    assert (
        not lab.write("a: {convert: data.train}\nb: {convert: data.test}\nc: {convert: data.test}")
        .run()
        .errors
    )
    assert sorted(path.stem for path in lab.folder.glob("*.started")) == ["a", "b"]
    assert lab.digests()["c"] == lab.digests()["b"]


@pytest.mark.parametrize("keys", [{"nbest": 3}, {"format": "export"}])
def test_a_jackknife_in_parts_gives_what_the_command_does(lab, keys):
    keys |= {"type": "pcfg", "folds": 3}
    lab.write(f"a: {json.dumps({'jackknife': 'data.train'} | keys)}").run()
    words = ["jackknife", str(lab.folder / "train.mrg"), *(f"--{k}={v}" for k, v in keys.items())]
    made = (lab.output / lab.results()["steps"]["a"]["result"]).read_text()
    assert made == CliRunner().invoke(program, words).stdout != ""
    assert not list(lab.output.glob("cache/parts/*"))


def test_an_irtg_step_takes_the_grammar_of_another(lab, repository):
    for name in ("cfg.irtg", "cfg-corpus.txt"):
        shutil.copy(repository / "configs" / name, lab.folder)
    lab.write("""
        trained: {irtg train: cfg.irtg, files: cfg-corpus.txt}
        best: {irtg parse: trained, files: in.txt, from: string, to: tree}
    """)
    (lab.folder / "in.txt").write_text("ada paints birds\n")
    lab.run()
    assert lab.read("best", "answers.txt") == "S(NP(ada),VP(V(paints),NP(birds)))\n"


def test_lists_are_reranked_and_combined_with_tuned_weights(lab):
    _, errors = lab.write("""
        grammar: {train: data.train, type: pcfg, binarize: [left, right]}
        lists: {parse: data.test, model: grammar, nbest: 4}
        reranker: {rerank train: lists/binarize=left, min-count: 1, l2: 1}
        reranked: {rerank apply: lists/binarize=left, model: reranker}
        weights: {combine: [lists/*, reranked], tune: data.test}
        select: &way {combine: [lists/*, reranked], weights: weights, select: true}
        constituents: {<<: *way, select: false, constituents: true}
        productions: {<<: *way, select: false, productions: true}
        dd: {combine: data.test, dd: true, model: grammar/*}
        scores: {eval: [lists, reranked, select, constituents, productions, dd]}
    """).run()
    assert not errors
    rows = {row["name"]: row for row in lab.results()["tables"]["scores"]}
    assert len(rows) == 7
    assert all(row["scores"]["f1"] > 30 for row in rows.values())
    assert (
        rows["select"]["speed"] < rows["reranked"]["speed"] < rows["lists binarize=left"]["speed"]
    )
    assert "certificates" in rows["dd"]["figures"]


def test_experiments_may_share_a_cache(lab):
    shared = f"cache={lab.folder / 'shared'}"
    lab.write(COPIES).run(shared, output=str(lab.folder / "first"))
    assert lab.to_run(shared) == []


def test_a_folder_of_other_files_is_refused(lab):
    with pytest.raises(ParsekitError, match="this folder holds other files"):
        lab.write(COPIES).run(output=str(lab.folder))


def test_a_folder_of_format_1_is_still_used_and_a_later_one_refused(lab, monkeypatch):
    monkeypatch.setattr("parsekit.experiment.store.__version__", "0.1.0")
    shutil.copytree(Path(__file__).with_name("format-1"), lab.folder, dirs_exist_ok=True)
    before_each_task(monkeypatch, lambda _: os._exit(1))
    text, errors = lab.run()
    assert (errors, text.splitlines()[2].split()[:2]) == ([], ["plain", "75.00"])
    (lab.output / "format.json").write_text(
        '{"format": "parsekit experiment", "format_version": 2}'
    )
    with pytest.raises(ParsekitError, match="format version 2: upgrade"):
        lab.run("steps.scores.max-length=9")
