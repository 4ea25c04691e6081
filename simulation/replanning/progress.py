"""How far each step is at some moment: as the plan says, but for the reports and their results."""

from instances import Activity, Plant, Schedule
from instances.model import Task
from simulation.replanning.disruptions import has_begun
from simulation.replanning.reports import Mark, Marks, State
from simulation.work.actuals import with_actuals


def fitted_plan(plant: Plant, plan: Schedule) -> Schedule:
    """The rows of an older plan that the plant still knows, with its actuals in their places."""

    def is_known(row: Activity) -> bool:
        if row.kind == "trip":
            has_goods = row.key in plant.by_step if row.step else row.lot_key in plant.lots
            return has_goods and row.resource in plant.vehicles
        return row.key in plant.by_step and (not row.resource or row.resource in plant.machines)

    def renamed(row: Activity) -> Activity:
        lot = plant.lot_number(row.order, row.lot)
        if lot == row.lot and not row.workers:
            return row
        return row._replace(lot=lot, workers=tuple(filter(plant.workers.__contains__, row.workers)))

    rows = map(renamed, plan.steps + plan.loads)
    return with_actuals(plant, Schedule(filter(is_known, rows)))


class FloorProgress:
    """By task index, `planned` has what the plan says at `now`, and `states` what counts.

    A step before one that is done or begun counts as done. What follows a step that is behind
    the plan has not begun, and nor has the step that should have its machine by now.
    """

    def __init__(self, plant: Plant, plan: Schedule, now: float, marks: Marks) -> None:
        self.plant = plant
        self.plan = plan
        self.now = now
        self.rows = [plan.by_step.get(task.key) for task in plant.tasks]
        self._reported = {row.key for row in plant.actuals if row.kind == "step"}
        self.planned = list(map(self._planned_state, self.rows))
        self.marks: dict[int, Mark] = {}
        for key, mark in marks.items():
            index = plant.by_step[key].index
            if mark.state is not None:
                self.marks[index] = mark
            elif self.planned[index] is not State.BEGUN:  # or else the plan may well be right
                self.marks[index] = Mark(State.NOT_BEGUN)
        self._mark_batch_mates()
        known = self._with_earlier_steps()
        self.overruled = [
            plant.tasks[index] for index, mark in self.marks.items() if mark.state != known[index]
        ]
        self.states = self._with_later_steps(self._queued() | known)

    def is_exception(self, index: int) -> bool:
        """Whether a task is behind the plan or ahead of it."""
        return self.states[index] is not self.planned[index]

    def _planned_state(self, row: Activity | None) -> State:
        if row is None or not (has_begun(row, self.now) or row.key in self._reported):
            return State.NOT_BEGUN
        return State.DONE if row.end <= self.now else State.BEGUN

    def _mark_batch_mates(self) -> None:
        """The members of a batch that has begun end together."""
        batches = {
            (row.resource, row.batch, row.start): mark
            for index, mark in self.marks.items()
            if mark.state and self.planned[index] and (row := self.rows[index]) and row.batch
        }
        for index, row in enumerate(self.rows if batches else ()):
            if row and (mark := batches.get((row.resource, row.batch, row.start))):
                self.marks.setdefault(index, mark)

    def _with_earlier_steps(self) -> dict[int, State]:
        """The states that are reported, or that follow from a later step's report."""
        known = {index: mark.state or State.NOT_BEGUN for index, mark in self.marks.items()}
        for index in reversed(self.plant.flow_order) if known else ():
            if not (state := known.get(index)):
                continue
            for source in self.plant.tasks[index].inputs:
                overlapped = self.planned[source] is self.planned[index] is State.BEGUN
                is_running = known.get(source) is State.BEGUN if source in known else overlapped
                known[source] = State.BEGUN if is_running and state is State.BEGUN else State.DONE
        return known

    def _queued(self) -> dict[int, State]:
        """The steps that should be under way, on a machine that an overdue step still has."""
        overdue = (
            self.rows[index]
            for index, mark in self.marks.items()
            if mark.state is State.BEGUN and self.planned[index] is State.DONE
        )
        taken = {row.resource for row in overdue if row and self.is_exclusive(row.resource)}
        return {
            index: State.NOT_BEGUN
            for index, row in enumerate(self.rows if taken else ())
            if row and row.resource in taken and self.planned[index] is State.BEGUN
        }

    def is_exclusive(self, machine: str) -> bool:
        """Whether it does one run at a time."""
        return bool(machine) and not self.plant.machines[machine].is_shared

    def _with_later_steps(self, known: dict[int, State]) -> list[State]:
        states = list(self.planned)
        for index in self.plant.flow_order:
            task = self.plant.tasks[index]
            if index in known:
                states[index] = known[index]
            elif states[index] and any(self._holds_up(at, states[at], task) for at in task.inputs):
                states[index] = State.NOT_BEGUN
        # A step that is new to the plan may have been put before one that is reported.
        for index in reversed(self.plant.flow_order):
            for source in self.plant.tasks[index].inputs if states[index] else ():
                states[source] = states[source] or State.DONE
        return states

    def _holds_up(self, source: int, state: State, task: Task) -> bool:
        if state < self.planned[source]:
            return True
        return state is State.NOT_BEGUN and task.key not in self._reported
