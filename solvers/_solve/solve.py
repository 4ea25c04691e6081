"""The one entry to every way of scheduling."""

import math
import os
from collections.abc import Callable
from functools import partial

from instances import InputError, Plant, Schedule
from solvers._solve.results import Progress, Result
from solvers._solve.session import Options, Session, Stopwatch

DEFAULT_TIME_LIMIT = 10.0
_MOST_THREADS = 256


def solve(
    plant: Plant,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    method: str = "auto",
    start_from: Schedule | None = None,
    stability: float = 0.0,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """The best schedule found within `time_limit` seconds or `iterations`; 10 s with neither.

    The same `seed`, `iterations` and `threads` give the same schedule. `method` is one of
    `methods(plant)`. The search begins at `start_from`, even if the plant has changed since; each
    step that it then moves must gain about `stability` in the objective. Ctrl-C, or `should_stop`
    turning true, ends it with the best schedule so far.

    Raises InputError for options that cannot be used, and NoScheduleError if nothing was found.
    """
    from solvers._bounds import lower_bound

    _check_numbers(time_limit=time_limit, iterations=iterations, stability=stability)
    if threads is not None and not 1 <= threads <= _MOST_THREADS:
        raise InputError(f"The number of threads must be from 1 to {_MOST_THREADS}.")
    options = Options(
        time_limit=DEFAULT_TIME_LIMIT if time_limit is None and iterations is None else time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads or _cores(),
        start_from=start_from,
        stability=stability if start_from else 0.0,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    if method not in _METHODS:
        known = ", ".join(methods(plant))
        raise InputError(f"There is no method '{method}'. Choose one of: {known}.")
    session = Session(plant, options, lower_bound(plant))
    try:
        _METHODS[method](session)
    except KeyboardInterrupt:
        session.stopped = True
    return session.result()


def methods(plant: Plant) -> list[str]:
    """The names of the methods that suit a plant, the default first."""
    return list(_METHODS)


def _check_numbers(**numbers: float | None) -> None:
    for name, number in numbers.items():
        if number is not None and not 0 <= number < math.inf:
            raise InputError(f"The {name.replace('_', ' ')} must be a number of 0 or more.")


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _search(session: Session, use_shapes: bool) -> None:
    from solvers._solve.search import search

    if session.options.start_from:
        session.offer(session.options.start_from, "given")
    if not session.finished or session.best is None:
        search(session, use_shapes and not session.options.stability)


def _dispatch(session: Session, rule: str) -> None:
    from solvers._general.rules import dispatch
    from solvers._solve.compiling import watch_compiling

    with watch_compiling(lambda: session.report("compiling")) as watch:
        stopwatch = Stopwatch(watch.seconds)
        schedule = dispatch(session.plant, rule)
        session.seconds = stopwatch()
    session.offer(schedule, rule)


_RULES = ("fifo", "spt", "wspt", "edd", "critical-ratio", "atcs")
_METHODS: dict[str, Callable[[Session], None]] = {
    "auto": partial(_search, use_shapes=True),
    "general": partial(_search, use_shapes=False),
    **{rule: partial(_dispatch, rule=rule) for rule in _RULES},
}
