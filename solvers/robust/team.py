"""Robust searches side by side on threads, and the choice among their plans."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any

from instances import Plant, Schedule, check
from solvers.general import timetables
from solvers.general.annealer import Annealer
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, draft_of
from solvers.robust.budget import Budget, sample_count
from solvers.robust.searcher import Candidate, Ranking, RobustSearcher
from solvers.robust.variation import Variation
from solvers.solving.frozen import carried_over, pinned_plant

_STARTED_SOONER = "the current sequences, started sooner"
_REPORT_SECONDS = 0.1
_FINALISTS = 4
_FINAL_SAMPLING = 2  # times as many samples as in the search
_SEARCH_SHARE = 0.92  # of the time limit; the rest is for judging the finalists


class Team:
    """Searches from one plan. Making it loads or compiles the kernels."""

    def __init__(self, plant: Plant, start: Schedule, spread: float, seed: int) -> None:
        self._plant = plant
        self._start = start
        self._seed = seed
        if plant.frozen:
            plant = pinned_plant(plant, start, carried_over(plant, start))
        self._model = model = Model(plant)
        self._variation = Variation(model, spread)
        self._halt = threading.Event()
        self._has_work = len(model.problem.chain_tasks) > 0
        timer = Timer(model)
        timer.time(draft_of(model, start), mends=True)
        if self._has_work:
            annealer = Annealer(model, seed, 0)
            annealer.begin(timetables.snapshot(model, timer.table))
            annealer.guide(1.0, 1.0)
            annealer.run(0.0, 1)

    def run(
        self,
        start_name: str,
        time_limit: float | None,
        iterations: int | None,
        threads: int,
        should_go_on: Callable[[float], bool],
    ) -> list[Candidate]:
        """The start and the finalists, best first. `should_go_on` gets the share that is done."""
        samples = sample_count(self._plant, time_limit)
        seconds = time_limit and _SEARCH_SHARE * time_limit
        budgets = [Budget(seconds, iterations, self._halt.is_set) for _ in range(threads)]
        finish = partial(self._finish, lambda: should_go_on(min(budget.used for budget in budgets)))
        if not (should_go_on(0.0) and self._has_work):
            self._halt.set()
        with ThreadPoolExecutor(threads) as pool:
            try:
                searchers = finish(
                    [
                        pool.submit(self._search, budgets, worker, samples)
                        for worker in range(threads)
                    ]
                )
                plans = [*self._finalists(searchers, start_name).items()]
                samples = sample_count(self._plant, 0.0) if self._halt.is_set() else samples
                jobs = [
                    pool.submit(self._judge, searcher, plans[worker::threads], samples)
                    for worker, searcher in enumerate(searchers)
                ]
                judged = [candidate for share in finish(jobs) for candidate in share]
            finally:
                self._halt.set()
        return sorted(judged, key=Ranking(self._model, judged[0].estimate))

    def _search(self, budgets: list[Budget], worker: int, samples: int) -> RobustSearcher:
        searcher = RobustSearcher(
            self._model, self._variation, self._start, samples, self._seed, worker
        )
        searcher.run(budgets[worker], len(budgets))
        return searcher

    def _finish(self, should_go_on: Callable[[], bool], jobs: list[Future]) -> list[Any]:
        while (state := wait(jobs, _REPORT_SECONDS, FIRST_EXCEPTION)).not_done:
            if not should_go_on() or any(job.exception() for job in state.done):
                self._halt.set()
                break
        return [job.result() for job in jobs]

    def _finalists(self, searchers: list[RobustSearcher], start_name: str) -> dict[Schedule, str]:
        """With their names, and the start first."""
        found = [candidate for searcher in searchers for candidate in searcher.candidates]
        found.sort(key=searchers[0].ranking)  # all have judged on the same luck
        named = [(searchers[0].retimer.nominal(self._start), _STARTED_SOONER)]
        named += [(candidate.schedule, candidate.name) for candidate in found[:_FINALISTS]]
        plans = {self._start: start_name}
        for plan, name in named:
            # Under the pins of a frozen span, a step may count on a setup before now.
            if plan and not (self._plant.frozen and check(self._plant, plan)):
                plans.setdefault(plan, name)
        return plans

    def _judge(
        self, searcher: RobustSearcher, plans: list[tuple[Schedule, str]], samples: int
    ) -> list[Candidate]:
        """On other luck than in the search, which has fitted its plans to that a little."""
        seed = self._seed + 1
        return [
            Candidate(name, plan, searcher.judge.estimate(plan, _FINAL_SAMPLING * samples, seed))
            for plan, name in plans
        ]
