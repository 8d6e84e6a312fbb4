"""A real scheduler and two worker processes, on loopback."""

import socket
import subprocess
import sys
import threading
import time
import warnings

import pytest
from click.testing import CliRunner

import parsekit
from parsekit import ParsekitError, ParsekitWarning
from parsekit.cli import parsekit as program

distributed = pytest.importorskip("distributed")

STEPS = """
    product: {train: data.train, cycles: 1, grammars: 2}
    folds: {jackknife: data.train, type: pcfg, folds: 2}
    parsed: {parse: data.train, model: product}
"""


class Cluster:
    def __init__(self, scheduler, folder):
        self.scheduler, self.folder, self.workers = scheduler, folder, {}
        self.address = scheduler.address

    def fill(self):
        """Replace the workers that have died."""
        while sum(process.poll() is None for process in self.workers.values()) < 2:
            name = f"worker{len(self.workers)}"
            command = [sys.executable, "-m", "distributed.cli.dask_worker", self.address]
            command += [f"--name={name}", "--nthreads=1", "--no-nanny", "--no-dashboard"]
            command += ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
            with open(self.folder / name, "w") as log:
                self.workers[name] = subprocess.Popen(command, stderr=log)
        self.wait_for(lambda: len(self.scheduler.workers) == 2)

    def kill_a_busy_worker(self, when=lambda: True):
        def kill():
            self.workers[self.wait_for(lambda: when() and self.busy())[0]].kill()

        threading.Thread(target=kill, daemon=True).start()

    def busy(self):
        return [worker.name for worker in self.scheduler.workers.values() if worker.processing]

    def dead(self):
        return sum(process.poll() is not None for process in self.workers.values())

    def wait_for(self, condition):
        deadline = time.monotonic() + 120
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return found


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, scheduler_kwargs={"dashboard": False}, **addresses
    ) as local:
        cluster = Cluster(local.scheduler, tmp_path_factory.mktemp("workers"))
        yield cluster
        for process in cluster.workers.values():
            process.kill()
            process.wait()


@pytest.fixture
def cluster(running):
    running.fill()
    return running


def test_a_run_on_a_cluster_equals_a_local_one_although_a_worker_dies(lab, cluster, monkeypatch):
    monkeypatch.setattr("parsekit.experiment.cache.LARGE_CORPUS", 1)
    dead = cluster.dead()
    cluster.kill_a_busy_worker(when=lambda: list(lab.output.glob("cache/unfinished/*/log.txt")))
    assert not lab.write(STEPS).run(scheduler=cluster.address, jobs=None).errors
    assert cluster.dead() == dead + 1
    assert "resumed 2 of 2" in lab.read("product", "log.txt")  # each grammar was a task
    assert "CPU seconds on the workers" in lab.read("parsed", "log.txt")
    lab.run(output=str(lab.folder / "local"))
    assert lab.digests() == lab.digests(lab.folder / "local")


@pytest.fixture(scope="module")
def models(shared_lab):
    """Two grammars, and sentences with a blank line and a tag that gives a warning."""
    folder = shared_lab.folder
    for direction in ("right", "left"):
        parsekit.train(folder / "train.mrg", folder / direction, type="pcfg", binarize=direction)
    trees = parsekit.read_trees(folder / "train.mrg")
    lines = [" ".join(f"{leaf.word}/{leaf.label}" for leaf in tree.leaves()) for tree in trees]
    (folder / "tagged").write_text("\n".join([*lines[:9], "", "odd/XX", *lines[9:], ""]))
    return folder


@pytest.fixture
def compare(cluster, monkeypatch):
    """A command must print the same on the cluster as without it. Returns its standard error."""
    monkeypatch.setattr("parsekit.experiment.shards.SHARD", 4)

    def run(*words):
        runs = []
        for more in ([], ["--scheduler", cluster.address]):
            with warnings.catch_warnings(record=True) as found:
                warnings.simplefilter("always", ParsekitWarning)
                result = CliRunner().invoke(program, [*map(str, words), *more])
            notes = sorted(str(one.message) for one in found if one.category is ParsekitWarning)
            runs.append((result.stdout, notes, str(result.exception)))
        assert runs[0] == runs[1]
        assert result.stdout
        return result, notes

    return run


@pytest.mark.parametrize("option", ["--format=export", "--nbest=3"])
def test_parsing_in_shards_gives_the_same_output_and_warnings(compare, models, option):
    result, notes = compare(
        "parse", models / "tagged", "--input=tagged", "-m", models / "right", option
    )
    assert result.exit_code == 0
    assert any("tagged:11: the model has no tag XX" in note for note in notes)


def test_each_worker_loads_the_models_once_and_drops_them_after(compare, models, cluster):
    def loads():
        logs = ((cluster.folder / name).read_text() for name in cluster.workers)
        return [log.count("loaded the models") for log in logs]

    before = loads()
    result, _ = compare(
        "combine", "--dd", models / "train.mrg", *("-m", models / "right"), *("-m", models / "left")
    )
    assert "certificates for 30 of 30 sentences" in result.stderr
    assert max(new - old for old, new in zip(before, loads(), strict=True)) == 1
    cluster.wait_for(
        lambda: not any("parsekit" in name for name in cluster.scheduler.worker_plugins)
    )


def test_a_stacked_parser_gets_its_evidence_shard_by_shard(compare, repository, tmp_path):
    gold = repository / "tests/fixtures/format-1/dependency/graph.conllu"
    (tmp_path / "long").write_text(gold.read_text() * 4)
    parsekit.train(gold, tmp_path / "model", type="transition", epochs=1, constituents=gold)
    options = ("-m", tmp_path / "model", "--constituents", tmp_path / "long")
    assert compare("parse", tmp_path / "long", *options)[0].exit_code == 0


def test_broken_input_ends_a_sharded_parse_where_it_ends_a_local_one(compare, models, tmp_path):
    (tmp_path / "cut.mrg").write_text((models / "train.mrg").read_text()[:-5])
    result, _ = compare("parse", tmp_path / "cut.mrg", "-m", models / "right")
    assert len(result.stdout.splitlines()) == 29
    assert "cut.mrg:30" in str(result.exception)


def test_the_shards_of_a_worker_that_dies_are_parsed_by_another(compare, models, cluster):
    dead = cluster.dead()
    cluster.kill_a_busy_worker()
    assert compare("parse", *[models / "train.mrg"] * 8, "-m", models / "right")[0].exit_code == 0
    assert cluster.dead() == dead + 1


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:x", "nonsense://127.0.0.1:1"])
def test_a_malformed_address_is_refused(lab, address):
    with pytest.raises(ParsekitError, match="a scheduler's address is like"):
        lab.write(STEPS).run(scheduler=address)


def test_an_address_where_nothing_listens_is_an_error(lab, monkeypatch):
    monkeypatch.setattr("parsekit.experiment.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as unused, pytest.raises(ParsekitError, match="no Dask scheduler answers"):
        unused.bind(("127.0.0.1", 0))
        lab.write(STEPS).run(scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")
