"""A time axis from which the nights, weekends and holidays are cut."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np

from gui.gantt.chart import Chart
from gui.gantt.usage import amounts
from instances import Plant
from instances.model import OpenTime
from instances.tables import SECONDS_PER_UNIT

Time = TypeVar("Time", float, np.ndarray)
_SHORTEST_CUT_SECONDS = 3 * 3600  # breaks within a day stay
_SEAM_SECONDS = 600  # what is left of a cut, so that a trip by night can still be seen and moved
_LEAST_GAIN = 0.2  # the share of a plan's length that makes cutting the default
_MOST_STEPS_SQUEEZED = 0.02  # unless more than this share of its steps would vanish in the cuts


class TimeAxis:
    """It shrinks each of the `cuts` to a `seam`. A moment's `place` is the time shown before it.

    Later moments always have later places, so the way back is exact.
    """

    def __init__(
        self, cuts: Sequence[tuple[float, float]] | np.ndarray = (), seam: float = 0.0
    ) -> None:
        self.cuts = np.array(cuts, float).reshape(-1, 2)
        edges = self.cuts.ravel()
        hidden = np.concatenate([[0.0], np.cumsum(self.cuts[:, 1] - self.cuts[:, 0] - seam)])
        self._times = edges
        self._places = edges - np.repeat(hidden, 2)[1:-1]
        self._time_list: list[float] = edges.tolist()
        self._place_list: list[float] = self._places.tolist()
        self._usual_lengths: dict[float, float] = {}

    def __bool__(self) -> bool:
        return bool(self._time_list)

    def place(self, time: Time) -> Time:
        if not self._time_list:
            return time
        if isinstance(time, np.ndarray):
            return _converted(time, self._times, self._places)
        return _converted_alone(time, self._time_list, self._place_list)

    def time(self, place: Time) -> Time:
        if not self._time_list:
            return place
        if isinstance(place, np.ndarray):
            return _converted(place, self._places, self._times)
        return _converted_alone(place, self._place_list, self._time_list)

    def length(self, since: float, until: float) -> float:
        """How much of the axis lies between two moments."""
        return self.place(until) - self.place(since)

    def usual_length(self, period: float) -> float:
        """How much of the axis a day or other period takes that begins as a cut ends."""
        if period not in self._usual_lengths:
            starts = self.cuts[:, 1]
            lengths = self.place(starts + period) - self.place(starts)
            self._usual_lengths[period] = float(np.median(lengths))
        return self._usual_lengths[period]

    def reopening(self, time: float) -> float:
        """The end of the cut in which a moment lies, or else the moment itself."""
        passed = bisect_right(self._time_list, time)
        return self._time_list[passed] if passed % 2 else time

    def cuts_between(self, since: float, until: float) -> np.ndarray:
        """Their starts and ends."""
        first = bisect_right(self._time_list, since) // 2
        return self.cuts[first : (bisect_right(self._time_list, until) + 1) // 2]


ALL_TIME = TimeAxis()


def _converted(values: np.ndarray, given: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    beyond = np.minimum(values - given[0], 0) + np.maximum(values - given[-1], 0)
    converted: np.ndarray = np.interp(values, given, wanted) + beyond
    return converted


def _converted_alone(value: float, given: list[float], wanted: list[float]) -> float:
    """The same for one value, for which numpy is slow."""
    passed = bisect_right(given, value)
    before = max(passed - 1, 0)
    slope = 1.0
    if passed % 2:
        slope = (wanted[passed] - wanted[before]) / (given[passed] - given[before])
    return wanted[before] + (value - given[before]) * slope


def axis_for(charts: Sequence[Chart], hides_closed: bool | None = None) -> TimeAxis:
    """One axis for these charts. With None, closed time is cut if that gains much."""
    if hides_closed is False:
        return ALL_TIME
    # A round horizon, so that the plans of one search share their axis.
    horizon = 2.0 ** math.ceil(math.log2(max(1, *(chart.horizon for chart in charts))))
    axis = _without_closed_time(tuple(dict.fromkeys(chart.plant for chart in charts)), horizon)
    return axis if hides_closed or all(_gains(chart, axis) for chart in charts) else ALL_TIME


def _gains(chart: Chart, axis: TimeAxis) -> bool:
    whole = chart.end - chart.start
    if axis.length(chart.start, chart.end) > (1 - _LEAST_GAIN) * whole:
        return False
    starts, ends = chart.step_times
    cut = axis.cuts[:, 0].searchsorted(starts, "right") - 1
    is_squeezed = (cut >= 0) & (ends <= axis.cuts[cut, 1]) & (starts < ends)
    return bool(is_squeezed.sum() <= _MOST_STEPS_SQUEEZED * len(starts))


@lru_cache(maxsize=2)
def _without_closed_time(plants: tuple[Plant, ...], horizon: float) -> TimeAxis:
    clocks = {plant: _shift_clocks(plant) for plant in plants}
    if not all(clocks.values()):
        return ALL_TIME
    shifts = [amounts(plant, ((1, one) for one in clocks[plant]), horizon) for plant in plants]
    edges = np.unique(np.concatenate([[0.0], *(levels.times for levels in shifts)]))
    is_open = np.any([levels.at_each(edges[:-1]) for levels in shifts], axis=0)
    unit = SECONDS_PER_UNIT[plants[0].scale.unit]
    is_cut = ~is_open & (np.diff(edges) * unit >= _SHORTEST_CUT_SECONDS)
    return TimeAxis(np.column_stack([edges[:-1], edges[1:]])[is_cut], _SEAM_SECONDS / unit)


def _shift_clocks(plant: Plant) -> set[OpenTime]:
    """Those of the machines that have a calendar; with none, those of the people and pools."""

    def clocks_of(names: Iterable[str]) -> set[OpenTime]:
        return {plant.open_time(name) for name in names if plant.calendars_of(name)}

    return clocks_of(plant.machines) or clocks_of([*plant.workers, *plant.pools])
