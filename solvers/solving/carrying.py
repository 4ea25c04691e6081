"""An old plan, timed again in a changed plant with the least harm to its frozen span."""

from collections.abc import Collection

from instances import Activity, Plant, Schedule
from instances.model import Task
from solvers.general import drafts, timetables
from solvers.general.arrays import Model
from solvers.general.schedules import nearest_schedule
from solvers.solving.frozen_rows import is_frozen, stays_frozen


def retimed(plant: Plant, old: Schedule) -> Schedule:
    """`carried_over`, for a plan that no longer keeps the rules."""
    carrier = _Carrier(plant, old)
    held = carrier.possible(carrier.rows.keys())
    while True:
        timed = carrier.timed(held)
        if not (blockers := carrier.blockers(held, timed)):
            return timed
        held = carrier.possible(held - blockers)


class _Carrier:
    """`rows` has the old plan's steps and loads that have not begun, by their indexes."""

    def __init__(self, plant: Plant, old: Schedule) -> None:
        self._plant = plant
        self._model = Model(plant, names_crews=True)
        self._load_keys = self._model.load_keys()
        self.rows = self._rows_of(old)
        self._close_span()
        self._timer = drafts.Timer(self._model)

    def _close_span(self) -> None:
        """No later or new step may enter it."""
        plant = self._plant
        until = plant.now + plant.frozen
        outside = [
            task.index
            for task in (plant.tasks if plant.frozen else ())
            if task.index not in self._model.started and not _is_timed(task)
            if task.index not in self.rows or self.rows[task.index].start >= until
        ]
        releases = self._model.activities["release"]
        releases[outside] = releases[outside].clip(min=plant.scale.ticks(until))

    def _rows_of(self, schedule: Schedule) -> dict[int, Activity]:
        model = self._model
        steps = ((task.index, schedule.by_step.get(task.key)) for task in self._plant.tasks)
        loads = enumerate(map(schedule.by_load.get, self._load_keys), model.network.loads_from)
        return {index: row for index, row in (*steps, *loads) if row and index not in model.started}

    def possible(self, candidates: Collection[int]) -> set[int]:
        """Those that are frozen, and whose inputs are all begun or among them."""
        model = self._model
        held: set[int] = set()
        waiting: set[int] = set()
        for index in model.flow_order:
            if index in model.started:
                continue
            row = self.rows.get(index)
            is_supplied = waiting.isdisjoint(model.before[index])
            if row and is_supplied and index in candidates and self._suits(index, row):
                held.add(index)
            elif row or index < model.task_count:
                waiting.add(index)
        return held

    def _suits(self, index: int, row: Activity) -> bool:
        is_step = row.kind == "step"
        return is_frozen(self._plant, row) and not (
            is_step and row.resource not in self._model.machines[index]
        )

    def blockers(self, held: set[int], timed: Schedule) -> set[int]:
        """On each resource, the first held row that is too late by no fault of a held input."""
        rows = self._rows_of(timed)
        late = {
            index
            for index in held
            if index not in rows or not stays_frozen(self._plant, self.rows[index], rows[index])
        }
        first: dict[str, int] = {}
        for index in sorted(late, key=lambda index: (self.rows[index].start, index)):
            if late.isdisjoint(self._model.before[index]):
                first.setdefault(self.rows[index].resource, index)
        return set(first.values())

    def _put_off(self, held: set[int]) -> dict[int, Activity]:
        """Rows for what has lost its place before the span's end, and for all that this delays.

        Each takes its turn when its inputs could be there, so that no machine waits for it long.
        """
        plant = self._plant
        scale = plant.scale
        until = plant.now + plant.frozen
        rows: dict[int, Activity] = {}
        ends: dict[int, float] = {}
        for index in self._model.flow_order:
            row = self.rows.get(index)
            inputs = [ends[source] for source in self._model.before[index] if source in ends]
            if row is None:
                ends |= {index: max(inputs)} if inputs else {}
            elif index not in held and row.start < (ready := max([until, *inputs])):
                clock = plant.open_time(row.resource)
                work = clock.between(scale.ticks(row.start), scale.ticks(row.end))
                start = clock.next_open(scale.ticks(ready))
                ends[index] = scale.time(clock.finish(start, work))
                rows[index] = row._replace(start=scale.time(start), end=ends[index])
        return rows

    def timed(self, held: set[int]) -> Schedule:
        """The plan in which only the `held` rows keep their turn in the frozen span."""
        model = self._model
        plant = self._plant
        rows = self.rows | self._put_off(held)
        # A step that the plan lacks takes its turn by its release. Last of all it delays nobody,
        # and the search finds it a better place far sooner than it would mend a crowded start.
        new = [task.index for task in plant.tasks if task.index not in rows and not _is_timed(task)]
        new = [index for index in new if index not in model.started]
        end = max((row.end for row in rows.values()), default=plant.now)
        releases = model.activities["release"].copy()
        model.activities["release"][new] = releases[new].clip(min=plant.scale.ticks(end))
        draft = drafts.draft_of(model, Schedule(rows.values()))
        model.activities["release"] = releases
        not_before = draft.choices["not_before"]
        not_before[list(self.rows)] = [plant.scale.ticks(row.start) for row in self.rows.values()]
        not_before[list(model.started)] = 0
        self._timer.time(draft, mends=True)
        return nearest_schedule(model, timetables.snapshot(model, self._timer.table))


def _is_timed(task: Task) -> bool:
    return task.pin is not None and task.pin.start is not None
