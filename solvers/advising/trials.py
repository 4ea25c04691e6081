"""Searches of a set length, on any pool, and how long they take."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from instances import Evaluation, InputError, Schedule, Tables, build, evaluate
from solvers.parallel import stop_requested
from solvers.solving.results import NoScheduleError, Progress
from solvers.solving.solve import solve

_USUAL_SECONDS_AN_ITERATION = 1e-5  # where every search so far ended early, at its bound


class Trial(NamedTuple):
    """A search on one thread, which gives the same plan wherever it runs."""

    tables: Tables
    start: Schedule
    iterations: int
    seed: int


class Outcome(NamedTuple):
    """A trial's plan. It took `seconds` of search, and `overhead` to prepare and to check."""

    schedule: Schedule
    evaluation: Evaluation
    bound: float
    seed: int
    iterations: int
    seconds: float
    overhead: float

    @property
    def objective(self) -> float:
        return self.evaluation.objective

    @property
    def is_optimal(self) -> bool:
        return self.objective <= self.bound


def search(
    trial: Trial,
    should_stop: Callable[[], bool],
    on_progress: Callable[[Progress], object] | None = None,
) -> Outcome:
    """Raises what `solve` does."""
    began = time.perf_counter()
    plant = build(trial.tables)
    result = solve(
        plant,
        iterations=trial.iterations,
        seed=trial.seed,
        threads=1,
        start_from=trial.start,
        stability=0.0,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    evaluation = evaluate(plant, result.schedule)
    overhead = max(0.0, time.perf_counter() - began - result.seconds)
    return Outcome(
        result.schedule,
        evaluation,
        result.bound,
        trial.seed,
        trial.iterations,
        result.seconds,
        overhead,
    )


def run_trial(trial: Trial) -> Outcome | None:
    """A pool's task. None if there is no plan, or if a Stop left it less than its full effort."""
    try:
        outcome = search(trial, stop_requested)
    except (InputError, NoScheduleError):
        return None
    return None if stop_requested() else outcome


class Pace(NamedTuple):
    """What a trial costs in seconds: so much in any case, and so much for each iteration."""

    overhead: float
    per_iteration: float

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> "Pace":
        """The median overhead leaves out the trials that had to load or compile a kernel."""
        overhead = sorted(outcome.overhead for outcome in outcomes)[(len(outcomes) - 1) // 2]
        full = [outcome for outcome in outcomes if outcome.seconds and not outcome.is_optimal]
        if not full:
            return cls(overhead, _USUAL_SECONDS_AN_ITERATION)
        iterations = sum(outcome.iterations for outcome in full)
        return cls(overhead, sum(outcome.seconds for outcome in full) / iterations)

    def iterations_in(self, seconds: float) -> int:
        return int((seconds - self.overhead) / self.per_iteration)

    def seconds_for(self, iterations: int) -> float:
        return self.overhead + iterations * self.per_iteration


def best_of(outcomes: Sequence[Outcome]) -> Outcome:
    """Seeds break ties, so that the order in which searches end does not."""
    return min(outcomes, key=lambda found: (found.objective, -found.bound, found.seed))
