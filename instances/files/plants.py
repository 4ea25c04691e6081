"""Plants in files."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from instances.building.build import build
from instances.examples import locate
from instances.files.incomplete import incomplete_plant_faults
from instances.files.project import Project, is_project, write_project
from instances.files.scenarios import scenario_tables
from instances.files.schedules import is_schedule
from instances.model.own_columns import unknown_column_note
from instances.model.plant import Plant
from instances.reading.choices import Choices
from instances.reading.collection import plant_layouts
from instances.reading.meanings import IMPORT_SPECS
from instances.reading.plant import benchmark_tables, plant_tables
from instances.reading.sources import READABLE_SUFFIXES, is_folder, read_source
from instances.reading.studies import study_kind_in
from instances.reading.tables import Imported, import_tables
from instances.studies import STUDY_KINDS, specs_of, study_kind_of
from instances.tables.faults import Fault, InputError, did_you_mean, file_error
from instances.tables.patience import patiently
from instances.tables.table import Table, Tables
from instances.writing.atomic import check_writable, reporting
from instances.writing.formats import WORKBOOKS, check_format, write_folder, write_pages
from instances.writing.one_sheet import one_sheet
from instances.writing.pages import result_page, table_page


def load(path: str | Path, **choices: Any) -> Plant:
    """The plant in a file, a folder or "example:NAME". An InputError lists every fault.

    `choices` settle what a file leaves open, as the command line's flags do: dates="day-first",
    decimal="comma", start="2027-01-04", columns={"Masch.": "machine"} and so on.
    Of a project it gives the base plant, or that of the what-if named by scenario="Night shift".
    What was guessed or left out is in the plant's `warnings`.
    """
    path = locate(str(path))
    tables, notes = import_plant(path, Choices(**choices))
    plant = build_imported(tables, path)
    plant.warnings = (*notes, *plant.warnings)
    return plant


def build_imported(tables: Tables, path: str | Path) -> Plant:
    """The plant in the tables of a file, with advice if that holds only part of one, or a study."""
    if kind := study_kind_of(tables):
        raise file_error(path, f"This is a study, not a plant. Run: shopwright study {kind} FILE")
    try:
        return build(tables, plant_name(path))
    except InputError as error:
        raise InputError([*error.faults, *incomplete_plant_faults(tables)]) from None


def read_tables(path: str | Path, **choices: Any) -> Tables:
    """The tables in a file or folder, whether or not they make a sound plant. See `load`."""
    return import_plant(locate(str(path)), Choices(**choices)).tables


def unused_input_notes(tables: Tables) -> Iterator[Fault]:
    """The tables and columns that mean nothing to Shopwright, but for the user's own columns."""
    specs = specs_of(tables)
    for name, table in tables.items():
        if name not in specs:
            yield table.fault(None, "", f"This table is not used.{did_you_mean(name, specs)}")
            continue
        known = specs[name].by_name
        for column in table.columns:
            if column not in known and (note := unknown_column_note(table, column, known)):
                yield table.fault(None, column, note)


def plant_name(path: str | Path) -> str:
    """What a plant is called unless its settings say: its file or folder."""
    return Path(path).resolve().stem


def import_plant(path: str | Path, choices: Choices) -> Imported:
    """The tables of a project, benchmark, workbook, folder or sheet, with notes on the guesses."""
    if is_project(path):
        return scenario_tables(path, choices.scenario)
    if choices.scenario:
        raise file_error(path, "Only a project, a .shopwright file, has scenarios to choose from.")
    source = read_source(Path(path), IMPORT_SPECS, choices)
    if source.benchmarks:
        return benchmark_tables(source.benchmarks, Path(path).name, choices)
    if not is_folder(Path(path)) and is_schedule(source.sheets[0]):
        raise file_error(path, "This is a schedule, not a plant. Give the plant that it is for.")
    if kind := study_kind_in(source.sheets):
        return import_tables(path, STUDY_KINDS[kind].specs.values(), choices)
    tables, notes = plant_tables(plant_layouts(source.sheets, choices), choices)
    return Imported(tables, source.notes + notes)


def write_tables(
    tables: Tables,
    path: str | Path,
    *,
    european: bool = False,
    excel: bool = False,
    keep_others: bool = False,
) -> None:
    """Store a plant in the format that `path` ends in: .shopwright, .xlsx or .ods; .csv or .tsv
    for a single sheet; anything else for a folder of CSV files.

    A folder loses the files of tables that this plant lacks, such as pins.csv, as they would be
    read with it. With `keep_others` they stay. `excel` gives CSV the mark by which Excel knows
    UTF-8; `european` gives that, semicolons and decimal commas.
    """
    path = Path(path)
    check_format(path)
    if is_project(path):
        write_project(Project(tables), path)
        return
    if not (means_folder(path) or path.suffix.lower() in WORKBOOKS):
        write_pages([one_sheet(tables, path)], path, european, excel)
        return
    specs = specs_of(tables)
    pages = [table_page(table, specs.get(name)) for name, table in tables.items()]
    if not means_folder(path):
        write_pages(pages, path)
        return
    stale = [] if keep_others else [path / f"{name}.csv" for name in specs if name not in tables]
    for file in stale if is_folder(path) else ():
        check_writable(file)
    write_folder(pages, path, european, excel)
    for file in stale:
        with reporting(file):
            patiently(partial(file.unlink, missing_ok=True))


def means_folder(path: Path) -> bool:
    """Whether `write_tables` takes this name for a folder's."""
    suffix = path.suffix.lower()
    if is_project(path) or suffix in WORKBOOKS:
        return False
    return suffix not in READABLE_SUFFIXES or is_folder(path)


def write_table(
    table: Table, path: str | Path, european: bool = False, excel: bool = False
) -> None:
    """Store a table of results as CSV or as a workbook. The options are `write_tables`'s."""
    write_pages([result_page(table)], Path(path), european, excel)
