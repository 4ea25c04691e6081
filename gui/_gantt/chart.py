"""A plan sorted into the rows and bars of a chart. It uses no Qt, so any thread may make one."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from instances import Activity, Plant, Schedule, evaluate
from instances._model.activities import all_activities
from instances._model.open_time import OpenTime

WORK = ("step", "trip")


class Bar(NamedTuple):
    """Bars that overlap share their row's height: this one has strip `lane` of `lanes`."""

    activity: Activity
    lane: int
    lanes: int


class Row:
    """`kind` is "site" for a heading, or "machine", "vehicle", "worker" or "order"."""

    def __init__(
        self,
        kind: str,
        name: str,
        activities: Iterable[Activity] = (),
        clock: OpenTime | None = None,
    ) -> None:
        self.kind, self.name, self.clock = kind, name, clock
        self.bars = _stacked(activities)
        self.starts = np.array([bar.activity.start for bar in self.bars], float)
        self.reach = np.maximum.accumulate(np.array([bar.activity.end for bar in self.bars], float))

    def between(self, since: float, until: float) -> range:
        """The indexes of the bars that may touch this time."""
        return range(self.reach.searchsorted(since), self.starts.searchsorted(until, "right"))


def _stacked(activities: Iterable[Activity]) -> list[Bar]:
    bars: list[Bar] = []
    pile: list[tuple[Activity, int]] = []
    ends: list[float] = []
    for activity in (*activities, None):
        if ends and (activity is None or activity.start >= max(ends)):
            bars += [Bar(own, lane, len(ends)) for own, lane in pile]
            pile, ends = [], []
        if activity:
            lane = next((lane for lane, end in enumerate(ends) if end <= activity.start), len(ends))
            ends[lane : lane + 1] = [activity.end]
            pile.append((activity, lane))
    return bars


class Chart:
    """The schedule may be stale: what the plant no longer has is left out."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant, self.schedule = plant, schedule
        known = (
            row
            for row in schedule.steps + schedule.loads
            if (row.order, row.step) in plant.by_step
            or (row.kind == "trip" and row.order in plant.orders)
        )
        shown = Schedule(known)
        self.evaluation = evaluate(plant, shown)
        self.activities = all_activities(plant, shown)
        self.start = min((row.start for row in self.activities), default=0.0)
        self.end = max([row.end for row in self.activities] + [self.start + plant.scale.resolution])
        done = self.evaluation.completions
        self.late = {
            name
            for name, order in plant.orders.items()
            if order.due is not None and done.get(name, order.due) > order.due
        }
        self.resource_rows = self._resource_rows()
        self.utilisation = {
            row.name: self._utilisation(row) for row in self.resource_rows if row.kind == "machine"
        }

    def _resource_rows(self) -> list[Row]:
        plant, own = self.plant, defaultdict(list)
        for activity in self.activities:
            for name in (activity.resource, *activity.workers):
                own[name].append(activity)
        groups = defaultdict(list)
        for machine in plant.machines.values():
            groups[machine.site or "Machines"].append(
                Row("machine", machine.name, own[machine.name], plant.open_time(machine.name))
            )
        sections = [
            *groups.items(),
            ("Vehicles", [Row("vehicle", name, own[name]) for name in plant.vehicles]),
            (
                "People",
                [Row("worker", name, own[name], plant.open_time(name)) for name in plant.workers],
            ),
        ]
        return [row for title, rows in sections if rows for row in (Row("site", title), *rows)]

    @cached_property
    def order_rows(self) -> list[Row]:
        own = defaultdict(list)
        for activity in self.activities:
            if activity.kind in WORK:
                own[activity.order].append(activity)
        return [Row("order", name, own[name]) for name in self.plant.orders]

    def _utilisation(self, row: Row) -> float:
        return self.load(row, self.start, self.end) or 0.0

    def load(self, row: Row, since: float, until: float) -> float | None:
        """The share of a machine's open time that is taken; None if it is closed throughout."""
        assert row.clock is not None
        ticks, clock = self.plant.scale.ticks, row.clock
        available = clock.between(ticks(since), ticks(until))
        taken, reached = 0, since
        for index in row.between(since, until):
            start, end = (
                max(row.bars[index].activity.start, reached),
                min(row.bars[index].activity.end, until),
            )
            if start < end:
                taken, reached = taken + clock.between(ticks(start), ticks(end)), end
        return taken / available if available else None

    def links(self, order: str) -> list[tuple[Activity, Activity]]:
        """Pairs of activities between which an order's goods pass, to and from other orders too."""
        plant, schedule, pairs = self.plant, self.schedule, []
        own = plant.by_order.get(order, [])
        edges = {(source, task.index) for task in own for source in task.inputs}
        edges |= {(task.index, target) for task in own for target in task.outputs}
        for source, target in ((plant.tasks[a], plant.tasks[b]) for a, b in sorted(edges)):
            giver, taker = schedule.by_step.get(source.key), schedule.by_step.get(target.key)
            if giver and taker:
                machine = plant.machines.get(taker.resource)
                load = schedule.by_load.get((*source.key, machine.site if machine else ""))
                pairs += [(giver, load), (load, taker)] if load else [(giver, taker)]
        for task in own:
            giver, load = (
                schedule.by_step.get(task.key),
                schedule.by_load.get((*task.key, task.order.destination)),
            )
            if giver and load:
                pairs.append((giver, load))
        return pairs

    def describe(self, activity: Activity) -> str:
        when = f"{self.plant.scale.describe(activity.start)} to {self.plant.scale.describe(activity.end)}"
        way = f"{activity.from_site} → {activity.to_site}"
        lines = {
            "step": [f"{activity.order}, step {activity.step}", activity.resource],
            "trip": [f"{activity.order} on {activity.resource}", way],
            "setup": [f"Setup for {activity.order}"],
            "empty_trip": [f"{activity.resource} drives empty", way],
        }.get(activity.kind, [activity.kind.title()])
        order = self.plant.orders.get(activity.order)
        if order and order.due is not None and activity.kind in WORK:
            lines.append(
                f"Due {self.plant.scale.describe(order.due)}"
                + " (late)" * (order.name in self.late)
            )
        return "\n".join(filter(None, [*lines, when, ", ".join(activity.workers)]))
