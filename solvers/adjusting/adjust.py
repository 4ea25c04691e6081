"""Changing a schedule by hand: something moves, and what follows it is timed again."""

import operator
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from instances import Activity, Plant, Schedule, check
from solvers.adjusting.assigning import MoveRefusedError, assign, why_apart
from solvers.adjusting.reasons import why_later
from solvers.adjusting.timing import TimedDraft, keep_deliberate_waits, time_draft
from solvers.adjusting.together import Aim, sketch_of
from solvers.adjusting.whole_order import moved_with_its_order
from solvers.general import drafts
from solvers.general.arrays import Model
from solvers.general.drafts import Draft, Timer
from solvers.general.schedules import to_schedule
from solvers.general.state.problem import NO_MACHINE, SHARED, SINGLE
from solvers.kernel_tools.records import Array

_MOST_INTERPRETED = 150  # activities; so few are timed quickly enough without the compiler
_IN_A_CIRCLE = "It would have to wait for something that waits for it."


class Proposal(NamedTuple):
    """A schedule that has yet to pass `confirm`. `remark` says why the start is not as wished."""

    schedule: Schedule
    remark: str


class Adjuster:
    """Tries moves on the schedule given to `begin`. No move changes that starting point."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._model = Model(plant, names_crews=True)
        self._timer = Timer(self._model, len(self._model.activities) > _MOST_INTERPRETED)

    def begin(self, schedule: Schedule) -> None:
        """The schedule may date from before changes to the plant."""
        model = self._model
        self._schedule = schedule
        self._draft = drafts.draft_of(model, schedule)
        self._position = np.argsort(self._draft.sequence)
        self._loads = {
            key: index
            for index, key in enumerate(model.load_keys(), model.network.loads_from)
            if key in schedule.by_load
        }
        self._timings = keep_deliberate_waits(
            model, self._timer, self._draft, schedule, self._loads
        )

    def propose(
        self, row: Activity, resource: str, start: float, join: bool = False, whole: bool = False
    ) -> Proposal:
        """Start a step or load on a machine or vehicle at `start`, or as soon after as it can.

        With `join` it goes into the batch or trip that is there at that time. With `whole`, the
        rest of its own batch or trip goes along.
        """
        schedule = self._schedule
        draft = drafts.copy_of(self._draft)
        rows = [row]
        if whole and row.batch:
            run = row.kind, row.resource, row.batch
            rows += [
                other
                for other in schedule.steps + schedule.loads
                if (other.kind, other.resource, other.batch) == run and other != row
            ]
        movers = [assign(self._model, self._loads, draft, mover, resource) for mover in rows]
        if not (join or whole):
            together = moved_with_its_order(self.plant, schedule, row, resource, start)
            if together:
                sketch, remark = together
                return Proposal(self._retimed(sketch, row), remark)
        moment = max(self.plant.scale.ticks(start), 0)
        ready, cause = max(wait for mover in rows for wait in self._waits(mover, resource))
        if not join and ready > moment + self.plant.scale.ticks(row.end - row.start):
            raise MoveRefusedError(f"It cannot start before {self._at(ready)}, when {cause}.")
        members = self._place(draft, movers, resource, moment if join else max(moment, ready), join)
        (timings, is_valid), moved = self._time(draft)
        if len(set(timings["first"][members].tolist())) > 1:
            raise MoveRefusedError(why_apart(self._model, members, resource))
        if not is_valid:
            self._refuse(moved)
        timing = timings[movers[0]]
        if join or timing["start"] == moment:
            return Proposal(moved, "")
        reason = f"that is when {cause}"
        if timing["start"] != ready:
            reason = why_later(self.plant, moved, _counterpart(moved, row), moment, timing)
        stays = (resource, timing["start"]) == (row.resource, self.plant.scale.ticks(row.start))
        if stays and moved == schedule:
            raise MoveRefusedError(f"It cannot start before {self._at(timing['start'])}: {reason}.")
        return Proposal(moved, f"It starts at {self._at(timing['start'])}: {reason}.")

    def propose_together(self, aims: Sequence[tuple[Activity, str, float]]) -> Proposal:
        """Start several steps and loads on their resources at their times, or as soon after."""
        model = self._model
        plant = self.plant
        wishes = [Aim(row, resource, max(start, 0.0)) for row, resource, start in aims]
        scratch = drafts.copy_of(self._draft)
        movers = [assign(model, self._loads, scratch, row, name) for row, name, _ in wishes]
        moments = [plant.scale.ticks(aim.start) for aim in wishes]
        (timings, is_valid), moved = self._time_together(wishes, movers, moments)
        # What has to wait for its input takes its turn later, or it would keep a machine idle.
        arrivals = timings["ready"][movers].tolist()
        if is_valid and any(map(operator.gt, arrivals, moments)):
            starts = map(plant.scale.time, map(max, arrivals, moments))
            turns = [aim._replace(start=start) for aim, start in zip(wishes, starts, strict=True)]
            second = self._time_together(turns, movers, moments)
            if second[0].is_valid:
                (timings, is_valid), moved = second
        if not is_valid:
            self._refuse(moved)
        later = [
            (moment, timings[index], _counterpart(moved, aim.row))
            for aim, index, moment in zip(wishes, movers, moments, strict=True)
            if timings["start"][index] > moment and timings["resource"][index] >= 0
        ]
        if not later:
            return Proposal(moved, "")
        moment, timing, row = min(later, key=lambda entry: entry[0])
        what = f"step {row.step}" if row.kind == "step" else "the trip"
        first = f"{what} of {row.label}"
        reason = why_later(plant, moved, row, moment, timing)
        start = self._at(timing["start"])
        if moved == self._schedule:
            raise MoveRefusedError(f"The first, {first}, cannot start before {start}: {reason}.")
        count = f"{len(later)} of the {len(movers)} cannot start so soon"
        return Proposal(moved, f"{count}. The first, {first}, starts at {start}: {reason}.")

    def _time_together(
        self, turns: list[Aim], movers: list[int], moments: list[int]
    ) -> tuple[TimedDraft, Schedule]:
        draft = drafts.draft_of(self._model, sketch_of(self.plant, self._schedule, turns))
        draft.choices["not_before"] = self._draft.choices["not_before"]
        draft.choices["not_before"][movers] = moments
        draft.choices["names_crew"][movers] = False
        return self._time(draft)

    def timed_again(self) -> Schedule:
        """The schedule given to `begin`, with its sequences timed under the plant's rules."""
        timed, schedule = self._time(drafts.copy_of(self._draft))
        if not timed.is_valid:
            self._refuse(schedule)
        return schedule

    def confirm(self, schedule: Schedule) -> None:
        if violations := check(self.plant, schedule):
            raise MoveRefusedError(f"That would break a rule: {violations[0].message}")

    def _refuse(self, faulty: Schedule) -> None:
        self.confirm(faulty)
        raise MoveRefusedError("No timing of this sequence keeps all the rules.")

    def _retimed(self, sketch: Schedule, row: Activity) -> Schedule:
        """A sketch in which a row's order has moved, with that order as early as it can be."""
        model = self._model
        draft = drafts.draft_of(model, sketch)
        moved = model.activities["lot"] == model.names.lot_index[self.plant.lot_of(row)]
        draft.choices["not_before"] = np.where(moved, 0, self._draft.choices["not_before"])
        timed, schedule = self._time(draft)
        if not timed.is_valid:
            self._refuse(schedule)
        return schedule

    def _at(self, ticks: int) -> str:
        return self.plant.scale.describe(self.plant.scale.time(int(ticks)))

    def _time(self, draft: Draft) -> tuple[TimedDraft, Schedule]:
        timed = time_draft(self._model, self._timer, draft)
        return timed, to_schedule(self._model, self._timer.table.nodes)

    def _waits(self, row: Activity, resource: str) -> Iterator[tuple[int, str]]:
        """The moments before which a step or load cannot start, each with what happens then."""
        plant = self.plant
        schedule = self._schedule
        ticks = plant.scale.ticks
        yield ticks(plant.now), "planning begins"
        if release := ticks(plant.orders[row.order].release):
            yield release, f"{row.label} is released"
        task = plant.by_step.get(row.key)
        if task is None:
            return
        if row.kind == "step" and task.not_before:
            yield ticks(task.not_before), "its own earliest start is reached"
        givers = [task] if row.kind == "trip" else [plant.tasks[index] for index in task.inputs]
        for giver in givers:
            overlaps = row.kind == "step" and plant.sends_ahead(giver, task)
            if overlaps and plant.can_overlap(self._resource_of(giver.index), resource):
                yield int(self._timings["start"][giver.index]), f"{giver} starts"
                continue
            end = int(self._timings["end"][giver.index]) + ticks(giver.step.transfer)
            yield end, f"the output of {giver} is ready"
        if row.kind == "step":
            sources = [giver.key for giver in givers]
            if task.first:
                sources.append(task.order.material_key)
            for key in ((*source, plant.site_of(resource)) for source in sources):
                if key in self._loads and (load := schedule.by_load.get(key)):
                    end = int(self._timings["end"][self._loads[key]])
                    yield end, f"{load.resource} arrives with {load.label}"

    def _resource_of(self, index: int) -> str:
        resource = self._timings["resource"][index]
        return self._model.names.resources[resource] if resource >= 0 else ""

    def _place(
        self, draft: Draft, movers: list[int], resource: str, moment: int, join: bool
    ) -> list[int]:
        """Make the movers one run at `moment` in the list. Returns that run's members."""
        model = self._model
        timings = self._timings
        settled = drafts.settled_count(model)
        number = model.names.resource_index[resource]
        kind = model.problem.resources["kind"][number]
        others = draft.sequence[settled:]
        others = others[(timings["resource"][others] >= 0) & ~np.isin(others, movers)]
        here = others[(timings["resource"][others] == number) & (kind not in (NO_MACHINE, SHARED))]
        starts = timings["start"][here]
        ends = timings["end"][here]
        behind = (ends > moment) & ((starts + ends) // 2 >= moment)
        if join:
            hosts = here[(starts <= moment) & (moment < np.maximum(ends, starts + 1))]
            if kind == SINGLE or not len(hosts):
                raise MoveRefusedError(f"{resource} has no batch or trip to join at that time.")
            hosts = here[timings["first"][here] == timings["first"][hosts[-1]]]
            behind = self._position[here] > self._position[hosts[-1]]
        members = [*(hosts.tolist() if join else ()), *movers]
        draft.choices["not_before"][movers] = 0 if join else moment
        draft.choices["label"][members] = draft.choices["label"].max() + 1
        inputs = [before for member in members for before in model.before[member]]
        ahead = [*inputs, *here[~behind][-1:], *others[timings["start"][others] < moment][-1:]]
        spot = max([settled, *(timings["last"][ahead] + 1)])
        followers = [later for member in members for later in model.after[member]]
        postponed = self._dragged_along([*followers, *here[behind].tolist()], spot, members)
        if postponed[[*inputs, *members]].any():
            raise MoveRefusedError(_IN_A_CIRCLE)
        head, tail = (part[~np.isin(part, members)] for part in np.split(draft.sequence, [spot]))
        parts = head[~postponed[head]], members, head[postponed[head]], tail
        draft.sequence[:] = np.concatenate(parts)
        return members

    def _dragged_along(self, seeds: list[int], spot: int, members: list[int]) -> Array:
        """Marks the seeds that stand before `spot` in the list, their runs and their followers."""
        sequence = self._draft.sequence
        position = self._position
        timings = self._timings
        settled = drafts.settled_count(self._model)
        marked = np.zeros(len(sequence), bool)
        while seeds:
            index = seeds.pop()
            if not marked[index] and (settled <= position[index] < spot or index in members):
                marked[index] = True
                run = sequence[timings["first"][index] : timings["last"][index] + 1].tolist()
                seeds += [
                    *self._model.after[index],
                    *(other for other in run if other not in members),
                ]
        return marked


def _counterpart(schedule: Schedule, row: Activity) -> Activity:
    """The same step or load in another schedule."""
    return schedule.by_load[row.load_key] if row.kind == "trip" else schedule.by_step[row.key]
