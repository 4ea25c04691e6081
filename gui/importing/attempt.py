"""Reading the chosen file as the dialog stands. There is no Qt here."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum

from instances import Fault, InputError, Plant, Tables, build
from instances.checks import PlantSummary, plausibility_warnings, summarize
from instances.files import (
    export_in_layouts,
    incomplete_plant_faults,
    unused_input_notes,
    update_orders,
)
from instances.reading import (
    AmbiguityError,
    Choices,
    Question,
    SheetLayout,
    Source,
    cell_text,
    lay_out,
    plant_layouts,
    plant_tables,
    settings_of,
    to_tables,
)

_MOST_ROWS_CHECKED = 20_000  # larger plants are checked once they are open
_ROWS_SHOWN = 50
_ROWS_READ_TO_SHOW = 2_000


class Purpose(Enum):
    """What an import is for, in the dialog's words."""

    NEW = "Open it as a new plant"
    UPDATE = "Update the orders, and remove those that it lacks"
    ADD = "Update the orders, and keep those that it lacks"


@dataclass
class ImportAttempt:
    """`tables` is None while there are questions, or faults that only the file can mend."""

    layouts: list[SheetLayout]
    tables: Tables | None = None
    summary: str = ""
    questions: tuple[Question, ...] = ()
    faults: tuple[Fault, ...] = ()
    notes: list[Fault] = field(default_factory=list)
    understood: PlantSummary | None = None
    warnings: list[Fault] = field(default_factory=list)


def attempt(
    source: Source,
    choices: Choices,
    purpose: Purpose,
    plant: Tables,
    under_way: Plant | None = None,
) -> ImportAttempt:
    """With the plant `under_way`, it is read as a morning's export: with its progress."""
    result = ImportAttempt([lay_out(sheet, None, choices) for sheet in source.sheets])
    keep = purpose is Purpose.ADD
    try:
        result.layouts = plant_layouts(source.sheets, choices, purpose is not Purpose.NEW)
        if purpose is Purpose.NEW:
            tables, notes = plant_tables(result.layouts, choices, asks_start=True)
            result.summary = _summary(tables)
        elif under_way:
            export = export_in_layouts(under_way, result.layouts, choices, keep)
            tables = export.tables
            notes = [*map(Fault, export.lines), *export.notes]
            result.summary = f"Steps that it reports on: {len(export.steps):,}."
        else:
            tables, notes, result.summary = update_orders(plant, result.layouts, choices, keep)
        result.tables = tables
        result.notes = [*source.notes, *notes, *unused_input_notes(tables)]
        if sum(len(table.rows) for table in tables.values()) <= _MOST_ROWS_CHECKED:
            built = build(tables)
            result.understood = summarize(built)
            result.warnings = plausibility_warnings(built, result.understood)
            if purpose is Purpose.NEW:
                result.summary = _summary(tables, result.understood)
    except AmbiguityError as error:
        result.questions = error.questions
    except InputError as error:
        result.faults = (
            (*incomplete_plant_faults(result.tables), *error.faults)
            if result.tables
            else error.faults
        )
    return result


def _summary(tables: Tables, understood: PlantSummary | None = None) -> str:
    orders, machines, rows = (len(tables[name].rows) for name in ("orders", "machines", "routings"))
    counts = f"Orders: {orders:,}. Machines: {machines:,}."
    if understood is None:
        return f"{counts} Routing rows: {rows:,}."
    return f"{counts} Steps: {understood.steps:,}. Hours of work: {understood.hours:,.1f}."


def preview(result: ImportAttempt, layout: SheetLayout, choices: Choices) -> dict[int, list[str]]:
    """The first rows by their numbers. A cell that is read as something else shows both."""
    sheet = layout.sheet
    first = layout.header_row + 1
    shown = {
        line: [cell_text(cell) for cell in row]
        for line, row in enumerate(sheet.rows[first : first + _ROWS_SHOWN], first + 1)
    }
    if result.tables is None or layout.spec is None or layout.repeats:
        return shown
    head = replace(layout, sheet=replace(sheet, rows=sheet.rows[:_ROWS_READ_TO_SHOW], lines=[]))
    with suppress(InputError):  # what settles a date may lie outside this part
        table = to_tables([head], choices, settings_of(result.tables)).tables[layout.spec.name]
        for line, row in zip(table.lines, table.rows, strict=True):
            for place, text in enumerate(cells := shown.get(line, [])):
                column = layout.columns.get(place)
                if column and (plain := row.get(column.name, "")) != text:
                    cells[place] = f"{text} → {plain or 'none'}"
    return shown
