"""A plant as a single sheet with one row an operation, if that can hold all of it."""

from pathlib import Path

from instances.model.own_columns import CARRIERS, own_columns
from instances.reading.meanings import OPERATIONS
from instances.reading.operations import NAMING
from instances.reading.own_labels import own_name
from instances.reading.start import start_question
from instances.reading.steps import in_running_order
from instances.spelling.words import fold_name
from instances.tables.faults import file_error
from instances.tables.schema import PLANT_TABLES
from instances.tables.table import Row, Table, Tables
from instances.writing.own_headers import marked_titles
from instances.writing.pages import OutputPage, table_page

# Titles do not bear on a plan.
_SPARE_SETTINGS = ("name", "story")
_CARRIED = {
    "machines": {"machine", "x", "y"},
    "orders": set(PLANT_TABLES["orders"].by_name),
    "routings": set(PLANT_TABLES["routings"].by_name) - {"weight"},
}


def one_sheet(tables: Tables, path: Path) -> OutputPage:
    """The sheet for the file `path`. An InputError lists what it could not hold."""
    steps = _by_product(tables)
    headers = _headers(tables)
    rows = [
        _renamed(step, headers["routings"]) | _renamed(order, headers["orders"])
        for order in tables["orders"].rows
        for step in steps.get(order.get("product", order.get("order", "")), [{}])
    ]
    if lost := _lost(tables, rows):
        message = f"One sheet cannot hold this plant's {', '.join(lost)}."
        raise file_error(path, f"{message} Write a workbook (.xlsx) or a folder instead.")
    used = {name for row in rows for name in row}
    names = dict.fromkeys(
        [*OPERATIONS.by_name, *headers["orders"].values(), *headers["routings"].values()]
    )
    return table_page(
        Table("operations", [name for name in names if name in used], rows), OPERATIONS
    )


def _headers(tables: Tables) -> dict[str, dict[str, str]]:
    """The sheet's header for each column of the orders and of the routings that it takes."""
    headers = {}
    taken: list[str] = []
    for table in CARRIERS:
        own = own_columns(tables[table])
        titles = marked_titles((own_name(name, OPERATIONS, ()) for name in own), taken)
        taken += titles
        headers[table] = {name: name for name in _CARRIED[table]} | dict(
            zip(own, titles, strict=True)
        )
    del headers["routings"]["product"]
    return headers


def _renamed(row: Row, headers: dict[str, str]) -> Row:
    return {headers[name]: text for name, text in row.items() if name in headers}


def _lost(tables: Tables, rows: list[Row]) -> list[str]:
    question = start_question(tables)
    first_day = question.earliest if question else ""
    assumed = {("time_unit", "minute"), ("start", first_day)}  # by whoever reads the sheet
    lost = []
    for name, table in tables.items():
        if name in _CARRIED:
            used = {column for row in table.rows for column in row}
            used -= set(own_columns(table) if name in CARRIERS else ())
            lost += [f"{name}.{column}" for column in sorted(used - _CARRIED[name])]
        elif name == "settings":
            lost += [
                f"setting {row.get('key')}"
                for row in table.rows
                if "value" in row
                and row.get("key") not in _SPARE_SETTINGS
                and (row.get("key"), row["value"]) not in assumed
            ]
        elif table.rows and not (name == "objective" and _is_default(table, rows)):
            lost.append(name)
    if {row.get("machine") for row in tables["machines"].rows if "group" not in row} - _names(
        rows, "machine"
    ):
        lost.append("idle machines")
    for column in NAMING:
        if len(names := _names(rows, column)) > len(set(map(fold_name, names))):
            lost.append(f"{column} names that differ only in case")
    if any(set(name) & set("|;,/") for name in _names(rows, "machine")):
        lost.append("machine names that would be read as lists")
    if not all(map(_keeps_its_order, _by_product(tables).values())):
        lost.append("steps that do not run by their numbers")
    return lost


def _by_product(tables: Tables) -> dict[str, list[Row]]:
    steps: dict[str, list[Row]] = {}
    for row in tables["routings"].rows:
        steps.setdefault(row.get("product", ""), []).append(row)
    return steps


def _keeps_its_order(steps: list[Row]) -> bool:
    numbered = list(enumerate(steps))
    return in_running_order(numbered) == in_running_order(numbered, keeps_rows=True)


def _names(rows: list[Row], column: str) -> set[str]:
    return {row[column] for row in rows if column in row}


def _is_default(objective: Table, rows: list[Row]) -> bool:
    terms = [(row.get("term"), row.get("weight", "1")) for row in objective.rows]
    return terms == [("makespan", "1")] and not any("due" in row for row in rows)
