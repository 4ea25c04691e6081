"""Sharing out the time: how many searches there can be, and how long each."""

import math
import time

from solvers.advising.trials import Outcome, Pace

FULL_SEEDS = 3  # in the final, if the time allows
SCREENING_ENDS = 0.5  # of the time

_MOST_FINALISTS = 6
_USUAL_FEWEST_FINALISTS = 2  # rather than have fewer, the final does with fewer seeds
_POLISHING_SHARE = 0.06  # of the time, for the plan that all start from
_SCREENING_ENDS_AT_LAST = 0.65  # to try every change matters more than a long final
_FINAL_PER_SCREENING = 3  # times the iterations, where the time does not set them
# Iterations for each step. With fewer, a search hardly uses what is new; more gain little.
_FEWEST_A_STEP = 20
_MOST_A_STEP = 1000
_FEWEST_AT_ALL = 2000
_TRIALS_A_WAVE = 3  # at most, for each worker, between two looks at the clock


class Budget:
    """It goes by the searches that have been `timed`. With `iterations`, these set every length."""

    def __init__(self, seconds: float, iterations: int | None, steps: int, workers: int) -> None:
        self.timed: list[Outcome] = []
        self.fewest = max(_FEWEST_A_STEP * steps, _FEWEST_AT_ALL)
        self._most = max(_MOST_A_STEP * steps, _FINAL_PER_SCREENING * _FEWEST_AT_ALL)
        self._seconds = seconds
        self._iterations = iterations
        self._workers = workers
        self._began = time.perf_counter()

    def polishing(self) -> int:
        """The iterations of a second polishing search: none if the first has taken its time."""
        if self._left(_POLISHING_SHARE) <= 0:
            return 0
        return self._effort(_POLISHING_SHARE * self._seconds, 1)

    def screening(self, searches: int) -> int:
        """The iterations of each of so many short searches."""
        turns = max(math.ceil(searches / self._workers), 1)
        return self._effort(self._left(SCREENING_ENDS) / turns, _FINAL_PER_SCREENING)

    def wave(self, iterations: int) -> int:
        """How many more of the screening's searches to begin now: none once its time is up."""
        turns = self._left(_SCREENING_ENDS_AT_LAST) / self._seconds_for(iterations)
        return self._workers * int(min(max(turns, 0), _TRIALS_A_WAVE))

    def final(self, hopeful: int) -> tuple[int, int, int]:
        """The number of finalists, that of their seeds, and the iterations of each search."""
        most = min(hopeful, _MOST_FINALISTS)
        few = min(hopeful, _USUAL_FEWEST_FINALISTS)
        sizes = [(finalists, FULL_SEEDS) for finalists in range(most, few, -1)]
        sizes += [(few, seeds) for seeds in range(FULL_SEEDS, 0, -1)]
        # Each is to get at least the iterations that it had in the screening.
        turns = self._left(1.0) / self._seconds_for(self.timed[-1].iterations)
        size = next((size for size in sizes if self._turns(*size) <= turns), (1, 1))
        return *size, self._effort(self._left(1.0) / self._turns(*size), 1)

    def _left(self, share: float) -> float:
        """The seconds until this share of the time is used."""
        return share * self._seconds - (time.perf_counter() - self._began)

    def _seconds_for(self, iterations: int) -> float:
        return Pace.of(self.timed).seconds_for(iterations)

    def _effort(self, seconds: float, shortened: int) -> int:
        """The iterations of a search that may take so long. The most are divided by `shortened`."""
        if self._iterations:
            return math.ceil(self._iterations / shortened)
        affordable = Pace.of(self.timed).iterations_in(seconds)
        return max(self.fewest, min(affordable, self._most // shortened))

    def _turns(self, finalists: int, seeds: int) -> int:
        """How many searches of the final one worker has to make."""
        searches = (finalists + 1) * seeds, finalists
        return sum(math.ceil(count / self._workers) for count in searches)
