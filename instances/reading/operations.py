"""A single sheet with one row an operation, from which orders, routings and machines follow."""

import math
from collections import Counter
from dataclasses import replace

from instances.model.own_columns import OWN_MARK
from instances.reading.body import left_out_message
from instances.reading.choices import UNUSED
from instances.reading.layouts import SheetLayout
from instances.reading.meanings import DOERS, OPERATIONS, RUN_TIMES, STEP_COLUMNS, missing_columns
from instances.reading.names import rename
from instances.reading.order_lines import name_lines
from instances.reading.own_cells import give_to_orders, give_to_steps
from instances.reading.progress import drop_orders
from instances.reading.routes import Numbered, Routes, as_number
from instances.reading.routings import machine_names, quantities_by, settle_routes
from instances.spelling.words import fold_name
from instances.tables.columns import TableSpec
from instances.tables.faults import Fault, InputError
from instances.tables.schema import PLANT_TABLES
from instances.tables.table import Row, Table, Tables

_ORDERS, _ROUTINGS, _MACHINES = (PLANT_TABLES[name] for name in ("orders", "routings", "machines"))
NAMING = ("order", "product", "machine", "group")
_TIMES = (*RUN_TIMES, "setup", "teardown", "odd_minutes")
_OF_STEP = frozenset(STEP_COLUMNS)
_STEPS = ("step", "stage", "operation")
_MOST_COLUMNS_NAMED = 30
_PRODUCT_MADE = "product" + OWN_MARK  # for the lists, where each order has a routing of its own


def split_operations(
    tables: Tables, layout: SheetLayout, unit: float, closed: set[str], notes: list[Fault]
) -> Tables:
    """The tables, with orders, routings and machines in place of the sheet of operations.

    `unit` is the plant's time unit in seconds. `closed` are orders that need no more work.
    """
    sheet = tables[OPERATIONS.name]
    missing = missing_columns(layout.names)
    if missing == ["order"] and _is_one_job(layout):
        sheet.columns.append("product")
        sheet.rows = [row | {"product": layout.sheet.name} for row in sheet.rows]
        notes.append(sheet.fault(None, "", "No column names an order, so all rows are of one."))
    elif missing:
        raise InputError(_missing_column(sheet, layout, name) for name in missing)
    key = "order" if "order" in sheet.columns else "product"
    for column in NAMING:
        _unify(sheet, column, notes)
    if name_lines(sheet):
        if "orders" in tables and "order_line" in sheet.columns:
            message = "Orders with several lines cannot be matched to the table of orders."
            raise InputError([sheet.fault(None, "order_line", f"{message} Name each line there.")])
        notes.append(sheet.fault(None, "order", "Each line of an order is planned as an order."))
    orders, operations = _by_order(sheet, key, notes)
    is_master_data = "orders" in tables and key == "product"
    own = [name for name in sheet.columns if name not in OPERATIONS.by_name]
    if not is_master_data:
        own = _own_to_orders(sheet, own, orders, operations)
        operations = {name: rows for name, rows in operations.items() if name not in closed}
    open_orders = {name: row for name, (_, row) in orders.items() if name in operations}
    order_table = tables["orders"] if is_master_data else _orders(sheet, orders, tables["orders"])
    products = {name: row["product"] for name, row in open_orders.items() if "product" in row}
    first_rows = {name: rows[0][1] for name, rows in operations.items()}
    routes = Routes(layout, dict(operations), quantities_by(order_table, key), products, notes)
    settle_routes(routes, tables["machines"], unit)
    routings = {name: _routing(rows) for name, rows in routes.by_job.items() if rows}
    result = Tables({name: table for name, table in tables.items() if table is not sheet})
    if not is_master_data:
        drop_orders(order_table, closed | (operations.keys() - routings.keys()))
        if pins := _step_dates(order_table, routes, first_rows):
            result["pins"] = _with_rows(tables["pins"], _table(sheet, PLANT_TABLES["pins"], pins))
        routings = _share(order_table, routings)
    give_to_steps(own, routes.by_job, routings, order_table)
    steps = [
        (line, {"product": name} | row)
        for name, routing in routings.items()
        for line, row in routing
    ]
    rows = [(line, row) for _, line, row in routes.rows()]
    result["machines"] = machines_named_in(sheet, rows, tables["machines"], notes)
    if "efficiency" in sheet.columns and tables["machines"].rows:
        message = "This counts only for machines that the table of machines lacks."
        notes.append(sheet.fault(None, "efficiency", message))
    result["orders"] = order_table
    result["routings"] = _table(sheet, _ROUTINGS, steps)
    return result


def _own_to_orders(
    sheet: Table,
    own: list[str],
    orders: dict[str, tuple[int, Row]],
    operations: dict[str, Numbered],
) -> list[str]:
    """An order's cells may stand in a row of its own, above its operations."""
    by_line = dict(zip(sheet.lines, sheet.rows, strict=True))
    rows_of = {}
    for name, (line, _) in orders.items() if own else ():
        head = [] if operations[name][0][0] == line else [by_line[line]]
        rows_of[name] = head + [row for _, row in operations[name]]
    return give_to_orders(own, {name: row for name, (_, row) in orders.items()}, rows_of)


def _is_one_job(layout: SheetLayout) -> bool:
    """Distinct steps with predecessors, or with numbers and no other column to tell jobs apart."""
    steps = [layout.contents[at] for at, column in layout.columns.items() if column.name == "step"]
    if not steps or not steps[0].is_unique:
        return False
    is_all_used = len(layout.columns) == len(layout.labels)
    return "after" in layout.names or (is_all_used and steps[0].share_of_steps == 1)


def _missing_column(sheet: Table, layout: SheetLayout, name: str) -> Fault:
    flag = f"--column HEADER={name}"
    if name == "duration":
        flag += " (HEADER=unit_duration if it is for one piece)"
    headers = ", ".join(layout.labels[:_MOST_COLUMNS_NAMED])
    message = f"No column gives the {name}. Name one so, or give {flag}. It has: {headers}."
    return sheet.fault(None, "", message)


def _step_dates(orders: Table, routes: Routes, first_rows: dict[str, Row]) -> Numbered:
    """Pins for the earliest starts of later steps. Only a first step's date releases its order."""
    pins: dict[tuple[str, str], tuple[int, Row]] = {}
    for order in orders.rows if "release" in routes.layout.names else ():
        name = order.get("order", "")
        rows = routes.by_job.get(name, [])
        dated = [(line, row) for line, row in rows if "release" in row and "step" in row]
        if dated and "release" not in rows[0][1] and "release" not in first_rows[name]:
            order.pop("release", None)
        for line, row in dated:
            if "release" in order and _moment_order(row["release"]) <= _moment_order(
                order["release"]
            ):
                continue
            pin = {"order": name, "step": row["step"], "not_before": row["release"]}
            pins.setdefault((name, row["step"]), (line, pin))
    return list(pins.values())


def _with_rows(given: Table, added: Table) -> Table:
    if not given.rows:
        return added
    columns = dict.fromkeys([*given.columns, *added.columns])
    return replace(given, columns=list(columns), rows=given.rows + added.rows)


def _table(sheet: Table, spec: TableSpec, rows: Numbered) -> Table:
    used = {name for _, row in rows for name in row} | {spec.columns[0].name}
    used |= {"duration"} if spec is _ROUTINGS and "unit_duration" not in used else set()
    columns = [name for name in spec.by_name if name in used]
    own = used - set(columns)
    columns += [name for name in dict.fromkeys([*sheet.columns, *sorted(own)]) if name in own]
    lines = [line for line, _ in rows]
    return Table(spec.name, columns, [row for _, row in rows], sheet.source, lines, sheet.headers)


def _by_order(
    sheet: Table, key: str, notes: list[Fault]
) -> tuple[dict[str, tuple[int, Row]], dict[str, Numbered]]:
    """Each order's own cells and its operations. A row that names no order is the one above's."""
    orders: dict[str, tuple[int, Row]] = {}
    operations: dict[str, Numbered] = {}
    order_columns = [name for name in _ORDERS.by_name if name in sheet.columns and name != key]
    name = ""
    left_out = []
    faults = []
    continued = []
    for index, (line, row) in enumerate(zip(sheet.lines, sheet.rows, strict=True)):
        works = not row.keys().isdisjoint((*_STEPS, *DOERS, *_TIMES))
        if key not in row and (not works or row.keys().isdisjoint((*_STEPS, *DOERS))):
            left_out.append(line)
            continue
        if not (name := row.get(key, name)):
            faults.append(sheet.fault(index, key, "This cell is empty. Give a name."))
            continue
        order = orders.setdefault(name, (line, {"order": name}))[1]
        for column in order_columns:
            if column in row and order.setdefault(column, row[column]) != row[column]:
                if column in ("release", "due"):
                    pick = min if column == "release" else max
                    order[column] = pick(order[column], row[column], key=_moment_order)
                elif as_number(order[column]) != as_number(row[column]):
                    message = f"An earlier row of {name} says '{order[column]}'. Make them agree."
                    faults.append(sheet.fault(index, column, message))
        if key not in row:
            continued.append(index)
        if works:
            operations.setdefault(name, []).append((line, row))
            if row.keys().isdisjoint(_TIMES):
                notes.append(sheet.fault(index, "duration", "This is empty, so it takes no time."))
    if faults:
        raise InputError(faults)
    left_out += [orders.pop(name)[0] for name in list(orders) if name not in operations]
    if continued:
        message = "This is empty, so the row belongs to the one above, as do others like it."
        notes.append(sheet.fault(continued[0], key, message))
    if left_out:
        notes.append(sheet.fault(None, "", left_out_message(sorted(left_out))))
    return orders, operations


def _moment_order(text: str) -> tuple[float, str]:
    return (math.inf, text.replace("T", " ")) if math.isnan(as_number(text)) else (float(text), "")


def _unify(sheet: Table, column: str, notes: list[Fault]) -> None:
    """'saw' and 'Saw' are one name, in the spelling that is used most."""
    counts = Counter(row[column] for row in sheet.rows if column in row)
    usual: dict[str, str] = {}
    meant = {name: usual.setdefault(fold_name(name), name) for name, _ in counts.most_common()}
    if changed := {name: other for name, other in meant.items() if name != other}:
        rename(sheet, OPERATIONS.by_name[column], changed, notes)


def _routing(rows: Numbered) -> Numbered:
    return [
        (line, {name: text for name, text in row.items() if name in _OF_STEP and text})
        for line, row in rows
    ]


def _orders(sheet: Table, found: dict[str, tuple[int, Row]], given: Table) -> Table:
    """The sheet's orders, completed by a table of orders if there is one."""
    if not given.rows:
        return _table(sheet, _ORDERS, list(found.values()))
    rest = {name: row for name, (_, row) in found.items()}
    rows = [rest.pop(row.get("order", ""), {}) | row for row in given.rows] + list(rest.values())
    columns = dict.fromkeys([*given.columns, *(name for row in rows for name in row)])
    return replace(given, columns=list(columns), rows=rows)


def _share(orders: Table, routings: dict[str, Numbered]) -> dict[str, Numbered]:
    """Routings by product if all orders of each have the same; else each order keeps its own."""
    shared: dict[str, Numbered] = {}
    rows = [row for row in orders.rows if row.get("order") in routings]
    for order in rows:
        routing = routings[order["order"]]
        first = shared.setdefault(order.get("product", order["order"]), routing)
        if first is not routing and [row for _, row in first] != [row for _, row in routing]:
            break
    else:
        return shared
    for order in rows:
        if product := order.pop("product", ""):
            order[_PRODUCT_MADE] = product
            for _, row in routings[order["order"]]:
                row.setdefault("family", product)
    if any(_PRODUCT_MADE in order for order in rows):
        orders.columns.append(_PRODUCT_MADE)
    return routings


def machines_named_in(sheet: Table, rows: Numbered, given: Table, notes: list[Fault]) -> Table:
    """The machines that a sheet's rows name, after those of a table of machines if there is one."""
    found: dict[str, tuple[int, Row]] = {}
    for line, row in sorted(rows, key=lambda pair: pair[0]):
        if name := row.get("machine"):
            machine = found.setdefault(name, (line, {"machine": name}))[1]
            if row.get("group", name) != name:
                machine.setdefault("group", row["group"])
            efficiency = row.get("efficiency")
            if efficiency and machine.setdefault("efficiency", efficiency) != efficiency:
                message = (
                    f"An earlier row gives {name} another efficiency. Make them agree, or give "
                    f'--column "{sheet.headers["efficiency"]}={UNUSED}".'
                )
                raise InputError([Fault(message, source=sheet.source, line=line)])
    groups = {row.get("group") for _, row in found.values()}
    known = machine_names(given)
    new = [
        pair for name, pair in found.items() if name not in groups and fold_name(name) not in known
    ]
    notes += [
        Fault(f"'{row['machine']}' is added to the machines.", source=sheet.source, line=line)
        for line, row in (new if given.rows else ())
    ]
    return _with_rows(given, _table(sheet, _MACHINES, new))
