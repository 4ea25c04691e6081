"""Bringing the user's own columns of a sheet to the orders or steps that they describe."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from instances.model.own_columns import CARRIERS, OWN_MARK, misspelt
from instances.reading.layouts import SheetLayout
from instances.reading.meanings import OPERATIONS, SHEET_TABLES, lists_steps
from instances.reading.own_labels import CLASH_MARK, may_bear_on_plan, own_name
from instances.reading.routes import Numbered
from instances.tables.faults import Fault
from instances.tables.schema import PLANT_TABLES
from instances.tables.table import Row, Table, Tables

# Of the orders that fill a column, so many must have one value for it to be the order's. That
# leaves room for a customer's name that is typed in two ways.
_LEAST_SHARE_ALIKE = 0.75


def unknown_column_notes(layout: SheetLayout, tables: Tables) -> Iterator[Fault]:
    """On the columns that are kept as the user's own, but may have been meant to count.

    A slip that building the plant from `tables` will name is not named twice.
    """
    spec = layout.spec
    if spec is None or spec.name not in (*CARRIERS, OPERATIONS.name):
        return
    for place, (label, cells) in enumerate(zip(layout.labels, layout.contents, strict=True)):
        if place in layout.columns or place in layout.told_places:
            continue
        if any(_is_slip(tables[name], label) for name in CARRIERS):
            continue
        if meant := misspelt(label, spec.by_name, layout.names):
            message = f"This column is not used. Did you mean '{meant}'?"
            yield layout.sheet.fault(message, header=label)
        elif may_bear_on_plan(label, cells):
            yield layout.sheet.fault("This column is not used in planning.", header=label)


def _is_slip(table: Table, column: str) -> bool:
    known = PLANT_TABLES[table.name].by_name
    return column in table.columns and bool(misspelt(column, known, table.columns))


def keep_descriptions(table: Table, layout: SheetLayout) -> None:
    """What is done in a step is of no use to planning, but belongs on its dispatch list."""
    if not (lists_steps(layout.spec) and layout.names >= {"step", "operation"}):
        return
    name = layout.label_of("operation") + OWN_MARK
    if not layout.repeats and name not in table.columns:
        table.columns.append(name)
        for row in table.rows:
            if "operation" in row:
                row[name] = row["operation"]


def name_own_columns(tables: Tables) -> None:
    """Mark those own columns, and only those, that could be misread once they are written."""
    for name in CARRIERS:
        table = tables[name]
        known = PLANT_TABLES[name].by_name
        for old in [column for column in table.columns if column not in known]:
            new = own_name(old, SHEET_TABLES[name], table.columns)
            if new in table.columns or _is_slip(table, old) or old.endswith(CLASH_MARK):
                continue
            table.columns[table.columns.index(old)] = new
            for row in table.rows:
                if old in row:
                    row[new] = row.pop(old)


def give_to_orders(
    columns: Iterable[str], orders: Mapping[str, Row], rows_of: Mapping[str, list[Row]]
) -> list[str]:
    """Fill in the columns that describe whole orders. Gives the others, which describe steps."""
    of_steps = []
    for column in columns:
        filled = [rows for rows in rows_of.values() if any(column in row for row in rows)]
        telling = [rows for rows in filled if len(rows) > 1]
        alike = sum(column in rows[0] and len(_values(rows, column)) == 1 for rows in telling)
        if alike < _LEAST_SHARE_ALIKE * len(telling):
            of_steps.append(column)
            continue
        for name, rows in rows_of.items():
            _gather(orders[name], rows, column)
    return of_steps


def give_to_steps(
    columns: Collection[str],
    by_job: Mapping[str, Numbered],
    routings: Mapping[str, Numbered],
    orders: Table,
) -> None:
    """Fill in the routings. What differs among orders that share one goes to the orders."""
    by_name = {row.get("order", ""): row for row in orders.rows}
    followed = {
        job: by_name.get(job, {}).get("product", job) if job not in routings else job
        for job, rows in by_job.items()
        if rows
    }
    followed = {job: product for job, product in followed.items() if product in routings}
    for column in columns:
        said: dict[str, set[tuple[str, ...]]] = defaultdict(set)
        for job, product in followed.items():
            said[product].add(
                tuple(" ".join(row.get(column, "").split()) for _, row in by_job[job])
            )
        if all(len(versions) == 1 for versions in said.values()):
            for product, (texts,) in said.items():
                for (_, row), text in zip(routings[product], texts, strict=True):
                    row |= {column: text} if text else {}
            continue
        if column not in orders.columns:
            orders.columns.append(column)
            for job in followed.keys() & by_name.keys():
                _gather(by_name[job], [row for _, row in by_job[job]], column)


def _values(rows: list[Row], column: str) -> list[str]:
    return list(dict.fromkeys(row[column] for row in rows if column in row))


def _gather(order: Row, rows: list[Row], column: str) -> None:
    if values := _values(rows, column):
        order[column] = "; ".join(values)
