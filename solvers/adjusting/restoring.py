"""Taking back the moves that a new order's date does not need.

Making room frees much of the plan, and most of it then moves for nothing. So the new plan is cut as
early as can be and joined to the rest of the old one, and a short search puts back more.
"""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from instances import Schedule
from solvers.adjusting.repricing import Repricer
from solvers.general import drafts, timetables
from solvers.general.annealer import Annealer
from solvers.general.drafts import Draft
from solvers.general.schedules import nearest_schedule
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.records import Array

_CUT_GROWTH = 1.2  # from one cut that is tried to the next
_MOST_LATE_TO_MEND = 10  # orders, in a joined plan that moves under half as many steps
_MENDINGS = 2
_SLICES = 20
_TEMPERATURE = 0.05


class Restorer:
    """The old plan with the new activities behind it, which is `appended`."""

    def __init__(self, repricer: Repricer, schedule: Schedule) -> None:
        self._repricer = repricer
        self._model = model = repricer.model
        planned = {row.order for row in schedule.steps}
        self._is_new_order = np.array([name not in planned for name in model.plant.orders])
        self.is_new = self._is_new_order[model.activities["order"]]
        self._draft = self._held_draft(schedule)
        drafts.anchor(model, self._draft, schedule)
        free = self._draft.sequence[drafts.settled_count(model) :]
        free[:] = free[np.argsort(self.is_new[free], kind="stable")]
        self._timer = drafts.Timer(model)
        self.appended = self._timed(self._draft)

    def restored(
        self, kept: Snapshot, deadlines: Array, mend: Callable[[Snapshot], Snapshot]
    ) -> Snapshot:
        """A timetable nearer to the old one, in which no order ends later than in `kept`.

        Those may that keep their `deadlines`. An order with none is held to its old completion as
        far as that can be: a typical work's delay counts like one moved step. `mend` tries to
        bring a few late orders back to their deadlines.
        """
        repricer = self._repricer
        problem = self._model.problem
        if kept.rank.faults or not len(self._moved(kept)):
            return kept
        limits = np.maximum(deadlines, repricer.completions(kept))
        is_free = limits >= FOREVER
        dues = np.where(is_free & ~self._is_new_order, repricer.completions(self.appended), limits)
        price = problem.weights.stability / problem.typical_work
        all_there_is = repricer.priced(kept, dues, price * is_free).rank.objective
        weights = np.where(is_free, price, all_there_is + 1)
        best = repricer.priced(kept, dues, weights)
        mendings = _MENDINGS if (limits == deadlines).all() else 0
        head = self._held_draft(nearest_schedule(self._model, kept))
        for joined in self._joined(kept, head):
            is_near = 0 < np.sum(repricer.completions(joined) > limits) <= _MOST_LATE_TO_MEND
            if mendings and is_near and 2 * len(self._moved(joined)) < len(self._moved(kept)):
                mendings -= 1
                joined = repricer.priced(mend(joined), dues, weights)
            if joined.rank < best.rank:
                best = joined
                break
        return self._annealed(best, price)

    def _joined(self, found: Snapshot, head: Draft) -> Iterator[Snapshot]:
        """The new plan up to ever later cuts behind the new activities, and then the old one."""
        model = self._model
        is_placed = found.nodes["resource"][head.sequence] >= 0
        cut = 1 + int(np.flatnonzero(self.is_new[head.sequence] & is_placed).max(initial=0))
        cut = max(cut, drafts.settled_count(model))
        owners = found.nodes["leader"][len(model.activities) : model.problem.takes_from]
        tail = self._draft
        while cut < len(head.sequence) and not self._repricer.should_stop():
            in_head = np.zeros(len(model.activities), bool)
            in_head[head.sequence[:cut]] = True
            draft = drafts.copy_of(tail)
            draft.sequence[:cut] = head.sequence[:cut]
            draft.sequence[cut:] = tail.sequence[~in_head[tail.sequence]]
            draft.choices[in_head] = head.choices[in_head]
            duties = np.flatnonzero(in_head[owners[: len(draft.crews)]])
            draft.crews[duties] = head.crews[duties]
            yield self._timed(draft)
            cut = int(cut * _CUT_GROWTH) + 1

    def _annealed(self, best: Snapshot, price: float) -> Snapshot:
        annealer = Annealer(self._model, 0, 2)
        annealer.guide(price, 0.0)
        slices = islice(self._repricer.slices(annealer, best, _TEMPERATURE), _SLICES)
        while len(moved := self._moved(best)):
            annealer.focus(moved)
            if (found := next(slices, None)) is None:
                break
            best = found
        return best

    def _moved(self, kept: Snapshot) -> Array:
        """The old tasks that have another time or machine."""
        tasks = self._model.activities[: self._model.task_count]
        nodes = kept.nodes[: len(tasks)]
        differs = (nodes["start"] != tasks["old_start"]) | (
            nodes["resource"] != tasks["old_resource"]
        )
        return np.flatnonzero(differs & (tasks["old_resource"] >= 0) & ~tasks["fixed"])

    def _held_draft(self, schedule: Schedule) -> Draft:
        """A schedule's draft, in which nothing starts earlier than it does there."""
        model = self._model
        ticks = model.plant.scale.ticks
        draft = drafts.draft_of(model, schedule)
        starts = draft.choices["not_before"]
        for task in model.plant.tasks:
            if (row := schedule.by_step.get(task.key)) and task.index not in model.started:
                starts[task.index] = ticks(row.start)
        for load, key in enumerate(model.load_keys(), model.network.loads_from):
            if row := schedule.by_load.get(key):
                starts[load] = ticks(row.start)
        return draft

    def _timed(self, draft: Draft) -> Snapshot:
        self._timer.time(draft, mends=True)
        return timetables.snapshot(self._model, self._timer.table)
