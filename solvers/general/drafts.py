"""Drafts: the choices and sequences of a schedule, to be timed under the plant's rules."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from instances import Activity, Schedule
from instances.model import collector_paused
from solvers.general import timetables
from solvers.general.arrays import Model
from solvers.general.interpret import interpret
from solvers.general.moves.build import build
from solvers.general.moves.floor import Floor, new_floor
from solvers.general.moves.follow import CHOICE, READINESS, Draft
from solvers.general.sites import choose_modes
from solvers.general.tactics import BUILDING, Tactic, as_record
from solvers.kernel_tools.records import Array


class Timer:
    """Makes first timetables in its `table`. If not `compiled` it needs no compiler."""

    def __init__(self, model: Model, compiled: bool = True) -> None:
        self._model = model
        self.table = timetables.new_timetable(model)
        self._space = timetables.new_workspace(model)
        self._tactic = as_record(BUILDING, model.problem)
        self._no_floor = new_floor(model.problem, 0)
        self._build = build if compiled else interpret(build)

    def time(self, draft: Draft, mends: bool, lenient: bool = False) -> int:
        """Make the timetable of a draft. Gives the number of activities that did not fit."""
        self._clear(draft)
        return self.add(draft, mends, lenient)

    def add(self, draft: Draft, mends: bool, lenient: bool = False) -> int:
        """The same for those activities that the timetable still lacks."""
        problem = self._model.problem
        self.table.status.lenient = lenient
        misfits = self._build(
            problem, self.table, self._space, self._tactic, draft, mends, self._no_floor
        )
        self.table.status.lenient = False
        return misfits

    def dispatch(self, facts: Draft, floor: Floor, tactic: Tactic) -> None:
        """Make a timetable of what has started, and dispatch all the rest."""
        problem = self._model.problem
        self._clear(facts)
        self._build(
            problem, self.table, self._space, as_record(tactic, problem), facts, True, floor
        )

    def _clear(self, draft: Draft) -> None:
        timetables.clear(self._model, self.table, draft.choices["mode"][: self._model.task_count])
        self._space.since[:] = 0


def blank_draft(model: Model, modes: Array) -> Draft:
    """A draft that names only the sites of these modes, and what has started."""
    activities = model.activities
    choices = np.zeros(len(activities), CHOICE)
    choices["label"] = np.arange(len(activities))
    choices["resource"] = -1
    choices["mode"][: model.task_count] = modes
    settled = _settled(model)
    is_open = np.ones(len(activities), bool)
    is_open[settled] = False
    flow_order = np.array(model.flow_order, np.int32)
    draft = Draft(
        sequence=np.concatenate([settled, flow_order[is_open[flow_order]]], dtype=np.int32),
        choices=choices,
        crews=np.zeros(len(model.problem.old_workers), np.int32),
        readiness=np.zeros(len(activities), READINESS),
    )
    for task in (index for index in model.started if index < model.task_count):
        choices["mode"][task] = activities["modes_from"][task]
    _adopt_rows(model, draft, {index: model.started[index] for index in sorted(model.started)})
    return draft


def settled_count(model: Model) -> int:
    """How many activities lead every draft: the terminals, and what has started."""
    return len(model.network.terminals) + len(model.started)


def copy_of(draft: Draft) -> Draft:
    """A draft that can be changed without changing this one."""
    return Draft(
        *(array.copy() for array in (draft.sequence, draft.choices, draft.crews, draft.readiness))
    )


@collector_paused()
def draft_of(model: Model, schedule: Schedule) -> Draft:
    """The draft with a schedule's choices and sequences, as far as they still suit the plant.

    What the schedule lacks comes as soon as its inputs are there.
    """
    rows: dict[int, Activity] = {}
    for task, machines in zip(model.plant.tasks, model.machines, strict=True):
        row = schedule.by_step.get(task.key)
        if row and row.resource in machines and task.index not in model.started:
            rows[task.index] = row
    modes = choose_modes(model, {index: row.resource for index, row in rows.items()})
    draft = blank_draft(model, modes)
    rows |= _load_rows(model, schedule, modes)
    _adopt_rows(model, draft, rows)
    if model.problem.waiting_pays:
        starts = [model.plant.scale.ticks(row.start) for row in rows.values()]
        draft.choices["not_before"][list(rows)] = starts
    labels = draft.choices["label"].tolist()
    free = draft.sequence[settled_count(model) :]
    free[:] = _sequence(model, free.tolist(), labels, _sort_keys(model, schedule, rows))
    draft.choices["label"] = labels
    return draft


def facts_only(model: Model, modes: Array) -> Draft:
    """A draft of what has started, and of the loads that take finished orders to their goals."""
    draft = blank_draft(model, modes)
    activities = model.activities
    deliveries = [
        load
        for load in range(model.network.loads_from, len(activities))
        if activities["fixed"][activities["source"][load]]
        and any(taker >= model.task_count for taker in model.after[load])
    ]
    listed = [*draft.sequence[: settled_count(model)], *deliveries]
    return replace(draft, sequence=np.array(listed, np.int32))


def anchor(model: Model, draft: Draft, schedule: Schedule) -> None:
    """Make a schedule the one from which steps should not move, and hold a draft to its starts."""
    activities = model.activities
    names = model.names
    for task in model.plant.tasks:
        row = schedule.by_step.get(task.key)
        if row is None or task.index in model.started:
            continue
        activity = activities[task.index]
        activity["old_start"] = model.plant.scale.ticks(row.start)
        activity["old_resource"] = names.resource_index.get(row.resource, -1)
        workers = [names.worker_index[name] for name in row.workers if name in names.worker_index]
        activity["old_crew"] = len(workers)
        first = activity["duties_from"] - len(activities)
        kept = workers[: activity["crew_max"]]
        model.problem.old_workers[first : first + len(kept)] = kept
        draft.choices["not_before"][task.index] = activity["old_start"]
    loads = np.arange(model.network.loads_from, len(activities))
    loads = loads[~activities["fixed"][loads]]
    activities["old_resource"][loads] = draft.choices["resource"][loads]
    activities["priced"] |= activities["old_resource"] >= 0


def _settled(model: Model) -> Array:
    runs: dict[object, list[int]] = defaultdict(list)
    for index, row in sorted(model.started.items(), key=lambda item: (item[1].start, item[1].end)):
        runs[_run_key(model, row)].append(index)
    terminals = range(model.task_count, model.network.loads_from)
    return np.array([*terminals, *(index for run in runs.values() for index in run)], np.int32)


def _load_rows(model: Model, schedule: Schedule, modes: Array) -> dict[int, Activity]:
    """The schedule's loads whose vehicles serve the lanes that these modes need."""
    problem = model.problem
    sites = model.activities["site"].copy()
    sites[: model.task_count] = problem.resources["site"][problem.modes["resource"][modes]]
    rows = {}
    for (source, goal), index in model.network.load_index.items():
        key = *model.network.output_key(source), model.names.sites[goal]
        if (row := schedule.by_load.get(key)) and index not in model.started:
            lane = problem.lanes[sites[source], goal]
            if (
                lane["fleet_from"]
                <= model.names.resource_index.get(row.resource, -1)
                < lane["fleet_to"]
            ):
                rows[index] = row
    return rows


def _adopt_rows(model: Model, draft: Draft, rows: dict[int, Activity]) -> None:
    choices = draft.choices
    indexes = list(rows)
    leaders: dict[object, int] = {}
    choices["label"][indexes] = [leaders.setdefault(_run_key(model, rows[i]), i) for i in indexes]
    choices["resource"][indexes] = [model.names.resource_index[r.resource] for r in rows.values()]
    for index in np.array(indexes, int)[model.activities["crew_max"][indexes] > 0].tolist():
        _adopt_crew(model, draft, index, rows[index])


def _adopt_crew(model: Model, draft: Draft, index: int, row: Activity) -> None:
    activity = model.activities[index]
    choice = draft.choices[index]
    task = model.plant.tasks[index]
    step = task.step
    able = {worker.name for worker in model.plant.able_workers(step.skill, row.resource)}
    if task.pin and task.pin.workers:
        able &= set(task.pin.workers)
    fits = activity["crew_min"] <= len(row.workers) <= activity["crew_max"]
    if fits and len(able & set(row.workers)) == len(row.workers):
        first = activity["duties_from"] - len(model.activities)
        workers = [model.names.worker_index[name] for name in row.workers]
        draft.crews[first : first + len(workers)] = workers
        choice["names_crew"] = True
    wanted = len(row.workers) if choice["names_crew"] else min(step.crew, len(able))
    choice["crew"] = np.clip(wanted, activity["crew_min"], activity["crew_max"])


def _run_key(model: Model, row: Activity) -> object:
    if row.kind == "trip":
        return row.resource, row.start, row.end, row.batch, row.from_site, row.to_site
    batches = row.resource and model.plant.machines[row.resource].batches
    return (row.resource, row.batch, row.start, row.end) if batches and row.batch else row


def _sort_keys(
    model: Model, schedule: Schedule, rows: dict[int, Activity]
) -> list[tuple[float, float, int]]:
    """Each activity's start, end and row in the schedule, or else a guess at these."""
    time = model.plant.scale.time
    row_number = {id(row): number for number, row in enumerate(schedule.steps + schedule.loads)}
    releases, pins, works = (model.activities[f].tolist() for f in ("release", "pin", "least_work"))
    keys = [(0.0, 0.0, 0)] * len(releases)
    for index in model.flow_order:
        if row := rows.get(index) or model.started.get(index):
            start = row.start
            end = row.end
            number = row_number.get(id(row), -1)
        else:
            start = max(time(releases[index]), *(keys[b][1] for b in model.before[index]), 0.0)
            end = start + time(works[index])
            number = len(row_number) if index < model.task_count else -1
        if pins[index] >= 0 and time(pins[index]) != start:
            end += time(pins[index]) - start
            start = time(pins[index])
        keys[index] = start, end, number
    return keys


def _sequence(
    model: Model, free: Sequence[int], labels: list[int], keys: list[tuple[float, float, int]]
) -> list[int]:
    """The free activities by their keys, each after its inputs and with its run.

    Runs that wait for each other are dissolved, which changes `labels`.
    """
    is_free = set(free)
    while True:
        members = defaultdict(list)
        blockers: Counter[int] = Counter()
        for index in free:
            members[labels[index]].append(index)
            blockers[labels[index]] += sum(before in is_free for before in model.before[index])
        ready = [(keys[label], label) for label in members if not blockers[label]]
        heapq.heapify(ready)
        sequence = []
        while ready:
            for index in members.pop(heapq.heappop(ready)[1]):
                sequence.append(index)
                for later in filter(is_free.__contains__, model.after[index]):
                    blockers[labels[later]] -= 1
                    if not blockers[labels[later]]:
                        heapq.heappush(ready, (keys[labels[later]], labels[later]))
        if not members:
            return sequence
        for run in members.values():
            for index in run:
                labels[index] = index
