"""Each machine's and pool's load over time, the bottleneck first."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter

from gui.gantt import NAMES, Chart, GanttRow, Picture, Utilisation, axis_for, by_order, paint_dates
from gui.plotting import LEFT, RIGHT, ChartWidget, write
from gui.toolkit import theme

_ROW = 20  # pixels
_SHARES = 50  # the width of their column
_PERIODS = 60  # columns in a row


class LoadGraph(ChartWidget):
    """A column's height is the share of that period's open time that is taken."""

    def __init__(self) -> None:
        super().__init__()
        self._chart: Chart | None = None
        self._use: Utilisation | None = None
        self._hides_closed: bool | None = None
        self._loads: dict[str, list[float | None]] = {}

    def hide_closed_time(self, hides: bool | None) -> None:
        """As the chart does."""
        self._hides_closed = hides
        self.show_chart(self._chart)

    def show_chart(self, chart: Chart | None) -> None:
        self._chart = chart
        self._use = Utilisation(chart) if chart else None
        self._loads = {}
        plant = chart.plant if chart else None
        count = len(plant.machines or plant.workers) + len(plant.pools) if plant else 0
        self.setMinimumHeight((count + 2) * _ROW + 6)
        self.update()

    @property
    def headline(self) -> str:
        shares = self._use.shares if self._use else {}
        if not shares:
            return ""
        busiest = max(shares, key=shares.__getitem__)
        if self._chart and busiest in self._chart.usages:
            return (
                f"The bottleneck is {busiest}: on average, {shares[busiest]:.0%} of it is in use."
            )
        return (
            f"The bottleneck is {busiest}: work and changeovers take "
            f"{shares[busiest]:.0%} of its open time."
        )

    def draw(self, painter: QPainter, exposed: QRect) -> None:
        write(painter, QRectF(10, 2, self.width(), _ROW), self.headline, "text", LEFT)
        chart = self._chart
        use = self._use
        if not (chart and use):
            return
        left = NAMES + _SHARES
        width = max(self.width() - left - 12, 50)
        axis = axis_for([chart], self._hides_closed)
        whole = Picture(chart, (), by_order(chart), NAMES + width, since=chart.start, axis=axis)
        whole.zoom = width / whole.length
        painter.translate(_SHARES, _ROW + 4)
        paint_dates(painter, whole, _ROW - 2)
        painter.translate(-_SHARES, -_ROW - 4)
        machines = [
            row
            for row in chart.resource_rows
            if row.clock and not row.part and row.name in use.shares
        ]
        machines.sort(key=lambda row: -use.shares[row.name])
        for index, row in enumerate(machines):
            area = QRectF(left, (index + 2) * _ROW + 4, width, _ROW - 3)
            if area.bottom() >= exposed.top() and area.top() <= exposed.bottom():
                self._paint_row(painter, whole, row, area, "accent" if index else "bad")

    def _paint_row(
        self, painter: QPainter, whole: Picture, row: GanttRow, area: QRectF, colour: str
    ) -> None:
        use = self._use
        assert use is not None
        name = painter.fontMetrics().elidedText(row.name, Qt.TextElideMode.ElideMiddle, NAMES - 12)
        share = f"{use.shares[row.name]:.0%}"
        painter.setPen(theme.colour("text"))
        painter.drawText(QRectF(10, area.top(), NAMES - 10, area.height()), LEFT, name)
        painter.drawText(QRectF(NAMES, area.top(), 42, area.height()), RIGHT, share)
        if row.name not in self._loads:
            edges = whole.time_at(np.linspace(NAMES, whole.width, _PERIODS + 1)).tolist()
            self._loads[row.name] = [use.between(row, *period) for period in pairwise(edges)]
        width = area.width() / _PERIODS
        for number, load in enumerate(self._loads[row.name]):
            cell = QRectF(area.left() + number * width, area.top(), width - 1, area.height())
            painter.fillRect(cell, theme.colour("closed" if load is None else "grid"))
            if load:
                cell.setTop(cell.bottom() - cell.height() * min(load, 1.0))
                painter.fillRect(cell, theme.colour(colour))
