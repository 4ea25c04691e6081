"""Text tables as the user keeps them, and the one description of their columns."""

from instances.tables.cells import WEEKDAYS, Record, parse_cell
from instances.tables.columns import Column, Kind
from instances.tables.digest import fingerprint
from instances.tables.faults import InputError, did_you_mean, file_error
from instances.tables.schema import ORIGIN_STEP, PLANT_TABLES, SECONDS_PER_UNIT, TERMS
from instances.tables.table import Row, to_text
from instances.tables.time_scale import TimeScale

__all__ = [
    "ORIGIN_STEP",
    "PLANT_TABLES",
    "SECONDS_PER_UNIT",
    "TERMS",
    "WEEKDAYS",
    "Column",
    "InputError",
    "Kind",
    "Record",
    "Row",
    "TimeScale",
    "did_you_mean",
    "file_error",
    "fingerprint",
    "parse_cell",
    "to_text",
]
