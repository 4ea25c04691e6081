"""A plant's tables at one moment of a run, and the disruptions that can be added to them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from instances import Activity, InputError, Plant, Table, Tables
from instances.model import format_duration, run_needs
from instances.tables import did_you_mean, to_text


def append_rows(tables: Tables, name: str, records: Iterable[dict[str, object]]) -> None:
    """Add rows to a table, and the table or its columns if these are missing."""
    added = Table.of(name, records)
    table = tables.setdefault(name, Table(name))
    table.columns += [column for column in added.columns if column not in table.columns]
    table.rows += added.rows


def set_cell(table: Table, row: int, column: str, value: object) -> None:
    """Set a cell, and add its column if that is missing."""
    if column not in table.columns:
        table.columns.append(column)
    table.rows[row][column] = to_text(value)


def has_begun(row: Activity, now: float) -> bool:
    """Whether a row is under way or over. One of no length is over at its start."""
    return row.start < now or row.end <= now


def tables_at(plant: Plant, rows: Iterable[Activity], now: float) -> Tables:
    """A copy of the tables, with `now` and the actuals that the floor would report then."""
    reported = set(plant.actuals)
    return tables_with(plant, (row for row in rows if has_begun(row, now) or row in reported), now)


def tables_with(plant: Plant, facts: Iterable[Activity], now: float) -> Tables:
    """A copy of the tables, with `now` and with these rows for their actuals."""
    tables = plant.tables.copy()
    ticks = plant.scale.ticks
    settings = tables.setdefault("settings", Table("settings"))
    settings.rows = [row for row in settings.rows if row.get("key") != "now"]
    append_rows(tables, "settings", [{"key": "now", "value": now}])
    records = []
    for row in sorted(facts, key=lambda row: row.start):
        if row.end <= now:
            records.append(row.cells())
            continue
        open_time = plant.open_time()
        if row.kind == "step":
            open_time = plant.run_open_time(row.resource, row.workers, run_needs(plant, [row]))
        remaining = plant.scale.time(open_time.between(ticks(now), ticks(row.end)))
        records.append(row.cells() | {"end": None, "remaining": remaining})
    tables.pop("actuals", None)
    if records:
        append_rows(tables, "actuals", records)
    return tables


def _check_length(time: float) -> None:
    if not 0 < time < math.inf:
        raise InputError("Give a length of time above 0.")


class Breakdown(NamedTuple):
    """A machine, worker, pool or vehicle stops now. A step under way goes on afterwards."""

    resource: str
    length: float

    def describe(self, plant: Plant) -> str:
        """One line for a list of disruptions."""
        return f"{self.resource} is down for {format_duration(plant.scale, self.length)}"

    def apply(self, plant: Plant, tables: Tables, now: float) -> None:
        """Add downtime to the tables."""
        known = {*plant.machines, *plant.workers, *plant.pools, *plant.vehicles}
        if self.resource not in known:
            hint = did_you_mean(self.resource, known)
            others = ", nor such a pool or vehicle" if plant.pools or plant.vehicles else ""
            raise InputError(f"There is no machine or worker '{self.resource}'{others}.{hint}")
        _check_length(self.length)
        stop = {"resource": self.resource, "start": now, "end": now + self.length}
        append_rows(tables, "downtime", [stop | {"reason": "Breakdown"}])


class LateDelivery(NamedTuple):
    """A vehicle on the road is held up, or an order's material or an item's next delivery is."""

    name: str
    delay: float
    is_vehicle: bool = False
    is_item: bool = False

    def describe(self, plant: Plant) -> str:
        """One line for a list of disruptions."""
        subject = self.name if self.is_vehicle else f"The material of {self.name}"
        if self.is_item:
            subject = f"The next delivery of {self.name}"
        return f"{subject} is {format_duration(plant.scale, self.delay)} late"

    def apply(self, plant: Plant, tables: Tables, now: float) -> None:
        """Add to the drive's remaining time in the tables, or put off the release or delivery."""
        _check_length(self.delay)
        if self.is_item:
            self._put_off_delivery(plant, tables, now)
            return
        actuals = tables["actuals"].rows
        if self.is_vehicle:
            under_way = (row for row in actuals if "end" not in row)
            drives = [row for row in under_way if row.get("resource") == self.name]
            if not drives:
                raise InputError(f"{self.name} is not on the road.")
            for row in drives:
                row["remaining"] = to_text(float(row["remaining"]) + self.delay)
            return
        if self.name not in plant.orders:
            raise InputError(f"There is no order '{self.name}'.")
        if any(row.get("order") == self.name for row in actuals):
            raise InputError(f"{self.name} has begun, so its material cannot be late any more.")
        order = plant.orders[self.name]
        set_cell(tables["orders"], order.row, "release", max(order.release, now) + self.delay)

    def _put_off_delivery(self, plant: Plant, tables: Tables, now: float) -> None:
        items = {delivery.item for delivery in plant.stock}
        if self.name not in items:
            raise InputError(
                f"The stock has no item '{self.name}'.{did_you_mean(self.name, items)}"
            )
        coming = [row for row in plant.stock if row.item == self.name and row.at > now]
        if not coming:
            raise InputError(f"No delivery of {self.name} is still to come.")
        due = min(delivery.at for delivery in coming)
        for delivery in coming:
            if delivery.at == due:
                set_cell(tables["stock"], delivery.row, "at", due + self.delay)


class RushOrder(NamedTuple):
    """A new order `like` a known one, with copies of the orders that feed that one."""

    name: str
    like: str
    quantity: float
    due: float
    weight: float

    def describe(self, plant: Plant) -> str:
        """One line for a list of disruptions."""
        product = plant.orders[self.like].product
        due = plant.scale.describe(self.due)
        return f"{self.name}: {self.quantity:g} × {product}, due {due}"

    def apply(self, plant: Plant, tables: Tables, now: float) -> None:
        """Add the orders to the tables."""
        if self.like not in plant.orders:
            raise InputError(f"There is no order '{self.like}'.")
        if not self.name.strip() or "|" in self.name:
            raise InputError("Give the rush order a name, without '|' in it.")
        names = {self.like: self.name.strip()}
        reached = [self.like]
        for fed in reached:
            for order in plant.orders.values():
                if fed in order.feeds and order.name not in names:
                    names[order.name] = f"{self.name.strip()} {order.name}"
                    reached.append(order.name)
        if taken := {row.get("order") for row in tables["orders"].rows} & set(names.values()):
            raise InputError(f"There is an order '{taken.pop()}' already. Choose another name.")
        factor = self.quantity / (plant.orders[self.like].quantity or 1)
        records = []
        for old, new in names.items():
            order = plant.orders[old]
            is_main = old == self.like
            changes = {
                "order": new,
                "product": order.product,
                "quantity": self.quantity if is_main else order.quantity * factor,
                "release": now,
                "due": self.due if is_main else None,
                "weight": self.weight if is_main else order.weight,
                "feeds": [names[fed] for fed in order.feeds if fed in names] or None,
                "queue": None,
            }
            records.append(plant.tables["orders"].rows[order.row] | changes)
        append_rows(tables, "orders", records)


Disruption = Breakdown | LateDelivery | RushOrder
