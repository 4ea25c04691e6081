"""Solving what lies beyond a plant's frozen span."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from instances import Plant, Schedule, check, evaluate
from solvers.bounds import lower_bound
from solvers.kernel_tools.compiling import watch_compiling
from solvers.proofs import LowerBounds
from solvers.solving.frozen import carried_over, pinned_plant
from solvers.solving.results import Progress, Result
from solvers.solving.session import Options
from solvers.solving.stability import sensible_stability

# Where the old sequences cannot be timed validly, a search mends them: in this share of the
# budget, and with moves so many times as dear as usual that it makes only those that it must.
_MENDING_SHARE = 0.3
_MENDING_FIRMNESS = 1000


def solve_around_frozen(
    solve: Callable[..., Result], plant: Plant, method: str, options: Options
) -> Result:
    """`solve`, with the frozen work of the plan that it starts from pinned.

    The bound is the whole plant's: what holds under these pins proves nothing about that.
    """
    old = options.start_from
    assert old is not None
    bound = lower_bound(plant)

    def report(progress: Progress) -> None:
        if options.on_progress:
            options.on_progress(replace(progress, bound=bound))

    with watch_compiling(lambda: report(Progress("compiling", 0.0, None, bound))):
        carried = carried_over(plant, old)
    search = options._asdict() | {"on_progress": options.on_progress and report}
    if carried is not old and check(plant, carried):
        carried = _mended(solve, plant, carried, search)
        search = _share_of(search, 1 - _MENDING_SHARE)
    search["start_from"] = carried
    result = solve(pinned_plant(plant, old, carried), method=method, **search)
    if check(plant, result.schedule):  # only a pinned step may count on a setup before now
        value = evaluate(plant, carried)
        result = replace(result, schedule=carried, objective=value.objective, terms=value.terms)
    bounds = LowerBounds()
    bounds.add(bound, "the plant's stages and paths")
    if bounds.met_by(result.objective):
        return replace(result, bound=result.objective, status="optimal")
    return replace(result, bound=min(bound, result.objective), status="feasible")


def _mended(
    solve: Callable[..., Result], plant: Plant, carried: Schedule, search: dict[str, Any]
) -> Schedule:
    stability = _MENDING_FIRMNESS * sensible_stability(plant, carried)
    mending = _share_of(search, _MENDING_SHARE) | {"start_from": carried, "stability": stability}
    return solve(replace(plant, frozen=0.0), **mending).schedule


def _share_of(search: dict[str, Any], share: float) -> dict[str, Any]:
    seconds = search["time_limit"]
    iterations = search["iterations"]
    return search | {
        "time_limit": seconds and seconds * share,
        "iterations": iterations and math.ceil(iterations * share),
    }
