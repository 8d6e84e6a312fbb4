"""A real scheduler and two worker processes, on loopback."""

import socket
import subprocess
import sys
import threading
import time

import pytest

from parsekit import ParsekitError

distributed = pytest.importorskip("distributed")

STEPS = """
    product: {train: data.train, cycles: 1, grammars: 2}
    folds: {jackknife: data.train, type: pcfg, folds: 2}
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
            self.wait_for(lambda: when() and self.busy())
            self.workers[self.busy()[0]].kill()

        threading.Thread(target=kill, daemon=True).start()

    def busy(self):
        return [worker.name for worker in self.scheduler.workers.values() if worker.processing]

    def dead(self):
        return sum(process.poll() is not None for process in self.workers.values())

    def wait_for(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)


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


def test_a_run_on_a_cluster_equals_a_local_one_although_a_worker_dies(lab, cluster):
    dead = cluster.dead()
    cluster.kill_a_busy_worker(when=lambda: list(lab.output.glob("cache/unfinished/*/log.txt")))
    assert not lab.write(STEPS).run(scheduler=cluster.address, jobs=None).errors
    assert cluster.dead() == dead + 1
    assert "resumed 2 of 2" in lab.read("product", "log.txt")  # each grammar was a task
    lab.run(output=str(lab.folder / "local"))
    assert lab.digests() == lab.digests(lab.folder / "local")


def test_an_address_where_nothing_listens_is_an_error(lab, monkeypatch):
    monkeypatch.setattr("parsekit.experiment.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as unused, pytest.raises(ParsekitError, match="no Dask scheduler answers"):
        unused.bind(("127.0.0.1", 0))
        lab.write(STEPS).run(scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")
