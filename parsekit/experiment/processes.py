"""Give each task a process of its own, so that a crash costs one step and nothing else."""

import gc
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn

from parsekit.experiment.task import Task, perform


class Process:
    """A task at work. It ends when the process that started it does, even one that is killed."""

    def __init__(self, task: Task, threads: int, fork: Iterable["Process"] | None = None) -> None:
        """A fork saves the start-up, but suits only a caller with no threads. It must be given
        the caller's other processes, whose connections it would otherwise hold open.
        """
        self.task, self.threads = task, threads
        self.connection, theirs = Pipe()
        self._child = None
        if fork is None:
            command = [sys.executable, "-m", __name__, str(theirs.fileno())]
            environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
            self._child = subprocess.Popen(command, pass_fds=[theirs.fileno()], env=environment)
        self._pid = self._child.pid if self._child else os.fork()
        if not self._pid:
            for other in (self, *(fork or ())):
                other.connection.close()
            _serve(theirs)
        theirs.close()
        with suppress(OSError):  # `finish` reports a process that is dead already
            self.connection.send((task, threads))

    def finish(self) -> str | None:
        """Wait for the end, and return any error."""
        try:
            error: str | None = self.connection.recv()
        except (EOFError, OSError):
            status = self._reap()
            cause = signal.strsignal(-status) if status < 0 else f"status {status}"
            hint = "; the system may be out of memory" * (status == -signal.SIGKILL)
            return f"its process ended early ({cause}){hint}"
        self._reap()
        return error

    def kill(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        self._reap()

    def _reap(self) -> int:
        try:
            if self._child:
                return self._child.wait()
            return os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        finally:
            self.connection.close()


def run_apart(task: Task, threads: int) -> str | None:
    """Do a task in a new process, from any thread."""
    return Process(task, threads).finish()


def _serve(connection: Any) -> NoReturn:
    def follow_parent() -> None:
        connection.poll(None)  # nothing more is sent, so this waits for the other end to close
        os._exit(1)

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run to handle
        task, threads = connection.recv()
        threading.Thread(target=follow_parent, daemon=True).start()
        connection.send(perform(task, threads))
    finally:
        os._exit(0)


class LocalPool:
    """Shares this machine's cores among the tasks that are ready."""

    remote = False

    def __init__(self, cores: int) -> None:
        self._free = cores
        self._running: dict[Any, Process] = {}

    def has_room(self) -> bool:
        return self._free > 0

    def start(self, task: Task, waiting: int) -> None:
        """`waiting` other tasks are ready too."""
        threads = max(1, self._free // (waiting + 1)) if task.threaded else 1
        process = Process(
            task, threads, self._running.values() if sys.platform == "linux" else None
        )
        self._running[process.connection] = process
        self._free -= threads

    def wait(self) -> tuple[Task, str | None]:
        """The next task to end, and any error."""
        process = self._running.pop(wait(self._running)[0])
        self._free += process.threads
        return process.task, process.finish()

    def close(self) -> None:
        while self._running:
            self._running.popitem()[1].kill()


if __name__ == "__main__":
    gc.set_threshold(100_000)  # as the command line has it
    _serve(Connection(int(sys.argv[1])))
