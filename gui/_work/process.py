"""The worker process: it runs the jobs that it is sent, one after the other. No Qt here."""

import multiprocessing
import queue
import signal
import threading
import traceback
from multiprocessing.connection import Connection
from typing import Any


class Refusal(Exception):
    """A job's failure that is no fault of the program. Its message is for the user."""


class Channel:
    """What a job uses to report on its way, and to learn that it should stop."""

    def __init__(self, connection: Connection, number: int, stopped: set[int]) -> None:
        self._connection, self._number, self._stopped = connection, number, stopped

    def report(self, value: object) -> None:
        self._connection.send((self._number, "reported", value))

    def should_stop(self) -> bool:
        parent = multiprocessing.parent_process()
        return self._number in self._stopped or (parent is not None and not parent.is_alive())


def serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
    stopped: set[int] = set()

    def listen() -> None:
        try:
            while True:
                number, *job = connection.recv()
                jobs.put((number, *job)) if job else stopped.add(number)
        except (EOFError, OSError):
            jobs.put(None)

    threading.Thread(target=listen, daemon=True).start()
    for number, function, arguments in iter(jobs.get, None):
        try:
            try:
                outcome = "finished", function(Channel(connection, number, stopped), *arguments)
            except Refusal as refusal:
                outcome = "refused", str(refusal)
            except Exception:
                outcome = "crashed", traceback.format_exc()
            connection.send((number, *outcome))
        except OSError:
            return
