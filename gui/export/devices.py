"""Painting into a PNG, SVG or PDF file."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from gui.plotting import Drawing
from gui.toolkit import theme
from instances.tables import file_error
from instances.writing import write_atomically

_MOST_PIXELS = 120_000_000
_SHARP_PIXELS = 8_000_000
_TALLEST_IMAGE = 32_000


def write_drawing(drawing: Drawing, least_width: int, path: Path) -> None:
    """Write it in the light theme, in the format that the name ends in."""
    width = max(drawing.least_width, least_width)
    height = drawing.least_height
    with picture_file(path) as buffer:
        draw_page(
            lambda painter: drawing.paint(painter, width, height),
            QSize(width, height),
            path,
            buffer,
        )


@contextmanager
def picture_file(path: Path) -> Iterator[QBuffer]:
    if QGuiApplication.instance() is None:
        # Fonts need an application, though not a display.
        platform = [] if os.name == "nt" else ["-platform", "offscreen"]
        QGuiApplication(["shopwright", *platform])
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    yield buffer
    write_atomically(path, bytes(buffer.data().data()))


@contextmanager
def light_theme() -> Iterator[None]:
    """Paper is white. No event may be handled meanwhile, or the window would be painted so too."""
    dark = theme.dark
    theme.dark = False
    try:
        yield
    finally:
        theme.dark = dark


def draw_page(
    paint: Callable[[QPainter], object], size: QSize, path: Path, buffer: QBuffer
) -> None:
    device: QImage | QSvgGenerator | QPdfWriter
    if path.suffix.lower() == ".svg":
        device = QSvgGenerator()
        device.setOutputDevice(buffer)
        device.setSize(size)
        device.setViewBox(QRect(0, 0, size.width(), size.height()))
    elif path.suffix.lower() == ".pdf":
        device = QPdfWriter(buffer)
        device.setResolution(72)
        exact = QPageSize.SizeMatchPolicy.ExactMatch
        device.setPageSize(QPageSize(QSizeF(size), QPageSize.Unit.Point, "", exact))
        device.setPageMargins(QMarginsF())
    else:
        pixels = size.width() * size.height()
        if pixels > _MOST_PIXELS or size.height() > _TALLEST_IMAGE:
            raise file_error(
                path, "The chart is too large for a picture. Write a .pdf or .svg file."
            )
        sharpness = 2 if pixels < _SHARP_PIXELS else 1
        device = QImage(size * sharpness, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(sharpness)
    with light_theme(), QPainter(device) as painter:
        set_font(painter, 13)
        painter.fillRect(0, 0, size.width(), size.height(), theme.colour("paper"))
        paint(painter)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]


def set_font(painter: QPainter, pixels: int) -> None:
    font = painter.font()
    font.setPixelSize(pixels)
    painter.setFont(font)
