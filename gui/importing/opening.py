"""From a chosen file or folder to tables, through the dialog wherever anything is guessed."""

import os
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QInputDialog, QWidget

from gui.importing.attempt import Purpose
from gui.importing.dialog import ImportDialog
from gui.importing.waiting import reading
from instances import InputError, Plant, Tables
from instances.files import ExportSource
from instances.reading import (
    IMPORT_SPECS,
    Choices,
    Source,
    benchmark_tables,
    plant_layouts,
    plant_tables,
    read_source,
)
from instances.studies import STUDY_KINDS
from instances.tables import PLANT_TABLES, file_error


class ImportedTables(NamedTuple):
    """What an import gave, with a line for the status bar. A `source` may be read again."""

    tables: Tables
    purpose: Purpose
    summary: str = ""
    source: ExportSource | None = None


def whole_plant(path: Path) -> Path:
    """The folder, if the user picked one of several tables in it."""
    names = {*PLANT_TABLES, *(name for kind in STUDY_KINDS.values() for name in kind.specs)}
    if path.suffix.lower() != ".csv" or path.stem.lower() not in names:
        return path
    others = names - {path.stem.lower()}
    return path.parent if any(os.path.lexists(path.with_stem(name)) for name in others) else path


def import_tables(
    parent: QWidget, path: Path, source: Source, plant: Tables, purpose: Purpose
) -> ImportedTables | None:
    """None if the user cancels."""
    if source.benchmarks:
        return _benchmark(parent, path, source)
    if purpose is Purpose.NEW and (tables := reading(parent, path, lambda: _plain(source))):
        return ImportedTables(tables, purpose)
    dialog = ImportDialog(parent, path, source, plant, purpose)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted or dialog.outcome.tables is None:
        return None
    outcome = dialog.outcome
    return ImportedTables(
        dialog.outcome.tables, dialog.purpose, outcome.summary, dialog.export_source
    )


def choose_reading(
    parent: QWidget, path: Path, plant: Plant, known: ExportSource | None
) -> ExportSource | None:
    """How a morning's export is to be read, starting from what is `known`. None after Cancel."""
    choices = known.choices if known else None
    source = reading(parent, path, lambda: read_source(path, IMPORT_SPECS, choices or Choices()))
    if not source.sheets:
        raise file_error(path, "This is a benchmark, not an export. Choose a spreadsheet.")
    try:
        plant_layouts(source.sheets, choices or Choices(), orders_only=True)
    except InputError:  # it no longer has the headers that were chosen
        choices = None
    purpose = Purpose.ADD if known and known.keep_others else Purpose.UPDATE
    dialog = ImportDialog(parent, path, source, plant.tables, purpose, plant, choices)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.export_source if accepted else None


def _plain(source: Source) -> Tables | None:
    """The tables of a whole plant in which all goes by its own name, and nothing is left out."""
    try:
        layouts = plant_layouts(source.sheets, Choices())
        if source.notes or len(layouts) < 2 or not all(layout.is_plain for layout in layouts):
            return None
        tables, notes = plant_tables(layouts, Choices())
    except InputError:
        return None
    return None if notes else tables


def _benchmark(parent: QWidget, path: Path, source: Source) -> ImportedTables | None:
    number = 1
    count = len(source.benchmarks)
    if count > 1:
        text = f"The file holds {count} instances. Open number:"
        number, chosen = QInputDialog.getInt(parent, "Shopwright", text, 1, 1, count)
        if not chosen:
            return None
    tables, _ = benchmark_tables(source.benchmarks, path.name, Choices(instance=number))
    return ImportedTables(tables, Purpose.NEW, f"Read as a {source.benchmarks[number - 1].layout}.")
