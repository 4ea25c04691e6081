"""One thread of the robust search: rounds of annealing, each on a plant that is padded anew."""

import math
from typing import NamedTuple

import numpy as np

from instances import Plant, Schedule
from solvers.general import timetables
from solvers.general.annealer import Annealer
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, draft_of
from solvers.general.schedules import nearest_schedule
from solvers.general.timetables import Snapshot
from solvers.robust import padding
from solvers.robust.budget import Budget
from solvers.robust.judging import Estimate, Judge, planned_starts
from solvers.robust.padding import Recipe
from solvers.robust.retiming import Retimer
from solvers.robust.shift_ends import ShiftEnds
from solvers.robust.variation import Variation

# Which pays depends on the plant, so the threads and their rounds take these in turn.
_RECIPES = (
    Recipe(caution=1.0, late_price=30.0, overtime=2.0),
    Recipe(caution=1.0, late_price=10.0, overtime=1.0),
    Recipe(caution=0.8, late_price=30.0, overtime=1.0),
    Recipe(caution=1.2, late_price=15.0, overtime=0.5),
    Recipe(caution=0.4, late_price=1.0, overtime=1.0),
    Recipe(caution=2.0, late_price=3.0, overtime=0.0),
    Recipe(caution=0.0, late_price=0.0, overtime=0.0),
)
_LATE_PRICE = 30.0  # typical works of tardiness: what a late order counts in the choice of a plan
_MOST_ROUNDS = 8
_EFFORT_OF_A_ROUND = 30_000  # for each task
_EFFORT_OF_A_CALL = 20_000  # a few milliseconds, between looks at the clock and at Stop
_LEAST_ROUND = 0.3  # of the share of the budget that the last one took
_STAGES = 12  # of a round; between them, the price of the shifts' ends goes up
_STAGES_BEFORE_RELIEF = 3
_TEMPERATURES = 0.7, 0.05
_SHIFT_END_PRICES = 1.5, 150.0  # of a whole margin, in orders that are a typical work later
_MORE_CAUTION = 1.5  # after a round whose padding was all met, and yet too little
_STEPS_SAMPLED = 80_000  # to judge one plan
_SAMPLES = 8, 64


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
    """Each round goes on from the best of the `candidates` so far, and adds one."""

    def __init__(
        self, model: Model, variation: Variation, start: Schedule, seed: int, worker: int
    ) -> None:
        self._plant: Plant = model.plant
        self._variation = variation
        self._seed = seed
        self._worker = worker
        self.judge = Judge(self._plant, variation)
        self.retimer = Retimer(self._plant, variation)
        self._samples = int(np.clip(_STEPS_SAMPLED // model.task_count, *_SAMPLES))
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
        start = self.best.schedule
        model = padding.padded_model(self._plant, self._variation, recipe.caution, start)
        padding.price_due_dates(model, recipe.caution * self._margins, recipe.late_price)
        shift_ends = ShiftEnds(model, self._variation, recipe)
        padded = _anneal(model, shift_ends, start, Annealer(model, self._seed, number), budget)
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
    amount = "a little" if recipe.caution < 1 else "some" if recipe.caution == 1 else "much"
    return f"planned with {amount} slack"


def _anneal(
    model: Model, shift_ends: ShiftEnds, start: Schedule, annealer: Annealer, budget: Budget
) -> Snapshot:
    """Cool once, over the effort of a round or the rest of the budget."""
    problem = model.problem
    timer = Timer(model)
    unit = padding.search_price(problem, is_on_time=False) * problem.typical_work
    shift_ends.set_price(unit * _SHIFT_END_PRICES[0])
    timetable = shift_ends.time(timer, draft_of(model, start), planned_starts(model, start))
    since = budget.used
    effort_before = budget.effort_spent
    cooled = 0.0
    for stage in range(_STAGES):
        shift_ends.set_price(unit * _between(_SHIFT_END_PRICES, stage / (_STAGES - 1)), timetable)
        timetable = timetable._replace(
            rank=timetables.rank_of(model, timetable.nodes, timetable.totals[0])
        )
        if stage >= _STAGES_BEFORE_RELIEF and cooled < 1:
            timetable = shift_ends.relieve(timer, timetable)
        annealer.begin(timetable)
        annealer.guide(padding.search_price(problem, timetable.is_on_time), 1.0)
        while cooled < (stage + 1) / _STAGES:
            effort = budget.piece(
                min(_EFFORT_OF_A_CALL, _EFFORT_OF_A_ROUND * model.task_count // 100)
            )
            budget.effort_spent += annealer.run(_between(_TEMPERATURES, cooled), effort)
            rank = annealer.best_rank
            if budget.is_stopped() or not (rank.faults or rank.objective > 1e-6 * unit):
                return annealer.best()
            by_effort = (
                (budget.effort_spent - effort_before) / model.task_count / _EFFORT_OF_A_ROUND
            )
            cooled = max(by_effort, (budget.used - since) / (1 - since) if since < 1 else 1.0)
        is_last = stage == _STAGES - 1 or cooled >= 1
        timetable = annealer.best() if is_last else timetables.snapshot(model, annealer.table)
    return timetable


def _between(ends: tuple[float, float], share: float) -> float:
    """So far from one to the other, on a scale of ratios."""
    first, last = ends
    return first * (last / first) ** share
