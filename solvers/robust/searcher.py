"""One thread of the robust search: rounds of search, each on a plant that is padded anew."""

import math
from typing import NamedTuple

import numpy as np

from instances import Schedule
from solvers.general.arrays import Model
from solvers.general.schedules import nearest_schedule
from solvers.general.timetables import Snapshot
from solvers.robust import padding
from solvers.robust.budget import Budget
from solvers.robust.judging import Estimate, Judge
from solvers.robust.padding import Recipe
from solvers.robust.retiming import Retimer
from solvers.robust.rounds import Round
from solvers.robust.shift_ends import ShiftEnds
from solvers.robust.variation import Variation

# Which pays depends on the plant, so the threads and their rounds take these in turn.
_RECIPES = (
    Recipe(caution=1.0, late_price=15.0, overtime=1.5, start="given"),
    Recipe(caution=1.0, late_price=5.0, overtime=0.0, start="dispatched"),
    Recipe(caution=0.9, late_price=10.0, overtime=1.5, start="dispatched"),
    Recipe(caution=1.0, late_price=20.0, overtime=1.5, start="given"),
    Recipe(caution=1.0, late_price=20.0, overtime=1.0, start="best"),
    Recipe(caution=1.1, late_price=10.0, overtime=1.0, start="best"),
    Recipe(caution=1.2, late_price=10.0, overtime=0.5, start="best"),
    Recipe(caution=0.9, late_price=20.0, overtime=1.5, start="best"),
    Recipe(caution=0.6, late_price=1.0, overtime=0.0, start="dispatched"),
    Recipe(caution=2.0, late_price=3.0, overtime=0.0, start="best"),
    Recipe(caution=0.0, late_price=0.0, overtime=0.0, start="best"),
)
_LATE_PRICE = 30.0  # typical works of tardiness: what a late order counts in the choice of a plan
_MOST_ROUNDS = 8
_LEAST_ROUND = 0.3  # of the share of the budget that the last one took
_MORE_CAUTION = 1.5  # after a round whose padding was all met, and yet too little


class Candidate(NamedTuple):
    """A valid plan, how it was made, and how it did."""

    name: str
    schedule: Schedule
    estimate: Estimate


class Ranking:
    """Orders estimates by their objective and their late orders, best first.

    None whose objective is no better than the `current` plan's comes ahead of that.
    """

    def __init__(self, model: Model, current: Estimate) -> None:
        self._prices = padding.price_of_lateness(model.problem, _LATE_PRICE)
        self._current = current

    def __call__(self, candidate: Candidate) -> float:
        estimate = candidate.estimate
        if estimate is not self._current and estimate.objective >= self._current.objective:
            return math.inf
        return estimate.objective + float(self._prices @ estimate.late)


class RobustSearcher:
    """Each round adds to the `candidates`."""

    def __init__(
        self,
        model: Model,
        variation: Variation,
        start: Schedule,
        samples: int,
        seed: int,
        worker: int,
    ) -> None:
        self._plant = model.plant
        self._variation = variation
        self._seed = seed
        self._worker = worker
        self.judge = Judge(self._plant, variation)
        self.retimer = Retimer(self._plant, variation)
        self._samples = samples
        self._start = self._judged("", start)
        self.ranking = Ranking(model, self._start.estimate)
        self._margins = np.full(len(self._plant.orders), padding.due_margin(model, variation))
        self._caution = 1.0
        self.candidates: list[Candidate] = []

    @property
    def best(self) -> Candidate:
        """That of the candidates and the start."""
        return min([self._start, *self.candidates], key=self.ranking)

    def run(self, budget: Budget, workers: int) -> None:
        """Search until the budget is spent, or the rounds are over, or no sample costs anything."""
        least_share = 0.0
        for number in range(self._worker, _MOST_ROUNDS * workers, workers):
            since = budget.used
            if budget.is_stopped() or 1 - since <= least_share:
                return
            self._round(number, budget)
            if self.best is not self._start and not self.best.estimate.objective:
                return
            least_share = _LEAST_ROUND * (budget.used - since)

    def _round(self, number: int, budget: Budget) -> None:
        recipe = _RECIPES[number % len(_RECIPES)]
        recipe = recipe._replace(caution=recipe.caution * self._caution)
        start = (self.best if recipe.start == "best" else self._start).schedule
        model = padding.padded_model(self._plant, self._variation, recipe.caution, start)
        padding.price_due_dates(model, recipe.caution * self._margins, recipe.late_price)
        shift_ends = ShiftEnds(model, self._variation, recipe)
        # A dispatch rule would fill all the overtime that there is.
        dispatches = recipe.start == "dispatched" and not (recipe.overtime and shift_ends.margin)
        padded = Round(model, shift_ends, budget, self._seed, number).run(start, dispatches)
        schedule = self.retimer.nominal(nearest_schedule(model, padded))
        if schedule is None:
            return
        candidate = self._judged(f"{_name(recipe)} (search {number + 1})", schedule)
        self.candidates.append(candidate)
        self._learn(model, padded, candidate.estimate)

    def _judged(self, name: str, schedule: Schedule) -> Candidate:
        return Candidate(name, schedule, self.judge.estimate(schedule, self._samples, self._seed))

    def _learn(self, model: Model, padded: Snapshot, estimate: Estimate) -> None:
        """Add slack where the padding was met and the samples were late all the same."""
        orders = model.problem.orders
        completions = padded.nodes["end"][model.problem.orders_from :]
        seemed_safe = completions <= orders["deadline"] - orders["margin"] // 2
        self._margins[seemed_safe & (estimate.late > 0)] *= _MORE_CAUTION
        if seemed_safe[orders["risk"] > 0].all() and estimate.late[seemed_safe].any():
            self._caution *= _MORE_CAUTION


def _name(recipe: Recipe) -> str:
    if not recipe.caution:
        return "planned with mean times"
    return "planned with slack where delay costs"
