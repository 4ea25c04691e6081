"""From files as people keep them to tables in plain form: sheets, then layouts, then cells."""

from instances.model.own_columns import CARRIERS
from instances.reading.choices import (
    AS_DATES,
    CHOICE_ANSWERS,
    DAY_FIRST,
    MONTH_FIRST,
    UNUSED,
    AmbiguityError,
    Choices,
    Question,
    Reply,
)
from instances.reading.collection import plant_layouts
from instances.reading.conventions import ColumnCells, Conventions
from instances.reading.headers import Header, match_columns
from instances.reading.hours import USUAL_HOURS
from instances.reading.layouts import SheetLayout, lay_out
from instances.reading.meanings import IMPORT_SPECS, SHEET_TABLES
from instances.reading.normalizing import CellNormalizer
from instances.reading.own_labels import own_name
from instances.reading.plant import (
    benchmark_tables,
    plant_tables,
    settings_of,
)
from instances.reading.sheet import Sheet, cell_text
from instances.reading.sources import READABLE_SUFFIXES, Source, read_source
from instances.reading.studies import study_kind_in
from instances.reading.tables import import_tables, to_tables

__all__ = [
    "AS_DATES",
    "CARRIERS",
    "CHOICE_ANSWERS",
    "DAY_FIRST",
    "IMPORT_SPECS",
    "MONTH_FIRST",
    "READABLE_SUFFIXES",
    "SHEET_TABLES",
    "UNUSED",
    "USUAL_HOURS",
    "AmbiguityError",
    "CellNormalizer",
    "Choices",
    "ColumnCells",
    "Conventions",
    "Header",
    "Question",
    "Reply",
    "Sheet",
    "SheetLayout",
    "Source",
    "benchmark_tables",
    "cell_text",
    "import_tables",
    "lay_out",
    "match_columns",
    "own_name",
    "plant_layouts",
    "plant_tables",
    "read_source",
    "settings_of",
    "study_kind_in",
    "to_tables",
]
