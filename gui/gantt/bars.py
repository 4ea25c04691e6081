"""Painting the bars of the rows in sight, quickly enough for 60 frames a second."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetrics, QImage, QPainter, QPen, QStaticText

from gui.gantt.chart import WORK
from gui.gantt.measures import NAMES
from gui.gantt.projection import Projection
from gui.gantt.rows import Bar, GanttRow
from gui.toolkit import ink_on, theme
from instances import Activity
from instances.model import lot_label

Spans = list[tuple[float, float]]
_MOST_SHAPES = 200  # with more bars in sight, full rows are painted as strips of pixels
_MOST_LIT_APART = 60  # bars of a strip that are still drawn as shapes
_NARROWEST_LABELLED = 18
_WIDEST_GAP_UNDER_A_LABEL = 4
_SMALL = 9  # fonts, in pixels
_LARGE = 11
_LATE_LINE = 3  # pixels thick
_FADED = 80  # the alpha of bars that are not lit
_OTHER_KINDS = {"maintenance": "warning", "broken": "bad", "blocked": "bad"}
_HATCHED = ("empty_trip", "maintenance", "blocked")
_NUMBER_AT_END = re.compile(r"\d+$")


class BarColours(NamedTuple):
    """How a row's bars look. `pixels` has a line for the edges and one for the middle of each."""

    colours: list[QColor]
    pixels: np.ndarray
    apart: list[int]  # bars that a strip would not do justice to
    late: np.ndarray  # the colour of the line under each; clear unless its order is late


class BarPainter:
    """Paints one frame's bars and labels. Crowded rows become strips of pixels."""

    def __init__(
        self, picture: Projection, painter: QPainter, painted: dict[GanttRow, BarColours]
    ) -> None:
        self._picture = picture
        self._painter = painter
        self._bar_colours = painted

    def bars(self, visible: Sequence[tuple[int, GanttRow]], until: float) -> None:
        picture = self._picture
        parts = [(index, row, row.between(picture.since, until)) for index, row in visible]
        crowded = not picture.exact and sum(len(part) for _, _, part in parts) > _MOST_SHAPES
        for index, row, part in parts:
            if not part:
                continue
            painted = self._colours_of(row)
            chosen = list(part)
            if crowded and len(part) > _MOST_SHAPES // len(parts):
                self._strip(index, row, painted)
                chosen = [position for position in painted.apart if position in part]
                if len(chosen) > _MOST_LIT_APART:
                    continue
            for position in chosen:
                area = picture.rectangle(index, row.bars[position])
                self._shape(area, row.bars[position], painted.colours[position])
                if code := int(painted.late[position]):
                    self._underline(index, area.left(), area.width(), QColor.fromRgba(code))

    def _underline(self, index: int, left: float, width: float, colour: QColor) -> None:
        top = self._picture.top(index + 1) - _LATE_LINE - 1
        self._painter.fillRect(QRectF(left, top - 1, width, 1), theme.shared_colour("paper"))
        self._painter.fillRect(QRectF(left, top, width, _LATE_LINE), colour)

    def labels(
        self, visible: Sequence[tuple[int, GanttRow]], until: float, closed: Mapping[str, Spans]
    ) -> None:
        picture = self._picture
        self._font = self._painter.font()
        self._ink = 0
        self._font.setPixelSize(_LARGE)
        self._painter.setFont(self._font)
        for index, row in visible:
            if not (part := row.between(picture.since, until)):
                continue
            window = slice(part.start, part.stop)
            lefts = np.maximum(picture.x(row.starts[window]), NAMES)
            widths = np.minimum(picture.x(row.ends[window]), picture.width) - lefts
            wide = np.flatnonzero(widths > _NARROWEST_LABELLED)
            colours = self._colours_of(row).colours
            top = picture.top(index) + 3
            entries = (array.tolist() for array in (wide + part.start, lefts[wide], widths[wide]))
            for position, left, width in zip(*entries, strict=True):
                if row.bars[position].activity.kind in WORK:
                    room = _widest_open(left, width, closed.get(row.name, []))
                    self._label(row, row.bars[position], colours[position], top, *room)

    def _label(
        self, row: GanttRow, bar: Bar, colour: QColor, top: float, left: float, width: float
    ) -> None:
        activity, lane, lanes = bar
        height = (self._picture.row_height - 6) / lanes
        room = int(width - 4) // 2 * 2
        if height > _SMALL:
            size = _LARGE if height > _LARGE + 1 else _SMALL
            if text := _fitting(_captions(row, activity), room, size):
                self._write(text, size, colour, left + 3, top + (lane + 0.5) * height)
        elif not lane and activity.batch:  # strips too thin to write on share one label
            words = (_measured(caption, _SMALL) for caption in (f"{lanes} orders", f"×{lanes}"))
            if (
                text := next((static for length, static in words if length + 2 < room), None)
            ) is None:
                return
            middle = top + height * lanes / 2
            paper = theme.shared_colour("paper")
            plate = QRectF(left + 2, middle - 5.5, _measured(text.text(), _SMALL)[0] + 4, 11)
            self._painter.fillRect(plate, paper)
            self._write(text, _SMALL, paper, left + 4, middle)

    def _write(self, text: QStaticText, size: int, ground: QColor, x: float, middle: float) -> None:
        painter = self._painter
        if size != self._font.pixelSize():
            self._font.setPixelSize(size)
            painter.setFont(self._font)
        if self._ink != (code := ground.rgba()):
            self._ink = code
            painter.setPen(_ink(code, theme.dark))
        if self._picture.exact:  # stays text in a PDF or SVG file
            painter.drawText(QPointF(x, middle + size * 0.33), text.text())
        else:
            painter.drawStaticText(QPointF(x, middle - size * 0.62), text)

    def _colours_of(self, row: GanttRow) -> BarColours:
        if (painted := self._bar_colours.get(row)) is None:
            colours = [self._colour(bar.activity) for bar in row.bars]
            codes = np.array([colour.rgba() for colour in colours], np.uint32)
            is_work = np.array([bar.activity.kind in WORK for bar in row.bars], bool)
            apart = [position for position, bar in enumerate(row.bars) if self._stands_out(bar)]
            painted = self._bar_colours[row] = BarColours(
                colours, np.stack([codes * is_work, codes]), apart, self._late(row) * is_work
            )
        return painted

    def _late(self, row: GanttRow) -> np.ndarray:
        picture = self._picture
        late = picture.chart.late if row.kind != "actual" else ()
        codes = np.zeros(len(row.bars), np.uint32)
        red = theme.shared_colour("bad").rgba()
        for position, bar in enumerate(row.bars if late else ()):
            if bar.activity.order in late:
                is_faded = picture.lit and not picture.is_lit(bar.activity)
                codes[position] = _faded(red).rgba() if is_faded else red
        return codes

    def _stands_out(self, bar: Bar) -> bool:
        activity = bar.activity
        if activity.kind in _HATCHED or bar.lanes > 1 or self._is_pinned(activity):
            return True
        return self._picture.is_lit(activity)

    def _is_pinned(self, activity: Activity) -> bool:
        plant = self._picture.chart.plant
        if activity.kind != "step" or "pins" not in plant.tables:
            return False
        task = plant.by_step.get(activity.key)
        return bool(task and task.pin)

    def _colour(self, activity: Activity) -> QColor:
        picture = self._picture
        if activity.kind in WORK:
            colour = picture.colouring(activity)
        else:
            colour = theme.shared_colour(_OTHER_KINDS.get(activity.kind, "setup"))
        if picture.lit and not picture.is_lit(activity):
            return _faded(colour.rgba())
        return colour

    def _strip(self, index: int, row: GanttRow, painted: BarColours) -> None:
        picture = self._picture
        times, next_times = self._columns
        width = len(times)
        under = row.starts.searchsorted(times, "right") - 1
        ends = row.reach[under]
        is_bar = (under >= 0) & (times < ends)
        # A pixel is left between wide bars.
        is_wide = (picture.x(row.reach) - picture.x(row.starts) > 3)[under]
        is_bar &= ~is_wide | (next_times < ends)
        lines = np.ascontiguousarray((painted.pixels[:, under] * is_bar)[[0, 1, 1, 0]])
        image = QImage(lines.data, width, 4, QImage.Format.Format_ARGB32)
        top = picture.top(index)
        self._painter.drawImage(QRectF(NAMES, top + 3, width, picture.row_height - 6), image)
        if painted.late.any():
            late = painted.late[under] * is_bar
            paper = (late > 0) * np.uint32(theme.shared_colour("paper").rgba())
            lines = np.stack([paper, *[late] * _LATE_LINE])
            image = QImage(lines.data, width, len(lines), QImage.Format.Format_ARGB32)
            self._painter.drawImage(
                QPointF(NAMES, top + picture.row_height - len(lines) - 1), image
            )

    @cached_property
    def _columns(self) -> tuple[np.ndarray, np.ndarray]:
        """The time in the middle of each column of pixels, and in that of the next."""
        width = max(int(self._picture.width - NAMES), 1)
        times = self._picture.time_at(NAMES + 0.5 + np.arange(width + 1))
        return times[:-1], times[1:]

    def _shape(self, area: QRectF, bar: Bar, colour: QColor) -> None:
        painter = self._painter
        activity = bar.activity
        if area.width() > 3:
            area.setWidth(area.width() - 1)
        if activity.kind in _HATCHED:
            painter.fillRect(area, theme.shared_colour("paper"))
            painter.fillRect(area, _faded(colour.rgba()))
            painter.fillRect(area, QBrush(colour, Qt.BrushStyle.BDiagPattern))
            return
        if bar.lanes > 1:
            painter.fillRect(area, theme.shared_colour("paper"))
        painter.fillRect(area, colour)
        if activity.batch and bar.lanes > 1 and bar.lane == bar.lanes - 1 and area.width() > 3:
            frame = QColor(theme.shared_colour("text"))
            frame.setAlpha(min(colour.alpha(), 190))
            painter.setPen(frame)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(area.adjusted(0, area.height() + 6 - self._picture.row_height, -1, 0))
        if area.width() > 3 and self._is_pinned(activity):
            pin_mark(painter, area.topLeft() + QPointF(3, 0))


def pin_mark(painter: QPainter, centre: QPointF) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.colour("paper"), 1))
    painter.setBrush(theme.colour("text"))
    painter.drawEllipse(centre, 3.5, 3.5)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


@lru_cache(maxsize=256)
def _faded(code: int) -> QColor:
    colour = QColor.fromRgba(code)
    colour.setAlpha(_FADED)
    return colour


@lru_cache(maxsize=256)
def _ink(code: int, _dark: bool) -> QColor:
    colour = QColor.fromRgba(code)
    return ink_on(colour) if colour.alpha() > _FADED else theme.colour("muted")


def _widest_open(left: float, width: float, closed: Spans) -> tuple[float, float]:
    """The left edge and the width of a bar's widest part that closed time does not cover."""
    right = left + width
    parts = []
    for since, until in closed[max(bisect_left(closed, (left,)) - 1, 0) :]:
        if since >= right:
            break
        if until > left and until - since > _WIDEST_GAP_UNDER_A_LABEL:
            parts.append((since - left, left))
            left = until
    width, left = max([(right - left, left), *parts])
    return left, width


def _captions(row: GanttRow, activity: Activity) -> tuple[str, int, str]:
    """What a bar is called, its lot, and what to add if there is room."""
    if row.kind == "order":
        name = activity.step if activity.kind == "step" else activity.resource
        return name, activity.lot, activity.to_site or activity.resource
    step = f"step {activity.step}" if activity.step.isdecimal() else activity.step
    return activity.order, activity.lot, f"to {activity.to_site}" if activity.to_site else step


@lru_cache(maxsize=50_000)
def _fitting(captions: tuple[str, int, str], width: int, size: int) -> QStaticText | None:
    """The fullest caption that fits, down to the number at the end of a name."""
    name, lot, detail = captions
    number = _NUMBER_AT_END.search(name)
    label = lot_label(name, lot)
    shortest = number[0] if number else name
    shorter = [f"{name}/{lot}", f"{shortest}/{lot}", f"/{lot}"] if lot else [shortest]
    for text in (f"{label} · {detail}" if detail else label, label, *shorter):
        if _measured(text, size)[0] <= width:
            return _measured(text, size)[1]
    if number or width < 30:
        return None
    return _measured(_metrics(size).elidedText(name, Qt.TextElideMode.ElideRight, width), size)[1]


@lru_cache(maxsize=20_000)
def _measured(text: str, size: int) -> tuple[int, QStaticText]:
    static = QStaticText(text.replace("\n", " "))
    static.setTextFormat(Qt.TextFormat.PlainText)
    return _metrics(size).horizontalAdvance(static.text()), static


@lru_cache
def _metrics(size: int) -> QFontMetrics:
    font = QFont()
    font.setPixelSize(size)
    return QFontMetrics(font)
