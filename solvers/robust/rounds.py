"""One round of the robust search: dispatching a padded plant, and annealing the best plan."""

import random

from instances import Schedule
from solvers.general import timetables
from solvers.general.annealer import Annealer
from solvers.general.arrays import Model
from solvers.general.dispatcher import MOST_DISPATCHED_IN_A_SLICE, Dispatcher
from solvers.general.drafts import Timer, draft_of
from solvers.general.timetables import Snapshot
from solvers.general.tuning import Tuner
from solvers.robust.budget import Budget
from solvers.robust.judging import planned_starts
from solvers.robust.padding import search_price
from solvers.robust.shift_ends import ShiftEnds

# For each task. Rounds differ much by luck, so a few short ones do better than a long one.
_EFFORT = 14_000
_EFFORT_OF_A_CALL = 20_000  # a few milliseconds, between looks at the clock and at Stop
_LEAST_CALLS = 100
_TUNING_SHARE = 0.2
_RUNS_OF_EACH_TUNER = 3  # before the better one gets the rest
_STAGES = 16  # of the annealing; between them, the price of the shifts' ends goes up
_STAGES_BEFORE_RELIEF = 2
_TEMPERATURES = 0.7, 0.05
_SHIFT_END_PRICES = 3.0, 70.0  # of a whole margin, in orders that are a typical work later
_NOISE = 1e-6  # of such an order: what sums of floats may leave of an objective of 0


class Round:
    """It takes its own effort, or the rest of the budget if that is less."""

    def __init__(
        self, model: Model, shift_ends: ShiftEnds, budget: Budget, seed: int, number: int
    ) -> None:
        self._model = model
        self._shift_ends = shift_ends
        self._budget = budget
        self._timer = Timer(model)
        self._annealer = Annealer(model, seed, number)
        self._chance = random.Random(f"{seed}/{number}")
        self._unit = search_price(model.problem, is_on_time=False) * model.problem.typical_work
        self._effort = _EFFORT * model.task_count
        self._effort_before = budget.effort_spent
        self._used_before = budget.used

    def run(self, start: Schedule, dispatches: bool) -> Snapshot:
        """The padded timetable that it comes to."""
        model = self._model
        self._shift_ends.set_price(self._unit * _SHIFT_END_PRICES[0])
        draft = draft_of(model, start)
        timetable = self._shift_ends.time(self._timer, draft, planned_starts(model, start))
        if dispatches and len(model.activities) <= MOST_DISPATCHED_IN_A_SLICE:
            timetable = self._dispatch(timetable)
        return self._anneal(timetable)

    @property
    def _done(self) -> float:
        """The share of the round that is over."""
        budget = self._budget
        left = 1 - self._used_before
        if left <= 0 or budget.is_stopped():
            return 1.0
        by_effort = (budget.effort_spent - self._effort_before) / self._effort
        return min(max(by_effort, (budget.used - self._used_before) / left), 1.0)

    def _costs_nothing(self, rank: timetables.Rank) -> bool:
        return not rank.faults and rank.objective <= _NOISE * self._unit

    def _dispatch(self, best: Snapshot) -> Snapshot:
        """A plan that was made to fit nominal times is often a poor start for longer ones."""
        dispatcher = Dispatcher(self._model)
        all_dials = dispatcher.opening_dials()
        tuners = [Tuner(dispatcher, dials, self._timer, self._chance) for dials in all_dials]
        while self._done < _TUNING_SHARE and not self._costs_nothing(best.rank):
            tuner = min(tuners, key=lambda tuner: tuner.runs)
            if tuner.runs >= _RUNS_OF_EACH_TUNER:
                tuner = min(tuners, key=lambda tuner: tuner.best.rank)
            self._budget.effort_spent += tuner.step()
            best = min(best, tuner.best, key=lambda found: found.rank)
        return best

    def _anneal(self, timetable: Snapshot) -> Snapshot:
        annealer = self._annealer
        budget = self._budget
        piece = budget.piece(min(_EFFORT_OF_A_CALL, self._effort // _LEAST_CALLS))
        since = self._done
        cooled = 0.0 if since < 1 else 1.0
        while cooled < 1:
            stage = int(cooled * _STAGES)
            timetable = self._for_stage(timetable, stage)
            annealer.begin(timetable)
            annealer.guide(search_price(self._model.problem, timetable.is_on_time), 1.0)
            while int(cooled * _STAGES) == stage:
                budget.effort_spent += annealer.run(_between(_TEMPERATURES, cooled), piece)
                cooled = (self._done - since) / (1 - since)
                if cooled >= 1 or self._costs_nothing(annealer.best_rank):
                    return annealer.best()
            timetable = timetables.snapshot(self._model, annealer.table)
        return timetable

    def _for_stage(self, timetable: Snapshot, stage: int) -> Snapshot:
        price = self._unit * _between(_SHIFT_END_PRICES, stage / (_STAGES - 1))
        timetable = self._shift_ends.repriced(timetable, price)
        if stage < _STAGES_BEFORE_RELIEF:
            return timetable
        return self._shift_ends.relieve(self._timer, timetable)


def _between(ends: tuple[float, float], share: float) -> float:
    """So far from one to the other, on a scale of ratios."""
    first, last = ends
    return first * (last / first) ** share
