"""What the floor or an export says of steps, where it differs from the plan."""

import math
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from instances import InputError, Plant
from instances.files import ReportedStep
from instances.model import Key, Task
from instances.tables import did_you_mean


class State(IntEnum):
    """How far a step is."""

    NOT_BEGUN = 0
    BEGUN = 1
    DONE = 2

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")


class StepReport(NamedTuple):
    """A step is "done", "begun" or "not begun"; or so many of its `pieces` are made.

    With no `lot` it is about all lots of its order, and the pieces fill these in turn.
    """

    order: str
    step: str
    state: str = "done"
    pieces: float | None = None
    lot: int = 0


class Mark(NamedTuple):
    """A report on one task. `left` is the share of its pieces still to make, if that is known.

    With no `state`, it is only known not to be done.
    """

    state: State | None
    left: float | None = None


Marks = dict[Key, Mark]
_STATES = {state.words: state for state in State}


def marks_of(plant: Plant, reports: Iterable[StepReport]) -> Marks:
    """Of two reports on one step, the later counts. Raises InputError for a wrong one."""
    marks: Marks = {}
    for report in reports:
        tasks = _tasks_named(plant, report)
        if report.state not in _STATES:
            raise InputError(f"A step is done, begun or not begun, but never '{report.state}'.")
        if report.pieces is None:
            marks |= _alike(tasks, _STATES[report.state])
            continue
        pieces = sum(task.pieces for task in tasks)
        if not 0 <= report.pieces <= pieces:
            step = f"Step {report.step} of {report.order}"
            raise InputError(f"{step} has {pieces:g} pieces. Give a number from 0 to that.")
        marks |= _filled(tasks, report.pieces)
    return marks


def with_report(plant: Plant, reports: list[StepReport], new: StepReport) -> list[StepReport]:
    """The reports and a new one, without those that it replaces or contradicts."""
    marks = marks_of(plant, [new])
    later = steps_behind(plant, marks)
    is_begun = any(mark.state for mark in marks.values())

    def stands(report: StepReport) -> bool:
        own = marks_of(plant, [report])
        holds_up = not steps_behind(plant, own).isdisjoint(marks)
        return own.keys().isdisjoint(marks.keys() | later) and not (is_begun and holds_up)

    return [*filter(stands, reports), new]


def steps_behind(plant: Plant, marks: Marks) -> set[Key]:
    """The steps that follow one that is marked as not done, directly or not."""
    reached = [plant.by_step[key] for key, mark in marks.items() if mark.state is not State.DONE]
    later: set[int] = set()
    for task in reached:
        reached += [plant.tasks[index] for index in task.outputs if index not in later]
        later.update(task.outputs)
    return {plant.tasks[index].key for index in later}


def _tasks_named(plant: Plant, report: StepReport) -> list[Task]:
    if report.order not in plant.orders:
        hint = did_you_mean(report.order, plant.orders)
        raise InputError(f"There is no order '{report.order}'.{hint}")
    tasks = plant.by_order[report.order]
    if not (named := [task for task in tasks if task.step.name == report.step]):
        steps = ", ".join(dict.fromkeys(task.step.name for task in tasks))
        raise InputError(f"{report.order} has no step '{report.step}'. It has: {steps}.")
    if not 0 <= report.lot <= len(named):
        raise InputError(f"{report.order} has no lot {report.lot}. It has {len(named)}.")
    return [named[report.lot - 1]] if report.lot else named


def _alike(tasks: Sequence[Task], state: State) -> Marks:
    """That a step has begun is said of its first lot. Its last, at least, is not done."""
    if state is State.BEGUN and len(tasks) > 1:
        return {tasks[0].key: Mark(state), tasks[-1].key: Mark(None)}
    return {task.key: Mark(state) for task in tasks}


def _filled(tasks: Sequence[Task], made: float) -> Marks:
    marks = {}
    for task in tasks:
        if made >= task.pieces or math.isclose(made, task.pieces):
            marks[task.key] = Mark(State.DONE)
        elif made > 0 or task is tasks[0]:
            marks[task.key] = Mark(State.BEGUN, 1 - made / task.pieces)
        else:
            marks[task.key] = Mark(State.NOT_BEGUN)
        made = round(made - task.pieces, 9)
    return marks


def marks_of_export(plant: Plant, steps: Iterable[ReportedStep]) -> Marks:
    """What an export's rows come to."""
    return dict(pair for step in steps for pair in _exported(plant, step))


def _exported(plant: Plant, step: ReportedStep) -> Iterator[tuple[Key, Mark]]:
    tasks = [task for task in plant.by_order[step.order] if task.step.name == step.step]
    if step.left < 1:
        yield from _filled(tasks, (1 - step.left) * sum(task.pieces for task in tasks)).items()
    elif step.has_begun is None:  # of several lots, some may well be done
        yield tasks[-1].key, Mark(None)
    else:
        yield from _alike(tasks, State.BEGUN if step.has_begun else State.NOT_BEGUN).items()
