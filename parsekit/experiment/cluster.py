"""Run tasks on a Dask cluster. Each gets a process on a worker, and uses the shared folders."""

import logging
import queue
import threading
from dataclasses import replace
from importlib import import_module
from typing import Any

from parsekit.errors import ParsekitError, UsageError
from parsekit.experiment.processes import run_apart
from parsekit.experiment.task import Task

log = logging.getLogger("parsekit")

CONNECT_SECONDS = 10
_CLIENTS = 4  # commands on this machine at once, each of which feeds shards to the workers


def distributed() -> Any:
    """Dask's module, which comes with an extra."""
    try:
        return import_module("distributed")
    except ImportError:
        raise UsageError(
            "--scheduler needs Dask: install the extra `cluster`, as in pip install '.[cluster]'"
        ) from None


def connect(address: str) -> Any:
    """A client of the scheduler at the address."""
    dask = distributed()
    for name in ("distributed", "distributed.client"):  # their errors come with tracebacks
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        dask.comm.get_address_host_port(address)
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, NotImplementedError):
        message = f"a scheduler's address is like tcp://127.0.0.1:8786, not {address!r}"
        raise UsageError(message) from None
    except (OSError, RuntimeError):
        raise ParsekitError(f"no Dask scheduler answers at {address}") from None
    if not client.nthreads():
        log.warning("waiting for a worker to join %s", address)
    return client


def describe_loss(error: BaseException) -> str:
    """Why Dask gave no result."""
    name = type(error).__name__
    if name == "KilledWorker":
        return "several workers died, one after another, while they ran it"
    if "Cancelled" in name or "Closed" in name:
        return "the connection to the scheduler was lost"
    return f"the cluster failed with {name}: {error}"


class ClusterPool:
    """The scheduler queues the tasks, and gives those of a worker that dies to another."""

    remote = True

    def __init__(self, address: str, threads: int) -> None:
        self._address, self._threads = address, threads
        self._client = connect(address)
        self._ended: queue.SimpleQueue[tuple[Task, str | None]] = queue.SimpleQueue()
        self._futures: set[Any] = set()  # Dask drops a task that no future refers to
        self._clients = threading.Semaphore(_CLIENTS)

    def has_room(self) -> bool:
        return True

    def start(self, task: Task, waiting: int) -> None:
        if task.here or task.shardable:
            threading.Thread(target=self._run_here, args=[task], daemon=True).start()
            return

        def receive(future: Any) -> None:
            try:
                self._ended.put((task, future.result()))
            except BaseException as error:
                self._ended.put((task, describe_loss(error)))
            self._futures.discard(future)

        try:
            future = self._client.submit(run_apart, task, self._threads, pure=False)
        except Exception as error:
            self._ended.put((task, describe_loss(error)))
            return
        self._futures.add(future)
        future.add_done_callback(receive)

    def _run_here(self, task: Task) -> None:
        words = [*task.arguments, *[f"--scheduler={self._address}"] * task.shardable]
        with self._clients:
            try:
                self._ended.put(
                    (task, run_apart(replace(task, arguments=words, threaded=False), 1))
                )
            except OSError as error:
                self._ended.put((task, str(error)))

    def wait(self) -> tuple[Task, str | None]:
        return self._ended.get()

    def close(self) -> None:
        self._client.close()
