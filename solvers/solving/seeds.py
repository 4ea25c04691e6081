"""The same plant solved from several seeds at once."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from instances import InputError, Plant, build
from solvers.parallel import Shared, cores, open_pool, stop_requested, stopping_on_interrupt
from solvers.proofs import refutes
from solvers.solving.results import NoScheduleError, Result
from solvers.solving.solve import solve


def solve_seeds(
    plant: Plant,
    seeds: Iterable[int],
    *,
    cluster: str | None = None,
    processes: int | None = None,
    on_progress: Callable[[int, Result | None], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **options: Any,
) -> list[Result]:
    """The results of `solve(plant, seed=seed, **options)`, in the order of the seeds.

    Each solve has one thread unless `threads` says otherwise, so `iterations` gives the same
    results wherever they run. `on_progress` gets the number of seeds done and the best result.
    Ctrl-C or `should_stop` ends the solves under way with their best so far. Seeds that were not
    begun or found nothing are left out; NoScheduleError is raised if that is all of them.
    """
    seeds = list(seeds)
    if not seeds:
        raise InputError("The number of seeds must be 1 or more.")
    if options.get("threads") is None:
        options["threads"] = 1
    processes = processes or max(1, cores() // max(1, options["threads"]))
    task = partial(_solve_seed, Shared(build, plant.tables, plant.name), options)
    results: dict[int, Result] = {}
    failure = NoScheduleError("The search was stopped before it had a schedule.")
    with (
        open_pool(cluster, min(processes, len(seeds))) as pool,
        stopping_on_interrupt(should_stop) as stopped,
    ):
        for done, (index, outcome) in enumerate(pool.completed(task, seeds, stopped), start=1):
            if isinstance(outcome, NoScheduleError):
                failure = outcome
            else:
                results[index] = outcome
            if on_progress:
                on_progress(done, min(results.values(), key=lambda r: r.objective, default=None))
    if not results:
        raise failure
    return _without_false_bounds([results[index] for index in sorted(results)])


def _without_false_bounds(results: list[Result]) -> list[Result]:
    """One seed's plan may beat a bound that another's only met. That gets the best one left."""
    least = min(result.objective for result in results)
    bounds = {result.bound for result in results}
    standing = {bound for bound in bounds if not refutes(least, bound, "another seed's solve")}
    fallback = max(standing, default=0.0)
    return [
        result if result.bound in standing else replace(result, bound=fallback, status="feasible")
        for result in results
    ]


def _solve_seed(
    plant: Shared[Plant], options: dict[str, Any], seed: int
) -> Result | NoScheduleError:
    try:
        return solve(plant.get(), seed=seed, should_stop=stop_requested, **options)
    except NoScheduleError as error:
        return error
