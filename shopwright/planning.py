"""Solving and replanning, from one seed or from several."""

import math
import time
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import solvers
from instances import InputError, Plant, Schedule
from instances.checks import shortage_faults
from shopwright.mornings import with_frozen_span
from solvers import Progress, Result
from solvers.robust import solve_robust
from solvers.solving import is_under_way, solve_seeds

if TYPE_CHECKING:
    from simulation.replanning import Disruption, Replan


def solve(
    plant: Plant,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    seeds: int | None = None,
    threads: int | None = None,
    cluster: str | None = None,
    method: str = "auto",
    robust: bool = False,
    spread: float | None = None,
    start_from: Schedule | None = None,
    frozen: float | None = None,
    stability: float | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """The best schedule found within `time_limit` seconds or `iterations`, by default up to 10 s.

    The same `seed`, `iterations` and `threads` give the same schedule. `method` is one of
    `methods(plant)`. Ctrl-C, or `should_stop` turning true, gives the best schedule so far.

    `seeds` runs that many searches, in processes or on the Dask `cluster`, and keeps the best.
    `on_progress` is then called as each ends.

    The search begins at `start_from`, even if the plant has changed since, and each step that it
    moves must gain about `stability` in the objective. If the plant has `now` or actuals, this is
    `replan(plant, start_from).result`, with a warning for each pin or waiting limit that gave way.
    What it has for the span `frozen` from now stays; by default that is the plant's setting.

    With `robust`, most of the budget goes to a plan that holds up when times vary and machines
    break down, as in `make_robust`. `spread` is as for `replicate`. It may move any step, so it
    does not go with `stability`, and its default time limit is up to 25 s.

    Raises InputError for options that cannot be used and for stock that can never suffice, and
    NoScheduleError if nothing was found.
    """
    refuse_shortages(plant)
    plant = with_frozen_span(plant, frozen)
    search: dict[str, Any] = {
        "time_limit": time_limit,
        "iterations": iterations,
        "seed": seed,
        "threads": threads,
        "method": method,
        "stability": stability,
        "on_progress": on_progress,
        "should_stop": should_stop,
    }
    if start_from is None or not is_under_way(plant):
        solver = _solver(seeds, cluster, robust, spread, stability)
        return solver(plant, start_from=start_from, **search)
    replanned = replan(
        plant, start_from, seeds=seeds, cluster=cluster, robust=robust, spread=spread, **search
    )
    for note in replanned.notes:
        warnings.warn(f"{note} shopwright.replan gives the changed tables too.", stacklevel=2)
    return replanned.result


def replan(
    plant: Plant,
    schedule: Schedule,
    *,
    at: float | None = None,
    disruptions: "Iterable[Disruption]" = (),
    stability: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    seeds: int | None = None,
    threads: int | None = None,
    cluster: str | None = None,
    method: str = "auto",
    robust: bool = False,
    spread: float | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> "Replan":
    """Plan again what has not begun, and move little of `schedule`.

    What has begun is in the plant's actuals. With `at`, it is instead what a run of the schedule
    with nominal times has begun by that time. The `disruptions`, each a Breakdown, LateDelivery or
    RushOrder, strike at that moment.

    Each step that moves must gain about `stability` in the objective: by default its share of 5%.
    The other options are those of `solve`. The new plan holds for the `tables` that come with it.
    """
    from simulation import replanning, replay

    pause = None
    if at is not None:
        if not plant.now <= at < math.inf:
            raise InputError(f"The time to replan at must be {plant.now:g} or later, not {at:g}.")
        pause = replanning.Pause.of(plant, replay(plant, schedule), at)
    search: dict[str, Any] = {
        "time_limit": time_limit,
        "iterations": iterations,
        "seed": seed,
        "threads": threads,
        "method": method,
        "on_progress": on_progress,
        "should_stop": should_stop,
    }
    if stability is not None:
        search["stability"] = stability
    solver = _solver(seeds, cluster, robust, spread, stability)
    return replanning.replan(plant, schedule, pause, list(disruptions), solver=solver, **search)


def refuse_shortages(plant: Plant) -> None:
    """Raise an InputError that names each item that can never suffice, if there is one."""
    if faults := shortage_faults(plant):
        raise InputError(faults)


def _solver(
    seeds: int | None,
    cluster: str | None,
    robust: bool,
    spread: float | None,
    stability: float | None,
) -> Callable[..., Result]:
    """A function that takes the arguments of `solvers.solve`."""
    solver = _plain_solver(seeds, cluster)
    if not robust:
        if spread is not None:
            raise InputError("A spread matters only to a robust plan. Add robust=True.")
        return solver
    if stability:
        raise InputError("A robust search may move any step. Leave out the stability.")
    return partial(solve_robust, spread=spread, solver=solver)


def _plain_solver(seeds: int | None, cluster: str | None) -> Callable[..., Result]:
    if seeds is not None:
        return partial(_best_of_seeds, seeds=seeds, cluster=cluster)
    if cluster:
        raise InputError("A cluster runs several seeds. Say how many with seeds=N.")
    return solvers.solve


def _best_of_seeds(
    plant: Plant,
    *,
    seed: int,
    seeds: int,
    on_progress: Callable[[Progress], object] | None,
    **search: Any,
) -> Result:
    began = time.perf_counter()

    def report(_done: int, best: Result | None) -> None:
        if on_progress is None:
            return
        seconds = time.perf_counter() - began
        if best is None:
            on_progress(Progress("searching", seconds, None, 0.0))
        else:
            on_progress(Progress("searching", seconds, best.objective, best.bound, best.schedule))

    results = solve_seeds(plant, range(seed, seed + seeds), on_progress=report, **search)
    return min(results, key=partial(_cost, search["start_from"], search["stability"]))


def _cost(start: Schedule | None, stability: float | None, result: Result) -> float:
    """The objective and the price of the moves, or the seed that moved the most would win."""
    if start is None or not stability:
        return result.objective
    before = {(row.key, row.resource, row.start) for row in start.steps}
    after = {(row.key, row.resource, row.start) for row in result.schedule.steps}
    return result.objective + stability * len(after - before)
