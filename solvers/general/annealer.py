"""A timetable that is being annealed, with the best one that it has been."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.general import timetables
from solvers.general.arrays import Model
from solvers.general.moves.anneal import BEST, TALLY, AnnealState, anneal
from solvers.general.moves.seeds import SWEEP, Ruin
from solvers.general.moves.workspace import TACTIC
from solvers.general.repertoire import repertoire
from solvers.general.state.timetable import TOTALS
from solvers.general.tactics import Tactic, as_record
from solvers.general.timetables import Rank, Snapshot
from solvers.kernel_tools.bundles import lone_record
from solvers.kernel_tools.records import Array

# The guide, as shares of what a tick's delay of one order costs.
_BUSY_WEIGHT = 0.5
_BUSY_WEIGHT_IN_PEAKS = 1.5
_FEWEST_MACHINES = 4
_COMPLETION_WEIGHT = 0.2
_EFFORT_GUESSED = 300  # of a tactic's first move
_EFFORT_BETWEEN_SORTINGS = 1000  # for each node


class Annealer:
    """The arrays of one thread's annealing. `tactics` come with their shares of the effort."""

    def __init__(
        self, model: Model, seed: int, worker: int, tactics: Sequence[tuple[float, Tactic]] = ()
    ) -> None:
        self._model = model
        shares, self._tactics = zip(*(tactics or repertoire(model.problem)), strict=True)
        self._shares = np.array(shares)
        self.table = timetables.new_timetable(model)
        self._space = timetables.new_workspace(model, seed, worker)
        activities = model.activities
        is_movable = ~activities["fixed"]
        is_movable[model.task_count : model.network.loads_from] = False
        self._ruin = Ruin(
            by_time=np.flatnonzero(is_movable),
            orders_by_time=np.arange(len(model.problem.orders)),
            sweep=lone_record(SWEEP),
            ruined_in=np.zeros(len(activities), np.int64),
            keys=np.zeros(len(self._space.agenda)),
        )
        count = len(self.table.nodes)
        self._annealing = AnnealState(
            tactics=np.zeros(len(shares), TACTIC),
            tallies=np.zeros(len(shares), TALLY),
            best=lone_record(BEST),
            best_nodes=self.table.nodes.copy(),
            best_totals=np.zeros(1, TOTALS),
            differences=np.zeros(count, np.int32),
            differs=np.zeros(count, np.bool_),
        )
        self._price = 0.0
        self._effort_since_sorting = 0

    def begin(self, start: Snapshot) -> None:
        """Go on from a timetable, and forget the best one."""
        annealing = self._annealing
        timetables.restore(self._model, self.table, start)
        annealing.best_nodes[:] = start.nodes
        annealing.best_totals[:] = start.totals
        annealing.best.faults, annealing.best.objective, annealing.best.busy = start.rank
        annealing.best.differences = 0
        annealing.differs[:] = False
        self._sort_by_time()

    def tighten_first(self) -> None:
        """Let the next run begin by giving everything its earliest time."""
        self._annealing.best.next_tightening = 0

    def focus(self, activities: Array) -> None:
        """Sweep only over these tasks, which must be free to move."""
        self._ruin.by_time[:] = np.resize(activities, len(self._ruin.by_time))
        self._sort_by_time()

    def _sort_by_time(self) -> None:
        """Renew the order in which the search sweeps over the plan."""
        self._effort_since_sorting = 0
        ruin = self._ruin
        nodes = self.table.nodes
        sources = self._model.activities["source"][ruin.by_time]
        starts = nodes["start"][np.where(sources >= 0, sources, ruin.by_time)]
        ruin.by_time[:] = ruin.by_time[np.argsort(starts, kind="stable")]
        completions = nodes["end"][self._model.problem.orders_from :]
        ruin.orders_by_time[:] = np.argsort(completions, kind="stable")

    def guide(self, price: float, strength: float, tidies: bool = False) -> None:
        """Set what a tick costs, and how strongly busy time and late completions count."""
        problem = self._model.problem
        self._price = price
        for row, tactic in enumerate(self._tactics):
            if tidies:
                tactic = replace(tactic, blames=0.0)
            self._annealing.tactics[row] = as_record(tactic, problem, price)
        # The makespan gains from a saving on one machine only as the work is spread over all.
        of_peaks = (
            0.0 if tidies else min(price, problem.weights.makespan + problem.weights.max_tardiness)
        )
        spread = _BUSY_WEIGHT_IN_PEAKS / max(len(self._model.plant.machines), _FEWEST_MACHINES)
        status = self.table.status
        status.busy_weight = strength * (_BUSY_WEIGHT * (price - of_peaks) + spread * of_peaks)
        status.completion_weight = strength * _COMPLETION_WEIGHT * of_peaks / len(problem.orders)

    def run(self, temperature: float, effort: int) -> int:
        """Anneal for about so much effort, and give what was spent.

        At a temperature of 1, it often accepts that an order is a typical work later.
        """
        problem = self._model.problem
        tallies = self._annealing.tallies
        draws = self._shares * (tallies["moves"] + 1) / (tallies["effort"] + _EFFORT_GUESSED)
        tallies["threshold"] = np.cumsum(draws) / draws.sum()
        tallies["threshold"][-1] = 1.0
        if self._effort_since_sorting > _EFFORT_BETWEEN_SORTINGS * len(self.table.nodes):
            self._sort_by_time()
        heat = float(temperature * self._price * problem.typical_work)
        spent = anneal(problem, self.table, self._space, self._ruin, self._annealing, heat, effort)
        self._effort_since_sorting += spent
        return spent

    @property
    def best_is_on_time(self) -> bool:
        """Whether the best timetable since `begin` keeps all rules and all due dates."""
        annealing = self._annealing
        return not annealing.best.faults and not annealing.best_totals["late_orders"][0]

    @property
    def best_rank(self) -> Rank:
        """The rank of the best timetable since `begin`."""
        best = self._annealing.best
        return Rank(int(best.faults), float(best.objective), int(best.busy))

    def best(self) -> Snapshot:
        """A copy of that timetable."""
        nodes = self._annealing.best_nodes.copy()
        totals = self._annealing.best_totals.copy()
        return Snapshot(nodes, totals, timetables.rank_of(self._model, nodes, totals[0]))
