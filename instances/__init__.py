"""Plants and schedules: the model, its checker, and the files that hold them."""

from instances._build.build import build
from instances._checks.case import Violation
from instances._checks.checker import check
from instances._files.plants import load, read_tables, write_tables
from instances._files.schedules import read_schedule, write_schedule
from instances._generators import generate
from instances._model.evaluation import Evaluation, evaluate
from instances._model.plant import Plant
from instances._model.schedule import Activity, Schedule
from instances._tables.faults import Fault, InputError
from instances._tables.table import Table, Tables

__all__ = [
    "Activity",
    "Evaluation",
    "Fault",
    "InputError",
    "Plant",
    "Schedule",
    "Table",
    "Tables",
    "Violation",
    "build",
    "check",
    "evaluate",
    "generate",
    "load",
    "read_schedule",
    "read_tables",
    "write_schedule",
    "write_tables",
]
