"""Moving a plan on to a new `now`, with the floor's reports and the export of the orders."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from statistics import fmean
from typing import Any

import solvers
from instances import InputError, Plant, Schedule, Tables, build, edits, evaluate
from instances.files import OrderExport
from instances.model import FOREVER, Task, some_of
from instances.tables import PLANT_TABLES, SECONDS_PER_UNIT, parse_cell, to_text
from simulation.replanning.disruptions import tables_with
from simulation.replanning.facts import Facts
from simulation.replanning.outlook import NEW_AND_LATE, Outlook, list_changes, order_news
from simulation.replanning.pause import Pause
from simulation.replanning.pins import carry_on, pin_set_up_steps, without_past_pins
from simulation.replanning.progress import FloorProgress, fitted_plan
from simulation.replanning.reports import (
    Mark,
    Marks,
    State,
    StepReport,
    marks_of,
    marks_of_export,
    steps_behind,
)
from simulation.replanning.retiring import retire
from simulation.replanning.search import ReplanSearch
from solvers.solving import frozen_notes, sensible_stability

_NOW = next(key for key in PLANT_TABLES["settings"].keys if key.name == "now")
_DAYS_IN_A_WEEK = 7
_LEAST_GAIN = 0.1  # moving a step must save lateness of this share of a typical step's length


@dataclass(frozen=True)
class Morning:
    """`result` is the plan for the new `tables`, and `outlook` sets it against the old plan.

    `notes` tell what was concluded from the reports, and what had to give way.
    """

    tables: Tables
    result: solvers.Result
    outlook: Outlook
    notes: list[str]


def read_now(plant: Plant, now: float | str | date) -> float:
    """A number or a date as a time of the plant. Raises InputError unless it can be a new now."""
    try:
        moment = float(parse_cell(to_text(now).strip(), _NOW, plant.scale))
    except ValueError as error:
        raise InputError(f"The new now cannot be used: {error}") from None
    if moment < plant.now:
        there = plant.scale.describe(plant.now)
        raise InputError(f"The plan is at {there} already. Give that moment or a later one.")
    return moment


def likely_now(plant: Plant, plan: Schedule, clock: datetime) -> float:
    """The time on the `clock` if the plan is under way then, else its next working morning."""
    scale = plant.scale
    end = max((row.end for row in plan.steps), default=plant.now)
    day = SECONDS_PER_UNIT["day"] / SECONDS_PER_UNIT[scale.unit]
    today = scale.date(plant.now)
    if today is None:
        return scale.rounded(plant.now + (day if plant.now + day < end else (end - plant.now) / 2))
    if plant.now < (real := scale.time_of(clock.replace(second=0, microsecond=0))) < end + day:
        return scale.rounded(real)
    midnight = scale.ticks(scale.time_of(datetime.combine(today + timedelta(days=1), time())))
    clocks = {plant.open_time(name) for name, machine in plant.machines.items() if machine.calendar}
    opens = [clock.next_open(midnight) for clock in clocks]
    # A machine that works through the night has no morning.
    first = min((tick for tick in opens if midnight < tick < FOREVER), default=None)
    is_soon = first is not None and scale.time(first) < plant.now + _DAYS_IN_A_WEEK * day
    return scale.time(first) if first and is_soon else scale.rounded(plant.now + day)


def floor_progress(
    plant: Plant,
    plan: Schedule,
    now: float,
    reports: Sequence[StepReport] = (),
    export: OrderExport | None = None,
) -> FloorProgress:
    """How far each step is. The `reports` overrule the `export`, and that overrules the plan."""
    plant = export.plant if export else plant
    plan = fitted_plan(plant, plan)
    marks = _exported_marks(export, plan, now) if export else {}
    told = marks_of(plant, reports)
    # What the export says of later steps would else undo a report that one is behind.
    later = steps_behind(plant, told)
    marks = {key: mark for key, mark in marks.items() if key not in later}
    return FloorProgress(plant, plan, now, marks | told)


def _exported_marks(export: OrderExport, plan: Schedule, now: float) -> Marks:
    """An order that has left the export is done, unless by the plan it has not even begun."""
    plant = export.plant
    begun = {row.order for row in plan.steps if row.start < now}
    done = [*export.finished, *(name for name in export.vanished if name in begun)]
    marks = {task.key: Mark(State.DONE) for name in done for task in plant.by_order[name]}
    return marks_of_export(plant, export.steps) | marks


def next_morning(
    plant: Plant,
    plan: Schedule,
    now: float,
    reports: Sequence[StepReport] = (),
    export: OrderExport | None = None,
    frozen: float | None = None,
    drop_done: bool = False,
    firmness: float = 1.0,
    solver: Callable[..., solvers.Result] = solvers.solve,
    **search: Any,
) -> Morning:
    """Take the work before `now` as done to plan, but for the reports, and plan the rest again.

    `frozen` replaces the plant's frozen span. With `drop_done`, orders that were complete at the
    plant's own now leave the tables. The other arguments are those of `replan`.
    """
    now = read_now(plant, now)
    progress = floor_progress(plant, plan, now, reports, export)
    facts = Facts(progress)
    pause = Pause.of_plan(progress.plant, progress.plan, now)
    rows = [*facts.steps.values(), *facts.loads(), *pause.drives]
    tables = tables_with(progress.plant, rows, now)
    tables, pin_notes = without_past_pins(progress.plant, tables, rows, now)
    tables = with_frozen(tables, frozen)
    moved = _unpinned(tables, plant.name)
    finished = _finished_orders(moved)
    older = {name for name in finished if drop_done and finished[name] <= plant.now}
    done, withdrawn = _leaving(moved, export, finished, older)
    if done or withdrawn:
        tables = retire(moved, tables, done, withdrawn)
        moved = _unpinned(tables, plant.name)
    tables = tables.copy()
    start = fitted_plan(moved, progress.plan)
    setup_pins = pin_set_up_steps(progress.plant, tables, _with_waiting_steps(pause, moved, start))
    carried, missed = carry_on(plant.name, tables, start, len(tables["pins"].rows) - setup_pins)
    search = {"stability": firmness * _stability(moved, start)} | search
    searching = ReplanSearch(plant.name, tables, start, firmness, solver, search)
    found, notes = searching.run(carried, missed)
    notes += frozen_notes(found.plant, start, found.result.schedule)
    new_plan = found.result.schedule
    old_plan = fitted_plan(plant, plan)
    outlook = Outlook(
        order_news(plant, old_plan, found.plant, new_plan, finished),
        list_changes(plant, old_plan, found.plant, new_plan),
    )
    notes = [*conclusions(progress, export, facts), *pin_notes, *notes]
    notes += _waiting_for_span(found.plant, outlook)
    return Morning(found.tables, found.result, outlook, notes)


def _waiting_for_span(plant: Plant, outlook: Outlook) -> list[str]:
    """New work never enters the frozen span, which is worth a word if that work is late."""
    late = [
        name
        for name in outlook.named(NEW_AND_LATE)
        if plant.frozen and plant.orders[name].release < plant.now + plant.frozen
    ]
    if not late:
        return []
    return [
        f"New and late, and kept out of the frozen span: {some_of(late)}. "
        "To begin sooner, drag the bars into the span and pin them, or shorten it."
    ]


def _leaving(
    plant: Plant, export: OrderExport | None, finished: Collection[str], older: set[str]
) -> tuple[set[str], list[str]]:
    """The orders that go as done, and as withdrawn. One that is still listed would come back."""
    if export is None:
        return older, []
    closed = {*export.finished, *export.vanished}.intersection(finished)
    begun = {row.order for row in plant.actuals}
    withdrawn = [*export.cancelled, *(name for name in export.vanished if name not in begun)]
    return (older | closed).difference(export.still_open), withdrawn


def _with_waiting_steps(pause: Pause, plant: Plant, plan: Schedule) -> Pause:
    """Only a step that is neither begun nor overdue still counts on its setup."""
    begun = {row.key for row in plant.actuals if row.kind == "step"}
    waiting = Schedule(row for row in plan.steps if row.key not in begun and row.start >= plant.now)
    return replace(pause, actual=waiting, setups=pause.setups.intersection(waiting.by_step))


def _stability(plant: Plant, old: Schedule) -> float:
    """Yesterday's plan may have cost nothing, but its lists are printed all the same."""
    work = fmean(plant.work(task, next(iter(task.options))) for task in plant.tasks)
    lateness = _LEAST_GAIN * plant.scale.time(1) * work
    return max(sensible_stability(plant, old), lateness * plant.objective.get("tardiness", 0.0))


def _unpinned(tables: Tables, name: str) -> Plant:
    """Some pins may have become impossible. The search lifts those."""
    return build(Tables({key: table for key, table in tables.items() if key != "pins"}), name)


def with_frozen(tables: Tables, frozen: float | None) -> Tables:
    """The tables with this frozen span; with None, as they are."""
    if frozen is None or not (frozen or edits.setting(tables, "frozen")):
        return tables
    if not 0 <= frozen < math.inf:
        raise InputError("The frozen span must be a length of time of 0 or more.")
    return edits.with_setting(tables, "frozen", to_text(float(frozen)))


def _finished_orders(plant: Plant) -> dict[str, float]:
    """When each order was complete, of those that have nothing left to do or to deliver."""
    facts = Schedule(plant.actuals)

    def is_over(task: Task) -> bool:
        row = facts.by_step.get(task.key)
        if row is None or row.end > plant.now:
            return False
        goal = task.order.destination if task.last else ""
        lane = plant.lanes.get((plant.site_of(row.resource), goal))
        return not (lane and lane.fleet) or (*task.key, goal) in facts.by_load

    return {
        name: done
        for name, done in evaluate(plant, facts).completions.items()
        if done <= plant.now and all(map(is_over, plant.by_order[name]))
    }


def conclusions(progress: FloorProgress, export: OrderExport | None, facts: Facts) -> Iterator[str]:
    """What was made of reports that disagree with each other or with the plan."""
    if progress.overruled:
        steps = some_of([str(task) for task in progress.overruled])
        yield f"Counted as done, since a later step is reported: {steps}."
    if facts.shared:
        names = some_of(list(facts.shared))
        yield f"Several steps are under way at once, and will end one after the other, at: {names}."
    if export is None:
        return
    states = {
        name: {progress.states[task.index] for task in tasks}
        for name, tasks in progress.plant.by_order.items()
    }
    if orders := [name for name in export.vanished if states[name] == {State.NOT_BEGUN}]:
        yield f"No longer in the export and not begun, so taken as withdrawn: {some_of(orders)}."
    if orders := [name for name in export.still_open if states[name] == {State.DONE}]:
        yield f"Still open in the export, but taken as done: {some_of(orders)}."
    changed = (name for name in export.requantified if states[name] != {State.NOT_BEGUN})
    if orders := list(changed):
        yield f"The steps that are done are taken to cover the new quantity of {some_of(orders)}."
