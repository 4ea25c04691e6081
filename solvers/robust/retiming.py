"""From a padded plan to a valid one of the real plant, with the slack where any step can use it."""

import numpy as np

from instances import Plant, Schedule, check
from solvers.general import timetables
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, draft_of
from solvers.general.schedules import nearest_schedule
from solvers.kernel_tools.clocks import FOREVER
from solvers.robust.judging import planned_starts
from solvers.robust.padding import shorten_waits
from solvers.robust.variation import Variation


class Retimer:
    """One thread's copy of the plant with its nominal times."""

    def __init__(self, plant: Plant, variation: Variation) -> None:
        self._model = Model(plant, names_crews=True)
        self._timer = Timer(self._model)
        links = self._model.problem.links
        self._limits = links["max_wait"].copy()
        shorten_waits(self._model.problem, variation, caution=1.0)
        self._shorter_limits = links["max_wait"].copy()

    def nominal(self, plan: Schedule) -> Schedule | None:
        """The same sequences as early as may be, checked. None if no way to time them is valid.

        Starting early can make it hard to keep a waiting limit. Then more of the plan's starts
        are kept: first of the steps at these limits, and then of all.
        """
        model = self._model
        links = model.problem.links
        draft = draft_of(model, plan)
        starts = planned_starts(model, plan)
        waits = draft.choices["not_before"].copy()
        is_limited = np.zeros(len(starts), bool)
        is_limited[links["source"][self._limits < FOREVER]] = True
        attempts = [
            (limits, not_before)
            for not_before in (waits, np.where(is_limited, starts, waits), starts)
            for limits in (self._shorter_limits, self._limits)
        ]
        mended = []
        for limits, not_before in attempts:
            links["max_wait"] = limits
            draft.choices["not_before"] = not_before
            misfits = self._timer.time(draft, mends=True)
            timed = timetables.snapshot(model, self._timer.table)
            if misfits or timed.rank.faults:
                mended.append(timed)
            elif not check(model.plant, schedule := nearest_schedule(model, timed)):
                return schedule
        if not mended:
            return None
        schedule = nearest_schedule(model, min(mended, key=lambda timed: timed.rank))
        return None if check(model.plant, schedule) else schedule
