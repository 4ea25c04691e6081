"""Changing a schedule by hand: one thing moves, and what follows it is timed again."""

from collections.abc import Iterator

import numpy as np

from instances import Activity, Plant, Schedule, check
from solvers._general import plans
from solvers._general.arrays import Model
from solvers._general.kernel.lists import NEXT_LABEL, Editor, place_beside
from solvers._general.kernel.records import NO_MACHINE, SINGLE, Plan


class MoveRefusedError(ValueError):
    """A move that would break a rule. The message says which."""


def retime(plant: Plant, draft: Schedule) -> Schedule:
    """The draft's machines, batches, trips, crews and sequences, timed as early as can be."""
    model = Model(plant)
    plan, timeline = plans.from_schedule(model, draft), plans.new_timeline(model)
    plans.time_plan(model, plan, timeline)
    return plans.to_schedule(model, plan, timeline)


class Adjuster:
    """Tries moves on one schedule. A move that gives a schedule leaves the adjuster as it was."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self._plant, self._model = plant, Model(plant)
        self._timeline = plans.new_timeline(self._model)
        self._plan = plans.from_schedule(self._model, schedule)
        self._keep_deliberate_waits(schedule)

    def move_step(
        self, order: str, step: str, machine: str, start: float, join: bool = False
    ) -> Schedule:
        """Start a step on a machine at `start`, or as soon after as it can.

        With `join`, it goes into the batch that runs there at that time.
        """
        model, task = self._model, self._plant.by_step[order, step]
        if task.index in model.started:
            raise MoveRefusedError(f"It has started already: {task} is among the actuals.")
        if task.pin and (task.pin.start is not None or task.pin.machine not in ("", machine)):
            raise MoveRefusedError(f"There is a pin on {task}. Unpin it first.")
        if machine not in model.machines[task.index]:
            able = ", ".join(model.machines[task.index][:8])
            raise MoveRefusedError(f"{machine} cannot do {task}. It can run on: {able}.")
        plan = plans.copy_of(self._plan)
        mode = model.activities["modes_from"][task.index] + model.machines[task.index].index(
            machine
        )
        plan.choices["mode"][task.index] = mode
        plan.choices["taste"][task.index] = 0
        return self._move(plan, task.index, machine, start, join)

    def move_load(
        self, order: str, step: str, to_site: str, vehicle: str, start: float, join: bool = False
    ) -> Schedule:
        """Send a load on a vehicle at `start`; with `join`, on the trip under way at that time."""
        model, plan = self._model, plans.copy_of(self._plan)
        for load, (own_order, own_step, origin, goal) in self._carried_loads():
            if (own_order, own_step, goal) != (order, step, to_site):
                continue
            if load in model.started:
                raise MoveRefusedError("This trip has left already: it is among the actuals.")
            fleet = [own.name for own in self._plant.fleet(self._plant.lanes[origin, goal].fleet)]
            if vehicle not in fleet:
                raise MoveRefusedError(f"{vehicle} does not drive from {origin} to {goal}.")
            if self._plant.vehicles[vehicle].capacity < self._plant.orders[order].size:
                raise MoveRefusedError(f"{order} is too large for {vehicle}.")
            plan.choices["mode"][load] = fleet.index(vehicle)
            return self._move(plan, load, vehicle, start, join)
        raise MoveRefusedError(f"No vehicle takes {order} to {to_site} in this plan.")

    def _carried_loads(self) -> Iterator[tuple[int, tuple[str, str, str, str]]]:
        for load in range(self._model.task_count, len(self._timings)):
            if self._timings["resource"][load] >= 0:
                yield load, plans.load_way(self._model, self._plan, load)

    def _keep_deliberate_waits(self, schedule: Schedule) -> None:
        """Let what starts later than it could keep its time, and all else follow its causes."""
        model, plan, ticks = self._model, self._plan, self._plant.scale.ticks
        plans.time_plan(model, plan, self._timeline)
        self._timings = self._timeline.timings
        rows: dict[int, Activity | None] = {
            task.index: schedule.by_step.get(task.key) for task in self._plant.tasks
        }
        for load, (order, step, _, goal) in self._carried_loads():
            rows[load] = schedule.by_load.get((order, step, goal))
        starts = plan.choices["not_before"]
        starts[list(rows)] = [ticks(row.start) if row else 0 for row in rows.values()]
        starts[starts <= self._timings["start"]] = 0
        plans.time_plan(model, plan, self._timeline)
        self._timings = self._timeline.timings.copy()
        earliest = np.maximum(self._timings["ready"], self._timings["resource_ready"])
        for index in np.flatnonzero(starts).tolist():
            resource = model.names.resources[self._timings["resource"][index]]
            clock = self._plant.open_time(resource if index < model.task_count else "")
            if not clock.between(int(earliest[index]), int(starts[index])):
                starts[index] = 0

    def _move(self, plan: Plan, index: int, resource: str, start: float, join: bool) -> Schedule:
        model, timings = self._model, self._timings
        moment = max(self._plant.scale.ticks(start), 0)
        number = model.names.resource_index[resource]
        movable = plan.sequence[len(model.started) :]
        others = movable[(timings["resource"][movable] == number) & (movable != index)]
        starts, ends = timings["start"][others], timings["end"][others]
        mates = others[(starts <= moment) & (moment < np.maximum(ends, starts + 1))]
        kind = model.problem.resources["kind"][number]
        if join and (kind in (SINGLE, NO_MACHINE) or not len(mates)):
            raise MoveRefusedError(f"{resource} has no batch or trip to join at that time.")
        if kind == NO_MACHINE:
            others = movable[(timings["resource"][movable] >= 0) & (movable != index)]
            starts, ends = timings["start"][others], timings["end"][others]
        ahead = (starts + ends) // 2 < moment
        earlier, later = (mates, mates[:0]) if join else (others[ahead], others[~ahead])
        if join and plan.position[index] > plan.position[mates[0]]:
            earlier, later = mates[:0], mates
        plan.choices["not_before"][index] = 0 if join else moment
        self._place(plan, index, earlier[-1:].tolist(), later[:1].tolist())
        if join:
            plan.choices["label"][index] = plan.choices["label"][mates[0]]
        faults = plans.time_plan(model, plan, self._timeline)[0]
        schedule = plans.to_schedule(model, plan, self._timeline)
        if violations := check(self._plant, schedule):
            raise MoveRefusedError(violations[0].message)
        if faults:
            raise MoveRefusedError("No timing of this sequence keeps all the rules.")
        if (
            join
            and self._timeline.timings["first"][index] != self._timeline.timings["first"][mates[0]]
        ):
            raise MoveRefusedError(self._why_apart(index, mates.tolist(), number))
        return schedule

    def _place(self, plan: Plan, index: int, after: list[int], before: list[int]) -> None:
        """Put an activity on its own into the list, behind one activity and ahead of another."""
        total = len(plan.sequence)
        editor = Editor(
            len(self._model.started),
            total,
            marked=np.zeros(total, np.bool_),
            buffer=np.zeros(total, np.int32),
            notes=np.zeros(16, np.int64),
            stream=np.zeros(1, np.uint64),
        )
        editor.notes[NEXT_LABEL] = total
        place_beside(self._model.problem, plan, editor, index, *(after or [-1]), *(before or [-1]))

    def _why_apart(self, index: int, mates: list[int], resource: int) -> str:
        activities, carrier = self._model.activities, self._model.problem.resources[resource]
        name = self._model.names.resources[resource]
        if activities["room"][[index, *mates]].sum() > carrier["capacity"]:
            return f"There is no room: {name} holds {carrier['capacity']:g} at most."
        if (
            not carrier["mix_families"]
            and activities["family"][index] != activities["family"][mates[0]]
        ):
            return f"{name} takes one family at a time."
        return "They cannot go together: one waits for the other, or they take different lanes."
