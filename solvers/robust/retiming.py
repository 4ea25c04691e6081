"""From a padded plan to a valid one of the real plant, with the slack where any step can use it."""

from itertools import product

import numpy as np

from instances import Plant, Schedule, check
from solvers.general import timetables
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, draft_of
from solvers.general.moves.follow import Draft
from solvers.general.schedules import nearest_schedule
from solvers.kernel_tools.clocks import FOREVER
from solvers.robust.judging import planned_starts
from solvers.robust.padding import shorten_waits
from solvers.robust.variation import Variation

_PASSES = 3  # holding some steps back brings others to the edge of a break


class Retimer:
    """One thread's copy of the plant with its nominal times."""

    def __init__(self, plant: Plant, variation: Variation) -> None:
        self._model = Model(plant, names_crews=True)
        self._variation = variation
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
        mended = []
        all_waits = waits, np.where(is_limited, starts, waits), starts
        for not_before, has_slack in product(all_waits, (True, False)):
            links["max_wait"] = self._shorter_limits if has_slack else self._limits
            draft.choices["not_before"] = not_before
            misfits = self._timer.time(draft, mends=True)
            for _ in range(_PASSES if has_slack else 0):
                if misfits or not self._clear_of_breaks(draft):
                    break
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

    def _clear_of_breaks(self, draft: Draft) -> bool:
        """Hold back each step that, if quick, would end before a break that its output cannot last.

        Gives whether there was any.
        """
        model = self._model
        work = self._variation.work
        is_limited = self._limits < FOREVER
        givers = model.problem.links["source"][is_limited].tolist()
        has_changed = False
        for giver, limit in zip(givers, self._limits[is_limited].tolist(), strict=True):
            activity = model.activities[giver]
            if giver >= model.task_count or activity["fixed"] or activity["pin"] >= 0:
                continue
            node = self._timer.table.nodes[giver]
            hours = model.plant.open_time(model.names.resources[node["resource"]])
            end = int(node["end"])
            lead = int(min(work.likely[node["mode"]] - work.low[node["mode"]], node["work"]))
            earliest_end = hours.earliest_with(hours.until(end) - lead)
            if lead > 0 and end - earliest_end > limit + lead:
                *_, (reopens, _) = hours.stretches(earliest_end, end)
                held = hours.until(reopens) + lead + 1 - int(node["work"])
                draft.choices["not_before"][giver] = hours.latest_with(held)
                has_changed = True
        return has_changed
