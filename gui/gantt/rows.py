"""The rows of a Gantt chart, and the bars in them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from instances import Activity
from instances.model import OpenTime

RowKey = tuple[str, int]  # a row's name and part
Fold = tuple[str, ...]  # a heading, or a heading and a work centre under it
MOST_PARTS = 12  # rows of one thing; what overlaps further shares their height


class Bar(NamedTuple):
    """Bars that overlap share their row's height: this one has strip `lane` of `lanes`."""

    activity: Activity
    lane: int
    lanes: int


class GanttRow:
    """`kind` is "site" for a heading, or "machine", "delay", "vehicle", "worker", "pool", "order".

    The `activities` come in time order. What has several rows numbers them by `part`, from 0.
    `folds` are those that take the row in, the outer first.
    """

    def __init__(
        self,
        kind: str,
        name: str,
        activities: Iterable[Activity] = (),
        clock: OpenTime | None = None,
        part: int = 0,
        title: str = "",
        folds: Sequence[Fold] = (),
    ) -> None:
        self.kind = kind
        self.name = name
        self.clock = clock
        self.part = part
        self.title = title or name
        self.folds = folds
        self._activities = activities

    @property
    def key(self) -> RowKey:
        return self.name, self.part

    @cached_property
    def bars(self) -> list[Bar]:
        return _stacked(self._activities)

    @cached_property
    def starts(self) -> np.ndarray:
        return np.array([bar.activity.start for bar in self.bars], float)

    @cached_property
    def ends(self) -> np.ndarray:
        return np.array([bar.activity.end for bar in self.bars], float)

    @cached_property
    def reach(self) -> np.ndarray:
        """The latest end of the bars up to each."""
        return np.maximum.accumulate(self.ends)

    def between(self, since: float, until: float) -> range:
        """The indexes of the bars that may touch this time."""
        return range(self.reach.searchsorted(since), self.starts.searchsorted(until, "right"))


Visible = list[tuple[int, GanttRow]]  # the rows in sight, each with its index


def in_parts(activities: Iterable[Activity], count: int | None = None) -> list[list[Activity]]:
    """Activities in time order, dealt into rows in which none overlap, or into `count` rows."""
    bars = _stacked(activities)
    count = count or min(max((bar.lanes for bar in bars), default=1), MOST_PARTS)
    parts: list[list[Activity]] = [[] for _ in range(count)]
    for bar in bars:
        parts[bar.lane % count].append(bar.activity)
    return parts


def _stacked(activities: Iterable[Activity]) -> list[Bar]:
    bars: list[Bar] = []
    ends: list[float] = []  # of the lanes of the pile that begins at `first`
    first = 0
    reach = -np.inf
    for activity in (*activities, None):
        if activity is None or activity.start >= reach:
            if len(ends) > 1:
                bars[first:] = [bar._replace(lanes=len(ends)) for bar in bars[first:]]
            first = len(bars)
            ends = []
            lane = 0
        else:
            lane = next((lane for lane, end in enumerate(ends) if end <= activity.start), len(ends))
        if activity:
            ends[lane : lane + 1] = [activity.end]
            reach = max(reach, activity.end)
            bars.append(Bar(activity, lane, 1))
    return bars
