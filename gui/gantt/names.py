"""The names down the side of a chart, and the handles that fold its rows.

A work centre's name stands beside those of its machines or, if they are long, in a row above.
"""

from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPainterPath, QPolygonF, QStaticText

from gui.gantt.folding import FoldedRow, centre_members, has_centre_headings
from gui.gantt.measures import HEADER, INDENT, NAMES
from gui.gantt.projection import Projection
from gui.gantt.rows import Fold, GanttRow, Visible
from gui.plotting import LEFT, RIGHT
from gui.toolkit import theme
from instances import Plant
from instances.model import format_number

_SIZE = 12  # pixels, as are the rest
_HANDLE = 3.5  # half its size
_MARGIN = 4
_GAP = 12  # between a work centre's name and its machines'


def fold_at(picture: Projection, x: float, index: int) -> Fold | None:
    """What a click beside a row folds or unfolds."""
    if not (0 <= index < len(picture.rows) and x < NAMES):
        return None
    row = picture.rows[index]
    if row.kind in ("site", "folded"):
        return row.folds[-1] if row.folds else None
    return row.centre if x < _machine_indent(picture.chart.plant) - _MARGIN else None


def paint_names(painter: QPainter, picture: Projection, visible: Visible) -> None:
    painter.save()
    painter.fillRect(QRectF(0, 0, NAMES, picture.height), theme.colour("paper"))
    indent = _machine_indent(picture.chart.plant)
    for index, row in visible:
        top = picture.top(index)
        if row.is_section or row.name in picture.eligible:
            colour = theme.colour("window" if row.is_section else "chosen")
            painter.fillRect(QRectF(0, top, NAMES, picture.row_height), colour)
        if row.part and index != visible[0][0]:
            continue
        if row.is_section:
            left = 18 if picture.has_handles and row.folds else 8
        else:
            left = indent if row.centre and row.kind == "machine" else INDENT
        right = int(picture.width if row.kind == "site" else NAMES) - _MARGIN
        right -= _figure(painter, picture, row, top)
        is_muted = row.is_section or row.kind == "site"
        is_late = row.kind == "order" and row.name in picture.chart.late
        painter.setPen(theme.shared_colour("muted" if is_muted else "bad" if is_late else "text"))
        _write(painter, picture, row.title, index, (left, right), row.is_section)
    _centres(painter, picture, visible, indent)
    _brackets(painter, picture, visible, indent)
    if picture.has_handles:
        _handles(painter, picture, visible)
    painter.restore()


@lru_cache(maxsize=2)
def _machine_indent(plant: Plant) -> int:
    """Where the names of a work centre's machines begin."""
    if has_centre_headings(plant):
        return INDENT + _GAP
    width = QFontMetrics(_font(False)).horizontalAdvance
    centres = (width(machine.group) for machine in centre_members(plant))
    return INDENT + max(centres, default=0) + 1 + _GAP


@lru_cache
def _font(is_bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(_SIZE)
    font.setBold(is_bold)
    return font


@lru_cache(maxsize=1000)
def _elided(name: str, is_bold: bool, room: int) -> QStaticText:
    shortened = QFontMetrics(_font(is_bold)).elidedText(name, Qt.TextElideMode.ElideMiddle, room)
    text = QStaticText(shortened.replace("\n", " "))
    text.setTextFormat(Qt.TextFormat.PlainText)
    return text


def _write(
    painter: QPainter,
    picture: Projection,
    name: str,
    index: int,
    edges: tuple[int, int],
    is_bold: bool = False,
) -> None:
    left, right = edges
    top = picture.top(index)
    text = _elided(name, is_bold, right - left)
    painter.setFont(_font(is_bold))
    if picture.exact:  # stays text in a PDF or SVG file
        painter.drawText(QRectF(left, top, NAMES + right, picture.row_height), LEFT, text.text())
    else:
        above = (picture.row_height - painter.fontMetrics().height()) / 2
        painter.drawStaticText(QPointF(left, top + above), text)


def _figure(painter: QPainter, picture: Projection, row: GanttRow, top: float) -> int:
    """Write a pool's greatest amount or folded machines' load, and give the width taken."""
    if row.kind == "pool":
        text = format_number(picture.chart.usages[row.name].amount.highest)
    elif isinstance(row, FoldedRow) and row.members[0].kind == "machine":
        text = f"{row.load:.0%}"
    else:
        return 0
    painter.setFont(_font(False))
    painter.setPen(theme.colour("muted"))
    painter.drawText(QRectF(0, top, NAMES - 6, picture.row_height), RIGHT, text)
    return painter.fontMetrics().horizontalAdvance(text) + 6


def _named_centres(picture: Projection, visible: Visible) -> Visible:
    """The first row of each work centre. Its name stays in sight while its machines scroll by."""
    if has_centre_headings(picture.chart.plant):
        return []
    whole = [(index, row) for index, row in visible if picture.top(index + 0.5) > HEADER]
    above = [None, *(row.centre for _, row in whole)]
    return [
        (index, row)
        for (index, row), before in zip(whole, above, strict=False)
        if row.centre and row.centre != before
    ]


def _centres(painter: QPainter, picture: Projection, visible: Visible, indent: int) -> None:
    """Each one's name, and a line above and below its machines."""
    painter.setPen(theme.shared_colour("muted"))
    for index, row in _named_centres(picture, visible):
        _write(painter, picture, row.folds[-1][-1], index, (INDENT, indent - _GAP))
    rows = picture.rows
    borders = [
        picture.top(index)
        for index, row in visible
        if index and row.centre != rows[index - 1].centre
        if not (row.is_section or rows[index - 1].is_section)
    ]
    painter.setPen(theme.shared_colour("line"))
    painter.drawLines([QLineF(_MARGIN, y, NAMES - _MARGIN, y) for y in borders])


def _brackets(painter: QPainter, picture: Projection, visible: Visible, indent: int) -> None:
    """A line down the side joins the rows of one thing."""
    for index, row in visible:
        if row.part:
            left = (indent if row.centre else INDENT) - 6
            line = QRectF(left, picture.top(index - 1) + 4, 2, 2 * picture.row_height - 8)
            painter.fillRect(line, theme.colour("setup"))


def _handles(painter: QPainter, picture: Projection, visible: Visible) -> None:
    """A triangle before each heading and work centre."""
    triangles = QPainterPath()
    headings = [(at, row) for at, row in visible if row.kind in ("site", "folded") and row.folds]
    for index, row in headings + _named_centres(picture, visible):
        centre = QPointF(9.5 if len(row.folds[-1]) == 1 else 16.5, picture.top(index + 0.5))
        corners = [(-_HANDLE, -_HANDLE / 2), (_HANDLE, -_HANDLE / 2), (0, _HANDLE)]
        if row.kind == "folded":
            corners = [(down, across) for across, down in corners]
        triangles.addPolygon(QPolygonF([centre + QPointF(*corner) for corner in corners]))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillPath(triangles, theme.colour("muted"))
