"""The window's end of the worker process."""

import atexit
import contextlib
import itertools
import multiprocessing.util  # noqa: F401  # its exit handler must be registered before ours
import queue
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from PySide6.QtCore import QObject, Signal

from gui.jobs import serve
from solvers.parallel import SPAWN

# A killed worker leaves its pool's semaphores to Python's tracker, which frees them but complains.
# A stand-alone program would not know its tracker by a command line with one more flag.
if not getattr(sys, "frozen", False):
    sys.warnoptions.append("ignore:resource_tracker:UserWarning")


def _ignore(_value: Any) -> None:
    pass


@dataclass(eq=False)
class BackgroundJob:
    """What to do with a job's result, its refusal and its reports.

    `prepare` may first turn each value into another, off the window's thread.
    """

    finished: Callable[[Any], None] = _ignore
    refused: Callable[[str], None] = _ignore
    reported: Callable[[Any], None] = _ignore
    prepare: Callable[[Any], Any] = lambda value: value
    number: int = -1


class WorkerProcess(QObject):
    """Compiling holds the GIL for seconds, so everything that may compile runs over there."""

    _arrived = Signal(int, str, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs: dict[int, BackgroundJob] = {}
        self._numbers = itertools.count()
        self._process: BaseProcess | None = None
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._arrived.connect(self._deliver)

    def run(
        self, job: BackgroundJob, function: Callable[..., Any], *arguments: object
    ) -> BackgroundJob:
        """Call `function(channel, *arguments)` over there, after the jobs before it."""
        if not self.alive:
            self._start()
        job.number = next(self._numbers)
        self._jobs[job.number] = job
        self._outbox.put((job.number, function, arguments))
        return job

    @property
    def alive(self) -> bool:
        return self._process is not None and self._process.is_alive()

    def stop(self, job: BackgroundJob) -> None:
        """Ask a job to finish early."""
        self._outbox.put((job.number,))

    def forget(self, job: BackgroundJob | None) -> None:
        if job and self._jobs.pop(job.number, None):
            self.stop(job)

    def kill(self) -> None:
        """End the process at once. Its jobs are refused without a message."""
        jobs = self._jobs
        self._jobs = {}
        self._end_process()
        for job in jobs.values():
            job.refused("")

    def _end_process(self) -> None:
        atexit.unregister(self._end_process)
        self._outbox.put(None)
        if self._process:
            self._process.kill()
            self._process.join()
            self._process = None

    def _start(self) -> None:
        near, far = SPAWN.Pipe()
        # Not a daemon, as it may start processes; so it must be ended before Python waits for it.
        self._process = SPAWN.Process(target=serve, args=(far,))
        self._process.start()
        atexit.register(self._end_process)
        far.close()
        self._outbox.put(None)
        self._outbox = queue.SimpleQueue()
        self._jobs = {}
        threading.Thread(target=_send, args=(near, self._outbox), daemon=True).start()
        threading.Thread(target=self._receive, args=(near, self._jobs), daemon=True).start()

    def _receive(self, connection: Connection, jobs: dict[int, BackgroundJob]) -> None:
        with contextlib.suppress(EOFError, OSError):
            while True:
                number, kind, value = connection.recv()
                if job := jobs.get(number):
                    try:
                        value = job.prepare(value) if kind in ("reported", "finished") else value
                    except Exception as error:
                        kind = "crashed"
                        value = repr(error)
                    self._arrived.emit(number, kind, [value])
        for number in list(jobs) if jobs is self._jobs else ():
            self._arrived.emit(number, "refused", ["The background process ended. Try again."])

    def _deliver(self, number: int, kind: str, boxed: list[Any]) -> None:
        job = self._jobs.get(number) if kind == "reported" else self._jobs.pop(number, None)
        if job and kind == "crashed":
            job.refused("")
            raise RuntimeError(boxed[0])
        if job:
            getattr(job, kind)(boxed[0])


def _send(connection: Connection, outbox: queue.SimpleQueue[Any]) -> None:
    with contextlib.suppress(OSError):
        for message in iter(outbox.get, None):
            connection.send(message)
