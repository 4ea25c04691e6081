"""Which of a collection's sheets holds the steps, which the orders, and which the rest."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from instances.reading.choices import Choices
from instances.reading.evidence import Key
from instances.reading.frepple import is_frepple, translate_frepple
from instances.reading.holidays import with_header
from instances.reading.joins import Joined, join_related
from instances.reading.layouts import SheetLayout, check_chosen, lay_out, name_tables
from instances.reading.matrices import join_matrices
from instances.reading.meanings import (
    IMPORT_SPECS,
    OPERATIONS,
    ORDERS,
    ROUTINGS,
    RUN_TIMES,
    SHEET_TABLES,
    missing_columns,
)
from instances.reading.order_heads import join_order_heads
from instances.reading.patterns import is_name_of_table, subject_of
from instances.reading.sheet import Sheet
from instances.reading.tables import find_layouts
from instances.spelling.phrases import read_phrase
from instances.tables.columns import TableSpec

_OF_ORDER_LINES = {"order", "area", "position", "number"}  # what counts them is no step
_MAIN_TABLES = ("orders", "routings", "machines")


def plant_layouts(
    sheets: Sequence[Sheet], choices: Choices, orders_only: bool = False
) -> list[SheetLayout]:
    """Each sheet's table and columns, as they are chosen or else as they seem.

    With `orders_only`, a lone sheet may be a mere list of orders.
    """
    if is_frepple(sheets):
        sheets = translate_frepple(sheets)
    sheets = list(map(with_header, sheets))
    is_own = _has_own_routings(sheets, choices) and any(one.name == "orders" for one in sheets)
    orders = [sheet for sheet in sheets if choices.table_of(sheet.name) == "orders"]
    joined = None if is_own else join_order_heads(orders + _candidates(sheets, choices), choices)
    if joined is None:
        layouts = _layouts(sheets, choices, orders_only)
    else:
        name = joined.base.name
        (heads,) = joined.others
        rest = [joined.sheet if one is joined.base else one for one in sheets if one is not heads]
        tables = {**choices.tables, name: "orders"}
        layouts = _layouts(rest, replace(choices, tables=tables), orders_only)
        layouts.insert(sheets.index(heads), replace(lay_out(heads, None, choices), joined_to=name))
    check_chosen(layouts, IMPORT_SPECS, choices)
    return layouts


def _layouts(sheets: Sequence[Sheet], choices: Choices, orders_only: bool) -> list[SheetLayout]:
    found = _joined_layouts(sheets, choices)
    if not found and (work := _work(sheets, choices, orders_only)):
        found = {work.sheet: work}
    rest = [sheet for sheet in sheets if sheet not in found]
    taken = {layout.spec.name for layout in found.values() if layout.spec}
    taken |= {"routings"} if "operations" in taken else set()
    specs = [spec for name, spec in SHEET_TABLES.items() if name not in taken]
    found |= {layout.sheet: layout for layout in _other_layouts(rest, specs, choices)}
    return _matched_by_keys([found[sheet] for sheet in sheets], choices)


def _candidates(sheets: Sequence[Sheet], choices: Choices) -> list[Sheet]:
    """The sheets that may hold steps: not those that are told to be, or named as, another table."""
    others = [spec for name, spec in SHEET_TABLES.items() if name not in _MAIN_TABLES]
    named = name_tables(sheets, others, Choices()) if len(sheets) > 1 else {}
    return [sheet for sheet in sheets if not choices.table_of(sheet.name) and sheet not in named]


def _has_own_routings(sheets: Sequence[Sheet], choices: Choices) -> bool:
    for sheet in sheets:
        if sheet.name == "routings" and choices.table_of(sheet.name) in ("", "routings"):
            layout = lay_out(sheet, ROUTINGS, choices)
            if layout.has_own_names and layout.is_whole and not missing_columns(layout.names):
                return True
    return False


def _joined_layouts(sheets: Sequence[Sheet], choices: Choices) -> dict[Sheet, SheetLayout]:
    """The layouts of sheets that hold the steps only together; none if there are no such."""
    if len(sheets) < 2 or _has_own_routings(sheets, choices):
        return {}
    told = [sheet for sheet in sheets if choices.table_of(sheet.name) in ("operations", "routings")]
    candidates = told + _candidates(sheets, choices)
    joined = join_matrices(candidates, choices) or _related(candidates, sheets, choices)
    if joined is None:
        return {}
    name = joined.base.name
    layouts = {one: replace(lay_out(one, None, choices), joined_to=name) for one in joined.others}
    return layouts | {joined.base: lay_out(joined.sheet, OPERATIONS, choices)}


def _related(candidates: list[Sheet], sheets: Sequence[Sheet], choices: Choices) -> Joined | None:
    layouts = [lay_out(sheet, OPERATIONS, choices) for sheet in candidates]
    lists_of_orders = list(filter(None, (_as_orders(layout, choices) for layout in layouts)))
    told = [
        lay_out(one, ORDERS, choices) for one in sheets if choices.table_of(one.name) == "orders"
    ]
    orders = max(told or lists_of_orders, key=lambda layout: len(layout.columns), default=None)
    return join_related(layouts, orders, choices)


def _as_orders(layout: SheetLayout, choices: Choices) -> SheetLayout | None:
    """A sheet as a list of orders, if it names orders and has neither times nor steps."""
    step_terms = read_phrase(layout.label_of("step")).terms
    if not (layout.names.isdisjoint(RUN_TIMES) and step_terms <= _OF_ORDER_LINES):
        return None
    orders = lay_out(layout.sheet, ORDERS, choices)
    is_named = is_name_of_table(layout.sheet.name, "orders")
    return orders if is_named or subject_of(orders.label_of("order"), "") else None


def _work(sheets: Sequence[Sheet], choices: Choices, orders_only: bool) -> SheetLayout | None:
    """The sheet with one row an operation, unless the plant has its routings in a table."""
    for sheet in sheets:
        if choices.table_of(sheet.name) == OPERATIONS.name:
            return lay_out(sheet, OPERATIONS, choices)
    work = _operations(sheets, choices)
    if work and orders_only:
        is_guess = any(repeat.implied for repeat in work.repeats) and "product" in work.names
        if is_guess or work.names.isdisjoint(("step", *RUN_TIMES)):
            return lay_out(work.sheet, ORDERS, choices)
    return work


def _operations(sheets: Sequence[Sheet], choices: Choices) -> SheetLayout | None:
    named = name_tables(sheets, SHEET_TABLES.values(), choices)
    by_table = {spec.name: sheet for sheet, spec in named.items() if spec}
    routings = by_table.get("routings")
    if routings and choices.table_of(routings.name):
        return None
    tried = [lay_out(routings, OPERATIONS, choices)] if routings else []
    if tried and len(sheets) > 1 and _is_routings_table(tried[0], "orders" in by_table):
        return None
    if not tried or missing_columns(tried[0].names):
        others = [sheet for sheet in _candidates(sheets, choices) if sheet is not routings]
        tried += [lay_out(sheet, OPERATIONS, choices) for sheet in others]
    for layout in sorted(tried, key=lambda layout: bool(layout.repeats)):
        # A list of orders or machines with two odd columns of numbers is no matrix.
        is_listed = len(sheets) > 1 and layout.sheet in named and layout.sheet is not routings
        is_guess = any(repeat.implied for repeat in layout.repeats)
        if not missing_columns(layout.names) and not (is_listed and is_guess and routings):
            return layout
    # One that lacks a column is taken too if there is no other plant, to be told what it lacks.
    for layout in tried if len(sheets) == 1 or by_table.keys() <= {"orders"} else ():
        has_steps = "order" in layout.names and not layout.names.isdisjoint(("step", "machine"))
        if has_steps or (len(sheets) == 1 and (routings or not by_table)):
            return layout
    return None


def _is_routings_table(layout: SheetLayout, has_orders: bool) -> bool:
    """Whether a sheet with a name like 'routings' has the steps of products, and not of orders."""
    if "product" not in layout.names or "group" in layout.names:
        return False
    if layout.label_of("product") != "product" and missing_columns(layout.names):
        return False
    has_own_name = layout.sheet.name.lower() == "routings"
    if "order" in layout.names:
        return has_own_name and has_orders and layout.label_of("product") == "product"
    return has_orders or (has_own_name and layout.label_of("product") == "product")


def _other_layouts(
    sheets: Sequence[Sheet], specs: Collection[TableSpec], choices: Choices
) -> list[SheetLayout]:
    """A name in another language counts if the sheet has that table's columns too."""
    named = name_tables(sheets, specs, choices)
    tables = {sheet.name: spec.name for sheet, spec in named.items() if spec}
    for spec in sorted(specs, key=lambda spec: spec.name == "materials"):
        # With no stock, a bill of materials would stop every order.
        if spec.name in tables.values() or (
            spec.name == "materials" and "stock" not in tables.values()
        ):
            continue
        free = (sheet for sheet in sheets if sheet not in named and sheet.name not in tables)
        if found := next((sheet for sheet in free if _is_table(sheet, spec, choices)), None):
            tables[found.name] = spec.name
    return find_layouts(sheets, specs, replace(choices, tables={**tables, **choices.tables}))


def _is_table(sheet: Sheet, spec: TableSpec, choices: Choices) -> bool:
    if not is_name_of_table(sheet.name, spec.name):
        return False
    layout = lay_out(sheet, spec, choices)
    if spec.name == "stock":  # a list of items is one only with a column such as 'Inventory'
        said = (read_phrase(text).terms for text in (sheet.name, layout.label_of("quantity")))
        return layout.is_whole and any("stock" in terms for terms in said)
    stand_in = {"orders": "product", "downtime": "start"}.get(spec.name)
    return layout.is_whole or stand_in in layout.names


def _matched_by_keys(layouts: list[SheetLayout], choices: Choices) -> list[SheetLayout]:
    """Of a code and a name, each sheet takes the one by which the others know the thing."""
    by_table = {layout.spec.name: layout for layout in layouts if layout.spec}
    work = by_table.get("operations") or by_table.get("routings")
    if work is None or len(by_table) < 2:
        return layouts
    keys = [
        by_table[table].key(place, meaning)
        for table, column, meaning in (("orders", "product", "product"), ("pools", "pool", "needs"))
        if table in by_table
        for place in range(len(by_table[table].labels))
        if place not in by_table[table].columns or by_table[table].columns[place].name == column
    ]
    again = {work: _with_keys(work, keys, choices)}
    work = again[work]
    meanings = {"orders": ("order", "product"), "machines": ("machine", "group")}
    for table in meanings.keys() & by_table.keys():
        keys = [
            work.key(place, "machine" if table == "machines" else column.name)
            for place, column in work.columns.items()
            if column.name in meanings[table]
            and (column.name != "group" or "machine" not in work.names)
        ]
        again[by_table[table]] = _with_keys(by_table[table], keys, choices)
    if orders := by_table.get("orders"):
        again[orders] = _without_false_product(again[orders], work)
    return [again.get(layout, layout) for layout in layouts]


def _without_false_product(orders: SheetLayout, work: SheetLayout) -> SheetLayout:
    """Where the routings go by the orders' names, an 'Item' that names none is the user's own."""
    is_guess = orders.label_of("product") not in ("", "product") and "product" not in orders.told
    if not (is_guess and orders.label_of("order") and work.label_of("product")):
        return orders
    routed = work.contents[work.place_of("product")].values
    place = orders.place_of("product")
    names = orders.contents[orders.place_of("order")].values
    if not (names <= routed and routed.isdisjoint(orders.contents[place].values)):
        return orders
    return replace(orders, columns={at: one for at, one in orders.columns.items() if at != place})


def _with_keys(layout: SheetLayout, keys: list[Key], choices: Choices) -> SheetLayout:
    is_known = layout.is_plain and len(layout.columns) == len(layout.labels)
    return layout if is_known else lay_out(layout.sheet, layout.spec, choices, keys)
