"""How much of a pool, or of a shared machine's room, a plan uses over time."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from gui.plotting import Levels
from instances import Activity, Plant, Schedule
from instances.model import OpenTime, pool_uses

MOST_SHIFTS = 20_000  # of one calendar: decades of them


class Use(NamedTuple):
    """An unbroken time for which a step, or the changeover before it, takes an amount."""

    start: float
    end: float
    amount: float
    step: Activity
    is_setup: bool = False


class Usage:
    """What is `used` against the `amount` that there is."""

    def __init__(self, uses: Sequence[Use], amount: Levels) -> None:
        self.uses = uses
        self.used = Levels.of_spans(use[:3] for use in uses)
        self.amount = amount

    def pieces(self, since: float, until: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The edges of the times in which nothing changes, and the use and the amount in each."""
        edges = np.union1d(self.used.edges(since, until), self.amount.edges(since, until))
        return edges, self.used.at_each(edges[:-1]), self.amount.at_each(edges[:-1])

    def share(self, since: float, until: float) -> float | None:
        """The share that is in use on average; None if there is none throughout."""
        edges, used, amount = self.pieces(since, until)
        lengths = np.diff(edges)
        available = lengths @ amount
        return float(lengths @ np.minimum(used, amount) / available) if available else None

    def users(self, time: float) -> list[Use]:
        return [use for use in self.uses if use.start <= time < use.end]


def pool_usages(plant: Plant, work: Iterable[Activity], horizon: float) -> dict[str, Usage]:
    """Each pool's usage. The plan may be stale, and name workers who have left."""
    if not plant.pools:
        return {}
    time = plant.scale.time
    known = (
        row._replace(workers=tuple(name for name in row.workers if name in plant.workers))
        for row in work
    )
    usages = {}
    for name, taken in pool_uses(plant, Schedule(known)).items():
        pool = plant.pools[name]
        uses = [
            Use(time(use.start), time(use.end), use.amount, use.row, use.is_setup) for use in taken
        ]
        # A tool is there in its downtime too: the run that has it pauses.
        rows = [(pool.amount, plant.open_time())] if pool.is_tool else plant.pool_rows(name)
        usages[name] = Usage(uses, amounts(plant, rows, horizon))
    return usages


def room_usage(plant: Plant, machine: str, steps: Iterable[Activity], horizon: float) -> Usage:
    """That of a shared machine's capacity."""
    uses = [Use(step.start, step.end, plant.lot_of(step).size, step) for step in steps]
    room = plant.machines[machine].capacity, plant.open_time(machine)
    return Usage(uses, amounts(plant, [room], horizon))


def amounts(plant: Plant, rows: Iterable[tuple[float, OpenTime]], horizon: float) -> Levels:
    """The sum of amounts that are each there while their clock is open."""
    scale = plant.scale
    return Levels.of_spans(
        (scale.time(opens), scale.time(closes), amount)
        for amount, clock in rows
        for opens, closes in islice(clock.stretches(0, scale.ticks(horizon)), MOST_SHIFTS)
    )
