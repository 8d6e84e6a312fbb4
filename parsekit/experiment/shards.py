"""Parse a stream in shards on a Dask cluster, with the models sent once to each worker."""

import asyncio
import logging
import pickle
import sys
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from parsekit import __version__
from parsekit.errors import ParsekitError, ParsekitWarning, warn
from parsekit.experiment.cluster import connect, describe_loss, distributed

log = logging.getLogger("parsekit")

SHARD = 200  # sentences
_AHEAD = 3  # shards for each thread of the cluster, which bounds the memory

Work = Callable[[list[Any]], Any]  # from a shard to its result; it holds the models

_loading = threading.Lock()
_thread = threading.local()


class _Answer(NamedTuple):
    result: bytes
    error: ParsekitError | None
    warnings: list[str]
    seconds: float
    worker: str


class _Shipment(distributed().WorkerPlugin):  # type: ignore[misc]
    """The scheduler gives a plugin to every worker, those that join later included."""

    def __init__(self, work: Work) -> None:
        self._version, self._pickled = __version__, pickle.dumps(work)
        self._work: Work | None = None

    def work(self) -> Work:
        if self._version != __version__:
            raise ParsekitError(f"a worker has parsekit {__version__}, not {self._version}")
        with _loading:
            if self._work is None:
                self._work, self._pickled = pickle.loads(self._pickled), b""
                logging.getLogger("distributed.worker").info(
                    "parsekit loaded the models of a client"
                )
            return self._work


class _Cleaner(distributed().SchedulerPlugin):  # type: ignore[misc]
    """Takes the models off the workers when their client leaves, even one that is killed."""

    def __init__(self, name: str, client: str) -> None:
        self.name, self._client = name, client

    def remove_client(self, scheduler: Any, client: str) -> None:
        async def clean() -> None:
            await scheduler.unregister_worker_plugin(None, self.name)
            scheduler.remove_plugin(self.name)

        if client == self._client:
            self._cleaning = asyncio.ensure_future(clean())


def _collect_warnings() -> list[str]:
    """This thread's from now on. `catch_warnings` would mix them with those of other threads."""
    found: list[str] = []
    _thread.warnings = found
    warnings.simplefilter("always", ParsekitWarning)
    warnings.showwarning = _keep_warning
    return found


def _keep_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    if category is ParsekitWarning and hasattr(_thread, "warnings"):
        _thread.warnings.append(str(message))
    else:
        log.warning("%s: %s", category.__name__, message)


def _answer(name: str, shard: bytes) -> _Answer:
    worker, start = distributed().get_worker(), time.thread_time()
    notes, result, error = _collect_warnings(), b"", None
    try:
        result = pickle.dumps(worker.plugins[name].work()(pickle.loads(shard)))
    except ParsekitError as found:
        error = found
    return _Answer(result, error, notes, time.thread_time() - start, worker.address)


def _shards(items: Iterable[Any]) -> Iterator[list[Any] | ParsekitError]:
    """Bad input ends the stream in its own place, after the sentences before it."""
    stream = iter(items)
    while True:
        shard: list[Any] = []
        try:
            shard.extend(islice(stream, SHARD))
        except ParsekitError as error:
            if shard:
                yield shard
            yield error
            return
        if not shard:
            return
        yield shard


def map_shards(address: str, work: Work, sentences: Iterable[Any]) -> Iterator[Any]:
    """The result of each shard, in order. Dask redoes the shards of a worker that dies."""
    with connect(address) as client:
        name = f"parsekit-{uuid.uuid4().hex}"
        seconds: dict[str, float] = {}
        pending: deque[Any] = deque()
        shards, plugin = _shards(sentences), _Shipment(work)
        _remotely(client.register_plugin, _Cleaner(name, client.id), name)
        _remotely(client.register_plugin, plugin, name)
        while True:
            room = _AHEAD * max(1, sum(_remotely(client.nthreads).values())) - len(pending)
            for shard in islice(shards, max(0, room)):
                if isinstance(shard, list):
                    pending.append(
                        _remotely(client.submit, _answer, name, pickle.dumps(shard), pure=False)
                    )
                else:
                    pending.append(shard)
            if not pending:
                break
            if isinstance(pending[0], ParsekitError):
                raise pending[0]
            answer: _Answer = _remotely(pending.popleft().result)
            for message in answer.warnings:
                warn(message)
            if answer.error is not None:
                raise answer.error
            seconds[answer.worker] = seconds.get(answer.worker, 0) + answer.seconds
            yield pickle.loads(answer.result)
    total = sum(seconds.values())
    print(f"{len(seconds)} worker(s), {total:.2f} CPU seconds on the workers", file=sys.stderr)


def _remotely(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    try:
        return call(*arguments, **keywords)
    except (Exception, asyncio.CancelledError) as error:
        raise ParsekitError(describe_loss(error)) from None
