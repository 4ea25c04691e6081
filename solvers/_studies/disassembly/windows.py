"""Good plans for long horizons, from the exact model with most of its switches set aside.

Relax-and-fix (Dillenberger et al. 1994) builds a plan, and fix-and-optimise (Sahling et al. 2009)
improves it. Unlike the rolling horizon, both see all later demand and the true setup costs.
"""

import random
from collections.abc import Iterator

from solvers._studies.disassembly.model import Model, settings_of
from solvers._studies.watch import Watch

_SEEN, _KEPT = 3, 2  # periods with whole setups in each pass, and those then fixed
_SHARE_FOR_BUILDING = 0.6
_PERIODS_FREED, _OPERATIONS_FREED, _THEIR_PERIODS = 4, 5, 10


def relax_and_fix(model: Model, watch: Watch) -> dict[int, float]:
    """The settings of the model's switches. Periods that time did not reach are left out."""
    periods = list(model.study.capacities)
    starts = range(0, max(len(periods) - _SEEN + _KEPT, 1), _KEPT)
    reserve = watch.left * (1 - _SHARE_FOR_BUILDING)
    settings: dict[int, float] = {}
    for done, first in enumerate(starts):
        watch.tell(f"Planning from period {periods[first]}")
        share = max(watch.left - reserve, watch.left / 4) / (len(starts) - done)
        later = model.switches(slice(first + _SEEN, None))
        solution = None
        while solution is None and (left := watch.left):
            solution = model.program.solve(min(share, left), 5e-3, settings, later)
            share *= 3
        if solution is None:
            break
        kept = slice(first, first + _KEPT if later else None)
        settings |= settings_of(solution, model.switches(kept))
    return settings


def neighbourhoods(model: Model, chance: random.Random) -> Iterator[set[int]]:
    """One round of switches to set free: by turns a few periods, and a few linked operations."""
    set_up, carried = model.variables.set_up, model.variables.carried_out
    count, step = len(set_up), _PERIODS_FREED - 1
    for first in range(-chance.randrange(step), count - 1, step):
        start, end = max(first, 0), first + _PERIODS_FREED
        yield {*set_up[start:end].flat, *carried[max(start - 1, 0) : end].flat}
        start = max(chance.randrange(count) - _THEIR_PERIODS // 2, 0)
        span = slice(start, start + _THEIR_PERIODS)
        yield {*set_up[span, _linked(model, chance)].flat, *carried[span].flat}


def _linked(model: Model, chance: random.Random) -> list[int]:
    """Operations that mostly share parts, so that one way of taking apart can replace another."""
    parts = [{own.takes, *own.gives} for own in model.study.operations]
    rest = list(range(len(parts)))
    chosen: list[int] = []
    touched: set[str] = set()
    while rest and len(chosen) < _OPERATIONS_FREED:
        chosen += chance.choices(rest, [0.2 + len(parts[index] & touched) for index in rest])
        rest.remove(chosen[-1])
        touched |= parts[chosen[-1]]
    return chosen
