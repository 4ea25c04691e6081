"""A run's event log, indexed so that the state at any moment can be looked up at once."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import accumulate
from typing import TYPE_CHECKING

from gui._gantt.chart import WORK, Row
from instances import Activity, Plant

if TYPE_CHECKING:
    from simulation import Run

_MOST_POINTS = 300


class Story:
    def __init__(self, plant: Plant, run: "Run") -> None:
        self.plant, self.run = plant, run
        own, waiting = defaultdict(list), defaultdict(list)
        for event in run.events:
            if event.kind == "waiting":
                waiting[event.resource].append(event)
            elif event.kind != "overrun":
                for name in (event.resource, *event.workers * (event.kind == "step")):
                    own[name].append(event)
        self.rows = {name: Row("actual", name, events) for name, events in own.items()}
        self._queues = {
            name: (sorted(e.start for e in events), sorted(e.end for e in events))
            for name, events in waiting.items()
        }
        self.moments = sorted(
            {time for event in run.events for time in (event.start, event.end)} | {0.0}
        )
        self.start, self.end = self.moments[0], self.moments[-1]
        self._clocks = {plant.open_time(name) for name in (*plant.machines, *plant.workers)}

    def doing(self, resource: str, time: float) -> list[Activity]:
        row = self.rows.get(resource)
        near = (row.bars[index].activity for index in row.between(time, time)) if row else ()
        return [event for event in near if event.start <= time < event.end]

    def waiting(self, resource: str, time: float) -> int:
        starts, ends = self._queues.get(resource, ((), ()))
        return bisect_right(starts, time) - bisect_right(ends, time)

    def parked_at(self, vehicle: str, time: float) -> str:
        row = self.rows.get(vehicle)
        begun = int(row.starts.searchsorted(time, "right")) if row else 0
        return (
            row.bars[begun - 1].activity.to_site
            if row and begun
            else self.plant.vehicles[vehicle].home
        )

    def is_open(self, resource: str, time: float) -> bool:
        ticks = self.plant.scale.ticks(time)
        return self.plant.open_time(resource).next_open(ticks) == ticks

    def next_moment(self, time: float, step: int) -> float:
        index = (
            bisect_right(self.moments, time) if step > 0 else bisect_left(self.moments, time) - 1
        )
        return self.moments[min(max(index, 0), len(self.moments) - 1)]

    def past_closed_time(self, time: float) -> float:
        """`time`, or the end of the closed time around it if nothing at all moves then."""
        scale = self.plant.scale
        running = (
            name for name in (*self.plant.machines, *self.plant.vehicles) if self.doing(name, time)
        )
        if any(name in self.plant.vehicles or self.is_open(name, time) for name in running):
            return time
        opens = [clock.next_open(scale.ticks(time)) for clock in self._clocks if not clock.always]
        return max(time, min(scale.time(min(opens)), self.next_moment(time, 1))) if opens else time

    def counts(self) -> dict[str, list[tuple[float, float]]]:
        """Orders in progress, goods waiting and orders complete, over time."""
        began: dict[str, float] = {}
        for event in self.run.events:
            if event.kind in WORK:
                began.setdefault(event.order, event.start)
        done = list(self.run.completions.values())
        starts, ends = (
            [time for queue in self._queues.values() for time in queue[side]] for side in (0, 1)
        )
        return {
            "Orders in progress": _tally(list(began.values()), done),
            "Goods waiting": _tally(starts, ends),
            "Orders complete": _tally(done, []),
        }


def _tally(ups: list[float], downs: list[float]) -> list[tuple[float, float]]:
    changes = sorted([(time, 1) for time in ups] + [(time, -1) for time in downs])
    levels = dict(
        zip((time for time, _ in changes), accumulate(step for _, step in changes), strict=True)
    )
    points: list[tuple[float, float]] = list(({0.0: 0} | levels).items())
    return points[:: len(points) // _MOST_POINTS + 1] + points[-1:]
