"""The import dialog."""

from gui.importing.attempt import Purpose
from gui.importing.opening import choose_reading, import_tables, whole_plant
from gui.importing.questions import read_with_questions, without_flags
from gui.importing.waiting import reading

__all__ = [
    "Purpose",
    "choose_reading",
    "import_tables",
    "read_with_questions",
    "reading",
    "whole_plant",
    "without_flags",
]
