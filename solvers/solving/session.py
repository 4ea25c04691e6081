"""The state of one solve: its clock, its budget, and the best checked schedule."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from instances import Evaluation, Plant, Schedule, Violation, check, evaluate
from instances.checks import no_schedule_message
from solvers.proofs import LowerBounds
from solvers.solving.results import NoScheduleError, Progress, Result


class Options(NamedTuple):
    """The arguments of `solve`, with the defaults filled in."""

    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int
    start_from: Schedule | None
    stability: float
    on_progress: Callable[[Progress], object] | None
    should_stop: Callable[[], bool] | None
    moves_from: Schedule | None = None  # what `stability` counts from, if not `start_from`


class Session:
    """What all methods of one solve share. It keeps only plans that pass the checker."""

    def __init__(self, plant: Plant, options: Options, bound: float) -> None:
        self.plant = plant
        self.options = options
        self._bounds = LowerBounds()
        self.prove(bound, "the plant's stages and paths")
        self.best: Schedule | None = None
        self.objective = self._given = math.inf
        self.seconds = 0.0
        self.stopped = False
        self._evaluation: Evaluation | None = None
        self._method = ""
        self._violations: list[Violation] = []
        self._last_shown: Schedule | None = None
        self.stand_in: Schedule | None = None
        self.stand_in_objective = math.inf

    def offer(self, schedule: Schedule, method: str) -> bool:
        """Keep a schedule if it is the best so far and keeps all rules. False if it is not kept.

        With `stability` a later plan may be worse because it moves less, so there it need only
        beat the given one.
        """
        evaluation = evaluate(self.plant, schedule)
        if evaluation.objective >= (self._given if self.options.stability else self.objective):
            return False
        if violations := check(self.plant, schedule):
            self._violations = violations
            return False
        self.best = schedule
        self.objective = evaluation.objective
        self._evaluation = evaluation
        self._method = method
        self._bounds.confront(self.objective)
        return True

    def offer_as_good(self, schedule: Schedule) -> None:
        """Keep a valid schedule in place of the best unless it is worse: it wins a tie."""
        evaluation = evaluate(self.plant, schedule)
        if evaluation.objective <= self.objective and not check(self.plant, schedule):
            self.best = schedule
            self.objective = evaluation.objective
            self._evaluation = evaluation
            self._bounds.confront(self.objective)

    def offer_given(self, schedule: Schedule) -> None:
        """Offer the schedule that the caller started from."""
        if self.offer(schedule, "given"):
            self._given = self.objective

    def credit(self, method: str) -> None:
        """Name another method as the one that found the best schedule."""
        self._method = method

    def prove(self, bound: float, source: str) -> None:
        """Take a lower bound. It is dropped, and `source` is logged, if a checked plan beats it."""
        self._bounds.add(bound, source)

    @property
    def bound(self) -> float:
        """The best lower bound that stands."""
        return self._bounds.best

    def offer_stand_in(self, schedule: Schedule) -> None:
        """Keep a schedule to show, and to fall back on, without any effect on the search.

        Whether there is one depends on the state of the cache, and results must not.
        """
        objective = evaluate(self.plant, schedule).objective
        if objective < self.stand_in_objective and not check(self.plant, schedule):
            self.stand_in = schedule
            self.stand_in_objective = objective

    def meets_bound(self, objective: float) -> bool:
        """Whether a plan of this objective would be proved best."""
        return self._bounds.met_by(objective)

    @property
    def finished(self) -> bool:
        """Whether to stop: it was asked for, or nothing better can be found."""
        if self.options.should_stop and self.options.should_stop():
            self.stopped = True
        return self.stopped or (self.meets_bound(self.objective) and not self.options.stability)

    def report(self, phase: str, seconds: float | None = None, unchecked: float = math.inf) -> None:
        """Tell the caller how things stand; `unchecked` is the best value that a search claims."""
        if self.options.on_progress is None:
            return
        objective = min(self.objective, unchecked)
        shown = self.best or self.stand_in
        fresh = shown if shown is not self._last_shown else None
        self._last_shown = shown
        if shown and self.best is None:
            objective = min(objective, self.stand_in_objective)
        self.options.on_progress(
            Progress(
                phase,
                self.seconds if seconds is None else seconds,
                objective if math.isfinite(objective) else None,
                self.bound,
                fresh,
            )
        )

    def run(self, method: Callable[["Session"], None]) -> Result:
        """Let a method work on it. Ctrl-C ends that with the best plan so far."""
        try:
            method(self)
        except KeyboardInterrupt:
            self.stopped = True
        return self.result()

    def result(self) -> Result:
        """The best plan, with its bound and status. Raises NoScheduleError if there is none."""
        if self.stand_in and self.best is None:
            self.offer(self.stand_in, "general")
        if self.best is None or self._evaluation is None:
            if not self._violations and self.bound < math.inf:
                raise NoScheduleError("The search was stopped before it had a schedule.")
            proved = self.bound == math.inf
            raise NoScheduleError(no_schedule_message(self.plant, self._violations, proved))
        optimal = self.meets_bound(self.objective)
        return Result(
            schedule=self.best,
            objective=self.objective,
            terms=self._evaluation.terms,
            bound=self.objective if optimal else self.bound,  # these differ by rounding at most
            status="optimal" if optimal else "feasible",
            method=self._method,
            seconds=round(self.seconds, 3),
        )


class Stopwatch:
    """Wall time since it was made, less what `excluded` has grown by."""

    def __init__(self, excluded: Callable[[], float]) -> None:
        self._excluded = excluded
        self._zero = time.perf_counter() - excluded()

    def __call__(self) -> float:
        return max(0.0, time.perf_counter() - self._excluded() - self._zero)
