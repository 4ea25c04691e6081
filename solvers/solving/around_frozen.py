"""Solving from an old plan that has a frozen span, or that the floor has not kept to."""

import math
from dataclasses import replace

from instances import InputError, Plant, Schedule, check, evaluate
from solvers.bounds import lower_bound
from solvers.kernel_tools.compiling import watch_compiling
from solvers.proofs import LowerBounds
from solvers.solving.frozen import carried_over, pinned_plant
from solvers.solving.named import METHODS_BY_NAME
from solvers.solving.results import Progress, Result
from solvers.solving.session import Options, Session
from solvers.solving.stability import sensible_stability

# Where the old sequences cannot be timed validly, a search mends them: in this share of the
# budget, and with moves so many times as dear as usual that it makes only those that it must.
_MENDING_SHARE = 0.3
_MENDING_FIRMNESS = 1000


def solve_around_frozen(plant: Plant, method: str, options: Options) -> Result:
    """The old plan is carried over, and the search begins there with its frozen work pinned.

    The bound is the whole plant's: what holds under these pins proves nothing about that.
    """
    old = options.start_from
    assert old is not None
    bound = lower_bound(plant)

    on_progress = options.on_progress

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(replace(progress, bound=bound))

    with watch_compiling(lambda: report(Progress("compiling", 0.0, None, bound))):
        carried = carried_over(plant, old)
    if plant.frozen and options.on_progress:
        options = options._replace(on_progress=report)
    if carried is not old and check(plant, carried):
        stability = _MENDING_FIRMNESS * sensible_stability(plant, carried)
        mending = _share_of(options, _MENDING_SHARE)._replace(stability=stability)
        carried = _search(replace(plant, frozen=0.0), "auto", mending, carried).schedule
        options = _share_of(options, 1 - _MENDING_SHARE)
    if not plant.frozen:
        return _search(plant, method, options, carried)
    result = _search(pinned_plant(plant, old, carried), method, options, carried)
    if check(plant, result.schedule):  # only a pinned step may count on a setup before now
        value = evaluate(plant, carried)
        result = replace(result, schedule=carried, objective=value.objective, terms=value.terms)
    bounds = LowerBounds()
    bounds.add(bound, "the plant's stages and paths")
    if bounds.met_by(result.objective):
        return replace(result, bound=result.objective, status="optimal")
    return replace(result, bound=min(bound, result.objective), status="feasible")


class _SessionFromCarried(Session):
    """Its start has work at the very end, so a plan that is merely as good is welcome too."""

    def offer_given(self, schedule: Schedule) -> None:
        self.offer(schedule, "general")


def _search(plant: Plant, method: str, options: Options, start: Schedule) -> Result:
    """It begins at `start`, but counts its moves from the old plan."""
    if objection := METHODS_BY_NAME[method].objection(plant):
        raise InputError(f"The method '{method}' cannot keep the frozen span. {objection}")
    kind = Session if start is options.start_from else _SessionFromCarried
    options = options._replace(start_from=start, moves_from=options.start_from)
    session = kind(plant, options, lower_bound(plant))
    return session.run(METHODS_BY_NAME[method].run)


def _share_of(options: Options, share: float) -> Options:
    return options._replace(
        time_limit=options.time_limit and options.time_limit * share,
        iterations=options.iterations and math.ceil(options.iterations * share),
    )
