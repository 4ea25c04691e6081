"""How long one thread may search, and how well it can afford to judge."""

import time
from collections.abc import Callable

from instances import Plant

# The default in seconds grows with the steps. It leaves time to simulate within half a minute.
LONGEST_DEFAULT = 15.0
_SHORTEST_DEFAULT = 2
_STEPS_A_SECOND = 50
_EFFORT_OF_AN_ITERATION = 10  # runs timed, as in `solve`
_LEAST_PIECES = 100  # of the iterations, so that the temperature follows their count closely
_STEPS_SAMPLED = 90_000  # to judge one plan, in a search of the seconds below or more
_AMPLE_SECONDS = 10.0
_STEPS_OF_OVERHEAD = 150  # what a sample costs beside its steps
_SAMPLES = 8, 100


def sample_count(plant: Plant, seconds: float | None) -> int:
    """On how many samples to judge a plan, so that this takes a small part of the time."""
    share = 1.0 if seconds is None else min(seconds / _AMPLE_SECONDS, 1.0)
    least, most = _SAMPLES
    count = int(share * _STEPS_SAMPLED / (len(plant.tasks) + _STEPS_OF_OVERHEAD))
    return min(max(count, least), most)


def default_time_limit(plant: Plant) -> float:
    """15 s, and down to 2 s below 150 steps."""
    return min(float(max(len(plant.tasks) // _STEPS_A_SECOND, _SHORTEST_DEFAULT)), LONGEST_DEFAULT)


class Budget:
    """Seconds from now on, iterations, or whichever of the two runs out first."""

    def __init__(
        self, seconds: float | None, iterations: int | None, is_stopped: Callable[[], bool]
    ) -> None:
        self.is_stopped = is_stopped
        self.effort_spent = 0
        self._seconds = seconds
        self._effort = None if iterations is None else iterations * _EFFORT_OF_AN_ITERATION
        self._began = time.perf_counter()

    @property
    def used(self) -> float:
        """The share that is gone."""
        pairs = (
            (time.perf_counter() - self._began, self._seconds),
            (self.effort_spent, self._effort),
        )
        shares = [spent / limit if limit else 1.0 for spent, limit in pairs if limit is not None]
        return min(max(shares), 1.0)

    def piece(self, effort: int) -> int:
        """So much effort, or less if that would be much of all that there is."""
        return effort if self._effort is None else min(effort, self._effort // _LEAST_PIECES + 1)
