"""Edits as functions from tables to new tables. What is unchanged is shared, so undo is cheap."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from instances import Table, Tables
from instances._tables.cells import split_list
from instances._tables.columns import Column, Kind
from instances._tables.schema import PLANT_TABLES
from instances._tables.table import Row

Place = tuple[str, int]  # a table and one of its rows


class Rename(NamedTuple):
    thing: str
    old: str
    new: str
    product: str = ""  # of a step, whose name holds only there


def blank_tables() -> Tables:
    return Tables.of(
        settings={"name": "New plant", "resolution": 1}, machines=[], orders=[], routings=[]
    )


def with_rows(tables: Tables, name: str, rows: list[Row]) -> Tables:
    old = tables[name]
    columns = dict.fromkeys(old.columns)
    columns.update((column, None) for row in rows for column in row)
    return Tables({**tables, name: Table(name, list(columns), rows)})


def append(tables: Tables, name: str, *rows: Mapping[str, object]) -> Tables:
    return with_rows(tables, name, tables[name].rows + Table.of(name, rows).rows)


def set_cells(tables: Tables, name: str, cells: Iterable[tuple[int, str, str]]) -> Tables:
    """Set cells, given by row, column and text. The table grows as far as is needed."""
    rows = list(tables[name].rows)
    for index, column, text in cells:
        rows += [{} for _ in range(index + 1 - len(rows))]
        rows[index] = {
            key: value for key, value in (rows[index] | {column: text.strip()}).items() if value
        }
    return with_rows(tables, name, rows)


def remove(tables: Tables, places: Collection[Place]) -> Tables:
    for name in {name for name, _ in places}:
        kept = [row for index, row in enumerate(tables[name].rows) if (name, index) not in places]
        tables = with_rows(tables, name, kept)
    return tables


def setting(tables: Tables, key: str) -> str:
    return next(
        (row.get("value", "") for row in tables["settings"].rows if row.get("key") == key), ""
    )


def with_setting(tables: Tables, key: str, value: str) -> Tables:
    keys = [row.get("key") for row in tables["settings"].rows]
    index = keys.index(key) if key in keys else len(keys)
    return set_cells(tables, "settings", [(index, "key", key), (index, "value", value)])


def _columns() -> Iterator[tuple[str, Column]]:
    return ((name, column) for name, spec in PLANT_TABLES.items() for column in spec.columns)


def _items(row: Row, column: Column) -> tuple[str, ...]:
    text = row.get(column.name, "")
    return split_list(text) if column.kind is Kind.NAMES else (text,) * bool(text)


def names_of(tables: Tables, things: Collection[str]) -> list[str]:
    """The names of all machines, say. A site exists once any table names it."""
    found: dict[str, None] = {}
    for name, column in _columns():
        if column.defines in things or ("site" in things and "site" in column.refers_to):
            found.update((item, None) for row in tables[name].rows for item in _items(row, column))
    if "family" in things:
        found.update(
            (row["product"], None)
            for row in tables["routings"].rows
            if "product" in row and "family" not in row
        )
    return list(found)


def fresh_name(tables: Tables, stem: str) -> str:
    taken = set(
        names_of(tables, ("machine", "group", "site", "vehicle", "worker", "order", "product"))
    )
    stem = stem.rstrip("0123456789 ") or stem
    return next(
        name for number in range(1, len(taken) + 2) if (name := f"{stem} {number}") not in taken
    )


def renaming(tables: Tables, name: str, index: int, column_name: str, text: str) -> Rename | None:
    """The rename that editing a cell amounts to: it held a name's only definition, and gets a new one."""
    spec, rows = PLANT_TABLES.get(name), tables[name].rows
    column = spec.by_name.get(column_name) if spec else None
    if not column or not column.defines or column.kind is Kind.NAMES or index >= len(rows):
        return None
    old, new = rows[index].get(column_name, ""), text.strip()
    product = rows[index].get("product", "") if column.defines == "step" else ""
    uses = Counter(
        row.get(column_name) for row in rows if not product or row.get("product") == product
    )
    if (
        not old
        or not new
        or uses[new]
        or (uses[old] > 1 and column.defines not in ("step", "product"))
    ):
        return None
    return Rename(column.defines, old, new, product) if uses[old] == 1 else None


def rename(tables: Tables, change: Rename) -> Tables:
    """Change a name wherever it stands."""
    product_of = {
        row.get("order"): row.get("product", row.get("order")) for row in tables["orders"].rows
    }
    tables = _spell_out_defaults(tables, change)
    for name, column in _columns():
        if change.thing not in (column.defines, *column.refers_to):
            continue
        cells = [
            (
                index,
                column.name,
                "|".join(change.new if item == change.old else item for item in items),
            )
            for index, row in enumerate(tables[name].rows)
            if change.old in (items := _items(row, column))
            and change.product in ("", row.get("product") or product_of.get(row.get("order")))
        ]
        if cells:
            tables = set_cells(tables, name, cells)
    return tables


def _spell_out_defaults(tables: Tables, change: Rename) -> Tables:
    """An order's name stands in for its product, and a product's for its family: keep those."""
    if change.thing in ("order", "product"):
        rows = enumerate(tables["orders"].rows)
        cells = [
            (i, "product", change.old)
            for i, row in rows
            if row.get("order") == change.old and "product" not in row
        ]
        tables = set_cells(tables, "orders", cells) if cells else tables
    if change.thing == "product" and tables["setups"].rows:
        rows = enumerate(tables["routings"].rows)
        cells = [
            (i, "family", change.old)
            for i, row in rows
            if row.get("product") == change.old and "family" not in row
        ]
        tables = set_cells(tables, "routings", cells)
    return tables


def dependants(tables: Tables, places: Collection[Place]) -> list[Place]:
    """The other rows that name something which would cease to exist with these rows."""
    gone: set[tuple[str, str]] = set()
    for name, column in _columns():
        if column.defines and column.defines != "step":
            doomed, kept = set[str](), set[str]()
            for index, row in enumerate(tables[name].rows):
                (doomed if (name, index) in places else kept).update(_items(row, column))
            gone.update((column.defines, item) for item in doomed - kept)
    found = {
        (name, index): None
        for name, column in _columns()
        if any(thing in column.refers_to for thing, _ in gone)
        for index, row in enumerate(tables[name].rows)
        if any((thing, item) in gone for item in _items(row, column) for thing in column.refers_to)
    }
    return [place for place in found if place not in places]


def describe(tables: Tables, place: Place) -> str:
    name, index = place
    keys = [column.name for column in PLANT_TABLES[name].columns[:2] if column.required]
    return f"{name}, row {index + 2}: {' '.join(tables[name].rows[index].get(key, '') for key in keys)}"
