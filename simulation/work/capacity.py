"""How much there is of a pool or of a shared machine's room, and how much of that is taken."""

from collections.abc import Sequence
from typing import NamedTuple

from instances.model import FOREVER, OpenTime
from simulation.work.step_function import StepFunction
from simulation.work.stretches import stretch_from

SIZE_TOLERANCE = 1e-9  # sizes and amounts are floats, and ten of 0.1 must fit into 1


class Shortage(NamedTuple):
    """A lack that lasts `until` a moment. Unless `is_in_use`, too few rows are open."""

    until: int
    is_in_use: bool


class Capacity:
    """The sum of `rows`, each an amount with its open time, and its `use`.

    What `is_kept` stays taken while its run pauses.
    """

    def __init__(self, rows: Sequence[tuple[float, OpenTime]], is_kept: bool) -> None:
        self.is_kept = is_kept
        self.use = StepFunction()
        self._rows = rows
        self._last_open = 0, 0, 0.0  # from, until and amount: most questions are about one shift

    def open_at(self, moment: int) -> tuple[float, int]:
        """The amount that is there at a moment, and until when that lasts."""
        total = 0.0
        until = FOREVER
        for amount, open_time in self._rows:
            opens, closes = stretch_from(open_time, moment)
            if opens == moment:
                total += amount
            until = min(until, closes if opens == moment else opens)
        self._last_open = moment, until, total
        return total, until

    def shortage(self, amount: float, start: int, end: int, may_exceed: bool) -> Shortage | None:
        """The first in a span. A run that `may_exceed` lacks nothing while it is the only user."""
        while start < end:
            since, there_until, there = self._last_open
            if not since <= start < there_until:
                there, there_until = self.open_at(start)
            peak = self.use.peak(start, end if end < there_until else there_until)
            if peak + amount <= there + SIZE_TOLERANCE:
                start = there_until
                continue
            taken, taken_until = self.use.at(start)
            start = min(taken_until, there_until)
            if taken + amount > there + SIZE_TOLERANCE:
                is_in_use = taken > SIZE_TOLERANCE
                if is_in_use or not may_exceed:
                    return Shortage(start, is_in_use)
        return None

    def load(self, since: int, until: int) -> float:
        """The share of all that was there between two moments that was taken."""
        there = sum(amount * open_time.between(since, until) for amount, open_time in self._rows)
        return min(self.use.area(since, until) / there, 1.0) if there else 0.0
