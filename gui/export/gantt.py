"""The Gantt chart as a file: PNG, SVG, or a PDF of as many pages as it takes."""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, Qt
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from gui.export.devices import draw_page, light_theme, picture_file, set_font
from gui.gantt import HEADER, NAMES, ROW, Chart, Outline, Picture, ShownRows, axis_for, by_order
from gui.toolkit import progress_shown, theme
from instances import Plant, Schedule
from instances.tables import SECONDS_PER_UNIT, file_error

_NARROWEST = 1500
_WIDEST = 6000
_TITLE = 32
_MARGIN = 12
_SHORTEST_ROW = 20  # a label still fits
_PIXELS_A_BAR = 44
_TIGHTEST_PAGE = 1.25  # times the time wanted on a page, if that saves one
_MOST_PAGES_ACROSS = 40


def write_gantt(
    plant: Plant,
    schedule: Schedule,
    path: Path,
    hides_closed: bool | None = None,
    shown: ShownRows | None = None,
) -> None:
    """With `hides_closed` None, closed time is cut from the axis if that gains much."""
    chart = Chart(plant, schedule)
    shown = shown or ShownRows(Outline())
    rows = shown.of(chart)
    notes = shown.left_out
    if notes and not rows:
        raise file_error(path, "No row of the chart passes its filter. Clear that first.")
    # The busiest row sets the width, so that a bar of mean length has room for its name.
    wanted = NAMES + _PIXELS_A_BAR * max((len(row.bars) for row in rows), default=0)
    with picture_file(path) as buffer:
        axis = axis_for([chart], hides_closed)
        whole = Picture(chart, rows, by_order(chart), exact=True, axis=axis)
        if path.suffix.lower() == ".pdf":
            _wall_chart(whole, wanted, notes, buffer)
            return
        width = min(max(wanted, _NARROWEST), _WIDEST)
        page = _page(whole, slice(None), width, chart.start, whole.length)
        size = QSize(width, _TITLE + int(page.height))
        draw_page(lambda painter: _paint(painter, page, notes, ""), size, path, buffer)


def _wall_chart(whole: Picture, wanted_width: int, notes: list[str], buffer: QBuffer) -> None:
    """A3 pages, each with its own names and dates, to hang side by side."""
    pdf = QPdfWriter(buffer)
    chart = whole.chart
    pdf.setTitle(chart.plant.name)
    pdf.setResolution(96)
    paper = QPageSize(QPageSize.PageSizeId.A3)
    margins = QMarginsF(24, 24, 24, 24)
    pdf.setPageLayout(QPageLayout(paper, QPageLayout.Orientation.Landscape, margins))
    room = pdf.height() - _TITLE - HEADER
    count = max(len(whole.rows), 1)
    # Rows shrink if that saves a page, and then grow to fill those that they need.
    pages_down = math.ceil(count / (room // _SHORTEST_ROW))
    whole.row_height = min(room // math.ceil(count / pages_down), 3 * ROW)
    rows_a_page = room // whole.row_height
    starts, span = _page_starts(
        whole, min(math.ceil(wanted_width / pdf.width()), _MOST_PAGES_ACROSS)
    )
    firsts = range(0, max(len(whole.rows), 1), rows_a_page)
    pages = [(first, start) for first in firsts for start in starts]
    with QPainter(pdf) as painter, progress_shown("Drawing the chart…") as advance:
        for number, (first, start) in enumerate(pages, 1):
            if number > 1:
                pdf.newPage()
            rows = slice(first, first + rows_a_page)
            page = _page(whole, rows, pdf.width(), start, span)
            with light_theme():
                _paint(painter, page, notes, f"page {number} of {len(pages)}")
            advance(number / len(pages))


def _page_starts(whole: Picture, pages: int) -> tuple[list[float], float]:
    """When each page begins, and the length of axis on each.

    Pages of a day or more break at midnight or, where that is cut, as the cut ends.
    """
    chart = whole.chart
    axis = whole.axis
    scale = chart.plant.scale
    span = whole.length / pages
    first = scale.date(chart.start)
    day = SECONDS_PER_UNIT["day"] / SECONDS_PER_UNIT[scale.unit]
    if first is None or pages == 1 or span < (axis.usual_length(day) if axis else day):
        return [axis.time(axis.place(chart.start) + page * span) for page in range(pages)], span
    midnight = scale.time_of(first.replace(hour=0, minute=0, second=0))
    days = range(math.ceil((chart.end - midnight) / day) + 1)
    mornings = sorted({axis.reopening(max(midnight + count * day, 0)) for count in days})
    breaks = mornings[:1]
    for morning, following in pairwise(mornings[1:]):
        if morning < chart.end and axis.length(breaks[-1], following) > span * _TIGHTEST_PAGE:
            breaks.append(morning)
    lengths = (axis.length(*page) for page in pairwise([*breaks, mornings[-1]]))
    return breaks, max(lengths)


def _page(whole: Picture, part: slice, width: int, since: float, span: float) -> Picture:
    rows = whole.rows[part]
    height = HEADER + len(rows) * whole.row_height
    zoom = (width - NAMES - _MARGIN) / span
    return replace(whole, rows=rows, width=width, height=height, since=since, zoom=zoom)


def _paint(painter: QPainter, page: Picture, notes: list[str], folio: str) -> None:
    plant = page.chart.plant
    since, until = (
        plant.scale.describe(plant.scale.rounded(time))
        for time in (page.since, page.time_at(page.width - _MARGIN))
    )
    unit = "" if plant.scale.start else f" {plant.scale.unit}s"
    cut = ["closed time is cut at //"] if len(page.seams) else []
    title = "  ·  ".join([plant.name, f"{since} to {until}{unit}", *notes, *cut])
    line = QRectF(8, 0, page.width - 16, _TITLE)
    middle = Qt.AlignmentFlag.AlignVCenter
    painter.save()
    set_font(painter, 15)
    painter.setPen(theme.colour("text"))
    painter.drawText(line, middle, title)
    painter.drawText(line, middle | Qt.AlignmentFlag.AlignRight, folio)
    set_font(painter, 12)
    painter.translate(0, _TITLE)
    painter.setClipRect(QRectF(0, 0, page.width, page.height))
    page.paint(painter)
    painter.restore()
