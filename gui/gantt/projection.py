"""Where the rows, bars and times of a chart lie on the screen or on paper."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from PySide6.QtCore import QRectF

from gui.gantt.axis import ALL_TIME, Time, TimeAxis
from gui.gantt.chart import WORK, Chart
from gui.gantt.colouring import Colouring
from gui.gantt.folding import FoldedRow, row_names
from gui.gantt.measures import HEADER, NAMES, ROW
from gui.gantt.rows import Bar, GanttRow
from instances import Activity, Plant
from instances.model import Downtime

_FIT_LEAD = 0.005  # lengths of the plan: a fitted view begins this early, and is this long
_FIT_SPAN = 1.03
_SEAMS_APART = 16  # pixels
_MOST_DUE_MARKS = 30

_place = lru_cache(maxsize=4)(TimeAxis.place)


@dataclass
class Projection:
    """A chart as it is to be shown: from time `since`, at `zoom` pixels a unit, `scrolled` down.

    The `axis` may have cuts, so only `x`, `time_at` and `moved` convert times and pixels.
    """

    chart: Chart
    rows: Sequence[GanttRow]
    colouring: Colouring
    width: float = 800
    height: float = 600
    since: float = 0.0
    zoom: float = 1.0
    scrolled: float = 0.0
    exact: bool = False  # every bar as a shape, however many
    lit: Collection[str] = ()  # orders, or the labels of lots; the others fade
    selected: Activity | None = None
    eligible: Collection[str] = ()
    cursor: float | None = None
    row_height: int = ROW
    axis: TimeAxis = ALL_TIME
    has_handles: bool = False  # to fold rows by

    @property
    def until(self) -> float:
        return self.time_at(self.width)

    @property
    def is_by_order(self) -> bool:
        return bool(self.rows) and self.rows[-1].kind == "order"

    @property
    def length(self) -> float:
        """That of the whole plan on the axis."""
        return self.axis.length(self.chart.start, self.chart.end)

    @property
    def share_in_sight(self) -> float:
        return min((self.width - NAMES) / self.zoom / self.length, 1.0)

    @property
    def origin(self) -> float:
        """The place on the axis of its left edge."""
        return _place(self.axis, self.since)

    def x(self, time: Time) -> Time:
        return NAMES + (self.axis.place(time) - self.origin) * self.zoom

    def time_at(self, x: Time) -> Time:
        return self.axis.time(self.origin + (x - NAMES) / self.zoom)

    def moved(self, time: float, pixels: float) -> float:
        """The moment that lies so far to the right of another."""
        return self.axis.time(self.axis.place(time) + pixels / self.zoom)

    @property
    def seams(self) -> np.ndarray:
        """The left and right edge of each cut in sight; none if they would crowd the chart."""
        cuts = self.axis.cuts_between(self.since, self.until)
        if len(cuts) * _SEAMS_APART > self.width - NAMES:
            cuts = cuts[:0]
        return np.clip(self.x(cuts), NAMES - 40, self.width + 40)

    def fit(self) -> None:
        """Show the whole plan."""
        room = self.width - NAMES
        self.zoom = room / (self.length * _FIT_SPAN)
        self.since = self.moved(self.chart.start, -room * _FIT_LEAD / _FIT_SPAN)

    def show_rows(self, rows: Sequence[GanttRow]) -> None:
        self.rows = rows
        vars(self).pop("_indexes", None)

    def top(self, index: float) -> float:
        return HEADER + index * self.row_height - self.scrolled

    def index_at(self, y: float) -> int:
        return int((y - HEADER + self.scrolled) // self.row_height)

    def is_lit(self, activity: Activity) -> bool:
        return activity.order in self.lit or (activity.lot > 0 and activity.label in self.lit)

    @cached_property
    def has_pins(self) -> bool:
        return bool(self.chart.plant.tables["pins"].rows)

    def is_pinned(self, activity: Activity) -> bool:
        if activity.kind not in WORK or not self.has_pins:
            return False
        if activity.kind == "trip":
            return activity.load_key in self.chart.plant.trip_pins
        task = self.chart.plant.by_step.get(activity.key)
        return bool(task and task.pin)

    def rectangle(self, index: int, bar: Bar) -> QRectF:
        activity = bar.activity
        height = (self.row_height - 6) / bar.lanes
        left, right = self.clipped(activity.start), self.clipped(activity.end)
        inset = 0 if activity.kind in (*WORK, "maintenance") else 0.25 * height
        top = self.top(index) + 3 + bar.lane * height + inset
        return QRectF(left, top, max(right - left, 1.5), height - 2 * inset)

    def clipped(self, time: float) -> float:
        """Qt cannot draw to points that are millions of pixels away."""
        return min(max(self.x(time), NAMES - 40), self.width + 40)

    @cached_property
    def _indexes(self) -> dict[str, list[int]]:
        indexes = defaultdict(list)
        for index, row in enumerate(self.rows):
            if isinstance(row, FoldedRow):
                for name in {member.name for member in row.members}:
                    indexes[name].append(index)
            elif row.kind != "site":
                indexes[row.name].append(index)
        return indexes

    def _rows_of(self, activity: Activity) -> list[int]:
        """Those in which it may be, or into which its own is folded."""
        names = row_names(activity, self.is_by_order)
        return [index for name in names for index in self._indexes.get(name, ())]

    def find(self, activity: Activity) -> tuple[int, Bar] | None:
        """The first row that shows an activity, and its bar there."""
        for index in self._rows_of(activity):
            row = self.rows[index].at(activity.start)
            for position in row.between(activity.start, activity.start):
                if row.bars[position].activity == activity:
                    return index, row.bars[position]
        return None

    def downtime(self, row: GanttRow, since: float, until: float) -> list[Downtime]:
        plant = self.chart.plant
        if row.clock is None or row.kind == "folded" or not plant.downtime:
            return []
        machine = plant.machines.get(row.name)
        owners = [row.name]
        if row.kind != "vehicle":
            owners += ["", machine.group if machine else ""]
        near = (stop for stop in plant.downtime if stop.start <= until and stop.end > since)
        return [stop for stop in near if stop.resource in owners]

    def due_between(self, since: float, until: float) -> list[tuple[float, str]]:
        """The due dates to mark on the axis, with their orders: none if they are too many."""
        times, names = _dues(self.chart.plant)
        part = range(times.searchsorted(since), times.searchsorted(until, "right"))
        return (
            [(times[index], names[index]) for index in part] if len(part) <= _MOST_DUE_MARKS else []
        )


@lru_cache(maxsize=2)
def _dues(plant: Plant) -> tuple[np.ndarray, list[str]]:
    orders = plant.orders.values()
    dated = sorted((order.due, order.name) for order in orders if order.due is not None)
    return np.array([due for due, _ in dated]), [name for _, name in dated]
