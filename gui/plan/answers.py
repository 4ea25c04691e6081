"""The panel under the chart: why an order is late, the load, the search, and the lists."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QSplitter, QTabWidget

from gui.gantt import Chart
from gui.lists import DispatchPanel, ListPanel, OrdersPanel
from gui.plan.lateness import LatenessPanel
from gui.plan.load import LoadGraph
from gui.plan.search import SearchGraph
from gui.toolkit import stacked
from instances import Activity

if TYPE_CHECKING:
    from simulation.explaining import Explainer

_TAB_HEIGHT = 32
_LIST_SHARE = 0.5  # of the height that the chart and this panel have, taken while a list is shown


class AnswersPanel(QTabWidget):
    """Only the tab on display does any work."""

    pointed_at = Signal(object)
    told = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._chart: Chart | None = None
        self._usual_sizes: list[int] = []  # of the splitter, before a list took more room
        self.why = LatenessPanel()
        self.orders = self.why.orders
        self.reasons = self.why.reasons
        self.load = LoadGraph()
        self.search = SearchGraph()
        self.orders_list = OrdersPanel()
        self.dispatch_list = DispatchPanel()
        self._lists: tuple[ListPanel, ...] = self.orders_list, self.dispatch_list
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(self.load)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setDocumentMode(True)
        self.addTab(self.why, "Why is this late?")
        self.addTab(scroller, "Load")
        self.addTab(self.search, "Search")
        self.why.pointed_at.connect(self.pointed_at)
        for panel in self._lists:
            self.addTab(panel, panel.accessibleName())
            panel.pointed_at.connect(self.pointed_at)
            panel.opened.connect(self._open)
            panel.told.connect(self.told)
        self.setCornerWidget(stacked(*(panel.tools for panel in self._lists)))
        # A corner is cut to the tabs' height.
        self.tabBar().setStyleSheet(f"QTabBar::tab {{ height: {_TAB_HEIGHT}px; padding: 0 14px; }}")
        self.currentChanged.connect(self._show_tab)
        self._show_tab()

    def show_chart(self, chart: Chart | None) -> None:
        if chart is not self._chart:
            self._chart = chart
            self.why.show_chart(chart)
            self.load.show_chart(chart)
            self.orders_list.forget_odds()
            for panel in self._lists:
                panel.show_chart(chart)

    def show_risk(self, on_time: Mapping[str, float]) -> None:
        self.orders_list.show_odds(on_time)

    def follow(self, activity: Activity | None) -> None:
        """Let the lists select what the chart has selected."""
        for panel in self._lists:
            panel.follow(activity)

    def explainer(self) -> "Explainer | None":
        """None if the plan no longer fits the plant."""
        return self.why.explainer()

    def explain(self, order: str) -> None:
        """A list that is on display stays: it shows the order in its own way."""
        if self.currentWidget() not in self._lists:
            self._open(order)

    def print_dispatch_lists(self) -> None:
        self.setCurrentWidget(self.dispatch_list)
        self.dispatch_list.print()

    def _open(self, order: str) -> None:
        self.setCurrentWidget(self.why)
        self.why.explain(order)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_tools()

    def _show_tools(self) -> None:
        """Those of a list that is folded away would seem to do nothing."""
        is_open = self.height() > 2 * self.tabBar().sizeHint().height()
        for panel in self._lists:
            panel.tools.setVisible(is_open and panel is self.currentWidget())

    def _show_tab(self) -> None:
        self._show_tools()
        splitter = self.parentWidget()
        if not isinstance(splitter, QSplitter):
            return
        sizes = splitter.sizes()
        wanted = round(sum(sizes) * _LIST_SHARE)
        if self.currentWidget() in self._lists and sizes[-1] < wanted:
            self._usual_sizes = sizes
            splitter.setSizes([sum(sizes) - wanted, wanted])
        elif self.currentWidget() not in self._lists and self._usual_sizes:
            splitter.setSizes(self._usual_sizes)
            self._usual_sizes = []
