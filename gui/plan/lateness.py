"""Why an order is late: the sum, its parts, and then the chain of waits."""

from itertools import islice
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QSplitter,
)

from gui.gantt import Chart
from gui.toolkit import Listing, icon, label, split, stacked, theme
from instances import Activity, InputError
from instances.model import format_duration

if TYPE_CHECKING:
    from simulation.explaining import Explainer, TimeSplit

_MOST_REASONS = 200
_MOST_ORDERS = 300
_INVITATION = "Choose an order on the left, or click a bar, to see where its time goes."


class LatenessPanel(QSplitter):
    """Its explanations are worked out only when an order is chosen."""

    pointed_at = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._chart: Chart | None = None
        self._explainer: Explainer | None = None
        self._names: list[str] | None = None
        self._causes: list[Activity | None] = []
        self.orders = QListWidget()
        self.headline = label(role="heading", wrap=True)
        self.headline.setContentsMargins(8, 4, 8, 4)
        self.parts = Listing("Cause", "Time", "Share")
        self.parts.setHeaderHidden(True)
        self.parts.setStyleSheet("QTreeView::item { padding: 1px 4px; }")
        self.parts.header().setStretchLastSection(False)
        for column in (1, 2):
            self.parts.header().setSectionResizeMode(
                column, QHeaderView.ResizeMode.ResizeToContents
            )
        self.reasons = QListWidget()
        self.reasons.setWordWrap(True)
        for frame in (self.orders, self.reasons):
            frame.setFrameShape(QFrame.Shape.NoFrame)
            frame.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        details = split(Qt.Orientation.Horizontal, (self.parts, 400), (self.reasons, 650))
        answer = stacked(self.headline, details)
        details.setSizePolicy(self.reasons.sizePolicy())
        self.addWidget(self.orders)
        self.addWidget(answer)
        self.setStretchFactor(1, 1)
        self.setSizes([230, 1050])
        self.setHandleWidth(1)
        self.setChildrenCollapsible(False)
        self.orders.itemSelectionChanged.connect(self._choose_order)
        self.reasons.currentRowChanged.connect(self._choose_reason)
        self._say("")

    def show_chart(self, chart: Chart | None) -> None:
        self._chart = chart
        self._explainer = None
        self._names = None
        self._say(_INVITATION if chart else "")
        if self.isVisible():
            self._list_orders()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._list_orders()

    def _list_orders(self) -> None:
        """The latest first."""
        if self._names is not None:
            return
        chart = self._chart
        self._names = []
        self.orders.clear()
        if chart is None:
            return
        done = chart.evaluation.completions
        plant = chart.plant
        dues = {name: plant.orders[name].due for name in done}
        margins = {name: done[name] - due for name, due in dues.items() if due is not None}
        names = sorted(done, key=lambda name: (name in margins, margins.get(name, done[name])))
        self._names = names[::-1][:_MOST_ORDERS]
        for name in self._names:
            symbol = icon("circle-small")
            state = f"done {plant.scale.describe(done[name])}"
            if name in chart.late:
                symbol = icon("clock-alert-outline", theme.colour("bad"))
                state = f"{format_duration(plant.scale, margins[name])} late"
            elif name in margins:
                symbol = icon("check", theme.colour("good"))
                state = "on time"
            QListWidgetItem(symbol, f"{name}  ·  {state}", self.orders)

    def explainer(self) -> "Explainer | None":
        """None if the plan no longer fits the plant."""
        from simulation.explaining import Explainer

        if self._explainer is None and self._chart:
            try:
                self._explainer = Explainer(self._chart.plant, self._chart.schedule)
            except InputError:
                return None
        return self._explainer

    def explain(self, order: str) -> None:
        self._list_orders()
        names = self._names or []
        self.orders.blockSignals(True)
        self.orders.setCurrentRow(names.index(order) if order in names else -1)
        self.orders.blockSignals(False)
        if (explainer := self.explainer()) is None or self._chart is None:
            self._say("The plan no longer fits the plant. Solve again.")
            return
        self._say(explainer.verdict(order))
        self._show_sum(self._chart, order, explainer.time_split(order))
        for reason in islice(explainer.chain(order), _MOST_REASONS):
            self.reasons.addItem(reason.text)
            self._causes.append(reason.rows[0])

    def _show_sum(self, chart: Chart, order: str, time: "TimeSplit") -> None:
        from simulation.explaining import in_hours

        scale = chart.plant.scale
        due = chart.plant.orders[order].due
        state = f"{order}:" if due is None else f"{order} is on time."
        if due is not None and order in chart.late:
            state = f"{order} is {format_duration(scale, scale.time(time.until) - due)} late."
        self.headline.setText(f"{state} {time.headline(scale)}")
        whole = time.until - time.since
        rows = [(part.words[0].upper() + part.words[1:], part.ticks) for part in time.parts]
        items = self.parts.fill(
            (words, in_hours(scale, ticks), f"{ticks / whole:.0%}" if whole else "")
            for words, ticks in [*rows, ("In all", whole)]
        )
        for item in items:
            for column in (1, 2):
                item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight)
        self.headline.show()
        self.parts.show()

    def _say(self, text: str) -> None:
        self.headline.hide()
        self.parts.hide()
        self.reasons.clear()
        self.reasons.addItem(text)
        self._causes = [None]

    def _choose_order(self) -> None:
        if self._chart and self._names and (chosen := self.orders.selectedIndexes()):
            order = self._names[chosen[0].row()]
            self.explain(order)
            steps = (step for step in self._chart.schedule.steps if step.order == order)
            self.pointed_at.emit(self._chart.counterpart(max(steps, key=lambda step: step.end)))

    def _choose_reason(self, row: int) -> None:
        if 0 <= row < len(self._causes) and (cause := self._causes[row]):
            self.pointed_at.emit(cause)
