"""What the colours and marks of a chart mean, in one line."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from gui.gantt.bars import pin_mark
from gui.gantt.margins import break_mark, due_mark
from gui.gantt.projection import Projection
from gui.toolkit import theme

_CHIP = 14
_GAP = 12


class Legend(QWidget):
    """It shows only what the plant has, and of that as much as fits."""

    def __init__(self) -> None:
        super().__init__()
        self.colours: Mapping[str, QColor] = {}
        self.marks: list[str] = []

    def explain(self, picture: Projection | None, colours: Mapping[str, QColor]) -> None:
        self.colours = colours
        self.marks = []
        if picture:
            plant = picture.chart.plant
            machines = plant.machines.values()
            present = {
                "Late": picture.chart.late and "Late" not in colours,
                "Changeover": plant.setups or any(machine.batch_setup for machine in machines),
                "Closed": plant.calendars,
                "Time cut": picture.axis,
                "Downtime": plant.downtime,
                "Maintenance": any(machine.maintenance_every for machine in machines),
                "Empty drive": plant.vehicles,
                "Pinned": plant.trip_pins
                or (plant.tables["pins"].rows and any(task.pin for task in plant.tasks)),
                "Due": any(order.due is not None for order in plant.orders.values()),
            }
            self.marks = [name for name, there in present.items() if there]
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        painter = QPainter(self)
        entries: list[tuple[str, QColor | None]] = [*self.colours.items()]
        entries += [(name, None) for name in self.marks]
        widths = [painter.fontMetrics().horizontalAdvance(name) + _CHIP + 4 for name, _ in entries]
        while widths and sum(widths) + _GAP * len(widths) > self.width():
            widths.pop()
        x = self.width() - sum(widths) - _GAP * len(widths) + _GAP // 2
        for (name, colour), width in zip(entries, widths, strict=False):
            chip = QRectF(x, (self.height() - _CHIP) / 2, _CHIP, _CHIP)
            if colour is None:
                _draw_mark(painter, name, chip)
            else:
                painter.fillRect(chip, colour)
            painter.setPen(theme.colour("muted"))
            area = QRectF(chip.right() + 4, 0, width, self.height())
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, name)
            x += width + _GAP


def _draw_mark(painter: QPainter, name: str, chip: QRectF) -> None:
    thin = chip.adjusted(0, 3, 0, -3)
    if name in ("Due", "Time cut"):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if name == "Due":
            due_mark(painter, chip.center(), late=False)
        else:
            break_mark(painter, chip.center())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    elif name == "Late":
        painter.fillRect(chip.adjusted(0, 0, 0, -4), theme.colour("closed"))
        painter.fillRect(chip.adjusted(0, _CHIP - 3, 0, 0), theme.colour("bad"))
    elif name == "Pinned":
        pin_mark(painter, chip.center() + QPointF(2, 0))
    elif name == "Changeover":
        painter.fillRect(thin, theme.colour("setup"))
    else:
        area = thin if name == "Empty drive" else chip
        painter.fillRect(area, theme.colour("note" if name == "Maintenance" else "closed"))
        lines = {"Downtime": "muted", "Maintenance": "warning", "Empty drive": "setup"}.get(name)
        style = Qt.BrushStyle.FDiagPattern if name == "Downtime" else Qt.BrushStyle.BDiagPattern
        if lines:
            painter.fillRect(area, QBrush(theme.colour(lines), style))
