"""A quantity over time, such as the use of a pool or the stock of an item."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import mul, sub

from instances.model import FOREVER


class StepFunction:
    """A step function of time, which is 0 until something is added."""

    def __init__(self) -> None:
        self._times = [-FOREVER, FOREVER]
        self._levels = [0.0, 0.0]

    def add(self, amount: float, start: int, end: int = FOREVER) -> None:
        """Raise the level between two moments, of which the first is not the later."""
        times = self._times
        levels = self._levels
        index = bisect_left(times, start)
        if times[index] != start:
            times.insert(index, start)
            levels.insert(index, levels[index - 1])
        level = levels[index]
        while times[index] < end:
            level = levels[index]
            levels[index] = level + amount
            index += 1
        if times[index] != end:
            times.insert(index, end)
            levels.insert(index, level)

    def at(self, moment: int) -> tuple[float, int]:
        """The level at a moment, and until when it lasts."""
        index = bisect_right(self._times, moment)
        return self._levels[index - 1], self._times[index]

    def peak(self, since: int, until: int) -> float:
        """The highest level between two moments, of which the first is the earlier."""
        first = bisect_right(self._times, since)
        if self._times[first] >= until:
            return self._levels[first - 1]
        return max(self._levels[first - 1 : bisect_left(self._times, until, first)])

    def lowest(self, since: int) -> float:
        """The lowest level from a moment on."""
        return min(self._levels[bisect_right(self._times, since) - 1 : -1], default=0.0)

    def area(self, since: int, until: int) -> float:
        """The sum of the levels of all ticks between two moments."""
        first = bisect_right(self._times, since)
        last = bisect_left(self._times, until, first)
        times = [since, *self._times[first:last], until]
        return sum(map(mul, self._levels[first - 1 : last], map(sub, times[1:], times)))

    def backwards(self, since: int, until: int) -> Iterator[tuple[float, int]]:
        """The levels between two moments, last first, each with the moment at which it ends."""
        index = bisect_right(self._times, until - 1)
        while since < until and self._times[index] > since:
            yield self._levels[index - 1], self._times[index]
            index -= 1
