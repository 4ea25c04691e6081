"""An export spells each order's routing out again, and often without the steps that are done."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from instances.edits.cells import append
from instances.model.formatting import some_of
from instances.model.plant import Plant
from instances.reading.reported import ReportedRow
from instances.reading.routes import as_number
from instances.spelling.statuses import Status
from instances.spelling.words import fold_name
from instances.tables.faults import Fault
from instances.tables.schema import PLANT_TABLES
from instances.tables.table import Row, Table, Tables

_OF_ONE_ROW = {
    "machine",
    *(name for name in PLANT_TABLES["routings"].by_name if "duration" in name),
}


def keep_known_routings(
    plant: Plant, export: Tables, reported: Sequence[ReportedRow], notes: list[Fault]
) -> dict[str, list[str]]:
    """Give back to the export's routings the first steps that they lack, and name these by order.

    An order whose routing is then as before keeps its product, and with that its materials and
    the alternatives that the planner has added, on machines that the export never names.
    """
    listed = _by_product(export["routings"])
    known = _by_product(plant.tables["routings"])
    cancelled = {(row.order, row.step) for row in reported if row.status is Status.CANCELLED}
    users: dict[str, list[Row]] = defaultdict(list)
    for row in export["orders"].rows:
        users[row.get("product", row.get("order", ""))].append(row)
    named = {fold_name(row.get("machine", "")) for row in export["routings"].rows}
    unnamed: dict[str, None] = {}
    left_out: dict[str, list[str]] = {}
    for product, orders in users.items():
        rows = listed.get(product, [])
        if not (old := rows and _known_product(plant, orders, rows)):
            continue
        name = orders[0]["order"]
        lacking = _first_steps_lacking(plant, old, {row.get("step", "") for row in rows})
        first = [step for step in lacking if name in plant.orders and (name, step) not in cancelled]
        left_out |= {row["order"]: first for row in orders if first}
        rest = [row for row in known[old] if row.get("step") not in first]
        rest, added = _without_added_alternatives(rest, named)
        quantity = plant.orders[name].quantity if name in plant.orders else 1.0
        if _are_alike(rows, rest, old, as_number(orders[0].get("quantity", str(quantity)))):
            del listed[product]
            unnamed |= dict.fromkeys(row.get("machine", "") for row in added)
            for row in orders if old != product else ():
                row["product"] = old
        elif name in plant.orders:
            done = [row | {"product": product} for row in known[old] if row.get("step") in first]
            listed[product] = done + rows
            if old != product:
                listed[product] = _inheriting(listed[product], known[old], old)
    if machines := list(filter(None, unnamed)):
        message = f"It never names {some_of(machines)}. The steps that could run there still can."
        notes.append(Fault(message))
    if "routings" in export:
        rows = [row for routing in listed.values() for row in routing]
        export["routings"] = replace(export["routings"], rows=rows, lines=[])
    return left_out


def _without_added_alternatives(rows: list[Row], named: set[str]) -> tuple[list[Row], list[Row]]:
    """The other rows, and those on machines not `named`, of steps that have a named one too."""

    def is_named(row: Row) -> bool:
        return fold_name(row.get("machine", "")) in named

    steps = {row.get("step") for row in rows if is_named(row)}
    added = [row for row in rows if row.get("step") in steps and not is_named(row)]
    return [row for row in rows if row not in added], added


def _known_product(plant: Plant, orders: list[Row], rows: list[Row]) -> str:
    """The product that these orders all had; for a new one, the product that its sheet named."""
    were = [plant.orders.get(row.get("order", "")) for row in orders]
    products = {order.product if order else "" for order in were}
    if len(products) > 1 or not all("order" in row for row in orders):
        return ""
    family = rows[0].get("family", "")  # where reading a sheet leaves an order's product
    is_named = "product" not in orders[0] and family in plant.routings
    return products.pop() or (family if is_named else "")


def _inheriting(rows: list[Row], known: list[Row], product: str) -> list[Row]:
    """An order's own routing keeps its old product's families, crews and limits."""
    kept = {
        row.get("step"): {name: text for name, text in row.items() if name not in _OF_ONE_ROW}
        for row in known
    }
    inherited = []
    for row in rows:
        given = {name: text for name, text in row.items() if (name, text) != ("family", product)}
        inherited.append({"family": product} | kept.get(row.get("step"), {}) | given)
    return inherited


def with_inherited_materials(plant: Plant, tables: Tables) -> Tables:
    """An order that has got a routing of its own takes what its old product took."""
    bills = _by_product(plant.tables["materials"])
    steps = {(row.get("product"), row.get("step")) for row in tables["routings"].rows}
    added = [
        material | {"product": order.name}
        for row in tables["orders"].rows
        if (order := plant.orders.get(row.get("order", "")))
        if "product" not in row and order.product != order.name
        for material in bills.get(order.product, ())
        if "step" not in material or (order.name, material["step"]) in steps
    ]
    return append(tables, "materials", *added) if added else tables


def _by_product(routings: Table) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in routings.rows:
        rows[row.get("product", "")].append(row)
    return dict(rows)


def _first_steps_lacking(plant: Plant, product: str, listed: set[str]) -> list[str]:
    """The steps that are not listed, lead to one that is, and follow none that is."""
    steps = plant.routings[product]
    follows = {step.name: step.after for step in steps}

    def before(name: str) -> set[str]:
        found = list(follows[name])
        for step in found:
            found += [earlier for earlier in follows[step] if earlier not in found]
        return set(found)

    lacking = [name for name in follows if name not in listed and listed.isdisjoint(before(name))]
    leading = {step for name in listed & follows.keys() for step in before(name)} if lacking else ()
    return [name for name in lacking if name in leading]


def _are_alike(listed: list[Row], known: list[Row], product: str, quantity: float) -> bool:
    """Whether each row says only what a known row says. Its times may be for the whole order."""

    def work(row: Row) -> float:
        times = (as_number(row.get(name, "0")) for name in ("duration", "unit_duration"))
        return round(sum(time * count for time, count in zip(times, (1, quantity), strict=True)), 6)

    def agrees(new: Row, old: Row) -> bool:
        old = {"family": product} | old
        names = new.keys() - {"product", "duration", "unit_duration", "after"}
        # A sheet with no families gives an order its product as one.
        names -= {"family"} if new.get("family") == product else set()
        same = all(fold_name(new[name]) == fold_name(old.get(name, "")) for name in names)
        return same and work(new) == work(old)

    return len(listed) == len(known) and all(
        any(agrees(new, old) for old in known) for new in listed
    )
