"""Judging a plan by the general search's own timing, on random durations.

It keeps the plan's sequences, batches, trips and crews, and starts nothing early, as the simulated
floor does. It is many times quicker and a little rougher: all trips on a lane share their luck.
"""

from typing import NamedTuple

import numpy as np

from instances import Plant, Schedule
from solvers.general import timetables
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, draft_of
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.records import Array
from solvers.robust.variation import TimeSetter, Variation


class Estimate(NamedTuple):
    """The mean `objective` of some samples, and the share of them in which each order is `late`."""

    objective: float
    late: Array


class Judge:
    """One thread's copy of the plant, in which it may change the times."""

    def __init__(self, plant: Plant, variation: Variation) -> None:
        self._model = Model(plant, names_crews=True)
        # On the floor a waiting limit holds nothing back: it is merely overrun.
        self._model.problem.links["max_wait"] = FOREVER
        self._variation = variation
        self._times = TimeSetter(self._model)
        self._timer = Timer(self._model)

    def estimate(self, schedule: Schedule, samples: int, seed: int) -> Estimate:
        """With the same `seed`, each step has the same luck in any plan."""
        model = self._model
        problem = model.problem
        table = self._timer.table
        variation = self._variation
        draft = draft_of(model, schedule)
        draft.choices["not_before"] = planned_starts(model, schedule)
        modes = draft.choices["mode"][: model.task_count]
        triangles = variation.work.at(modes)
        rates = variation.failure_rate[modes]
        chance, mishaps = np.random.default_rng(seed % 2**64).spawn(2)
        objective = 0.0
        late = np.zeros(len(problem.orders))
        for _ in range(samples):
            work = triangles.draw(chance)
            if rates.any():
                work += mishaps.gamma(mishaps.poisson(work * rates), variation.repair[modes])
            self._times.set_extra_work(modes, work - triangles.likely)
            self._times.set_transfers(variation.transfers.draw(chance))
            self._times.set_trips(variation.trips.draw(chance))
            self._timer.time(draft, mends=False, lenient=True)
            objective += timetables.rank_of(model, table.nodes, table.totals).objective
            late += table.nodes["end"][problem.orders_from :] > problem.orders["due"]
        return Estimate(objective / samples, late / samples)


def planned_starts(model: Model, schedule: Schedule) -> Array:
    """Each activity's start in a schedule, or 0."""
    rows = [schedule.by_step.get(task.key) for task in model.plant.tasks]
    rows += [None] * (model.network.loads_from - len(rows))
    rows += map(schedule.by_load.get, model.load_keys())
    return np.array([model.plant.scale.ticks(row.start) if row else 0 for row in rows], np.int64)
