"""Pools on this computer."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from typing import Any

from solvers.parallel.pool import StopSignal, WorkerPool, never, run_task
from solvers.parallel.spawning import SPAWN

_MOST_ON_WINDOWS = 61  # the most processes that Python can wait for there
_SECONDS_TO_FINISH_SENDING = 2.0


def cores() -> int:
    """How many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class InlinePool(WorkerPool):
    """Runs tasks in the caller's own process, for work too small to be worth another."""

    workers = 1

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(function(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future

    def completed(
        self,
        function: Callable[[Any], Any],
        items: Iterable[Any],
        should_stop: StopSignal | None = None,
    ) -> Iterator[tuple[int, Any]]:
        for index, item in enumerate(items):
            if not (values := run_task(should_stop or never, function, item)):
                return
            yield index, values[0]


class ProcessPool(WorkerPool):
    """Processes that are replaced when one dies, and that never outlive their parent.

    Both signals to them are the closing of a pipe, which the parent's death does too.
    """

    def __init__(self, processes: int) -> None:
        self.workers = min(processes, _MOST_ON_WINDOWS) if sys.platform == "win32" else processes
        self._stop_heard, self._stop = multiprocessing.Pipe(duplex=False)
        self._quit_heard, self._quit = multiprocessing.Pipe(duplex=False)
        self._processes = self._start()

    def _start(self) -> ProcessPoolExecutor:
        pipes = self._stop_heard, self._quit_heard
        return ProcessPoolExecutor(self.workers, SPAWN, _PoolProcess.begin, pipes)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with _interrupts_held():
            try:
                return self._processes.submit(_PoolProcess.call, function, args, kwargs)
            except BrokenExecutor:
                self._processes.shutdown()
                self._processes = self._start()
                return self._processes.submit(_PoolProcess.call, function, args, kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._quit.close()
        self._processes.shutdown(wait)
        for pipe in (self._stop, self._stop_heard, self._quit_heard):
            pipe.close()

    def _stop_signal(self) -> StopSignal:
        return _PoolProcess.stop_heard

    def _send_stop(self) -> None:
        self._stop.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started meanwhile inherits this, so Ctrl-C cannot break its start-up."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _PoolProcess:
    """What a pool's process knows."""

    _stop: Connection
    _busy = threading.Event()

    @classmethod
    def begin(cls, stop: Connection, leave: Connection) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
        cls._stop = stop
        threading.Thread(target=cls._leave_when_told, args=(leave,), daemon=True).start()

    @classmethod
    def _leave_when_told(cls, leave: Connection) -> None:
        wait([leave])
        # Half a result would leave the parent waiting for the other half.
        cls._busy.wait(_SECONDS_TO_FINISH_SENDING)
        os._exit(0)

    @classmethod
    def stop_heard(cls) -> bool:
        return bool(wait([cls._stop], 0))

    @classmethod
    def call(cls, function: Callable[..., Any], args: Any, kwargs: Any) -> Any:
        cls._busy.set()
        try:
            return function(*args, **kwargs)
        finally:
            cls._busy.clear()
