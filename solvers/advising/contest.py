"""Every change gets a short search, and the best a longer one from several seeds.

The unchanged plant gets the same searches, and then goes on from the changes' plans as well. So
what a change's search found by luck, the control has too.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from statistics import median

from instances import InputError, Plant, Schedule, check, evaluate
from solvers.advising.advice import Advice, Remedy
from solvers.advising.budget import FULL_SEEDS, SCREENING_ENDS, Budget
from solvers.advising.phrases import gain_in_words, late_count
from solvers.advising.proposing import proposals
from solvers.advising.trials import Outcome, Trial, best_of, run_trial, search
from solvers.advising.workload import Proposal, Workload
from solvers.parallel import WorkerPool, open_pool, stopping_on_interrupt
from solvers.solving.results import COMPILING, Progress

DEFAULT_TIME_LIMIT = 45.0  # with start-up, under a minute

_FEWEST_SCREENED = 2  # changes, however short the time
_MOST_STEPS_WITHOUT_A_POOL = 40  # starting processes would take longer than the searches
_LEAST_GAIN = 0.01  # of the control's distance from its bound
_BUSIEST_NAMED = 3
_ROUNDING = 1e-9


def advise(
    plant: Plant,
    schedule: Schedule,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    processes: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[float, str], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Advice:
    """Which change to the plant would help most: one more of something, a shift or a delivery.

    Each is solved from the plan with the same iterations and seeds as the unchanged plant. All of
    it takes about `time_limit` seconds, by default up to 45. With `iterations` for each final
    search instead, every change is tried and the advice is the same each time.

    The searches run in `processes`, by default one a core, or on the Dask `cluster`.
    `on_progress` gets the share that is done and a text.
    Ctrl-C, or `should_stop` turning true, gives what is known so far.

    Raises InputError for options that cannot be used, and NoScheduleError if the plan breaks rules
    and cannot be mended.
    """
    for name, number in (
        ("time limit", time_limit),
        ("number of iterations", iterations),
        ("number of processes", processes),
    ):
        if number is not None and not 0 < number < math.inf:
            raise InputError(f"The {name} must be a number above 0.")
    if time_limit is None:
        time_limit = math.inf if iterations else DEFAULT_TIME_LIMIT
    if processes is None and len(plant.tasks) <= _MOST_STEPS_WITHOUT_A_POOL:
        processes = 1
    with open_pool(cluster, processes) as pool, stopping_on_interrupt(should_stop) as stopped:
        report = on_progress or (lambda _share, _text: None)
        return _Contest(plant, schedule, time_limit, iterations, seed, pool, report, stopped).run()


class _Contest:
    """Results are kept by the number of their proposal. The control has none."""

    def __init__(
        self,
        plant: Plant,
        given: Schedule,
        time_limit: float,
        iterations: int | None,
        seed: int,
        pool: WorkerPool,
        report: Callable[[float, str], object],
        stopped: Callable[[], bool],
    ) -> None:
        self._plant = plant
        self._given = given
        self._time_limit = time_limit
        self._iterations = iterations
        self._seed = seed
        self._pool = pool
        self._report = report
        self._stopped = stopped
        self._proposals: list[Proposal] = []

    def run(self) -> Advice:
        self._control, self._budget = self._polish()
        if self._control.objective > 0:
            self._proposals = proposals(self._plant, self._control.schedule)
        screened = self._screen()
        hopeful = self._hopeful(screened)
        final = self._final(hopeful) if hopeful and not self._stopped() else None
        results, margin = final or ({number: screened[number] for number in hopeful}, 0.0)
        winners = [number for number, found in results.items() if self._gains(found, margin)]
        winners.sort(key=lambda number: (self._proposals[number].is_plant_wide, number))
        winners.sort(key=lambda number: best_of(results[number]).objective)
        self._credit_plant_wide(winners)
        plant = self._plant
        is_valid = not check(plant, self._given)
        return Advice(
            changes=tuple(self._remedy(number, best_of(results[number])) for number in winners),
            others=tuple(self._proposals[n].title for n in screened if n not in winners),
            untried=len(self._proposals) - len(screened),
            confirmed=bool(final) or not winners,
            iterations=self._budget.timed[-1].iterations,
            given_objective=evaluate(plant, self._given).objective if is_valid else None,
            objective=self._control.objective,
            late_orders=late_count(plant, self._control.evaluation),
            schedule=self._control.schedule,
            busiest=tuple(Workload(plant, self._control.schedule).busiest_teams()[:_BUSIEST_NAMED]),
        )

    def _polish(self) -> tuple[Outcome, Budget]:
        """Mend and improve the plan here, which compiles the search once and shows its pace."""

        def report(progress: Progress) -> None:
            self._report(0.0, COMPILING if progress.phase == "compiling" else "Polishing the plan…")

        trial = Trial(self._plant.tables, self._given, 1, self._seed)
        found = search(trial, self._stopped, report)
        if found.objective > 0 and self._pool.workers > 1:
            # Meanwhile the workers start and load the kernels, which are compiled by now.
            for _ in range(self._pool.workers):
                self._pool.submit(run_trial, trial)
        steps = len(self._plant.tasks)
        budget = Budget(self._time_limit, self._iterations, steps, self._pool.workers)
        trial = trial._replace(start=found.schedule, iterations=budget.fewest)
        found = search(trial, self._stopped, report)
        budget.timed.append(found)
        if iterations := budget.polishing():
            trial = trial._replace(start=found.schedule, iterations=iterations)
            found = search(trial, self._stopped, report)
            budget.timed.append(found)
        return found, budget

    def _screen(self) -> dict[int, list[Outcome]]:
        """One search for each proposal, as far as the time goes. One with no plan has nothing."""
        waiting: list[int | None] = [None, *range(len(self._proposals))] if self._proposals else []
        iterations = self._budget.screening(len(waiting))
        start = self._control.schedule
        wave = max(self._budget.wave(iterations), _FEWEST_SCREENED + 1)
        screened: dict[int, list[Outcome]] = {}
        while (numbers := waiting[:wave]) and not self._stopped():
            del waiting[:wave]
            trials = [self._trial(number, start, iterations, self._seed + 1) for number in numbers]
            for number, found in self._run(numbers, trials):
                if number is None:
                    continue
                screened[number] = [found] if found else []
                text = f"Tried {len(screened)} of {len(self._proposals)} changes"
                self._report(SCREENING_ENDS * len(screened) / len(self._proposals), text)
            wave = self._budget.wave(iterations)
        return dict(sorted(screened.items()))

    def _hopeful(self, screened: dict[int, list[Outcome]]) -> list[int]:
        """Those that gain, best first. Several changes in one must gain far more than any alone."""
        gains = {
            number: self._control.objective - best_of(found).objective
            for number, found in screened.items()
            if found and self._gains(found, 0.0)
        }
        by_title = {self._proposals[number].title: gain for number, gain in gains.items()}
        hopeful = (
            number
            for number, gain in gains.items()
            if all(by_title.get(part, 0) < gain / 2 for part in self._proposals[number].parts)
        )
        return sorted(hopeful, key=lambda number: -gains[number])

    def _final(self, hopeful: list[int]) -> tuple[dict[int, list[Outcome]], float] | None:
        """The finalists' results on fresh seeds, and the control's spread. None after a Stop."""
        count, seed_count, iterations = self._budget.final(len(hopeful))
        finalists = hopeful[:count]
        start = self._control.schedule
        before = self._control.objective
        seeds = range(self._seed + 2, self._seed + 2 + seed_count)
        numbers = [number for number in (None, *finalists) for _ in seeds]
        trials = [
            self._trial(number, start, iterations, seed)
            for number in (None, *finalists)
            for seed in seeds
        ]
        total = len(trials) + count
        results: dict[int | None, list[Outcome]] = {number: [] for number in numbers}
        for done, (number, found) in enumerate(self._run(numbers, trials), 1):
            results[number] += [found] if found else []
            self._report_final(done / total, count)
        controls = [found.objective for found in results[None]]
        complete = {n: results[n] for n in finalists if len(results[n]) == seed_count}
        if self._stopped():
            return None
        plans = (best_of(found).schedule for found in complete.values())
        undone = [self._trial(None, plan, iterations, self._seed) for plan in plans]
        for done, _ in enumerate(self._run([None] * len(undone), undone), len(trials) + 1):
            self._report_final(done / total, count)
        if seed_count < FULL_SEEDS:  # too few to differ much: what search alone gained counts too
            controls.append(before)
        spread = max(controls, default=0.0) - min(controls, default=0.0)
        return None if self._stopped() else (complete, spread)

    def _report_final(self, share: float, count: int) -> None:
        text = f"Trying the best {count} again, from fresh seeds"
        self._report(SCREENING_ENDS + (1 - SCREENING_ENDS) * share, text)

    def _trial(self, number: int | None, start: Schedule, iterations: int, seed: int) -> Trial:
        tables = self._plant.tables if number is None else self._proposals[number].tables
        return Trial(tables, start, iterations, seed)

    def _run(
        self, numbers: Sequence[int | None], trials: Sequence[Trial]
    ) -> Iterator[tuple[int | None, Outcome | None]]:
        """The outcomes as they come. The control keeps the best that the unchanged plant gets."""
        controls = {}
        for index, found in self._pool.completed(run_trial, trials, self._stopped):
            if found:
                self._budget.timed.append(found)
                if numbers[index] is None:
                    controls[index] = found
            if found or not self._stopped():
                yield numbers[index], found
        self._control = best_of([self._control, *(controls[index] for index in sorted(controls))])

    def _gains(self, found: Sequence[Outcome], margin: float) -> bool:
        """Whether the middle one of a change's searches clearly beats the control's best."""
        control = self._control.objective
        if best_of(found).objective < self._control.bound * (1 - _ROUNDING):
            return True  # no luck could have done that
        gain = control - median(outcome.objective for outcome in found)
        return gain > max(
            margin, _LEAST_GAIN * (control - self._control.bound), _ROUNDING * control
        )

    def _credit_plant_wide(self, winners: list[int]) -> None:
        """What everyone's shift gains is put down to the resource that gains most on its own."""
        won = [self._proposals[number] for number in winners]
        alone = [one.resource for one in won if not one.is_plant_wide and one.kind != "delivery"]
        for number, proposal in zip(winners, won, strict=True):
            if proposal.is_plant_wide and alone:
                self._proposals[number] = proposal._replace(resource=alone[0])

    def _remedy(self, number: int, found: Outcome) -> Remedy:
        kind, resource, title, tables, *_ = self._proposals[number]
        gain = gain_in_words(self._plant, self._control.evaluation, found.evaluation)
        late = late_count(self._plant, found.evaluation)
        return Remedy(kind, resource, title, gain, found.objective, late, tables, found.schedule)
