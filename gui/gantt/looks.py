"""How a row's bars look, which is worked out once and serves frame after frame."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QStaticText

from gui.gantt.chart import WORK
from gui.gantt.measures import NAMES
from gui.gantt.projection import Projection
from gui.gantt.rows import GanttRow
from gui.toolkit import theme
from instances import Activity

FADED = 80  # the alpha of bars that are not lit
HATCHED = ("empty_trip", "maintenance", "blocked")
_OTHER_KINDS = {"maintenance": "warning", "broken": "bad", "blocked": "bad"}


class Label(NamedTuple):
    """What is written on a bar that has `room` pixels, around `middle` from the bar's top."""

    room: int
    text: QStaticText | None = None
    style: tuple[int, int] = (0, 0)  # its size and its ink
    middle: float = 0.0
    plate: int = 0  # the width of blank paper behind it


class RowLooks:
    """Each list and array has an entry for each of the row's bars."""

    def __init__(self, picture: Projection, row: GanttRow) -> None:
        self._picture = picture
        self._row = row
        self._activities = activities = [bar.activity for bar in row.bars]
        self.is_work = np.array([activity.kind in WORK for activity in activities], bool)
        self.is_lit = list(map(picture.is_lit, activities)) if picture.lit else None
        self.colours = list(map(self._colour, activities))
        for position, is_lit in enumerate(self.is_lit or ()):
            if not is_lit:
                self.colours[position] = faded(self.colours[position].rgba())
        late = picture.chart.late if row.kind != "actual" else ()
        self.is_late = [activity.order in late and activity.kind in WORK for activity in activities]
        self.labels: dict[int, Label] = {}
        self._places = picture.axis.place(np.stack([row.starts, row.ends, row.reach]))

    def _colour(self, activity: Activity) -> QColor:
        if activity.kind in WORK:
            return self._picture.colouring(activity)
        return theme.shared_colour(_OTHER_KINDS.get(activity.kind, "setup"))

    def edges(self, picture: Projection, part: range) -> np.ndarray:
        """Where these bars start and end, and the furthest end up to each, in pixels.

        The `picture` is the one being painted, as the pages of a chart share their looks.
        """
        places = self._places[:, part.start : part.stop]
        return places * picture.zoom + (NAMES - picture.origin * picture.zoom)

    def late_colour(self, position: int) -> QColor:
        red = theme.shared_colour("bad")
        return faded(red.rgba()) if self.is_lit and not self.is_lit[position] else red

    @cached_property
    def pixels(self) -> np.ndarray:
        """For strips: the bars' edges and their middles, then three lines for a late order's mark.

        Before and after each bar's column is a clear one.
        """
        codes = np.array([colour.rgba() for colour in self.colours], np.uint32)
        work = codes * self.is_work
        late = np.array(self.is_late, bool)
        reds = np.zeros_like(codes)
        reds[late] = [self.late_colour(position).rgba() for position in late.nonzero()[0].tolist()]
        paper = np.uint32(theme.shared_colour("paper").rgba())
        lines = np.zeros((5, 2 * len(codes) + 1), np.uint32)
        lines[:, 1::2] = work, codes, np.where(late, paper, work), np.where(late, reds, work), reds
        return _premultiplied(lines)

    @cached_property
    def apart(self) -> list[int]:
        """The bars that a strip would not do justice to."""
        lit = self.is_lit or [False] * len(self._activities)
        has_pins = self._picture.has_pins
        return [
            position
            for position, (activity, _, lanes) in enumerate(self._row.bars)
            if lit[position]
            or lanes > 1
            or activity.kind in HATCHED
            or (has_pins and self._picture.is_pinned(activity))
        ]


def _premultiplied(codes: np.ndarray) -> np.ndarray:
    """Qt blends such pixels several times as fast."""
    alpha = codes >> 24
    result: np.ndarray = alpha << 24
    for shift in (0, 8, 16):
        result |= (codes >> shift & 255) * alpha // 255 << shift
    return result


@lru_cache(maxsize=256)
def faded(code: int) -> QColor:
    colour = QColor.fromRgba(code)
    colour.setAlpha(FADED)
    return colour
