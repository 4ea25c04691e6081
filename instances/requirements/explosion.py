"""Exploding the bills of material level by level, lot for lot and net of all that will be there."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from instances.building.build import build
from instances.checks.shortages import deadlock_faults
from instances.checks.summary import counted
from instances.edits.cells import append
from instances.model.balances import Balance, balances
from instances.model.netting import LatestTimes, NetRequirement, net_requirements
from instances.model.own_columns import cells_for_parts
from instances.model.plant import Plant
from instances.requirements.levels import top_level
from instances.tables.cells import Record
from instances.tables.faults import Fault, InputError
from instances.tables.table import Tables

# How a product is made up and where: a new order has these from the product's first order.
_INHERITED = ("lot_size", "unit_size", "size", "sites", "origin")


class Requirement(NamedTuple):
    """A quantity of an item to make or buy by a time, which is None if no due date depends on it.

    `needed_for` names the plant's own orders that it serves, and `order` the one added to make it.
    """

    item: str
    quantity: float
    by: float | None
    needed_for: tuple[str, ...]
    order: str = ""


@dataclass(frozen=True)
class Explosion:
    """The plant's `tables` with the `orders` that were added, and the `purchases` by date."""

    tables: Tables
    orders: tuple[Requirement, ...]
    purchases: tuple[Requirement, ...]

    def headline(self) -> str:
        """What came of it, in a sentence."""
        if not self.orders and not self.purchases:
            return "Nothing is short."
        items = len({purchase.item for purchase in self.purchases})
        added = counted(len(self.orders), "order") if self.orders else "No order"
        return f"{added} added; {counted(items, 'item') if items else 'nothing'} to buy."


def explode(plant: Plant, *, buy: bool = False) -> Explosion:
    """Add orders for the parts that are short, through all levels, and list what must be bought.

    An item with a routing is made, and any other is bought. Stock, deliveries, orders and
    by-products count whenever they come. With `buy`, the purchases are entered as deliveries.
    Raises InputError if a bill of material runs in a circle.
    """
    added: dict[str, Requirement] = {}
    items = balances(plant)
    while short := [item for item in items if items[item].short and item in plant.routings]:
        needs = _needs(plant, [items[item] for item in top_level(plant, short)])
        rows = list(_new_orders(plant, needs, added))
        plant = _rebuilt(plant, rows)
        items = balances(plant)
    if circles := list(deadlock_faults(plant, items)):
        raise InputError(circles)
    needs = _needs(plant, [balance for balance in items.values() if balance.short])
    purchases = _purchases(needs, added)
    tables = plant.tables
    if buy and purchases:
        rows = [
            {"item": item, "quantity": quantity, "at": _cell(plant, by)}
            for item, quantity, by, *_ in purchases
        ]
        tables = append(tables, "stock", *rows)
    return Explosion(tables, tuple(added.values()), purchases)


def _needs(plant: Plant, short: Collection[Balance]) -> list[NetRequirement]:
    """The most urgent first."""
    if not short:
        return []
    latest = LatestTimes(plant)
    needs = (need for balance in short for need in net_requirements(plant, balance, latest))
    return sorted(needs, key=lambda need: (need.by is None, need.by))


def _served(need: NetRequirement, added: dict[str, Requirement]) -> str:
    """The order at the top of the bill of material."""
    name = need.order.name
    return added[name].needed_for[0] if name in added else name


def _new_orders(
    plant: Plant, needs: list[NetRequirement], added: dict[str, Requirement]
) -> Iterator[Record]:
    """A row for each item and order served, which is noted in `added` too."""
    alike: dict[tuple[str, str], list[NetRequirement]] = {}
    for need in needs:
        alike.setdefault((need.item, _served(need, added)), []).append(need)
    cells = plant.tables["orders"].rows
    models = {order.product: cells[order.row] for order in reversed(plant.orders.values())}
    for (item, served), group in alike.items():
        stem = f"{item} for {served}"
        names = (f"{stem} ({number})" if number > 1 else stem for number in count(1))
        name = next(name for name in names if name not in plant.orders and name not in added)
        added[name] = Requirement(item, _total(group), group[0].by, (served,), name)
        model = models.get(item, {})
        row = {"order": name, "product": item, "quantity": _total(group)}
        row["due"] = _cell(plant, group[0].by)
        row["weight"] = cells[plant.orders[served].row].get("weight")
        row |= {column: model.get(column) for column in _INHERITED}
        row |= cells_for_parts(plant, plant.orders[served])
        yield {column: value for column, value in row.items() if value is not None}


def _rebuilt(plant: Plant, rows: list[Record]) -> Plant:
    try:
        return build(append(plant.tables, "orders", *rows), plant.name)
    except InputError as error:
        lead = Fault("The orders for the parts that are short could not be planned:")
        raise InputError([lead, *error.faults]) from None


def _purchases(
    needs: list[NetRequirement], added: dict[str, Requirement]
) -> tuple[Requirement, ...]:
    alike: dict[tuple[str, float | None], list[NetRequirement]] = {}
    for need in needs:
        alike.setdefault((need.item, need.by), []).append(need)
    purchases = []
    for (item, by), group in alike.items():
        served = dict.fromkeys(_served(need, added) for need in group)
        purchases.append(Requirement(item, _total(group), by, tuple(served)))
    return tuple(purchases)


def _total(needs: list[NetRequirement]) -> float:
    """Without the last digits' noise from summing floats."""
    return float(f"{round(sum(need.quantity for need in needs), 9):.14g}")


def _cell(plant: Plant, time: float | None) -> str | float | None:
    """A moment as a table holds it. A date has its time of day, or it would mean that day's end."""
    date = None if time is None else plant.scale.date(time)
    return date.isoformat(timespec="seconds" if date.second else "minutes") if date else time
