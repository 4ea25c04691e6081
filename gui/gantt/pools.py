"""Painting rows that show a level: a pool's use under its amount, and a folded row's load."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from gui.gantt.axis import TimeAxis
from gui.gantt.chart import Chart
from gui.gantt.folding import FoldedRow
from gui.gantt.measures import NAMES
from gui.gantt.projection import Projection
from gui.gantt.rows import GanttRow
from gui.plotting import Axes, Levels
from gui.toolkit import theme

_Fill = Callable[[QPainter, Axes, np.ndarray, np.ndarray, QColor], None]
_USE_ALPHA = 150
_FADED_ALPHA = 55  # beside the use by lit orders
_NOISE = 1e-6  # pixels, that come from adding floats
_LOAD_COLUMN = 6  # pixels, over which a load is averaged


def paint_pools(
    painter: QPainter,
    picture: Projection,
    visible: Sequence[tuple[int, GanttRow]],
    chart: Chart,
    lit_use: dict[str, Levels],
) -> None:
    """`lit_use` keeps each pool's use by the lit orders from one frame to the next."""
    fill = _fill_shapes if picture.exact else _fill_pixels
    axis = picture.axis
    span = picture.since, picture.until
    for index, row in (entry for entry in visible if entry[1].kind == "pool"):
        usage = chart.usages[row.name]
        highest = max(usage.amount.highest, usage.used.highest)
        axes = Axes(_area(picture, index), (axis.place(span[0]), axis.place(span[1])), (0, highest))
        edges, used, amount = usage.pieces(*span)
        places = axis.place(edges)
        fill(painter, axes, places, used, _use_colour(picture))
        fill(painter, axes, places, used * (used > amount), theme.colour("bad"))
        _paint_line(painter, axes, axis, usage.amount, span)
        if picture.lit:
            if row.name not in lit_use:
                lit = (use[:3] for use in usage.uses if picture.is_lit(use.step))
                lit_use[row.name] = Levels.of_spans(lit)
            edges = lit_use[row.name].edges(*span)
            levels = lit_use[row.name].at_each(edges[:-1])
            fill(painter, axes, axis.place(edges), levels, theme.colour("accent"))


def paint_loads(
    painter: QPainter,
    picture: Projection,
    visible: Sequence[tuple[int, GanttRow]],
    has_ground: bool = True,
) -> None:
    """Of the folded rows. Their columns are tied to the axis, so that panning changes none."""
    width = int(picture.width - NAMES)
    offset = int(picture.axis.place(picture.since) * picture.zoom % _LOAD_COLUMN)
    for index, row in visible:
        if isinstance(row, FoldedRow):
            borders = np.arange(-offset, width + _LOAD_COLUMN, _LOAD_COLUMN) + NAMES
            loads = row.loads(picture.time_at(borders)).repeat(_LOAD_COLUMN)[offset:][:width]
            area = _area(picture, index)
            if has_ground:
                painter.fillRect(area, theme.colour("grid"))
            fill_columns(painter, area, loads, _use_colour(picture))


def _area(picture: Projection, index: int) -> QRectF:
    return QRectF(NAMES, picture.top(index) + 4, picture.width - NAMES, picture.row_height - 7)


def _use_colour(picture: Projection) -> QColor:
    colour = theme.colour("accent")
    colour.setAlpha(_FADED_ALPHA if picture.lit else _USE_ALPHA)
    return colour


def _paint_line(
    painter: QPainter, axes: Axes, axis: TimeAxis, levels: Levels, span: tuple[float, float]
) -> None:
    edges = levels.edges(*span)
    places = axis.place(edges).repeat(2)[1:-1].tolist()
    heights = levels.at_each(edges[:-1]).repeat(2).tolist()
    painter.setPen(QPen(theme.colour("muted"), 1))
    painter.drawPolyline([axes.point(*corner) for corner in zip(places, heights, strict=True)])


def _fill_shapes(
    painter: QPainter, axes: Axes, edges: np.ndarray, levels: np.ndarray, colour: QColor
) -> None:
    """Exactly, for files."""
    for index in np.flatnonzero(levels).tolist():
        corner = axes.point(edges[index], levels[index])
        painter.fillRect(QRectF(corner, axes.point(edges[index + 1], 0)), colour)


def _fill_pixels(
    painter: QPainter, axes: Axes, edges: np.ndarray, levels: np.ndarray, colour: QColor
) -> None:
    """Quickly. Each column of pixels shows the highest level in it, so that no peak is lost."""
    if not levels.any():
        return
    width = max(int(axes.area.width()), 1)
    borders = np.linspace(*axes.across, width, endpoint=False)
    firsts = edges.searchsorted(borders, "right") - 1
    peaks = np.maximum.reduceat(levels, firsts)
    fill_columns(painter, axes.area, peaks / axes.up[1], colour)


def fill_columns(painter: QPainter, area: QRectF, shares: np.ndarray, colour: QColor) -> None:
    """Fill each column of an area's pixels from below, by its share of the height."""
    height = int(area.height())
    is_filled = np.arange(height, 0, -1)[:, None] <= np.ceil(shares * height - _NOISE)
    pixels = is_filled * np.uint32(colour.rgba())
    painter.drawImage(area, QImage(pixels.data, len(shares), height, QImage.Format.Format_ARGB32))
