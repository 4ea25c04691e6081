"""From sheets to a plant's tables."""

from collections import Counter
from collections.abc import Sequence

from instances.reading.benchmarks import Benchmark
from instances.reading.choices import AmbiguityError, Choices
from instances.reading.hours import set_working_hours
from instances.reading.layouts import SheetLayout
from instances.reading.materials import settle_materials
from instances.reading.names import mend_references
from instances.reading.operations import machines_named_in, split_operations
from instances.reading.overlooked import overlooked_columns
from instances.reading.own_cells import keep_descriptions, name_own_columns, unknown_column_notes
from instances.reading.progress import settle_orders
from instances.reading.routings import settle_routings
from instances.reading.start import start_message, start_question
from instances.reading.tables import Imported, to_tables
from instances.spelling.dates import date_text, read_date
from instances.tables.cells import split_list
from instances.tables.faults import Fault, InputError
from instances.tables.schema import SECONDS_PER_UNIT
from instances.tables.table import Table, Tables


def plant_tables(
    layouts: Sequence[SheetLayout],
    choices: Choices,
    into: Tables | None = None,
    asks_start: bool = False,
) -> Imported:
    """The tables of a plant, or those that are to go `into` one and so follow its clock."""
    by_table = {layout.spec.name: layout for layout in layouts if layout.spec}
    single = "operations" in by_table
    is_foreign = single or not all(layout.has_own_names for layout in by_table.values())
    given = {"time_unit": "minute"} | settings_of(into) if into else {}
    start = _chosen_start(choices)
    chosen = {"time_unit": choices.unit, "start": start} | given
    tables, notes = to_tables(
        layouts, choices, chosen | {"start": chosen["start"] or (None if is_foreign else "")}
    )
    stated = settings_of(tables)
    unit = SECONDS_PER_UNIT.get(stated.get("time_unit") or chosen["time_unit"], 60)
    for name, layout in by_table.items():
        keep_descriptions(tables[name], layout)
    tables = _in_schema(tables, by_table, unit, notes)
    name_own_columns(tables)
    notes += [note for one in by_table.values() for note in unknown_column_notes(one, tables)]
    has_hours = bool(choices.hours) and not into
    has_start = stated.get("start") or chosen["start"]
    if not has_start and (question := start_question(tables, has_hours)):
        if asks_start or into:
            raise AmbiguityError([question])
        if is_foreign:  # such input has no place for a start
            chosen["start"] = question.earliest
            notes.append(Fault(start_message(question.earliest), source=question.fault.source))
        else:
            notes.append(question.with_flags())
    for key, flag, told in (("time_unit", "unit", choices.unit), ("start", "start", start)):
        if (value := stated.get(key) or chosen[key]) and key not in stated:
            set_setting(tables, key, value)
        if told and told != value and not (into and flag == "unit"):
            notes.append(Fault(f"The plant's {key} is {value}, so --{flag} is not used."))
    mend_references(tables, notes)
    if has_hours:
        set_working_hours(tables, choices.hours, notes)
    return Imported(tables, notes)


def _in_schema(
    tables: Tables, layouts: dict[str, SheetLayout], unit: float, notes: list[Fault]
) -> Tables:
    """The tables in the schema's columns and the user's own, with what other systems leave out."""
    if questions := list(overlooked_columns(layouts)):
        raise AmbiguityError(questions)
    closed: set[str] = set()
    if orders := layouts.get("orders"):
        if "product" in orders.names and not orders.has_own_names:
            _name_orders(tables["orders"])
        closed = settle_orders(tables["orders"], orders, notes)
    if (downtime := layouts.get("downtime")) and not (
        "end" in downtime.names and downtime.has_own_names
    ):
        _close_whole_days(tables["downtime"])
    if (materials := layouts.get("materials")) and not materials.has_own_names:
        settle_materials(tables["materials"], materials)
    if operations := layouts.get("operations"):
        if "needs" in operations.told and "pools" not in tables:
            tables["pools"] = _pools_named_in(tables["operations"], notes)
        return split_operations(tables, operations, unit, closed, notes)
    if routings := layouts.get("routings"):
        settle_routings(tables, routings, unit, notes)
        if "machines" not in tables and not routings.has_own_names:
            table = tables["routings"]
            rows = list(zip(table.lines, table.rows, strict=True))
            tables["machines"] = machines_named_in(table, rows, tables["machines"], notes)
    return tables


def _pools_named_in(sheet: Table, notes: list[Fault]) -> Table:
    """A single sheet has no table of its tools."""
    needs = (need for row in sheet.rows for need in split_list(row.get("needs", "")))
    names = dict.fromkeys(need.partition(":")[0].strip() for need in needs)
    notes.append(sheet.fault(None, "needs", "There is taken to be one of each."))
    return Table.of("pools", ({"pool": name} for name in names))


def _name_orders(orders: Table) -> None:
    """A row with no order's name, or one of an order's several lines, is named by its product."""
    if "order" not in orders.columns:
        orders.columns.insert(0, "order")
        seen: Counter[str] = Counter()
        for row in orders.rows:
            if product := row.get("product"):
                seen[product] += 1
                row["order"] = product if seen[product] == 1 else f"{product} ({seen[product]})"
    lines = Counter(
        order for order, _ in {(row.get("order"), row.get("product")) for row in orders.rows}
    )
    for row in orders.rows:
        if lines[row.get("order")] > 1 and row.keys() >= {"order", "product"}:
            row["order"] += f" {row['product']}"


def _close_whole_days(downtime: Table) -> None:
    """In a list of holidays, each date is its own end."""
    days = [row for row in downtime.rows if len(row.get("start", "")) == len("2027-01-01")]
    for row in days:
        row.setdefault("end", row["start"])
    if days and "end" not in downtime.columns:
        downtime.columns.append("end")


def settings_of(tables: Tables) -> dict[str, str]:
    """The text of each setting that has a value."""
    rows = tables["settings"].rows
    return {row["key"]: row["value"] for row in rows if "key" in row and "value" in row}


def set_setting(tables: Tables, key: str, value: str) -> None:
    """Change or add a setting, in place."""
    old = tables["settings"]
    rows = [row for row in old.rows if row.get("key") != key] + [{"key": key, "value": value}]
    columns = list(dict.fromkeys([*old.columns, "key", "value"]))
    tables["settings"] = Table("settings", columns, rows, old.source)


def _chosen_start(choices: Choices) -> str:
    def order(allowed: tuple[str, ...], dotted: bool) -> str:
        if len(allowed) > 1 and not (choices.dates or dotted):
            raise InputError(f"The start '{choices.start}' is ambiguous. Write it as 2027-01-04.")
        return choices.dates or allowed[0]

    if not choices.start:
        return ""
    if (start := read_date(choices.start.lower().strip(), order)) is None:
        raise InputError(f"The start '{choices.start}' is no date. Write it as 2027-01-04 06:00.")
    return date_text(start)


def benchmark_tables(found: list[Benchmark], source: str, choices: Choices) -> Imported:
    """The tables of the chosen instance of a benchmark file, by default its first."""
    number = 1 if choices.instance is None else choices.instance
    if not 1 <= number <= len(found):
        message = f"It has no instance {number}. Give an --instance from 1 to {len(found)}."
        raise InputError([Fault(message, source=source)])
    message = f"It is read as a benchmark: {found[number - 1].layout}."
    if len(found) > 1:
        message += f" This is instance {number} of {len(found)}; choose with --instance."
    tables = found[number - 1].tables()
    for key, value in (("time_unit", choices.unit), ("start", _chosen_start(choices))):
        if value:
            set_setting(tables, key, value)
    return Imported(tables, [Fault(message, source=source)])
