"""The rows that an inquiry adds to a plant: its order, and those that make its parts."""

import math
from itertools import count
from typing import NamedTuple

from instances import InputError, Plant, Tables, build, edits, explode
from instances.checks import listed
from instances.model import Order, format_number
from instances.tables import Row, did_you_mean
from simulation.replanning import RushOrder

# How and where a product is made, as against whom it is for and when.
_MAKE_UP = ("size", "unit_size", "lot_size", "sites", "origin", "destination")
_COPIED = ("order", "product", "quantity", "feeds", *_MAKE_UP)


class NewOrder(NamedTuple):
    """The `plant` with the order `name` in it, and what was assumed."""

    plant: Plant
    name: str
    notes: list[str]


def with_new_order(plant: Plant, product: str, quantity: float, name: str, like: str) -> NewOrder:
    """Raises InputError for an inquiry that makes no sense, or that the stock cannot serve."""
    _check_inquiry(plant, product, quantity)
    name = _checked_name(plant, name.strip())
    model = _model_order(plant, product, like)
    rows = [{"order": name, "product": product, "quantity": f"{quantity:.15g}"}]
    notes = []
    if model:
        rows = _copies(plant, RushOrder(name, model.name, quantity, plant.now, 1.0))
        if copied := [f"{column} {rows[0][column]}" for column in _MAKE_UP if column in rows[0]]:
            notes.append(f"It is made like {model.name}: {', '.join(copied)}.")
    if model and model.quantity != quantity and not _goes_by_pieces(plant, model):
        notes.append(
            f"The quantity changes no time: these are the times of {model.name}, for "
            f"{format_number(model.quantity)} pieces. Give the routing a unit_duration."
        )
    if product in plant.taken_items:
        rows[0]["to_stock"] = "no"  # or other orders could take what was promised
    enlarged = _with_parts(_built(plant, edits.append(plant.tables, "orders", *rows)), name)
    if parts := [other for other in enlarged.orders if other not in plant.orders and other != name]:
        notes.append(f"Its parts need orders of their own: {listed(parts)}.")
    return NewOrder(enlarged, name, notes)


def _goes_by_pieces(plant: Plant, order: Order) -> bool:
    modes = (mode for step in plant.routings[order.product] for mode in step.modes)
    has_lots = "lot_size" in plant.tables["orders"].rows[order.row]
    return has_lots or any(mode.unit_duration for mode in modes)


def _check_inquiry(plant: Plant, product: str, quantity: float) -> None:
    if product not in plant.routings:
        hint = did_you_mean(product, plant.routings) or " Add its steps to routings."
        raise InputError(f"There is no routing for the product '{product}'.{hint}")
    if not 0 < quantity < math.inf:
        raise InputError(f"The quantity must be above 0, not {quantity:g}.")


def _checked_name(plant: Plant, name: str) -> str:
    if name in plant.orders:
        raise InputError(f"There is an order '{name}' already. Choose another name.")
    if "|" in name:
        raise InputError("Give the order a name without '|' in it.")
    names = (f"New {number}" for number in count(1))
    return name or next(free for free in names if free not in plant.orders)


def _model_order(plant: Plant, product: str, like: str) -> Order | None:
    """The order `like`, or else the product's last one, if it has any."""
    alike = [order for order in plant.orders.values() if order.product == product]
    if not like:
        return alike[-1] if alike else None
    if plant.orders.get(like) not in alike:
        hint = did_you_mean(like, [order.name for order in alike])
        raise InputError(f"There is no order '{like}' for {product}.{hint}")
    return plant.orders[like]


def _copies(plant: Plant, order: RushOrder) -> list[Row]:
    """The order's row, and those of the orders that feed it."""
    copied = Tables(orders=plant.tables["orders"].copy())
    known = len(copied["orders"].rows)
    order.apply(plant, copied, plant.now)
    added = copied["orders"].rows[known:]
    return [{column: row[column] for column in _COPIED if column in row} for row in added]


def _built(plant: Plant, tables: Tables) -> Plant:
    try:
        return build(tables, plant.name)
    except InputError as error:
        reasons = " ".join(dict.fromkeys(fault.message for fault in error.faults))
        raise InputError(f"Such an order cannot be planned. {reasons}") from None


def _with_parts(plant: Plant, name: str) -> Plant:
    """With orders for the parts that are short. What is bought has no date, so it must suffice."""
    if not any(task.step.takes for task in plant.tasks):
        return plant
    explosion = explode(plant)
    short: dict[str, float] = {}
    for purchase in explosion.purchases:
        short[purchase.item] = short.get(purchase.item, 0.0) + purchase.quantity
    if short:
        items = listed([f"{format_number(quantity)} of {item}" for item, quantity in short.items()])
        raise InputError(
            f"No date can be promised for {name}: after the other orders, the stock and its "
            f"deliveries are short by {items}. Add a delivery to stock, and ask again."
        )
    return _built(plant, explosion.tables) if explosion.orders else plant
