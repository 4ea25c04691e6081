"""What many runs have shown: figures, orders, resources, and the plan coloured by risk."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QTabWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from gui.gantt import SAFE, Chart, GanttView, by_risk
from gui.risk.drawings import Histogram
from gui.risk.lists import OrderList, PolicyList, ResourceList, moment_text
from gui.toolkit import beside, label, split, stacked
from instances import Plant

if TYPE_CHECKING:
    from simulation import Risk
    from simulation.risk import PolicyResult

_FIGURES = {
    "Runs": "How many the figures are of. The margins shrink as more come in.",
    "Late orders": "In an average run, with the 95% margin of that mean",
    "Orders at risk": "Late in more than one run of twenty",
    "Mean objective": "Over all runs, with its 95% margin",
    "Half of the runs end by": "The median makespan",
    "Nine of ten end by": "The 90th percentile of the makespan",
}
_FUZZY_FIGURES = {
    "Optimistic": "The plan's sequences with all low times, started early, with no breakdowns",
    "Likely": "The same with nominal times",
    "Pessimistic": "The same with all high times",
}


def on_time_shares(plant: Plant, risk: "Risk") -> dict[str, float]:
    """A part is as much at risk as the order that it goes into."""
    shares = {name: order_risk.on_time for name, order_risk in risk.orders.items()}
    for index in reversed(plant.flow_order):
        order = plant.tasks[index].order
        shares[order.name] = min([shares[order.name], *(shares[fed] for fed in order.feeds)])
    return shares


class RiskReport(QWidget):
    """Choosing an order in its list lights that order in the chart."""

    def __init__(self) -> None:
        super().__init__()
        self.figures: dict[str, QLabel] = {}
        self.orders = OrderList()
        self.policies = PolicyList()
        self.resources = ResourceList()
        self.histogram = Histogram()
        self.gantt = GanttView()
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.tabs.addTab(self.orders, "Orders")
        self._chart: Chart | None = None
        self.orders.currentItemChanged.connect(self._light)
        ends = stacked(self.histogram, self._tiles(_FUZZY_FIGURES, role=""))
        left = split(Qt.Orientation.Vertical, (self.tabs, 270), (self.gantt, 330))
        right = split(Qt.Orientation.Vertical, (ends, 270), (self.resources, 330))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._tiles(_FIGURES, role="figure"))
        column.addWidget(split(Qt.Orientation.Horizontal, (left, 830), (right, 420)), 1)

    def _tiles(self, tips: dict[str, str], role: str) -> QWidget:
        tiles: list[QWidget | None] = []
        for name, tip in tips.items():
            self.figures[name] = label(role=role)
            tile = stacked(label(name, "muted"), self.figures[name])
            tile.setToolTip(tip)
            tile.setMinimumWidth(1)
            tiles += [tile, None]
        row = beside(*tiles[:-1], margin=12)
        row.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        return row

    def _light(self, item: QTreeWidgetItem | None) -> None:
        self.gantt.light({item.text(0)} if item else ())

    def show_policies(self, results: dict[str, "PolicyResult"]) -> None:
        """With none, their list goes away."""
        place = self.tabs.indexOf(self.policies)
        self.policies.show_results(results)
        if results and place < 0:
            self.tabs.setCurrentIndex(self.tabs.insertTab(0, self.policies, "Policies"))
        elif place >= 0 and not results:
            self.tabs.removeTab(place)

    def show_risk(self, chart: Chart, risk: "Risk", wanted: int = 0) -> None:
        """`wanted` is the number of runs asked for. The same chart stays zoomed as it is."""
        plant = chart.plant
        is_new = chart is not self._chart
        self._chart = chart
        if is_new:
            self.orders.clear()
        self._show_figures(plant, risk, wanted)
        self.orders.show_risk(plant, risk)
        self.resources.show_risk(risk)
        self.histogram.show_risk(plant.scale, risk, chart.evaluation.terms["makespan"])
        self.gantt.show_chart(chart, colouring=by_risk(on_time_shares(plant, risk)))
        self._light(self.orders.currentItem())
        if is_new:
            self.gantt.fit()

    def _show_figures(self, plant: Plant, risk: "Risk", wanted: int) -> None:
        from simulation.risk import estimate

        shares = [
            odds.on_time for name, odds in risk.orders.items() if plant.orders[name].due is not None
        ]
        at_risk = f"{sum(share < SAFE for share in shares):,} of {len(shares):,}"
        ends = risk.makespan.p50, risk.makespan.p90, *risk.fuzzy_makespan
        texts = (
            f"{risk.replications:,}" + (f" of {wanted:,}" if risk.replications < wanted else ""),
            estimate(risk.late_counts).describe() if shares else "no due dates",
            at_risk if shares else "no due dates",
            estimate(risk.objectives).describe(),
            *(moment_text(plant, end) for end in ends),
        )
        for name, text in zip((*_FIGURES, *_FUZZY_FIGURES), texts, strict=True):
            self.figures[name].setText(text)
