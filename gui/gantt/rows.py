"""The rows of a Gantt chart, and the bars in them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from instances import Activity
from instances.model import OpenTime

RowKey = tuple[str, int]  # a row's name and part
Fold = tuple[str, ...]  # a heading, or a heading and a work centre under it
MOST_PARTS = 12  # rows of one thing; what overlaps further shares their height
_LONGEST_EXCERPT = 0.5  # of a row; for more, all of it is made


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

    @property
    def is_section(self) -> bool:
        """Whether it heads a site, the people or the like, or stands for them folded."""
        return self.kind in ("site", "folded") and all(len(fold) == 1 for fold in self.folds)

    @property
    def centre(self) -> Fold | None:
        """The work centre of a machine that is one of several."""
        return self.folds[1] if len(self.folds) > 1 else None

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

    def around(self, since: float, until: float) -> "GanttRow":
        """A row that looks like this one during that time."""
        return self

    def at(self, time: float) -> "GanttRow":
        """A row that has this one's bars at that moment."""
        return self


class WorkRow(GanttRow):
    """Its bars follow from its `work`: `complete` adds the setups or empty drives before each run.

    That is slow for a long plan. So until all bars are asked for, it makes just those in sight.
    """

    def __init__(
        self,
        kind: str,
        name: str,
        work: list[Activity],
        clock: OpenTime,
        complete: Callable[[list[Activity]], list[Activity]],
        folds: Sequence[Fold] = (),
    ) -> None:
        super().__init__(kind, name, (), clock, folds=folds)
        self._work = work
        self._complete = complete
        self._excerpt: tuple[range, GanttRow] | None = None

    @cached_property
    def bars(self) -> list[Bar]:
        return _stacked(self._complete(self._work))

    @cached_property
    def _in_order(self) -> tuple[list[Activity], list[float], list[float]]:
        """The work, its starts, and the latest end up to each."""
        work = sorted(self._work, key=attrgetter("start"))
        ends = map(attrgetter("end"), work)
        return work, [activity.start for activity in work], list(accumulate(ends, max))

    def _needed(self, since: float, until: float) -> range:
        """The runs in this time and one on either side, as a setup depends on both its ends."""
        _, starts, reach = self._in_order
        before = bisect_left(reach, since) - 1
        after = bisect_right(starts, until)
        return range(
            bisect_left(starts, starts[before]) if before > 0 else 0,
            bisect_right(starts, starts[after]) if after < len(starts) else after,
        )

    def _excerpt_of(self, part: range) -> GanttRow:
        if len(part) > len(self._work) * _LONGEST_EXCERPT:
            return self
        known, row = self._excerpt or (range(0), self)
        if known.start <= part.start and part.stop <= known.stop:
            return row
        activities = self._complete(self._in_order[0][part.start : part.stop])
        return GanttRow(self.kind, self.name, activities, self.clock, folds=self.folds)

    def around(self, since: float, until: float) -> GanttRow:
        if "bars" in vars(self):
            return self
        part = self._needed(since, until)
        row = self._excerpt_of(part)
        if not (self._excerpt and self._excerpt[1] is row):
            self._excerpt = part, row
        return row

    def at(self, time: float) -> GanttRow:
        return self if "bars" in vars(self) else self._excerpt_of(self._needed(time, time))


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
    pile: list[Activity] = []  # that overlap, directly or through others
    reach = -np.inf
    for activity in activities:
        if activity.start >= reach:
            bars += _in_lanes(pile)
            pile = []
        pile.append(activity)
        if activity.end > reach:
            reach = activity.end
    return bars + _in_lanes(pile)


def _in_lanes(pile: list[Activity]) -> list[Bar]:
    if len(pile) == 1:
        return [Bar(pile[0], 0, 1)]
    ends: list[float] = []
    lanes = []
    for activity in pile:
        lane = next((lane for lane, end in enumerate(ends) if end <= activity.start), len(ends))
        ends[lane : lane + 1] = [activity.end]
        lanes.append(lane)
    return [Bar(activity, lane, len(ends)) for activity, lane in zip(pile, lanes, strict=True)]
