"""Next week's orders in this week's plant."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from instances.building.lots import lot_count
from instances.reading.choices import Choices
from instances.reading.layouts import SheetLayout
from instances.reading.names import mend_references
from instances.reading.plant import plant_tables, set_setting, settings_of
from instances.reading.progress import drop_orders
from instances.reading.routes import as_number
from instances.spelling.words import fold_name
from instances.tables.cells import split_list
from instances.tables.faults import Fault, InputError
from instances.tables.schema import ORIGIN_STEP, PLANT_TABLES
from instances.tables.table import Row, Table, Tables

_UPDATED_TABLES = ("orders", "routings", "machines")


class OrdersUpdate(NamedTuple):
    """The updated plant, notes on what was guessed or dropped, and a count of the changes."""

    tables: Tables
    notes: list[Fault]
    summary: str


def update_orders(
    plant: Tables, layouts: Sequence[SheetLayout], choices: Choices, keep_others: bool = False
) -> OrdersUpdate:
    """The plant with an export's orders and their routings; all else stays.

    Orders that the export lacks are done, and go with their pins, unless `keep_others`.
    """
    export, notes = plant_tables(layouts, choices, into=plant)
    if not any("order" in row for row in export["orders"].rows):
        raise InputError("There are no orders in it. Which of its columns names the order?")
    tables = merge_orders(plant, export, notes, keep_others)
    return OrdersUpdate(tables, notes, _summary(plant["orders"], tables["orders"]))


def merge_orders(plant: Tables, export: Tables, notes: list[Fault], keep_others: bool) -> Tables:
    """`update_orders` for an export that is read already. It adds to the `notes`."""
    unit, plant_unit = (settings_of(side).get("time_unit", "minute") for side in (export, plant))
    start, plant_start = (settings_of(side).get("start") for side in (export, plant))
    if unit != plant_unit or (plant_start and start != plant_start):
        raise InputError(
            "Its time unit or start differs from the plant's. Make the settings agree."
        )
    notes += [
        table.fault(None, "", "This table is not used in an update.")
        for name, table in export.items()
        if name not in (*_UPDATED_TABLES, "settings")
    ]
    tables = plant.copy()
    if start and not plant_start:
        set_setting(tables, "start", start)
    tables["orders"] = _orders(tables["orders"], export, keep_others)
    tables["routings"] = _routings(plant, export["routings"], tables["orders"])
    _add_machines(tables, export, notes)
    mend_references(tables, notes)
    _drop_orphans(tables, notes)
    _drop_bills(plant, tables, notes)
    return tables


def without_orders(plant: Tables, names: Collection[str]) -> Tables:
    """The plant without these orders, nor the routings, pins and actuals that are theirs alone."""
    tables = Tables(plant)
    tables["orders"] = plant["orders"].copy()
    drop_orders(tables["orders"], names)
    tables["routings"] = _routings(plant, Table("routings"), tables["orders"])
    _drop_orphans(tables, [])
    _drop_bills(plant, tables, [])
    return tables


def without_lost_lots(tables: Tables, notes: list[Fault]) -> Tables:
    """The tables without the pins and actuals of lots that a smaller order no longer has."""
    counts = {}
    for row in tables["orders"].rows:
        size = as_number(row.get("lot_size", ""))
        record = {"quantity": as_number(row.get("quantity", "1")), "lot_size": size}
        counts[row.get("order")] = lot_count(record) if size > 0 and record["quantity"] > 0 else 1
    tables = Tables(tables)
    for name in ("pins", "actuals"):
        rows = tables[name].rows
        kept = [r for r in rows if not as_number(r.get("lot", "")) > counts.get(r.get("order"), 1)]
        if len(kept) < len(rows):
            tables[name] = _with_rows(tables[name], kept)
            notes.append(Fault(f"Rows removed with their lots: {len(rows) - len(kept)}.", name))
    return tables


def _with_rows(table: Table, rows: list[Row]) -> Table:
    columns = dict.fromkeys([*table.columns, *(name for row in rows for name in row)])
    return Table(table.name, list(columns), rows)


def _without(row: Row, columns: Collection[str]) -> Row:
    return {name: text for name, text in row.items() if name not in columns}


def _orders(old: Table, export: Tables, keep_others: bool) -> Table:
    """An order keeps what it says in columns that the export does not have."""
    new = export["orders"]
    before = {row.get("order"): row for row in old.rows}
    routed = {row.get("product") for row in export["routings"].rows}
    rows = []
    for row in new.rows:
        replaced = [*new.columns, "product"] if row.get("order") in routed else new.columns
        rows.append(_without(before.pop(row.get("order"), {}), replaced) | row)
    rows += before.values() if keep_others else ()
    if not keep_others:
        gone = before.keys()
        for row in rows:
            if not gone.isdisjoint(feeds := split_list(row.get("feeds", ""))):
                row["feeds"] = "|".join(name for name in feeds if name not in gone)
    table = _with_rows(old, [{name: text for name, text in row.items() if text} for row in rows])
    lines = [] if keep_others else new.lines
    return replace(table, source=new.source if lines else "", lines=lines, headers=new.headers)


def _routings(plant: Tables, new: Table, orders: Table) -> Table:
    """A step keeps its other columns too. A routing that was one order's own goes with it."""
    old = plant["routings"]
    renewed = {row.get("product") for row in new.rows}
    wanted = {row.get("product", row.get("order")) for row in orders.rows}
    one_off = {row.get("order") for row in plant["orders"].rows if "product" not in row}
    gone = renewed | (one_off - wanted)
    before = {(row.get("product"), row.get("step")): row for row in old.rows}
    times = [name for name in PLANT_TABLES["routings"].by_name if "duration" in name]
    replaced = {*new.columns, *times}
    rows = [dict(row) for row in old.rows if row.get("product") not in gone] + [
        _without(before.get((row.get("product"), row.get("step")), {}), replaced) | row
        for row in new.rows
    ]
    return _with_rows(old, rows)


def _add_machines(tables: Tables, export: Tables, notes: list[Fault]) -> None:
    old = tables["machines"]
    known = {fold_name(row.get(name, "")) for row in old.rows for name in ("machine", "group")}
    new = [row for row in export["machines"].rows if fold_name(row.get("machine", "")) not in known]
    # An export has no shifts, and a machine with none would work through the night.
    calendars = Counter(row.get("calendar", "") for row in old.rows)
    usual = max(calendars, key=calendars.__getitem__, default="")
    new = [row | {"calendar": row.get("calendar", usual)} if usual else row for row in new]
    for row in new:
        hours = f", with the calendar '{row['calendar']}'" if "calendar" in row else ""
        notes.append(Fault(f"'{row.get('machine')}' is added to the machines{hours}."))
    tables["machines"] = _with_rows(old, old.rows + new)


def _drop_orphans(tables: Tables, notes: list[Fault]) -> None:
    products = {
        row.get("order"): row.get("product", row.get("order")) for row in tables["orders"].rows
    }
    steps = {(row.get("product"), row.get("step")) for row in tables["routings"].rows}
    for name in ("pins", "actuals"):
        table = tables[name]
        kept = [
            row
            for row in table.rows
            if "order" not in row  # an empty drive says where its vehicle is
            or (row["order"] in products and row.get("step", ORIGIN_STEP) == ORIGIN_STEP)
            or (products.get(row["order"]), row.get("step")) in steps
        ]
        if dropped := len(table.rows) - len(kept):
            tables[name] = _with_rows(table, kept)
            notes.append(Fault(f"Rows removed with their orders or steps: {dropped}.", name))


def _drop_bills(plant: Tables, tables: Tables, notes: list[Fault]) -> None:
    """A routing that went with its order takes its materials along."""
    before, after = (
        {row.get("product") for row in side["routings"].rows} for side in (plant, tables)
    )
    gone = before - after
    table = tables["materials"]
    kept = [row for row in table.rows if row.get("product") not in gone]
    if dropped := len(table.rows) - len(kept):
        tables["materials"] = _with_rows(table, kept)
        notes.append(Fault(f"Rows removed with their products: {dropped}.", "materials"))


def _summary(old: Table, new: Table) -> str:
    before, after = ({row.get("order") for row in table.rows} for table in (old, new))
    return (
        f"Orders: {len(after - before):,} new, {len(after & before):,} kept, "
        f"{len(before - after):,} removed."
    )
