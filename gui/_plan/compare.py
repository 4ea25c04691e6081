"""Two scenarios, one above the other, on one time axis."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QVBoxLayout, QWidget

from gui._document.document import Document
from gui._gantt.chart import Chart
from gui._gantt.view import GanttView
from gui._plan.figures import Figures
from instances import Activity, Plant


class Comparison(QDialog):
    def __init__(self, parent: QWidget, document: Document, plant: Plant) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare scenarios")
        self.resize(parent.window().size() * 0.95)
        self._plant, self._scenarios, self._fingerprint = (
            plant,
            document.state.scenarios,
            document.fingerprint,
        )
        self.choices, self.figures = [QComboBox(), QComboBox()], [Figures(), Figures()]
        self.views = [GanttView(), GanttView()]
        layout = QVBoxLayout(self)
        others = [name for name in self._scenarios if name != document.state.current]
        for side, first in enumerate(
            (others[0] if others else document.state.current, document.state.current)
        ):
            choice, view, head = self.choices[side], self.views[side], QHBoxLayout()
            choice.addItems(list(self._scenarios))
            choice.setCurrentText(first)
            choice.setMinimumWidth(140)
            choice.activated.connect(self._show)
            view.shifted.connect(partial(self._follow, side))
            view.selected.connect(partial(self._light, 1 - side))
            head.addWidget(choice)
            head.addWidget(self.figures[side], 1)
            layout.addLayout(head)
            layout.addWidget(view, 1)
        self._show()

    def _show(self) -> None:
        scenarios = [self._scenarios[choice.currentText()] for choice in self.choices]
        charts = [Chart(self._plant, scenario.schedule) for scenario in scenarios]
        for side, (scenario, chart) in enumerate(zip(scenarios, charts, strict=True)):
            bound = scenario.bound if scenario.fingerprint == self._fingerprint else None
            self.figures[side].show_figures(chart, bound, charts[0])
        start, end = min(chart.start for chart in charts), max(chart.end for chart in charts)
        for view, chart in zip(self.views, charts, strict=True):
            chart.start, chart.end = start, end
            view.show_chart(chart)

    def _follow(self, leader: int) -> None:
        picture, other = self.views[leader].picture, self.views[1 - leader]
        if picture:
            other.blockSignals(True)
            other.set_window(picture.since, picture.zoom)
            other.blockSignals(False)

    def _light(self, side: int, activity: Activity | None) -> None:
        self.views[side].light([activity.order] if activity else [])
