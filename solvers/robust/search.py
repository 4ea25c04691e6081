"""The two entries to the robust search: from a given plan, and as a goal of `solve`."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from instances import InputError, Plant, Schedule, evaluate
from solvers.robust.budget import default_time_limit
from solvers.solving import default_time_limit as default_plain_limit
from solvers.solving.results import Progress, Result
from solvers.solving.solve import solve

CURRENT = "the current plan"
_USUAL_THREADS = 2  # at least; and with `iterations` on any computer, so that the plan is the same
_PLAIN_SHARE = 0.25  # of the budget of `solve_robust`, for a plan with nominal times to start from
_NOTHING_VARIES = (
    "Nothing varies in this plant, so no plan is more robust than another. Give a spread, such as "
    "0.2 for ±20%, or low and high durations, or a machine's mtbf and mttr."
)


class Choice(NamedTuple):
    """The best plan and its `name`, and the estimated mean objective of it and its rivals."""

    name: str
    schedule: Schedule
    trials: dict[str, float]
    seconds: float


def search_robust(
    plant: Plant,
    schedule: Schedule,
    spread: float,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[str, float], object] = lambda _phase, _share: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Choice:
    """The plan that holds up best of those found from `schedule`, which may be that one itself.

    Any other has passed the checker, and keeps the work of the frozen span. `on_progress` gets the
    phase, "compiling" or "searching", and the share that is done. Stopping gives the best so far.
    """
    from solvers.kernel_tools import watch_compiling
    from solvers.parallel import cores
    from solvers.robust.team import Team

    _check_budget(time_limit, iterations)
    if time_limit is None and iterations is None:
        time_limit = default_time_limit(plant)
    threads = threads or max(_USUAL_THREADS, cores() if iterations is None else 0)

    def should_go_on(share: float) -> bool:
        on_progress("searching", share)
        return not should_stop()

    def announce_compiling() -> None:
        on_progress("compiling", 0.0)

    with watch_compiling(announce_compiling):
        team = Team(plant, schedule, spread, seed)
    began = time.perf_counter()
    best, *others = team.run(CURRENT, time_limit, iterations, threads, should_go_on)
    trials = {plan.name: plan.estimate.objective for plan in (best, *others)}
    return Choice(best.name, best.schedule, trials, time.perf_counter() - began)


def solve_robust(
    plant: Plant,
    *,
    spread: float | None = None,
    solver: Callable[..., Result] = solve,
    time_limit: float | None = None,
    iterations: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Result:
    """Solve, and spend most of the budget on a plan that holds up when times vary by `spread`.

    The `solver` makes the plan to start from, with the other `options` of `solve`. The result's
    figures are those with nominal times.
    """
    from solvers.parallel import stopping_on_interrupt

    spread = plant.spread if spread is None else spread
    _check_budget(time_limit, iterations)
    _check_variation(plant, spread)
    if time_limit is None and iterations is None:
        time_limit = default_goal_limit(plant)
    plain_iterations = iterations and math.ceil(iterations * _PLAIN_SHARE)
    with stopping_on_interrupt(should_stop) as is_stopped:
        plain = solver(
            plant,
            time_limit=time_limit and time_limit * _PLAIN_SHARE,
            iterations=plain_iterations,
            on_progress=on_progress,
            should_stop=is_stopped,
            **options | {"stability": 0.0},
        )
        if is_stopped():
            return plain
        seconds = time_limit and max(time_limit - plain.seconds, time_limit * (1 - _PLAIN_SHARE))
        unshown = [plain.schedule]

        def report(phase: str, share: float) -> None:
            if on_progress:
                spent = plain.seconds + share * (seconds or 0.0)
                fresh = unshown.pop() if unshown else None
                on_progress(Progress(phase, spent, plain.objective, plain.bound, fresh))

        choice = search_robust(
            plant if options.get("start_from") else replace(plant, frozen=0.0),
            plain.schedule,
            spread,
            time_limit=seconds,
            iterations=iterations and iterations - (plain_iterations or 0),
            seed=options.get("seed", 0),
            threads=options.get("threads"),
            on_progress=report,
            should_stop=is_stopped,
        )
    value = evaluate(plant, choice.schedule)
    is_optimal = plain.status == "optimal" and value.objective <= plain.objective
    return Result(
        schedule=choice.schedule,
        objective=value.objective,
        terms=value.terms,
        bound=min(plain.bound, value.objective),
        status="optimal" if is_optimal else "feasible",
        method="robust",
        seconds=round(plain.seconds + choice.seconds, 3),
    )


def default_goal_limit(plant: Plant) -> float:
    """The seconds of `solve_robust`: those of a plain solve and of a robust search together."""
    return default_plain_limit(plant) + default_time_limit(plant)


def _check_budget(time_limit: float | None, iterations: int | None) -> None:
    for name, number in (("time limit", time_limit), ("iterations", iterations)):
        if number is not None and not 0 <= number < math.inf:
            raise InputError(f"The {name} must be a number of 0 or more.")


def _check_variation(plant: Plant, spread: float) -> None:
    from solvers.general.arrays import Model
    from solvers.robust.variation import Variation

    if not 0 <= spread <= 1:
        raise InputError("The spread is a share of the nominal time. Give one from 0 to 1.")
    if not spread and Variation(Model(plant), spread).is_nil:
        raise InputError(_NOTHING_VARIES)
