"""Schedules in files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from instances.checks.checker import check
from instances.files.project import (
    Project,
    Scenario,
    is_project,
    pick_scenario,
    read_project,
    write_project,
)
from instances.model.activities import all_activities
from instances.model.own_columns import own_title
from instances.model.plant import Plant
from instances.model.schedule import Activity, Schedule
from instances.reading.choices import (
    AS_DATES,
    AS_NUMBERS,
    DAY_FIRST,
    MONTH_FIRST,
    AmbiguityError,
    Choices,
)
from instances.reading.layouts import SheetLayout, lay_out
from instances.reading.names import mend_column
from instances.reading.sheet import Sheet
from instances.reading.sources import is_folder, read_source
from instances.reading.tables import to_tables
from instances.tables.cells import parse_cell, parse_table
from instances.tables.columns import Column, Kind
from instances.tables.digest import fingerprint
from instances.tables.faults import Fault, InputError, file_error
from instances.tables.schema import SCHEDULE, SECONDS_PER_UNIT
from instances.tables.table import Table
from instances.writing.formats import WORKBOOKS, write_pages
from instances.writing.own_headers import schedule_titles
from instances.writing.report import plan_page, report_pages

_DATE_COLUMNS = {"start": "start_at", "end": "end_at"}
_WITH_DATES = replace(
    SCHEDULE,
    columns=(
        *SCHEDULE.columns,
        *(Column(name, Kind.DATE_TIME, "") for name in _DATE_COLUMNS.values()),
    ),
)
_DATE_TOLERANCE = 60  # seconds: Excel saves a date as it shows it, to the minute
_LEADING_COLUMNS = ["kind", "order", "step", "resource", "batch", "start", "end"]


def read_schedule(plant: Plant, path: str | Path, **choices: Any) -> Schedule:
    """The steps and trips in a CSV file, a workbook or the current plan of a project.

    Whether they keep the rules is for `check`. `choices` are as for `load`.
    """
    return import_schedule(plant, path, Choices(**choices))[0]


def import_schedule(
    plant: Plant, path: str | Path, choices: Choices
) -> tuple[Schedule, list[Fault]]:
    """The schedule, and notes on what was guessed or left out."""
    if is_project(path):
        return pick_scenario(read_project(path), choices.scenario, path).schedule, []
    table, notes = _table(plant, _layout(Path(path), choices), choices)
    steps = {step.name for routing in plant.routings.values() for step in routing}
    for name, known in {
        "order": plant.orders,
        "step": steps,
        "resource": [*plant.machines, *plant.vehicles],
        "workers": plant.workers,
    }.items():
        mend_column(table, SCHEDULE.by_name[name], known, notes)
    expected = {*_WITH_DATES.by_name, *map(own_title, schedule_titles(plant))}
    unknown = [name for name in table.columns if own_title(name) not in expected]
    notes += [table.fault(None, name, "This column is not used.") for name in unknown]
    faults: list[Fault] = []
    records = parse_table(table, SCHEDULE, plant.scale, faults)
    for record in records:
        if not table.rows[record["row"]].get("end"):
            faults.append(table.fault(record["row"], "end", "This cell is empty. Give a time."))
    if faults:
        raise InputError(faults)
    for record in records:
        record["lot"] = plant.lot_number(record["order"], record["lot"])
    activities = (Activity(*(record[name] for name in Activity._fields)) for record in records)
    return Schedule(activities), notes


def is_schedule(sheet: Sheet) -> bool:
    """Whether a sheet is headed as Shopwright writes a schedule."""
    if sheet.name == "actuals" or not sheet.rows:
        return False
    return sheet.rows[0][: len(_LEADING_COLUMNS)] == _LEADING_COLUMNS


def _layout(path: Path, choices: Choices) -> SheetLayout:
    """The sheet that is headed as a schedule, or else the one with most of its columns."""
    if is_folder(path):
        raise file_error(path, "This is a folder. Give the schedule's file.")
    sheets = read_source(path, [_WITH_DATES], choices).sheets
    layouts = [lay_out(sheet, _WITH_DATES, choices) for sheet in sheets]
    best = max(layouts, key=lambda one: (is_schedule(one.sheet), len(one.columns)), default=None)
    if best is None or "order" not in best.names or best.names.isdisjoint(("start", "start_at")):
        message = "This is no schedule. One has the columns order, step, resource, start and end."
        raise file_error(path, message)
    return best


def _table(plant: Plant, layout: SheetLayout, choices: Choices) -> tuple[Table, list[Fault]]:
    """The plan with its times under start and end, whichever columns gave them."""

    def read(dates: str) -> tuple[Table, list[Fault]]:
        fixed = replace(choices, dates=dates, serials=AS_NUMBERS)
        tables, notes = to_tables([layout], fixed, {"time_unit": plant.scale.unit})
        return tables[SCHEDULE.name], notes

    try:
        table, notes = read(choices.dates)
    except AmbiguityError:
        # Excel rewrites the dates in its own way. The numbers beside them tell which that is.
        readings = [read(order) for order in (DAY_FIRST, MONTH_FIRST)]
        misses = [len(_disagreements(plant, table)) for table, _ in readings]
        if misses[0] == misses[1]:
            raise
        table, notes = readings[misses.index(min(misses))]
    differing = _disagreements(plant, table)
    if differing and not choices.times:
        index, name = differing[0]
        message = f"This differs from {name}, which is what counts. To go by the dates instead"
        notes.append(table.fault(index, _DATE_COLUMNS[name], f"{message}, give --times dates."))
    for index, name in differing if choices.times == AS_DATES else ():
        del table.rows[index][name]
    for name, date_column in _DATE_COLUMNS.items():
        if date_column in table.columns:
            if name not in table.columns:
                table.columns.append(name)
            for row in table.rows:
                if date_column in row:
                    row.setdefault(name, row[date_column])
    return table, notes


def dates_differ(notes: list[Fault]) -> bool:
    """Whether `import_schedule` found dates that do not match the numbers beside them."""
    return any(note.column in _DATE_COLUMNS.values() for note in notes)


def _disagreements(plant: Plant, table: Table) -> list[tuple[int, str]]:
    scale = plant.scale
    column = SCHEDULE.by_name["start"]
    tolerance = _DATE_TOLERANCE / SECONDS_PER_UNIT[scale.unit]

    def differ(first: str, second: str) -> bool:
        try:
            gap = parse_cell(first, column, scale) - parse_cell(second, column, scale)
        except ValueError:
            return True
        return bool(abs(gap) >= tolerance)

    return [
        (index, name)
        for index, row in enumerate(table.rows if scale.start else ())
        for name, date_column in _DATE_COLUMNS.items()
        if name in row and date_column in row and differ(row[name], row[date_column])
    ]


def write_schedule(
    plant: Plant,
    schedule: Schedule,
    path: str | Path,
    *,
    european: bool = False,
    excel: bool = False,
) -> None:
    """Write a schedule file, with its setups, maintenance stops and empty drives.

    A name that ends in .xlsx or .ods gives a workbook, which also has the orders, dispatch lists,
    manifests and figures. `european` and `excel` are as for `write_tables`.
    One that ends in .shopwright gives a project with the plant and this plan, for the window.
    """
    if is_project(path):
        made_for = "" if check(plant, schedule) else fingerprint(plant.tables)
        write_project(Project(plant.tables, {"Plan": Scenario(schedule, made_for)}, "Plan"), path)
        return
    if Path(path).suffix.lower() in WORKBOOKS:
        pages = report_pages(plant, schedule)
    else:
        pages = [plan_page(plant, all_activities(plant, schedule))]
    write_pages(pages, Path(path), european, excel)
