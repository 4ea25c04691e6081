"""Soft ends for the shifts of machines that cannot pause.

A run that misses its shift takes the next one's first place, and may push a run out of every shift
that follows. A search cannot find its way along such cliffs. So here a run may go on a little past
the end, at a price that begins a margin before it and that the search raises as it goes.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from instances.model import OpenTime
from solvers.general import timetables
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, draft_of
from solvers.general.moves.follow import Draft
from solvers.general.resources import Clocks
from solvers.general.schedules import nearest_schedule
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.records import Array
from solvers.robust.padding import Recipe
from solvers.robust.variation import Variation

_MARGIN = 1.5  # standard deviations of a shift's work
_BUFFER = 0.4  # of the margin: before such a run, so that little delay comes in with its goods
_MOST_OF_A_SHIFT = 1 / 3  # for its margin
_MOST_OF_A_BREAK = 1 / 2  # for overtime
_TOLERATED = 0.4  # of the margin; a run that goes further into it is worth making room for
_MOST_RUNS_TRIED = 8  # of one shift


class ShiftEnds:
    """Gives a model its soft ends. `margin` is their mean, and 0 if the plant needs none."""

    def __init__(self, model: Model, variation: Variation, recipe: Recipe) -> None:
        self._model = model
        problem = model.problem
        resources = problem.resources
        clocks = Clocks(model.plant)
        self._hours: dict[int, OpenTime] = {}
        self._safe_hours: dict[int, OpenTime] = {}
        margins = []
        for machine in np.flatnonzero(~resources["can_pause"] & (resources["clock"] > 0)).tolist():
            hours = model.plant.open_time(model.names.resources[machine])
            margin = round(recipe.caution * _margin(model, variation, machine, hours))
            if margin:
                margins.append(margin)
                self._hours[machine] = with_ends_moved(hours, round(recipe.overtime * margin))
                self._safe_hours[machine] = with_ends_moved(hours, -margin)
                for field, moved in (("clock", self._hours), ("safe_clock", self._safe_hours)):
                    resources[field][machine] = len(problem.clocks) + clocks.number(moved[machine])
        self.margin = float(np.mean(margins)) if margins else 0.0
        if margins:
            self._mark_tasks()
            self._add_clocks(clocks)

    def _mark_tasks(self) -> None:
        """Price those that may run on these machines, and put a buffer before them."""
        model = self._model
        problem = model.problem
        tasks = model.activities[: model.task_count]
        is_soft = problem.resources["safe_clock"][problem.modes["resource"]] > 0
        may_be_soft = np.maximum.reduceat(is_soft, tasks["modes_from"]) & ~tasks["fixed"]
        tasks["priced"] |= may_be_soft
        tasks["clock"][may_be_soft] = 0
        links = problem.links
        is_buffered = np.isin(links["target"], np.flatnonzero(may_be_soft & (tasks["pin"] < 0)))
        is_buffered &= (links["max_wait"] == FOREVER) & ~model.activities["fixed"][links["source"]]
        links["lag"][is_buffered] += round(_BUFFER * self.margin)

    def _add_clocks(self, clocks: Clocks) -> None:
        model = self._model
        problem = model.problem
        added, stretches = clocks.arrays()
        added["stretches_from"] += len(problem.stretches)
        added["stretches_to"] += len(problem.stretches)
        model.problem = replace(
            problem,
            clocks=np.concatenate([problem.clocks, added], dtype=added.dtype),
            stretches=np.concatenate([problem.stretches, stretches], dtype=stretches.dtype),
        )

    def time(self, timer: Timer, draft: Draft, starts: Array) -> Snapshot:
        """A draft's timetable, in which no run goes to an earlier shift than that of its start."""
        waits = draft.choices["not_before"].copy()
        for machine in self._hours:
            for task in np.flatnonzero(draft.choices["resource"] == machine):
                opens, _ = self._shift(machine, int(starts[task]))
                draft.choices["not_before"][task] = max(waits[task], opens)
        timer.time(draft, mends=True)
        timer.table.nodes["not_before"][: len(waits)] = waits
        draft.choices["not_before"] = waits
        return timetables.snapshot(self._model, timer.table)

    def set_price(self, price: float) -> None:
        """Set what it costs if a run takes the whole margin."""
        if self.margin:
            self._model.problem.weights.overrun = price / self.margin**2

    def repriced(self, timetable: Snapshot, price: float) -> Snapshot:
        """Set another price, and give the same timetable at that."""
        weights = self._model.problem.weights
        before = weights.overrun
        self.set_price(price)
        nodes = timetable.nodes.copy()
        for run, unsafe in self._unsafe_runs(timetable).items():
            nodes["cost"][run] += (weights.overrun - before) * unsafe**2
        rank = timetables.rank_of(self._model, nodes, timetable.totals[0])
        return Snapshot(nodes, timetable.totals, rank)

    def relieve(self, timer: Timer, timetable: Snapshot) -> Snapshot:
        """Put off one run of the most crowded shift, if that pays.

        The annealing seldom does so, as it gains nothing until a batch's last member has gone.
        """
        model = self._model
        nodes = timetable.nodes[: model.task_count]
        unsafe = self._unsafe_runs(timetable)
        if max(unsafe.values(), default=0) <= _TOLERATED * self.margin:
            return timetable
        worst = nodes[max(unsafe, key=unsafe.__getitem__)]
        opens, closes = self._shift(worst["resource"], int(worst["start"]))
        is_in_shift = (nodes["resource"] == worst["resource"]) & (opens <= nodes["start"])
        is_in_shift &= (nodes["start"] < closes) & ~model.activities["fixed"][: len(nodes)]
        draft = draft_of(model, nearest_schedule(model, timetable))
        starts = timetable.nodes["start"]
        releases = model.activities["release"]
        last_end = int(nodes["end"][nodes["resource"] == worst["resource"]].max())
        best = timetable
        for run in np.unique(nodes["leader"][is_in_shift])[:_MOST_RUNS_TRIED]:
            members = np.flatnonzero(nodes["leader"] == run)
            if (model.activities["pin"][members] >= 0).any():
                continue
            released = releases[members]
            thinned = _without(model, draft, members)
            # The first gap may be another shift's overtime, so the very end is tried too.
            for release in sorted({closes, max(closes, last_end)}):
                releases[members] = release
                best = min(best, self.time(timer, thinned, starts), key=lambda kept: kept.rank)
            releases[members] = released
        return best

    def _shift(self, machine: int, moment: int) -> tuple[int, int]:
        """The open stretch that a moment is in, or else the next."""
        hours = self._hours[machine]
        since = max(moment - hours.period, 0) if hours.period else 0
        return next((span for span in hours.stretches(since) if span[1] > moment), (moment, moment))

    def _unsafe_runs(self, timetable: Snapshot) -> dict[int, float]:
        """By how much each run is outside its safe hours, if it is."""
        problem = self._model.problem
        nodes = timetable.nodes[: self._model.task_count]
        is_run = np.isin(nodes["resource"], list(self._hours))
        is_run &= nodes["leader"] == np.arange(len(nodes))
        is_run &= problem.activities["priced"][: len(nodes)]
        unsafe = {}
        for run in np.flatnonzero(is_run).tolist():
            machine, start, end = nodes[["resource", "start", "end"]][run].tolist()
            if outside := end - start - self._safe_hours[machine].between(start, end):
                unsafe[run] = float(outside)
        return unsafe


def _margin(model: Model, variation: Variation, machine: int, hours: OpenTime) -> float:
    modes = model.problem.modes
    is_here = (modes["resource"] == machine) & (modes["work"] > 0)
    lengths = [end - start for start, end in zip(hours.starts, hours.ends, strict=True)]
    lengths = [length for length in lengths if length < FOREVER // 2]
    if not (is_here.any() and lengths):
        return 0.0
    runs = min(np.median(lengths) / modes["work"][is_here].mean(), is_here.sum())
    variance = max((variation.deviation[is_here] ** 2).mean(), variation.typical_deviation**2)
    return _MARGIN * math.sqrt(variance * max(runs, 1))


def with_ends_moved(hours: OpenTime, change: int) -> OpenTime:
    """Each stretch ends so much later or, if that is negative, earlier."""
    # One more period is spelt out, as only from there on each stretch is like the one a period on.
    repeat_from = hours.repeat_from + hours.period
    stretches = list(
        hours.stretches(0, repeat_from + 2 * hours.period if hours.period else FOREVER)
    )
    ends = {}
    for (start, end), (next_start, _) in pairwise([*stretches, (FOREVER, FOREVER)]):
        most = int(_MOST_OF_A_BREAK * (next_start - end))
        least = -int(_MOST_OF_A_SHIFT * (end - start)) if end < FOREVER else 0
        ends[end] = end + min(max(change, least), most)
    if not hours.period:
        return OpenTime([(start, ends[end]) for start, end in stretches])
    kept = [(start, ends[end]) for start, end in stretches if end <= repeat_from + hours.period]
    return OpenTime(kept, ends[repeat_from], hours.period)


def _without(model: Model, draft: Draft, members: Array) -> Draft:
    """The draft in which these, and all that follows from them, take the gaps that are left."""
    is_put_off = np.zeros(len(model.activities), bool)
    is_put_off[members] = True
    for index in (reached := members.tolist()):
        for later in model.after[index]:
            is_terminal = model.task_count <= later < model.network.loads_from
            if not (is_put_off[later] or is_terminal):
                is_put_off[later] = True
                reached.append(later)
    choices = draft.choices.copy()
    choices["resource"][is_put_off] = -1
    last = np.argsort(is_put_off[draft.sequence], kind="stable")
    return replace(draft, sequence=draft.sequence[last], choices=choices)
