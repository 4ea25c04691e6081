"""The one entry to every way of scheduling."""

import math
from collections.abc import Callable
from importlib import import_module

from instances import InputError, Plant, Schedule
from instances.checks import shortage_faults
from instances.tables import did_you_mean
from solvers.solving.frozen import is_left_behind
from solvers.solving.results import Progress, Result
from solvers.solving.session import Options, Session
from solvers.solving.stability import is_under_way, sensible_stability

# The default time limit in seconds grows with the steps, as a small plant is solved at once.
LONGEST_DEFAULT = 10.0
_SHORTEST_DEFAULT = 2
_STEPS_A_SECOND = 4
_MOST_THREADS = 256  # more is taken for a slip of the hand


def solve(
    plant: Plant,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    method: str = "auto",
    start_from: Schedule | None = None,
    stability: float | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """The best schedule found within `time_limit` seconds or `iterations`, by default 10 s.

    The same `seed`, `iterations` and `threads` give the same schedule. `method` is one of
    `methods(plant)`. The search begins at `start_from`, even if the plant has changed since; each
    step that it then moves must gain about `stability` in the objective. That is by default 0, or
    its share of 5% if the plant has `now` or actuals. Ctrl-C, or `should_stop` turning true, ends
    it with the best schedule so far.

    Raises InputError for options that cannot be used or stock that can never suffice, and
    NoScheduleError if nothing was found.
    """
    from solvers.bounds import lower_bound
    from solvers.parallel import cores
    from solvers.solving.named import METHODS_BY_NAME

    _check_numbers(time_limit=time_limit, iterations=iterations, stability=stability)
    if threads is not None and not 1 <= threads <= _MOST_THREADS:
        raise InputError(f"The number of threads must be from 1 to {_MOST_THREADS}.")
    if time_limit is None and iterations is None:
        time_limit = default_time_limit(plant)
    if stability is None:
        stability = 0.0
        if start_from and is_under_way(plant):
            stability = sensible_stability(plant, start_from)
    options = Options(
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads or cores(),
        start_from=start_from,
        stability=stability if start_from else 0.0,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    if method not in METHODS_BY_NAME:
        known = ", ".join(methods(plant))
        hint = did_you_mean(method, METHODS_BY_NAME)
        raise InputError(f"There is no method '{method}'.{hint} These suit the plant: {known}.")
    if objection := METHODS_BY_NAME[method].objection(plant):
        raise InputError(f"The method '{method}' cannot be used. {objection}")
    if shortages := shortage_faults(plant):
        raise InputError(shortages)
    if start_from and (plant.frozen or (stability and is_left_behind(plant, start_from))):
        from solvers.solving.around_frozen import solve_around_frozen

        return solve_around_frozen(plant, method, options)
    session = Session(plant, options, lower_bound(plant))
    return session.run(METHODS_BY_NAME[method].run)


def methods(plant: Plant) -> list[str]:
    """The names of the methods that suit a plant, the default first."""
    return list(method_summaries(plant))


def method_summaries(plant: Plant) -> dict[str, str]:
    """The methods that suit a plant, the default first, each with a line on what it is."""
    from solvers.solving.named import METHODS_BY_NAME

    return {
        name: method.summary
        for name, method in METHODS_BY_NAME.items()
        if not method.objection(plant)
    }


def warm_up() -> None:
    """Load the searches and numba now, so that the first solve need not wait for them."""
    for module in ("search", "named"):
        import_module(f"solvers.solving.{module}")
    # numba spends a second on this before it first runs or compiles anything.
    import_module("numba.core.registry").cpu_target.target_context.refresh()


def default_time_limit(plant: Plant) -> float:
    """10 s, and down to 2 s below 40 steps, where more gains nothing."""
    return min(float(max(len(plant.tasks) // _STEPS_A_SECOND, _SHORTEST_DEFAULT)), LONGEST_DEFAULT)


def _check_numbers(**numbers: float | None) -> None:
    for name, number in numbers.items():
        if number is not None and not 0 <= number < math.inf:
            raise InputError(f"The {name.replace('_', ' ')} must be a number of 0 or more.")
