"""Plants in files."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from instances._build.build import build
from instances._files.choices import Choices
from instances._files.project import SUFFIX, Project, read_project, write_project
from instances._files.reading.plant import SPECS, benchmark_tables, plant_layouts, plant_tables
from instances._files.reading.sources import SUFFIXES, is_folder, read_source
from instances._files.reading.tables import Imported
from instances._files.writing.formats import WORKBOOKS, check_format, write_folder, write_pages
from instances._files.writing.one_sheet import one_sheet
from instances._files.writing.pages import result_page, table_page
from instances._model.plant import Plant
from instances._tables.columns import TableSpec
from instances._tables.schema import PLANT_TABLES
from instances._tables.table import Table, Tables


def load(path: str | Path, **choices: Any) -> Plant:
    """The plant in a file or folder. Raises an InputError that lists every fault.

    `choices` settle what a file leaves open, as the command line's flags do: dates="day-first",
    decimal="comma", start="2027-01-04", columns={"Masch.": "machine"} and so on.
    What was guessed or left out is in the plant's `warnings`.
    """
    tables, notes = import_plant(path, Choices(**choices))
    plant = build(tables, plant_name(path))
    plant.warnings = (*notes, *plant.warnings)
    return plant


def read_tables(path: str | Path, **choices: Any) -> Tables:
    """The tables in a file or folder, whether or not they make a sound plant. See `load`."""
    return import_plant(path, Choices(**choices)).tables


def plant_name(path: str | Path) -> str:
    return Path(path).resolve().stem


def is_project(path: str | Path) -> bool:
    return Path(path).suffix.lower() == SUFFIX


def import_plant(path: str | Path, choices: Choices) -> Imported:
    if is_project(path):
        return Imported(read_project(path).tables, [])
    source = read_source(Path(path), SPECS, choices)
    if source.benchmarks:
        return benchmark_tables(source.benchmarks, Path(path).name, choices)
    tables, notes = plant_tables(plant_layouts(source.sheets, choices), choices)
    return Imported(tables, source.notes + notes)


def write_tables(tables: Tables, path: str | Path, *, european: bool = False) -> None:
    """Store a plant in the format that `path` ends in: .shopwright, .xlsx or .ods; .csv or .tsv
    for a single sheet; anything else for a folder of CSV files.

    `european` gives CSV with semicolons and decimal commas.
    """
    path = Path(path)
    check_format(path)
    if is_project(path):
        write_project(Project(tables), path)
    elif path.suffix.lower() in set(SUFFIXES) - WORKBOOKS.keys() and not is_folder(path):
        write_pages([one_sheet(tables, path)], path, european)
    else:
        write_any(tables, path, PLANT_TABLES.values(), european)


def write_any(
    tables: Tables, path: str | Path, specs: Collection[TableSpec], european: bool = False
) -> None:
    """Store the tables that `specs` describe in a workbook or a folder."""
    path, by_name = Path(path), {spec.name: spec for spec in specs}
    pages = [table_page(table, by_name.get(name)) for name, table in tables.items()]
    check_format(path)
    if path.suffix.lower() in WORKBOOKS:
        write_pages(pages, path)
    else:
        write_folder(pages, path, [name for name in by_name if name not in tables], european)


def write_table(table: Table, path: str | Path, european: bool = False) -> None:
    """Store a table of results as CSV or as a workbook."""
    write_pages([result_page(table)], Path(path), european)
