"""Times three ways: numbers in the plant's unit, whole ticks of its resolution, and dates."""

import math
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction

from instances.tables.schema import SECONDS_PER_UNIT


@dataclass(frozen=True, slots=True)
class TimeScale:
    """Plants and schedules state times in `unit`; algorithms count ticks, which add exactly."""

    unit: str = "minute"
    resolution: float = 0.001
    start: datetime | None = None
    _numerator: int = field(init=False, repr=False, compare=False)
    _denominator: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        tick = Fraction(self.resolution).limit_denominator(10**9)
        object.__setattr__(self, "_numerator", tick.numerator)
        object.__setattr__(self, "_denominator", tick.denominator)

    @property
    def tick_seconds(self) -> Fraction:
        return Fraction(self._numerator * SECONDS_PER_UNIT[self.unit], self._denominator)

    def ticks(self, time: float) -> int:
        """The nearest whole tick, halves going up even where a float falls just short of one."""
        return math.floor(time * self._denominator / self._numerator + 0.5 + 1e-7)

    def time(self, ticks: int) -> float:
        return ticks * self._numerator / self._denominator

    def rounded(self, time: float) -> float:
        return self.time(self.ticks(time))

    def time_of(self, moment: datetime) -> float:
        """The time at a date. The scale must have a start."""
        assert self.start is not None
        return (moment - self.start).total_seconds() / SECONDS_PER_UNIT[self.unit]

    def date(self, time: float) -> datetime | None:
        """The date at a time, to the second; None with no start or beyond the year 9999."""
        if self.start is None:
            return None
        try:
            return self.start + timedelta(seconds=round(time * SECONDS_PER_UNIT[self.unit]))
        except OverflowError:
            return None

    def describe(self, time: float) -> str:
        """A moment as people say it: its date where there is one, else its number."""
        moment = self.date(time)
        return f"{moment:%a %d %b %H:%M}" if moment else f"{time:.12g}"

    def describe_due(self, time: float) -> str:
        """A bare date is held as the midnight after it, but people know it by its own day."""
        moment = self.date(time)
        if moment is None or moment.time() != datetime.min.time() or moment == datetime.min:
            return self.describe(time)
        return f"{moment - timedelta(days=1):%a %d %b}"

    def describe_length(self, time: float) -> str:
        return f"{time:.12g} {self.unit}{'' if time == 1 else 's'}"
