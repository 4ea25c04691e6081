"""The risk page's lists. They are filled again as runs come in, and keep the reader's place."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem

from gui.gantt import risk_colour
from gui.replay import POLICY_NAMES
from gui.risk.drawings import BAR, ShareBars
from gui.toolkit import Listing, theme
from instances import Plant
from instances.model import format_number

if TYPE_CHECKING:
    from simulation import Risk
    from simulation.risk import PolicyResult


def moment_text(plant: Plant, time: float | None) -> str:
    """A date if the plant has any, else a number."""
    if time is None:
        return ""
    return plant.scale.describe(time) if plant.scale.start else format_number(time)


class _LiveListing(Listing):
    """Its rows are known by the name in their first cell."""

    def __init__(self, *titles: str) -> None:
        super().__init__(*titles)
        self.setItemDelegate(ShareBars(self))

    def refill(self, rows: Iterable[Sequence[str]]) -> list[QTreeWidgetItem]:
        """Like `fill`, but it keeps the current row and stays scrolled as it is."""
        current = self.currentItem()
        chosen = current.text(0) if current else None
        scrolled = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            items = self.fill(rows)
            if same := next((item for item in items if item.text(0) == chosen), None):
                self.setCurrentItem(same)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        return items


class OrderList(_LiveListing):
    """Those least likely to be on time come first."""

    def __init__(self) -> None:
        super().__init__("Order", "On time", "95% interval", "Due", "Half by", "Nine of ten by")

    def show_risk(self, plant: Plant, risk: "Risk") -> None:
        def rank(name: str) -> tuple[float, bool, float]:
            odds = risk.orders[name]
            due = plant.orders[name].due
            return odds.on_time, due is None, 0 if due is None else due - odds.completion.p90

        names = sorted(risk.orders, key=rank)
        items = self.refill(_order_cells(plant, risk, name) for name in names)
        for item, name in zip(items, names, strict=True):
            if plant.orders[name].due is not None:
                share = risk.orders[name].on_time
                item.setData(1, BAR, (share, risk_colour(share)))


class ResourceList(_LiveListing):
    """Those that cause the most lateness come first."""

    def __init__(self) -> None:
        super().__init__("Resource", "Causes lateness", "Utilisation")

    def show_risk(self, risk: "Risk") -> None:
        ranked = sorted(
            risk.resources.items(), key=lambda entry: (-entry[1].lateness, -entry[1].utilisation)
        )
        items = self.refill(
            (name, _percent(resource.lateness_share), _percent(resource.utilisation))
            for name, resource in ranked
        )
        for item, (_, resource) in zip(items, ranked, strict=True):
            item.setData(1, BAR, (resource.lateness_share, theme.colour("bad")))
            item.setData(2, BAR, (resource.utilisation, theme.colour("accent")))


class PolicyList(_LiveListing):
    """The policies side by side. A difference from the first is coloured only if it is clear."""

    def __init__(self) -> None:
        super().__init__(
            "The floor", "Late orders", "Mean objective", "Against the first", "Warnings"
        )
        for column in (0, 4):
            self.header().setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
        self.headerItem().setToolTip(3, "The difference run by run, under the same luck")
        self.headerItem().setToolTip(4, "Runs in which a waiting limit, pin or sequence was broken")

    @property
    def policy(self) -> str | None:
        """The one that is chosen."""
        item = self.currentItem()
        chosen = item.text(0) if item else None
        return next((policy for policy, name in POLICY_NAMES.items() if name == chosen), None)

    def show_results(self, results: dict[str, "PolicyResult"]) -> None:
        items = self.refill(
            (
                POLICY_NAMES[policy],
                result.late_orders.describe(),
                result.objective.describe(),
                result.difference.describe(signed=True) if row else "",
                _percent(result.risk.warned),
            )
            for row, (policy, result) in enumerate(results.items())
        )
        for item, result in zip(items, results.values(), strict=True):
            mean, margin = result.difference
            if margin is not None and abs(mean) > margin:
                item.setForeground(3, theme.colour("good" if mean < 0 else "bad"))
        if items and self.currentItem() is None:
            with QSignalBlocker(self):
                self.setCurrentItem(items[0])


def _order_cells(plant: Plant, risk: "Risk", name: str) -> tuple[str, ...]:
    odds = risk.orders[name]
    due = plant.orders[name].due
    interval = f"{_percent(odds.on_time_low)} to {_percent(odds.on_time_high)}"
    shares = ("", "") if due is None else (_percent(odds.on_time), interval)
    is_dated = due is not None and plant.scale.start
    deadline = plant.scale.describe_due(due or 0) if is_dated else moment_text(plant, due)
    moments = odds.completion.p50, odds.completion.p90
    return name, *shares, deadline, *(moment_text(plant, moment) for moment in moments)


def _percent(share: float) -> str:
    """Only certainty is shown as 100%."""
    return f"{min(share, 0.99) if share < 1 else 1:.0%}"
