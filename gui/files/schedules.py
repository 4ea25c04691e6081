"""Reading a schedule, with a question for each thing that its file leaves open."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from gui.importing import read_with_questions
from gui.toolkit import messages
from instances import Fault, Plant, Schedule
from instances.files import dates_differ, import_schedule
from instances.reading import AS_DATES


def ask_and_read_schedule(
    parent: QWidget, plant: Plant, path: Path
) -> tuple[Schedule, list[Fault]] | None:
    """The schedule with its notes; None after Cancel, or an error that was shown."""
    read = read_with_questions(parent, lambda choices: import_schedule(plant, path, choices))
    if not (read and dates_differ(read[1])):
        return read
    text = "Some dates in start_at and end_at differ from start and end. Which count?"
    answer = messages.ask(parent, text, "The dates", "The numbers")
    if answer != "The dates":
        return read if answer else None
    return read_with_questions(
        parent, lambda choices: import_schedule(plant, path, replace(choices, times=AS_DATES))
    )
