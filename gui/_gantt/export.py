"""The Gantt chart as a file: PNG, SVG, or a PDF of as many pages as it takes."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRect, QSize
from PySide6.QtGui import QGuiApplication, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from gui._app.theme import theme
from gui._gantt.chart import Chart
from gui._gantt.colouring import by_order
from gui._gantt.measures import HEADER, NAMES, ROW
from gui._gantt.painting import Picture
from instances import InputError, Plant, Schedule
from instances._files.atomic import write_atomically

_WIDTH, _TITLE = 1800, 24
_BARS_A_PAGE_ROW, _MOST_PAGES_ACROSS = 40, 30


def save_gantt(plant: Plant, schedule: Schedule, path: Path) -> None:
    writer = {".png": _png, ".svg": _svg, ".pdf": _pdf}.get(path.suffix.lower())
    if writer is None:
        raise InputError(f"{path}: Give a name that ends in .png, .svg or .pdf.")
    if QGuiApplication.instance() is None:
        # Fonts need an application, though not a display.
        QGuiApplication(["shopwright", *["-platform", "offscreen"] * (os.name != "nt")])
    chart, buffer = Chart(plant, schedule), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    with _light_theme():
        rows = chart.resource_rows
        zoom = (_WIDTH - NAMES - 10) / (chart.end - chart.start)
        writer(
            Picture(
                chart,
                rows,
                by_order(chart),
                _WIDTH,
                HEADER + len(rows) * ROW,
                chart.start,
                zoom,
                exact=True,
            ),
            buffer,
        )
    write_atomically(path, bytes(buffer.data().data()))


@contextmanager
def _light_theme() -> Iterator[None]:
    dark, theme.dark = theme.dark, False
    try:
        yield
    finally:
        theme.dark = dark


def _png(picture: Picture, buffer: QBuffer) -> None:
    sharpness = 2 if picture.height < 4000 else 1
    image = QImage(QSize(_WIDTH, int(picture.height)) * sharpness, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(sharpness)
    with QPainter(image) as painter:
        picture.paint(painter)
    image.save(buffer, "PNG")  # type: ignore[call-overload]


def _svg(picture: Picture, buffer: QBuffer) -> None:
    drawing = QSvgGenerator()
    drawing.setOutputDevice(buffer)
    drawing.setViewBox(QRect(0, 0, _WIDTH, int(picture.height)))
    with QPainter(drawing) as painter:
        picture.paint(painter)


def _pdf(whole: Picture, buffer: QBuffer) -> None:
    pdf, chart = QPdfWriter(buffer), whole.chart
    pdf.setResolution(96)
    pdf.setPageLayout(
        QPageLayout(
            QPageSize(QPageSize.PageSizeId.A3),
            QPageLayout.Orientation.Landscape,
            QMarginsF(24, 24, 24, 24),
        )
    )
    rows_a_page = (pdf.height() - _TITLE - HEADER) // ROW
    across = min(
        math.ceil(max(len(row.bars) for row in whole.rows) / _BARS_A_PAGE_ROW) or 1,
        _MOST_PAGES_ACROSS,
    )
    span = (chart.end - chart.start) / across
    pages = [
        (first, part) for first in range(0, len(whole.rows), rows_a_page) for part in range(across)
    ]
    with QPainter(pdf) as painter:
        for number, (first, part) in enumerate(pages):
            if number:
                pdf.newPage()
            rows, since = whole.rows[first : first + rows_a_page], chart.start + part * span
            page = replace(
                whole,
                rows=rows,
                width=pdf.width(),
                height=HEADER + len(rows) * ROW,
                since=since,
                zoom=(pdf.width() - NAMES) / span,
            )
            painter.drawText(
                QPointF(0, 14),
                f"{chart.plant.name}, from {chart.plant.scale.describe(since)}  ·  page {number + 1} of {len(pages)}",
            )
            painter.save()
            painter.translate(0, _TITLE)
            page.paint(painter)
            painter.restore()
