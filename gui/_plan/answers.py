"""The panel under the chart: why an order is late, the machines' load, and the search."""

from itertools import islice
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QScrollArea, QTabWidget

from gui._app.page import split
from gui._app.theme import theme
from gui._gantt.chart import Chart
from gui._plan.graphs import LoadGraph, StepGraph
from instances import Activity, InputError

if TYPE_CHECKING:
    from simulation._explain import Explainer

_MOST_REASONS, _MOST_ORDERS = 200, 500


class Answers(QTabWidget):
    pointed_at = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._chart: Chart | None = None
        self._explainer: Explainer | None = None
        self._names: list[str] = []
        self._causes: list[Activity | None] = []
        self.orders, self.reasons, self.load = QListWidget(), QListWidget(), LoadGraph()
        self.search = StepGraph("The objective during the last search")
        self.reasons.setWordWrap(True)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(self.load)
        for frame in (self.orders, self.reasons, scroller):
            frame.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setDocumentMode(True)
        self.addTab(
            split(Qt.Orientation.Horizontal, (self.orders, 290), (self.reasons, 900)),
            "Why is this late?",
        )
        self.addTab(scroller, "Load")
        self.addTab(self.search, "Search")
        self.orders.itemClicked.connect(
            lambda item: self._choose_order(self._names[self.orders.row(item)])
        )
        self.reasons.itemClicked.connect(self._choose_reason)

    def show_chart(self, chart: Chart | None) -> None:
        if chart is self._chart:
            return
        self._chart, self._explainer, self._names = chart, None, []
        self.load.show_chart(chart)
        self.orders.clear()
        self._say(
            "Choose an order here, or a bar in the chart, to see what it waits for."
            if chart
            else ""
        )
        if chart is None:
            return
        done, scale = chart.evaluation.completions, chart.plant.scale
        lateness = {
            name: done[name] - due
            for name in done
            if (due := chart.plant.orders[name].due) is not None
        }
        self._names = sorted(lateness or done, key=lambda name: -(lateness or done)[name])[
            :_MOST_ORDERS
        ]
        for name in self._names:
            late = scale.rounded(lateness.get(name, 0))
            state = (
                f"{scale.describe_length(late)} late"
                if late > 0
                else "on time"
                if lateness
                else f"done {scale.describe(done[name])}"
            )
            item = QListWidgetItem(f"{name}  ·  {state}", self.orders)
            if late > 0:
                item.setForeground(theme.colour("bad"))

    def explainer(self) -> "Explainer | None":
        """None if the plan no longer fits the plant."""
        from simulation._explain import Explainer

        if self._explainer is None and self._chart:
            try:
                self._explainer = Explainer(self._chart.plant, self._chart.schedule)
            except InputError:
                return None
        return self._explainer

    def explain(self, order: str) -> None:
        explainer = self.explainer()
        self._say(
            explainer.verdict(order)
            if explainer
            else "The plan no longer fits the plant. Solve again."
        )
        for reason in islice(explainer.chain(order), _MOST_REASONS) if explainer else ():
            self.reasons.addItem(reason.text)
            self._causes.append(reason.rows[0])

    def _say(self, text: str) -> None:
        self.reasons.clear()
        self.reasons.addItem(text)
        self._causes = [None]

    def _choose_order(self, order: str) -> None:
        self.explain(order)
        if self._chart:
            own = [row for row in self._chart.schedule.steps if row.order == order]
            self.pointed_at.emit(max(own, key=lambda row: row.end))

    def _choose_reason(self, item: QListWidgetItem) -> None:
        if cause := self._causes[self.reasons.row(item)]:
            self.pointed_at.emit(cause)
