"""A pool on a Dask cluster. Its scheduler gives the tasks of a lost worker to the others."""

import logging
import math
import socket
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, suppress
from functools import partial
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlsplit

from instances import InputError
from solvers.installation import advice_to_install, code_digest
from solvers.parallel.pool import KILLS_WORKERS, StopSignal, WorkerPool

CONNECT_SECONDS = 5.0
SECONDS_WITHOUT_WORKERS = 30.0
_SECONDS_BETWEEN_QUESTIONS = 0.25
_SECONDS_TO_ANSWER = 30.0


class ClusterPool(WorkerPool):
    """The workers of the Dask scheduler at an address. Every failure becomes an InputError."""

    def __init__(self, address: str) -> None:
        self._address = address = _checked(address.strip())
        try:
            import distributed
        except ImportError as error:
            advice = advice_to_install("distributed")
            raise InputError(f"A cluster needs Dask, which is not installed. {advice}") from error
        self._closing = ExitStack()
        self._silence_dask_log()
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            self._closing.close()
            raise InputError(
                f"No Dask scheduler answers at {address}. Check the address and that "
                "`dask scheduler` runs there, or leave out the cluster to use this computer."
            ) from error
        self._closing.callback(self._client.close)
        self._tasks = self._client.get_executor(pure=False)
        self._stop = distributed.Event(f"shopwright-stop-{uuid.uuid4().hex}", self._client)
        self._futures: set[Future[Any]] = set()
        self._asked_at = -math.inf
        self._had_workers_at = time.monotonic()
        self.workers = 1
        try:
            self._check_health()
            # A worker that cannot import a task dies of it, so ask first.
            found = self._client.run(lambda: find_spec("solvers") is not None, on_error="ignore")
            if not all(found.values()):
                raise self._cannot_load()
        except BaseException:
            self._closing.close()
            raise

    def _silence_dask_log(self) -> None:
        """It logs a traceback for each of the failures that get a plain message here."""
        log = logging.getLogger("distributed.client")
        self._closing.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL + 1)
        warnings.filterwarnings("ignore", "Sending large graph")

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self._client.status != "running":
            raise self._lost()
        call = partial(function, *args, **kwargs)
        future: Future[Any] = self._tasks.submit(_with_same_code, code_digest(), call)
        self._futures.add(future)
        future.add_done_callback(self._futures.discard)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._closing, suppress(OSError, CancelledError):
            if self._futures and self._client.status == "running":
                self._send_stop()  # Dask cannot end a task that has begun

    def _stop_signal(self) -> StopSignal:
        return _RemoteStop(self._stop.name)

    def _send_stop(self) -> None:
        self._stop.set()

    def _check_health(self) -> None:
        now = time.monotonic()
        if self._client.status != "running":
            raise self._lost()
        if now - self._asked_at < _SECONDS_BETWEEN_QUESTIONS:
            return
        self._asked_at = now
        try:
            ask = self._client.scheduler.ncores
            threads = sum(self._client.sync(ask, callback_timeout=_SECONDS_TO_ANSWER).values())
        except (OSError, CancelledError, AttributeError) as error:
            raise self._lost() from error
        if threads:
            self.workers = threads
            self._had_workers_at = now
        elif now - self._had_workers_at > SECONDS_WITHOUT_WORKERS:
            raise InputError(
                f"The cluster at {self._address} has had no workers for "
                f"{SECONDS_WITHOUT_WORKERS:g} s. Start some where the same version of Shopwright "
                f"is installed, with: dask worker {self._address}"
            )

    def _value_of(self, future: Future[Any]) -> Any:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker as error:
            raise InputError(KILLS_WORKERS) from error
        except (CancelledError, ConnectionError) as error:
            raise self._lost() from error
        except Exception as error:
            if isinstance(error, ImportError) or isinstance(error.__cause__, ImportError):
                raise self._cannot_load() from error
            raise

    def _cannot_load(self) -> InputError:
        return InputError(
            f"The cluster at {self._address} cannot load Shopwright. Install the same "
            "version as here for its scheduler and for every worker."
        )

    def _lost(self) -> InputError:
        return InputError(
            f"The connection to the cluster at {self._address} was lost. "
            "Check that its scheduler still runs, and try again."
        )


def _with_same_code(digest: str, call: Callable[[], Any]) -> Any:
    """Every task asks, as workers may join at any time."""
    if digest != code_digest():
        raise InputError(
            f"The cluster's worker on {socket.gethostname()} has another version of Shopwright, "
            "and would give other results. Install the same as here, and start the worker again."
        )
    return call()


class _RemoteStop:
    """Asks the scheduler, from inside a task, but not as often as a search asks it."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._asked_at = -math.inf
        self._stopped = False

    def __call__(self) -> bool:
        from distributed import Event, get_client

        if not self._stopped and time.monotonic() - self._asked_at > _SECONDS_BETWEEN_QUESTIONS:
            self._stopped = Event(self._name, get_client()).is_set()
            self._asked_at = time.monotonic()
        return self._stopped


def _checked(address: str) -> str:
    full = address if "://" in address else f"tcp://{address}"
    with suppress(ValueError):
        parts = urlsplit(full)
        if parts.scheme in ("tcp", "tls") and parts.hostname and parts.port and not parts.path:
            return full
    raise InputError(
        f"'{address}' is not the address of a cluster. "
        "Give the one that `dask scheduler` prints, of the form tcp://HOST:PORT."
    )
