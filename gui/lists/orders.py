"""The list of orders."""

from collections.abc import Mapping, Sequence
from operator import attrgetter

from gui.gantt import SAFE, Chart
from gui.lists.contents import Printout, columns_of_orders, orders_printout
from gui.lists.panel import ListPanel
from gui.toolkit import choice_box
from instances import Activity
from instances.model import Order
from instances.writing import ListColumn

_AT_RISK = "Late or at risk"


class OrdersPanel(ListPanel):
    """At first the orders with the least slack are on top."""

    def __init__(self) -> None:
        choices = ("All orders", "Late orders")
        self.which = choice_box({text: text for text in choices}, "Which orders are listed")
        super().__init__("Orders", self.which)
        self.source.sorted_by = "Slack"
        self._odds: Mapping[str, float] = {}

    def show_odds(self, on_time: Mapping[str, float]) -> None:
        """Take each order's chance of being on time."""
        self._odds = on_time
        if on_time and self.which.findText(_AT_RISK) < 0:
            self.which.addItem(_AT_RISK)
        self.outdate()

    def forget_odds(self) -> None:
        """Before another plan is shown. A choice of the orders at risk becomes one of the late."""
        self._odds = {}
        self.which.removeItem(self.which.findText(_AT_RISK))

    def contents(self, chart: Chart) -> tuple[Sequence[ListColumn], Sequence[Order]]:
        orders = list(chart.plant.orders.values())
        if self.which.currentIndex():
            odds = self._odds if self.which.currentText() == _AT_RISK else {}
            wanted = chart.late | {name for name, share in odds.items() if share < SAFE}
            orders = [order for order in orders if order.name in wanted]
        return columns_of_orders(chart.plant, chart.evaluation.completions, self._odds), orders

    def left_out(self) -> list[str]:
        choice = [self.which.currentText().lower()] if self.which.currentIndex() else []
        return choice + super().left_out()

    def printout(self, chart: Chart, note: str) -> Printout:
        return orders_printout(chart.plant, self.source.columns, self.source.rows, note)

    def activity_of(self, chart: Chart, entry: Order) -> Activity | None:
        """Its last step."""
        steps = (chart.schedule.by_step.get(task.key) for task in chart.plant.by_order[entry.name])
        return max(filter(None, steps), key=attrgetter("end"), default=None)

    def stands_for(self, entry: Order, activity: Activity) -> bool:
        return entry.name == activity.order
