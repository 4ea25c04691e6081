"""A run's event log, indexed so that the state at any moment can be looked up at once."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from gui.gantt import WORK, Chart, GanttRow, RowKey
from gui.plotting import Levels
from instances import Activity, Plant, Schedule
from instances.model import Downtime, stock_levels

if TYPE_CHECKING:
    from simulation import Run

DRIVES = ("trip", "empty_trip")
# What a resource does, in the order in which these count when several hold.
_STATES = ("broken", "maintenance", "blocked", "setup", *WORK, "empty_trip")


class FloorSnapshot:
    """The events under way at a `time`."""

    def __init__(self, recording: "Recording", time: float) -> None:
        self._recording = recording
        self.plant = recording.plant
        self.time = time
        self._ticks = recording.plant.scale.ticks(time)
        self.events = [recording.run.events[index] for index in recording.under_way(time)]
        self._by_resource: dict[tuple[str, str], list[Activity]] = defaultdict(list)
        for event in self.events:
            for name in (event.resource, *event.workers):
                self._by_resource[name, event.kind].append(event)

    def of(self, resource: str, kind: str) -> list[Activity]:
        return self._by_resource.get((resource, kind), [])

    def is_open(self, *resources: str) -> bool:
        return self.plant.open_time(*resources).next_open(self._ticks) <= self._ticks

    def state(self, name: str) -> str:
        """The kind of event that a machine, vehicle or worker is in, or "closed" or "idle"."""
        kind = next((kind for kind in _STATES if self.of(name, kind)), "idle")
        if name in self.plant.vehicles:
            return kind
        steps = self.of(name, "step")
        teams = [self._recording.team(step) for step in steps] or [(name,)]
        if any(self.is_open(*team) for team in teams):
            return kind
        stops = self._recording.breakdowns.get(name, ())
        return "broken" if any(stop.start <= self.time < stop.end for stop in stops) else "closed"

    def progress(self, event: Activity) -> float:
        """The share of an event that is done. Closed time and repairs do not count."""
        pauses = event.kind == "step" or event.resource in self.plant.machines
        clock = self.plant.open_time(*(self._recording.team(event) if pauses else ()))
        ticks = self.plant.scale.ticks
        repairs = self._recording.repairs.get(event.resource, []) if event.kind == "step" else []

        def worked(until: float) -> int:
            lost = (
                clock.between(ticks(repair.start), ticks(min(repair.end, until)))
                for repair in repairs
                if event.start <= repair.start < until
            )
            return clock.between(ticks(event.start), ticks(until)) - sum(lost)

        return worked(self.time) / (worked(event.end) or 1)


class Recording:
    """It uses no Qt, so any thread may make one. `rows` has each resource's actual bars."""

    def __init__(self, plant: Plant, plan: Schedule, run: "Run") -> None:
        self.plant = plant
        self.run = run
        self.chart = Chart(plant, plan)
        self._starts = np.array([event.start for event in run.events])
        self._ends = np.array([event.end for event in run.events])
        self.moments: list[float] = np.union1d(self._starts, self._ends).tolist()
        self.start, self.end = self.moments[0], self.moments[-1]
        self.chart.end = max(self.chart.end, self.end)
        self.chart.start = min(self.chart.start, self.start)
        by_resource = defaultdict(list)
        for event in run.events:
            if event.kind in _STATES:
                for name in (event.resource, *event.workers):
                    by_resource[name].append(event)
        self.rows = self._actual_rows(by_resource)
        self.actual = Chart(plant, run.schedule)
        self.stock = {
            item: Levels.of_levels((level.time, level.quantity) for level in levels)
            for item, levels in stock_levels(plant, run.schedule).items()
        }
        self.repairs = {
            name: [e for e in events if e.kind == "broken"] for name, events in by_resource.items()
        }
        self.breakdowns: dict[str, list[Downtime]] = {}  # those that the planner has entered
        for stop in plant.downtime:
            if stop.resource in plant.machines and "breakdown" in stop.reason.lower():
                self.breakdowns.setdefault(stop.resource, []).append(stop)
        self.drives = {name: _trips(by_resource[name]) for name in plant.vehicles}
        # Parts count as output only once they are in a product.
        self.output = [
            event
            for event in run.events
            if event.kind == "complete" and not plant.orders[event.order].feeds
        ]
        ends_at = {
            task.order.name: task.order.destination
            or plant.site_of(run.schedule.by_step[task.key].resource)
            for task in plant.tasks
            if task.last
        }
        self.output_at: dict[str, list[Activity]] = {}  # by site
        for event in self.output:
            self.output_at.setdefault(ends_at[event.order], []).append(event)
        self.counts = self._counts()

    def _actual_rows(self, by_resource: dict[str, list[Activity]]) -> dict[RowKey, GanttRow]:
        """Where something has several rows, a step is drawn over the bar that was planned."""
        planned = {
            (row.name, bar.activity.key): row.part
            for row in self.chart.resource_rows
            if row.part
            for bar in row.bars
        }
        parts = defaultdict(list)
        for name, events in by_resource.items():
            for event in (event for event in events if name or not event.workers):
                parts[name, planned.get((name, event.key), 0)].append(event)
        return {key: GanttRow("actual", key[0], events) for key, events in parts.items()}

    def team(self, event: Activity) -> tuple[str, ...]:
        """The machine, crew and pools that must all be open for an event to advance."""
        task = self.plant.by_step[event.key] if event.kind == "step" else None
        mode = task.options.get(event.resource) if task else None
        pools = [need.pool for need in mode.needs] if mode else []
        return event.resource, *event.workers, *pools

    def with_parts(self, order: str) -> set[str]:
        """An order, and all that feed it."""
        plant = self.plant
        reached = {task.index for task in plant.by_order[order]}
        while (
            more := {source for index in reached for source in plant.tasks[index].inputs} - reached
        ):
            reached |= more
        return {plant.tasks[index].order.name for index in reached}

    def under_way(self, time: float) -> list[int]:
        begun = self._starts.searchsorted(time, "right")
        return np.flatnonzero(self._ends[:begun] > time).tolist()

    def begun(self, time: float) -> int:
        """How many events of the log have started."""
        return int(self._starts.searchsorted(time, "right"))

    def next_moment(self, time: float, step: int) -> float:
        moments = self.moments
        index = bisect_right(moments, time) if step > 0 else bisect_left(moments, time) - 1
        return moments[min(max(index, 0), len(moments) - 1)]

    def past_closed_time(self, time: float) -> float:
        """`time`, or the end of the closed time around it if nothing at all moves then."""
        plant = self.plant
        moment = FloorSnapshot(self, time)
        teams: list[tuple[str, ...]] = [
            (name,) for name in (*plant.machines, *plant.workers, *plant.pools, *plant.vehicles)
        ]
        for event in moment.events:
            if event.kind in (*DRIVES, "carried"):
                return time
            if event.kind in ("step", "setup", "maintenance"):
                teams.append(self.team(event))
                if moment.is_open(*teams[-1]):
                    return time
        ticks = plant.scale.ticks(time)
        openings = (plant.open_time(*team).next_open(ticks) for team in teams)
        opens = min((opening for opening in openings if opening > ticks), default=ticks)
        return max(time, min(plant.scale.time(opens), self.next_moment(time, 1)))

    def _counts(self) -> dict[str, Levels]:
        began: dict[str, float] = {}
        for event in self.run.events:
            if event.kind in WORK:
                began.setdefault(event.order, event.start)
        waits = [event for event in self.run.events if event.kind == "waiting"]
        return {
            "Orders in progress": _tally([*began.values()], [*self.run.completions.values()]),
            "Waiting in queues": _tally([w.start for w in waits], [w.end for w in waits]),
            "Orders finished": _tally([event.end for event in self.output], []),
        }


def _tally(ups: list[float], downs: list[float]) -> Levels:
    return Levels([*((time, 1) for time in ups), *((time, -1) for time in downs)])


def _trips(events: list[Activity]) -> list[list[Activity]]:
    """A vehicle's drives in time order, each as a list of its loads, or of its one empty event."""
    drives = defaultdict(list)
    for event in events:
        drives[event.start, event.end, event.kind, event.to_site].append(event)
    return list(drives.values())
