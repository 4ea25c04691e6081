"""Annealing one plant's timetables under changing due dates and weights."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from instances import Plant
from solvers.general import timetables
from solvers.general.annealer import Annealer
from solvers.general.arrays import Model
from solvers.general.repertoire import is_small
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.records import Array

# Effort is counted in runs timed, so that the answer does not depend on the computer.
_SLICE = 40_000  # after each, a search may end
_TASKS_FOR_FULL_EFFORT = 30  # a plant with fewer gets shorter slices
_COOLING = 1.0, 0.3, 0.1, 0.0  # a small plant goes through this again and again


class Repricer:
    """In its `model`, a tick past an order's due date costs that order's weight."""

    def __init__(self, plant: Plant, effort: float, should_stop: Callable[[], bool]) -> None:
        # Moving every step costs less than a tick, so that it only breaks ties.
        stability = 1 / (2 * len(plant.tasks))
        per_tick = {"tardiness": 1 / plant.scale.time(1)}
        self.model = Model(replace(plant, objective=per_tick), stability)
        self.should_stop = should_stop
        self._effort = effort * min(self.model.task_count / _TASKS_FOR_FULL_EFFORT, 1.0)

    def completions(self, kept: Snapshot) -> Array:
        """By order, in ticks."""
        return kept.nodes["end"][self.model.problem.orders_from :]

    def priced(self, kept: Snapshot, dues: Array, weights: Array) -> Snapshot:
        """Give the orders these due dates and weights from now on, and cost a timetable anew."""
        problem = self.model.problem
        problem.orders["due"] = dues
        problem.orders["weight"] = weights
        nodes = kept.nodes.copy()
        totals = kept.totals.copy()
        late = np.maximum(self.completions(kept) - dues, 0)
        nodes["cost"][problem.orders_from :] = weights * late
        totals["late_orders"] = np.count_nonzero(late)
        return Snapshot(nodes, totals, timetables.rank_of(self.model, nodes, totals[0]))

    def slices(self, annealer: Annealer, start: Snapshot, temperature: float) -> Iterator[Snapshot]:
        """The best timetable after each slice of annealing, until it is told to stop."""
        problem = self.model.problem
        annealer.table.status.fault_weight = start.rank.objective + problem.typical_work
        annealer.begin(start)
        cooling = _COOLING if is_small(problem) else (temperature,)
        granted = 0
        while not self.should_stop():
            for heat in cooling:
                # One move can take more than its share, which the next then makes up for.
                granted += int(_SLICE * self._effort / len(cooling)) + 1
                granted -= annealer.run(heat, granted)
            best = annealer.best()
            if len(cooling) > 1:
                annealer.begin(best)
            yield best
