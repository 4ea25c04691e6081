"""When resources are open: shifts less downtime, in ticks, without end."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import accumulate

from instances.tables.time_scale import TimeScale

FOREVER = 2**61
DAY_SECONDS = 86400

Span = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Shift:
    """A row of a calendar, on weekdays (Monday is 0) and dates. Times are seconds from midnight."""

    days: frozenset[int | date]
    opens: int
    closes: int

    @property
    def dates(self) -> list[date]:
        """Those of its days that do not come again."""
        return [day for day in self.days if isinstance(day, date)]


class OpenTime:
    """Open stretches [start, end). From `repeat_from` on they repeat every `period` ticks.

    `repeat_from` is the end of a stretch, so no stretch is cut by the repetition. With a `period`
    of 0 nothing repeats. A moment that never comes is `FOREVER`.
    """

    def __init__(self, stretches: Sequence[Span], repeat_from: int = 0, period: int = 0) -> None:
        self.starts = [start for start, _ in stretches]
        self.ends = [end for _, end in stretches]
        self.before = [0, *accumulate(end - start for start, end in stretches)]
        self.repeat_from = repeat_from
        self.period = period
        self._first_repeated = bisect_left(self.starts, repeat_from)
        self.open_per_period = self.before[-1] - self.before[self._first_repeated] if period else 0
        self.always = list(stretches) == [(0, FOREVER)]

    def _periods_past(self, moment: int) -> int:
        return max(0, (moment - self.repeat_from) // self.period) if self.period else 0

    def until(self, moment: int) -> int:
        """Open time from 0 up to `moment`."""
        if self.always:
            return moment
        amount = 0
        if self.period and moment > self.repeat_from:
            periods = (moment - self.repeat_from) // self.period
            moment -= periods * self.period
            amount = periods * self.open_per_period
        begun = bisect_right(self.starts, moment)
        if begun and moment < self.ends[begun - 1]:
            amount -= self.ends[begun - 1] - moment
        return amount + self.before[begun]

    def between(self, start: int, end: int) -> int:
        return self.until(end) - self.until(start)

    def earliest_with(self, amount: int) -> int:
        """The first moment by which `amount` of open time has passed: where such work ends."""
        if self.always or amount <= 0:
            return max(amount, 0)
        periods = 0
        if amount > self.before[-1]:
            if not self.open_per_period:
                return FOREVER
            periods = -((self.before[-1] - amount) // self.open_per_period)
            amount -= periods * self.open_per_period
        index = bisect_left(self.before, amount) - 1
        return periods * self.period + self.starts[index] + amount - self.before[index]

    def latest_with(self, amount: int) -> int:
        """The last moment by which only `amount` of open time has passed: where work goes on."""
        reached = self.earliest_with(max(amount, 0) + 1)
        return reached if reached == FOREVER else reached - 1

    def next_open(self, moment: int) -> int:
        return self.latest_with(self.until(moment))

    def finish(self, start: int, work: int) -> int:
        """When `work` that begins at `start` is done."""
        return self.earliest_with(self.until(start) + work) if work else start

    def stretches(self, start: int = 0, end: int = FOREVER) -> Iterator[Span]:
        """The open stretches from `start` to `end`, cut to these."""
        shift = self._periods_past(start) * self.period
        index = bisect_right(self.ends, start - shift)
        while True:
            if index == len(self.starts):
                if not self.open_per_period:
                    return
                index = self._first_repeated
                shift = shift + self.period
            if max(start, self.starts[index] + shift) >= end:
                return
            yield max(start, self.starts[index] + shift), min(end, self.ends[index] + shift)
            index += 1

    def first_fit(self, moment: int, work: int) -> int:
        """The first start from `moment` on at which `work` needs no pause."""
        give_up = max(moment, self.repeat_from) + 2 * self.period if self.period else FOREVER
        fitting = (start for start, end in self.stretches(moment, give_up) if end - start >= work)
        return next(fitting, FOREVER)


def weeks_per_period(scale: TimeScale) -> int:
    """After how many weeks shifts fall on the same ticks again: one, at any usual resolution."""
    return (7 * DAY_SECONDS / scale.tick_seconds).denominator


def period_ticks(scale: TimeScale) -> int:
    """The ticks of those weeks, after which every calendar repeats."""
    return int(weeks_per_period(scale) * 7 * DAY_SECONDS / scale.tick_seconds)


def common_open_time(
    calendars: Sequence[Sequence[Shift]], downtime: Iterable[Span], scale: TimeScale
) -> OpenTime:
    """The time that lies within a shift of every calendar and outside all downtime."""
    closed = merge_spans(downtime)
    if not calendars:
        return OpenTime(_gaps(closed, FOREVER))
    period = period_ticks(scale)
    settled = max(0, closed[-1][1]) if closed else 0
    settled = max(settled, _end_of_dated_shifts(calendars, scale))
    horizon = settled + 3 * period
    for shifts in calendars:
        closed += _gaps(merge_spans(_shift_spans(shifts, horizon, scale)), horizon)
    stretches = _gaps(merge_spans(closed), horizon)
    repeat_from = next((end for _, end in stretches if end > settled), None)
    if repeat_from is None:
        return OpenTime(stretches)
    if repeat_from == horizon:
        return OpenTime([*stretches[:-1], (stretches[-1][0], FOREVER)])
    first_period = [span for span in stretches if span[1] <= repeat_from + period]
    return OpenTime(first_period, repeat_from, period)


def _end_of_dated_shifts(calendars: Sequence[Sequence[Shift]], scale: TimeScale) -> int:
    """A tick by which the last of them is over, even if it runs into the next day."""
    assert scale.start is not None
    dates = [day for shifts in calendars for shift in shifts for day in shift.dates]
    if not dates:
        return 0
    days = (max(dates) - scale.start.date()).days + 2
    return math.ceil(days * DAY_SECONDS / scale.tick_seconds)


def _shift_spans(shifts: Sequence[Shift], horizon: int, scale: TimeScale) -> Iterator[Span]:
    assert scale.start is not None
    tick = scale.tick_seconds
    past_midnight = scale.start.hour * 3600 + scale.start.minute * 60 + scale.start.second

    first_day = scale.start.date()
    dated = {shift: {(day - first_day).days for day in shift.dates} for shift in shifts}

    def ticks(seconds: int) -> int:
        return (2 * seconds * tick.denominator + tick.numerator) // (2 * tick.numerator)

    for day in range(-1, math.ceil(horizon * tick / Fraction(DAY_SECONDS)) + 2):
        midnight = day * DAY_SECONDS - past_midnight
        weekday = (scale.start.weekday() + day) % 7
        for shift in shifts:
            if weekday in shift.days or day in dated[shift]:
                ends_next_day = shift.closes <= shift.opens
                closes = shift.closes + DAY_SECONDS if ends_next_day else shift.closes
                yield ticks(midnight + shift.opens), ticks(midnight + closes)


def merge_spans(spans: Iterable[Span]) -> list[Span]:
    """The same ticks as disjoint spans in order, none of which is empty."""
    merged: list[Span] = []
    for start, end in sorted(span for span in spans if span[1] > span[0]):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _gaps(merged: Sequence[Span], horizon: int) -> list[Span]:
    """What `merged` leaves of the time from 0 to `horizon`."""
    gaps = []
    reached = 0
    for start, end in [*merged, (horizon, horizon)]:
        if reached < min(start, horizon):
            gaps.append((reached, min(start, horizon)))
        reached = max(reached, end)
    return gaps
