"""A plan sorted into the rows and bars of a chart.

Nothing is worked out before it is looked at, so a new plan of any size can be shown at once.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from itertools import chain
from operator import attrgetter

import numpy as np

from gui.gantt.rows import GanttRow
from gui.gantt.sections import order_rows, resource_rows
from gui.gantt.usage import Usage, amounts, pool_usages, room_usage
from gui.plotting import Levels
from instances import Activity, Evaluation, Plant, Schedule, evaluate
from instances.model import OpenTime, all_activities, machine_runs

WORK = ("step", "trip")
_START, _END = attrgetter("start"), attrgetter("end")
_SPAN = attrgetter("start", "end")
_MOST_STRETCHES = 20_000  # of open time; with more, a table of them costs more than it saves
_WIDEST_MARGIN = 3  # lengths of the plan
_LARGEST_JOB = 8  # orders that are lit together; more would be a tangle of links


class Chart:
    """The schedule may be stale: what the plant no longer has is left out.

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
        self._open_curves: dict[OpenTime, tuple[np.ndarray, np.ndarray]] = {}
        tasks = plant.by_step
        self._work = list(schedule.steps)
        if not schedule.by_step.keys() <= tasks.keys():
            self._work = [row for row in schedule.steps if row.key in tasks]
        self._work += [row for row in schedule.loads if row.lot_key in plant.lots]
        self._on: dict[str, list[Activity]] = defaultdict(list)
        for row in self._work:
            self._on[row.resource].append(row)
        firsts = all_activities(
            plant, Schedule(min(work, key=_START) for work in self._on.values())
        )
        self.start = min((row.start for row in firsts if row.kind != "maintenance"), default=0.0)
        last = max(map(_END, self._work), default=0.0)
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
            self._evaluation = evaluate(self.plant, Schedule(self._work))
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
        for activity in self._work if self.plant.workers else ():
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
        return rooms | pool_usages(plant, self._work, horizon)

    @cached_property
    def order_rows(self) -> list[GanttRow]:
        return order_rows(self.plant, self._work)

    @cached_property
    def _open_and_worked(self) -> dict[str, tuple[float, float]]:
        """The open time of each machine, or with none of each worker, and what of it is worked.

        Shared machines are left out: what is taken of them is room, not time.
        """
        times = {}
        work = self._on if self.plant.machines else self._crews
        unshared = [name for name, machine in self.plant.machines.items() if not machine.is_shared]
        for name in unshared if self.plant.machines else self.plant.workers:
            runs = chain((self.start, self.end), *set(map(_SPAN, work[name])))
            spans = np.fromiter(runs, float).reshape(-1, 2)
            lengths = np.diff(self._open_until(self.plant.open_time(name), spans))
            times[name] = float(lengths[0, 0]), float(lengths[1:].sum())
        return times

    def _open_until(self, clock: OpenTime, times: np.ndarray) -> np.ndarray:
        """`clock.until` for many times at once."""
        scale = self.plant.scale
        end = self.plant.scale.ticks(self.end)
        if clock.always:
            return times
        if clock.period and end / clock.period * len(clock.starts) > _MOST_STRETCHES:
            return np.vectorize(lambda time: scale.time(clock.until(scale.ticks(time))))(times)
        if (curve := self._open_curves.get(clock)) is None:
            edges = np.array([(0, 0), *clock.stretches(0, end)]) * scale.time(1)
            totals = np.cumsum(np.diff(edges, prepend=edges[:, :1]))
            curve = self._open_curves[clock] = edges.ravel(), totals
        return np.interp(times, *curve)

    @property
    def overall_utilisation(self) -> float | None:
        """The share of all machines' open time that work and setups take."""
        times = self._open_and_worked.values()
        available = sum(open_time for open_time, _ in times)
        worked = sum(work for _, work in times)
        taken = worked + self.evaluation.terms["setup_time"]
        return min(taken / available, 1.0) if available else None

    @cached_property
    def utilisation(self) -> dict[str, float]:
        """The same for each machine, and the share that is in use of each of the `usages`."""
        shares = {}
        runs = machine_runs(self.plant, Schedule(self._work))
        for name, (available, worked) in self._open_and_worked.items():
            taken = worked + self.plant.scale.time(sum(run.setup for run in runs.get(name, ())))
            shares[name] = min(taken / available, 1.0) if available else 0.0
        for name, usage in self.usages.items():
            shares[name] = usage.share(self.start, self.end) or 0.0
        return shares

    def load(self, row: GanttRow, since: float, until: float) -> float | None:
        """The share of a machine's open time that is taken; None if it is closed throughout."""
        if usage := self.usages.get(row.name):
            return usage.share(since, until)
        assert row.clock is not None
        ticks = self.plant.scale.ticks
        clock = row.clock
        available = clock.between(ticks(since), ticks(until))
        taken = 0
        reached = since
        for activity in (row.bars[index].activity for index in row.between(since, until)):
            start, end = max(activity.start, reached), min(activity.end, until)
            if start < end:
                taken = taken + clock.between(ticks(start), ticks(end))
                reached = end
        return taken / available if available else None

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

    def _job_of(self, order: str) -> list[str]:
        """An order with all that it feeds or is fed by, however far; alone if they are many."""
        plant = self.plant
        job = [order] if order in plant.orders else []
        for name in job:
            others = (i for task in plant.by_order[name] for i in (*task.inputs, *task.outputs))
            job += sorted({plant.tasks[index].order.name for index in others}.difference(job))
            if len(job) > _LARGEST_JOB:
                return [order]
        return job

    def links(self, order: str) -> list[tuple[Activity, Activity]]:
        """Pairs of activities between which an order's goods pass, to and from other orders too."""
        plant = self.plant
        steps = self.schedule.by_step
        loads = self.schedule.by_load
        tasks = [task for name in self._job_of(order) for task in plant.by_order[name]]
        pairs = []
        edges = {(source, task.index) for task in tasks for source in task.inputs}
        edges |= {(task.index, target) for task in tasks for target in task.outputs}
        for source, target in ((plant.tasks[a], plant.tasks[b]) for a, b in sorted(edges)):
            giver = steps.get(source.key)
            taker = steps.get(target.key)
            if giver and taker:
                machine = plant.machines.get(taker.resource)
                load = loads.get((*source.key, machine.site if machine else ""))
                pairs += [(giver, load), (load, taker)] if load else [(giver, taker)]
        for task in (task for task in tasks if task.key in steps):
            step = steps[task.key]
            if load := loads.get((*task.key, task.order.destination)):
                pairs.append((step, load))
            machine = plant.machines.get(step.resource) if task.first else None
            if machine and (load := loads.get((*task.order.material_key, machine.site))):
                pairs.append((load, step))
        return pairs

    def sent_ahead_at(self, giver: Activity, taker: Activity) -> float | None:
        """When a step has the pieces that it sends ahead to the next; None if it sends none."""
        plant = self.plant
        if (giver.kind, taker.kind) != ("step", "step") or taker.start >= giver.end:
            return None
        source = plant.by_step[giver.key]
        clock = self.clock_of(giver)
        if clock is None or not plant.sends_ahead(source, plant.by_step[taker.key]):
            return None
        lead = plant.lead_work(source, giver.resource, len(giver.workers))
        return min(plant.scale.time(clock.finish(plant.scale.ticks(giver.start), lead)), giver.end)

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
