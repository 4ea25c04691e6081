"""The orders that gain or lose from one scenario to another."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHeaderView

from gui.toolkit import Listing, theme
from instances import Plant

if TYPE_CHECKING:
    from simulation.comparing import Comparison, Odds, OrderComparison

_CHANGE_COLUMN = 4


class OrderChanges(Listing):
    """First those that are newly late or no longer late, then those that move most."""

    def __init__(self) -> None:
        super().__init__()
        self._orders: list[OrderComparison] = []

    def show_orders(self, plant: Plant, names: tuple[str, str], comparison: "Comparison") -> None:
        done = (f"Done in '{name}'" for name in names)
        self.setHeaderLabels(["Order", "Due", *done, "Change", "Odds of being on time"])
        self.header().setSectionResizeMode(_CHANGE_COLUMN, QHeaderView.ResizeMode.ResizeToContents)
        self._orders = sorted(comparison.orders, key=_concern)
        scale = plant.scale
        items = self.fill(
            (
                order.order,
                "" if (due := plant.orders[order.order].due) is None else scale.describe_due(due),
                *map(scale.describe, order.completions),
                order.describe(plant),
            )
            for order in self._orders
        )
        for item, order in zip(items, self._orders, strict=True):
            if saved := order.lateness[0] - order.lateness[1]:
                item.setForeground(_CHANGE_COLUMN, theme.colour("good" if saved > 0 else "bad"))

    def show_odds(self, odds: "Odds | None") -> None:
        for row, order in enumerate(self._orders):
            shares = (f"{risk.orders[order.order].on_time:.0%}" for risk in odds or ())
            if item := self.topLevelItem(row):
                item.setText(_CHANGE_COLUMN + 1, " → ".join(shares))


def _concern(order: "OrderComparison") -> tuple[bool, bool, float, float]:
    before, after = order.lateness
    is_newly_late = after > 0 and not before
    return not is_newly_late, (before > 0) == (after > 0), -abs(before - after), -abs(order.gain)
