"""A plan sorted into the rows and bars of a chart.

Nothing is worked out before it is looked at, so a new plan of any size can be shown at once.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from operator import attrgetter

import numpy as np

from gui.gantt.rows import GanttRow
from gui.gantt.sections import order_rows, resource_rows
from gui.gantt.usage import Usage, amounts, pool_usages, room_usage
from gui.plotting import Levels
from instances import Activity, Evaluation, Plant, Schedule, evaluate
from instances.model import OpenTime, all_activities

WORK = ("step", "trip")
_START, _END = attrgetter("start"), attrgetter("end")
_WIDEST_MARGIN = 3  # lengths of the plan


class Chart:
    """The schedule may be stale: what the plant no longer has is left out.

    Its `work` is the steps and loads that are left.
    `part_counts` fixes how many rows a shared machine has, so that a preview shifts no rows.
    """

    def __init__(
        self,
        plant: Plant,
        schedule: Schedule,
        evaluation: Evaluation | None = None,
        part_counts: Mapping[str, int] | None = None,
    ) -> None:
        self._part_counts = part_counts or {}
        self.plant = plant
        self.schedule = schedule
        self._evaluation = evaluation
        tasks = plant.by_step
        self.work = list(schedule.steps)
        if not schedule.by_step.keys() <= tasks.keys():
            self.work = [row for row in schedule.steps if row.key in tasks]
        self.work += [row for row in schedule.loads if row.lot_key in plant.lots]
        self._on: dict[str, list[Activity]] = defaultdict(list)
        for row in self.work:
            self._on[row.resource].append(row)
        firsts = all_activities(
            plant, Schedule(min(work, key=_START) for work in self._on.values())
        )
        self.start = min((row.start for row in firsts if row.kind != "maintenance"), default=0.0)
        last = max(map(_END, self.work), default=0.0)
        self.end = max(last, self.start + plant.scale.resolution)

    @property
    def horizon(self) -> float:
        """Beyond the plan's end, as far as the chart can be panned."""
        return self.end + _WIDEST_MARGIN * (self.end - self.start)

    @cached_property
    def step_times(self) -> tuple[np.ndarray, np.ndarray]:
        """The starts and the ends of all steps."""
        steps = self.schedule.steps
        return np.fromiter(map(_START, steps), float), np.fromiter(map(_END, steps), float)

    def open_levels(self, clock: OpenTime) -> Levels:
        """1 while a clock is open, up to the plan's end."""
        return amounts(self.plant, [(1, clock)], self.end)

    @property
    def evaluation(self) -> Evaluation:
        if self._evaluation is None:
            self._evaluation = evaluate(self.plant, Schedule(self.work))
        return self._evaluation

    @evaluation.setter
    def evaluation(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        vars(self).pop("late", None)

    @cached_property
    def late(self) -> set[str]:
        done = self.evaluation.completions
        orders = self.plant.orders.values()
        return {o.name for o in orders if o.due is not None and done.get(o.name, o.due) > o.due}

    @cached_property
    def _crews(self) -> dict[str, list[Activity]]:
        crews = defaultdict(list)
        for activity in self.work if self.plant.workers else ():
            for name in activity.workers:
                crews[name].append(activity)
        return crews

    @cached_property
    def resource_rows(self) -> list[GanttRow]:
        return resource_rows(self.plant, self._on, self._crews, self._part_counts)

    @property
    def part_counts(self) -> dict[str, int]:
        """How many rows each machine has, and "" for the steps with none."""
        rows = (row for row in self.resource_rows if row.kind in ("machine", "delay"))
        return {row.name: row.part + 1 for row in rows}

    @property
    def has_parts(self) -> bool:
        """Whether the number of its rows depends on the plan."""
        return bool(self._on[""]) or any(
            machine.is_shared for machine in self.plant.machines.values()
        )

    def work_on(self, resource: str) -> list[Activity]:
        return self._on[resource]

    def work_of(self, worker: str) -> list[Activity]:
        return self._crews[worker]

    @cached_property
    def usages(self) -> dict[str, Usage]:
        """Of each pool, and of each shared machine whose room has a limit."""
        plant = self.plant
        horizon = self.horizon
        rooms = {
            name: room_usage(plant, name, self._on[name], horizon)
            for name, machine in plant.machines.items()
            if machine.is_shared and math.isfinite(machine.capacity)
        }
        return rooms | pool_usages(plant, self.work, horizon)

    @cached_property
    def order_rows(self) -> list[GanttRow]:
        return order_rows(self.plant, self.work)

    def counterpart(self, activity: Activity) -> Activity | None:
        """The same step or load in this plan."""
        if activity.kind == "trip" and activity.lot_key in self.plant.lots:
            return self.schedule.by_load.get(activity.load_key)
        key = activity.key
        return self.schedule.by_step.get(key) if key in self.plant.by_step else None

    def eligible(self, activity: Activity) -> list[str]:
        """The machines or vehicles to which an activity could go."""
        plant = self.plant
        size = self.plant.lot_of(activity).size
        if activity.kind == "step":
            options = plant.by_step[activity.key].options
            return [name for name in options if not name or plant.machines[name].room >= size]
        lane = plant.lanes.get((activity.from_site, activity.to_site))
        return (
            [vehicle.name for vehicle in plant.fleet(lane.fleet) if vehicle.capacity >= size]
            if lane
            else []
        )

    @cached_property
    def overlaps(self) -> list[tuple[Activity, Activity]]:
        """Pairs of steps of which the second starts on pieces that the first sends ahead."""
        plant = self.plant
        steps = self.schedule.by_step
        senders = (task for task in plant.tasks if task.step.send_ahead and task.key in steps)
        return [
            (steps[task.key], taker)
            for task in senders
            for index in task.outputs
            if (taker := steps.get(plant.tasks[index].key)) and taker.start < steps[task.key].end
        ]

    def clock_of(self, step: Activity) -> OpenTime | None:
        """When a step advances; None if it can no longer run where the plan has it."""
        task = self.plant.by_step[step.key]
        if step.resource not in task.options:
            return None
        crew = (name for name in step.workers if name in self.plant.workers)
        return self.plant.run_open_time(step.resource, crew, task.options[step.resource].needs)
