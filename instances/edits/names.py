"""The names in the tables: listing them, making new ones, and changing one everywhere."""

from collections.abc import Collection, Iterable, Iterator
from itertools import count
from typing import NamedTuple

from instances.edits.cells import append, column_of, set_cells
from instances.studies import specs_of
from instances.tables import Column, Kind, Row
from instances.tables.table import Tables

SINGULAR = ("machine", "vehicle", "worker", "order", "site")  # each has just one row
_RESOURCES = ("machine", "group", "vehicle", "worker", "pool")  # no two of these share a name
_GOODS = ("product", "item")  # a product is the item of the same name
_NAMED_INTO_BEING = ("site", "item")  # these exist once any table names them


class Rename(NamedTuple):
    """A change of name for a machine, an order or any other `thing`."""

    thing: str
    old: str
    new: str
    product: str = ""  # of a step, whose name holds only there


def all_columns(tables: Tables) -> Iterator[tuple[str, Column]]:
    """Every column of the schema, with the name of its table."""
    return ((name, column) for name, spec in specs_of(tables).items() for column in spec.columns)


def entries_in(row: Row, column: Column, pools: Collection[str] = ()) -> list[tuple[str, str]]:
    """Each name in a cell, with what follows it: ":0.5" in a list of needs, and else nothing.

    A colon belongs to the name if that gives one of the `pools`.
    """
    text = row.get(column.name, "")
    parts = text.split("|") if column.kind is Kind.NAMES else [text]
    entries = []
    for part in filter(None, map(str.strip, parts)):
        name, colon, amount = part.rpartition(":")
        is_split = column.has_amounts and colon and part not in pools
        entries.append((name.strip(), colon + amount) if is_split else (part, ""))
    return entries


def is_need_of(entry: str, pool: str) -> bool:
    """Whether an entry in a list of needs names this pool, with or without an amount."""
    return pool in (entry.strip(), entry.rpartition(":")[0].strip())


def names_in(row: Row, column: Column, pools: Collection[str] = ()) -> tuple[str, ...]:
    """The names in a cell, which holds several only if its column is a list."""
    return tuple(name for name, _ in entries_in(row, column, pools))


def names_of(tables: Tables, things: Collection[str]) -> list[str]:
    """The names of all machines, say. Every product is an item too."""
    things = {*things, "product"} if "item" in things else set(things)
    implicit = things.intersection(_NAMED_INTO_BEING)
    found: dict[str, None] = {}
    for name, column in all_columns(tables):
        if column.defines in things or implicit.intersection(column.refers_to):
            found.update(
                (item, None) for row in tables[name].rows for item in names_in(row, column)
            )
    if "family" in things:
        found.update(
            (row["product"], None)
            for row in tables["routings"].rows
            if "product" in row and "family" not in row
        )
    return list(found)


def fresh_name(tables: Tables, stem: str) -> str:
    """The next free name in a series: "Oven 1" for "Oven", "WO0008" after "WO0007"."""
    taken = set(names_of(tables, (*_RESOURCES, "site", "order", *_GOODS)))
    bare = stem.rstrip("0123456789")
    digits = stem[len(bare) :][-9:]
    stem, first = (bare, int(digits) + 1) if digits else (f"{stem} ", 1 + (stem in taken))
    names = (f"{stem}{number:0{len(digits)}}" for number in count(first))
    return next(name for name in names if name not in taken)


def duplicate(tables: Tables, name: str, indexes: Iterable[int]) -> Tables:
    """Append copies of rows. Where a row stands for one thing, its copy gets a name of its own."""
    spec = specs_of(tables).get(name)
    key = spec.columns[0] if spec else None
    for index in indexes:
        row = {
            column: text
            for column, text in tables[name].rows[index].items()
            if column not in ("x", "y")
        }
        if key and key.defines in SINGULAR and key.name in row:
            if name == "orders":
                row.setdefault("product", row["order"])
            row[key.name] = fresh_name(tables, row[key.name])
        tables = append(tables, name, row)
    return tables


def renaming(tables: Tables, name: str, index: int, column_name: str, text: str) -> Rename | None:
    """The rename that editing a cell amounts to, if the cell held a name's only definition."""
    column = column_of(tables, name, column_name)
    rows = tables[name].rows
    if not column or not column.defines or column.kind is Kind.NAMES or index >= len(rows):
        return None
    old, new = rows[index].get(column_name, ""), text.strip()
    product = rows[index].get("product", "") if column.defines == "step" else ""
    names = [row.get(column_name) for row in rows if not product or row.get("product") == product]
    if not old or not new or new in names or names.count(old) > 1:
        return None
    return Rename(column.defines, old, new, product)


def is_named(tables: Tables, change: Rename) -> bool:
    """Whether the tables have the thing that is to be renamed."""
    if change.thing == "step":
        return change.old in steps_of(tables, {"product": change.product})
    return change.old in names_of(tables, (change.thing,))


def is_taken(tables: Tables, change: Rename) -> bool:
    """Whether the new name stands for something else, so that the two would be mixed up."""
    if change.thing == "step":
        routing = (row for row in tables["routings"].rows if row.get("product") == change.product)
        return any(row.get("step") == change.new for row in routing)
    rivals = next((kin for kin in (_RESOURCES, _GOODS) if change.thing in kin), (change.thing,))
    return change.new != change.old and change.new in names_of(tables, rivals)


def rename(tables: Tables, change: Rename) -> Tables:
    """Change a name wherever it stands."""
    products = products_by_order(tables)
    pools = set(names_of(tables, ("pool",)))
    things = set(_GOODS if change.thing in _GOODS else [change.thing])
    if change.thing == "item" and change.old in names_of(tables, ("product",)):
        change = change._replace(thing="product")
    tables = _spell_out_defaults(tables, change)
    for name, column in all_columns(tables):
        if things.isdisjoint((column.defines, *column.refers_to)):
            continue
        cells = [
            (
                index,
                column.name,
                "|".join(
                    (change.new if item == change.old else item) + rest for item, rest in entries
                ),
            )
            for index, row in enumerate(tables[name].rows)
            if change.old in dict(entries := entries_in(row, column, pools))
            and change.product in ("", row.get("product") or products.get(row.get("order", "")))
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


def products_by_order(tables: Tables) -> dict[str, str]:
    """The product of each order, which by default has the name of the order."""
    named = (row for row in tables["orders"].rows if "order" in row)
    return {row["order"]: row.get("product", row["order"]) for row in named}


def product_of(tables: Tables, row: Row) -> str:
    """The product that a row of routings, pins or actuals is about."""
    return row.get("product") or products_by_order(tables).get(row.get("order", ""), "")


def steps_of(tables: Tables, row: Row) -> list[str]:
    """The names of the steps of the product that a row is about."""
    product = product_of(tables, row)
    routing = (step for step in tables["routings"].rows if step.get("product") == product)
    return list(dict.fromkeys(step["step"] for step in routing if "step" in step))
