"""The shifts into which dispatch lists fall."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from instances.model.open_time import DAY_SECONDS, Shift
from instances.model.plant import Plant
from instances.model.schedule import Activity

_MOST_DAYS = 360  # whose shifts are offered: names have no year
_WHOLE_DAYS = (Shift(frozenset(range(7)), 0, DAY_SECONDS),)


class DatedShift(NamedTuple):
    """A row of a calendar on one day. Times are in the plant's unit."""

    start: float
    end: float
    name: str

    def has(self, activity: Activity) -> bool:
        """Whether any of an activity falls into it."""
        return self.start <= activity.start < self.end or activity.start < self.start < activity.end


class Shifts:
    """A plant's shifts, worked out day by day. A machine with no calendar goes by whole days."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._known: dict[tuple[str, date], list[DatedShift]] = {}

    def at(self, machine: str, moment: float) -> DatedShift | None:
        """Of overlapping shifts, the later. None in closed time, and in a plant with no dates."""
        if (when := self._plant.scale.date(moment)) is None:
            return None
        days = when.date(), when.date() - timedelta(days=1)
        shifts = (shift for day in days for shift in self._on(machine, day))
        return max((shift for shift in shifts if shift.start <= moment < shift.end), default=None)

    def of(self, lists: Mapping[str, Sequence[Activity]]) -> list[DatedShift]:
        """The shifts of these machines from their first activity to their last, in time order."""
        found: set[DatedShift] = set()
        for machine, rows in lists.items():
            since = min((row.start for row in rows), default=0.0)
            until = max((row.end for row in rows), default=0.0)
            first = self._plant.scale.date(since)
            last = self._plant.scale.date(until)
            if not (rows and first and last):
                continue
            for offset in range(-1, min((last.date() - first.date()).days, _MOST_DAYS) + 1):
                shifts = self._on(machine, first.date() + timedelta(days=offset))
                found.update(shift for shift in shifts if since < shift.end and shift.start < until)
        return sorted(found)

    def _on(self, machine: str, day: date) -> list[DatedShift]:
        plant = self._plant
        calendar = plant.machines[machine].calendar if machine in plant.machines else ""
        if (calendar, day) not in self._known:
            rows = plant.calendars[calendar] if calendar else _WHOLE_DAYS
            self._known[calendar, day] = [
                self._dated(row, day)
                for row in rows
                if day in row.days or day.weekday() in row.days
            ]
        return self._known[calendar, day]

    def _dated(self, row: Shift, day: date) -> DatedShift:
        scale = self._plant.scale
        length = (row.closes - row.opens) % DAY_SECONDS or DAY_SECONDS
        opens = datetime.combine(day, time()) + timedelta(seconds=row.opens)
        closes = opens + timedelta(seconds=length)
        is_whole_day = row.opens == 0 and length == DAY_SECONDS
        hours = "" if is_whole_day else f" {opens:%H:%M}–{closes:%H:%M}"
        start = scale.rounded(scale.time_of(opens))
        return DatedShift(start, scale.rounded(scale.time_of(closes)), f"{opens:%a %d %b}{hours}")
