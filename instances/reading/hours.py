"""Working hours in one line of text, for a plant whose sheets have no place for shifts."""

import re

from instances.spelling.dates import read_time_of_day, time_text
from instances.spelling.words import read_days
from instances.tables.faults import Fault, InputError
from instances.tables.table import Row, Table, Tables

USUAL_HOURS = "Mon-Fri 08:00-16:00"

_CALENDAR = "Working hours"
_NOON = 12 * 3600
_CLOCK = r"\d[\d:.]*(?: ?[ap]m)?"
_SHIFT = re.compile(rf"([^\d]*)({_CLOCK}) ?(?:-|–|to) ?({_CLOCK})[ ,;]*")


def set_working_hours(tables: Tables, text: str, notes: list[Fault]) -> None:
    """Give these hours to all machines, in place, unless the plant has calendars."""
    shifts = _shifts(text)
    if tables["calendars"].rows:
        notes.append(Fault("The plant has calendars, so the working hours are not used."))
        return
    tables["calendars"] = Table.of("calendars", shifts)
    machines = tables["machines"]
    if "calendar" not in machines.columns:
        machines.columns.append("calendar")
    for row in machines.rows:
        row.setdefault("calendar", _CALENDAR)


def _shifts(text: str) -> list[Row]:
    """A shift that names no days has those of the one before, as after a lunch break."""
    unreadable = InputError(
        f"The working hours '{text}' cannot be read. Write them as {USUAL_HOURS}, "
        "or as Mon-Thu 7:00-12:00, 12:30-16:00; Fri 7:00-12:00."
    )
    rest = " ".join(text.lower().split())
    days: str | None = None
    shifts: list[Row] = []
    while rest or not shifts:
        if not (match := _SHIFT.match(rest)):
            raise unreadable
        if named := match[1].strip(" ,:"):
            days = read_days(named)
        start, end = map(read_time_of_day, match.group(2, 3))
        if days is None or start is None or end is None:
            raise unreadable
        if 0 < end < start <= _NOON and not match[3].endswith("m"):
            raise InputError(f"Does the shift end at {match[3]} am or pm? Write which.")
        times = {"from": time_text(start), "to": time_text(end)}
        shifts.append({"calendar": _CALENDAR, "days": days} | times)
        rest = rest[match.end() :]
    return shifts
