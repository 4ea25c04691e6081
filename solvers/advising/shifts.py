"""An extra shift: for a work centre with its people, for people or trucks, or for everyone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from instances import Plant, Tables, edits
from instances.tables import WEEKDAYS, Row
from solvers.advising.workload import Proposal, Workload

_HOUR = 3600
_DAY = 24 * _HOUR
_USUAL_SHIFT = 8 * _HOUR
_SHORTEST_SHIFT = 2 * _HOUR  # a smaller gap is a break
_WEEKEND_FIRST = 5, 6, 0, 1, 2, 3, 4
_NAMES_BY_HOUR = (20, "night"), (12, "late"), (4, "morning"), (0, "night")  # from which it starts
_PRESSURE = 0.75  # of the utilisation: with time short, one more of everything is tried first
_WHOLE_PLANT = 0.95  # the same for everyone's shift, which helps wherever the bottleneck is


class _Hours(NamedTuple):
    """An extra shift's `name`, and its cells in the calendars."""

    name: str
    cells: Row


def extra_shifts(workload: Workload) -> Iterator[Proposal]:
    """For all who keep a calendar, a further shift on their working days and one on a day off."""
    plant = workload.plant
    parties = 0
    for label, members, helpers in (*_work_centres(workload), *_others(workload)):
        places = _places(plant, [*members, *(name for team in helpers.values() for name in team)])
        if not (own := _places(plant, workload.busiest_first(members))):
            continue
        parties += 1
        # The gain is put down to whoever is busiest, which may be the people.
        teams = {label: members} | helpers
        resource = max(teams, key=lambda name: workload.utilisation(teams[name]))
        pressure = _PRESSURE * workload.utilisation(teams[resource])
        staff = [name for name, team in helpers.items() if _places(plant, team)]
        for hours in _extra_hours(plant, next(iter(own.values()))):
            title = f"A {hours.name} shift for {label}"
            title += f", with {' and '.join(staff)}" if staff else ""
            yield Proposal("shift", resource, title, _extended(plant, places, hours), pressure)
    if parties > 1:
        yield from _for_the_whole_plant(workload)


def _for_the_whole_plant(workload: Workload) -> Iterator[Proposal]:
    """A day off worked by all, in the hours of the busiest. Its gain is put down to that one."""
    plant = workload.plant
    everyone = [*plant.machines, *plant.workers, *plant.pools, *plant.vehicles]
    places = _places(plant, workload.busiest_first(everyone))
    resource, utilisation = workload.busiest_teams()[0]
    pressure = _WHOLE_PLANT * utilisation
    for hours in _extra_hours(plant, next(iter(places.values()))):
        if hours.name.lower() in WEEKDAYS:
            title = f"A {hours.name} shift for the whole plant"
            tables = _extended(plant, places, hours)
            yield Proposal("shift", resource, title, tables, pressure, is_plant_wide=True)


_Party = tuple[str, list[str], dict[str, list[str]]]  # a name, its members, and helpers by name


def _work_centres(workload: Workload) -> Iterator[_Party]:
    plant = workload.plant
    for label, machines in workload.work_centres().items():
        helpers: dict[str, list[str]] = defaultdict(list)
        for machine in machines:
            for skill, size in workload.crews[machine].items():
                able = (worker.name for worker in plant.able_workers(skill, machine))
                free = workload.busiest_first(name for name in able if name not in helpers[skill])
                helpers[skill] += free[:size]
            helpers |= {pool: [pool] for pool in workload.pools[machine]}
        yield label, machines, helpers


def _others(workload: Workload) -> Iterator[_Party]:
    """Fleets, and the skills and pools whose machines keep other hours than they do."""
    plant = workload.plant
    parties: dict[str, list[str]] = {}
    for machine in ("", *plant.machines):
        teams = {pool: [pool] for pool in workload.pools[machine]}
        for skill in workload.crews[machine]:
            teams[skill] = [name for name, one in plant.workers.items() if skill in one.skills]
        hours = plant.calendars_of(machine) if machine else None
        for label, team in teams.items():
            if any(plant.calendars_of(name) != hours for name in team):
                parties[label] = team
    for vehicle in plant.vehicles.values():
        if workload.is_used(vehicle.name):
            parties.setdefault(vehicle.fleet, []).append(vehicle.name)
    return ((label, team, {}) for label, team in parties.items())


def _places(plant: Plant, resources: Sequence[str]) -> dict[edits.Place, str]:
    """The rows that give these their calendars, with each one's. A pool's is its largest."""
    places = {}
    for name in filter(plant.calendars_of, resources):
        if pool := plant.pools.get(name):
            row = max(pool.rows, key=lambda row: row.amount)
            places["pools", row.row] = row.calendar
        elif machine := plant.machines.get(name):
            places["machines", machine.row] = machine.calendar
        elif worker := plant.workers.get(name):
            places["workers", worker.row] = worker.calendar
        else:
            places["vehicles", plant.vehicles[name].row] = plant.vehicles[name].calendar
    return places


def _extra_hours(plant: Plant, calendar: str) -> Iterator[_Hours]:
    shifts = plant.calendars[calendar]
    days = max((shift.days for shift in shifts), key=len)
    usual = [shift for shift in shifts if shift.days & days]
    opens = min(shift.opens for shift in usual)
    closes = max(shift.closes + (_DAY if shift.closes <= shift.opens else 0) for shift in usual)
    if (gap := opens + _DAY - closes) >= _SHORTEST_SHIFT:
        name = next(name for hour, name in _NAMES_BY_HOUR if closes % _DAY >= hour * _HOUR)
        begun_on = {_day_after(day) for day in days} if closes >= _DAY else days
        yield _hours(name, list(begun_on), closes, min(gap, _USUAL_SHIFT))
    worked = {day for shift in shifts for day in shift.days if isinstance(day, int)}
    if worked and (off := [day for day in _WEEKEND_FIRST if day not in worked]):
        yield _hours(WEEKDAYS[off[0]].title(), [off[0]], opens, min(closes - opens, _USUAL_SHIFT))


def _day_after(day: int | date) -> int | date:
    return day + timedelta(days=1) if isinstance(day, date) else (day + 1) % len(WEEKDAYS)


def _hours(name: str, days: list[int | date], opens: int, length: int) -> _Hours:
    weekdays = sorted(day for day in days if isinstance(day, int))
    words = [WEEKDAYS[day][:3].title() for day in weekdays]
    if len(words) > 2 and weekdays[-1] - weekdays[0] == len(words) - 1:
        words = [f"{words[0]}-{words[-1]}"]
    words += sorted(day.isoformat() for day in days if isinstance(day, date))
    return _Hours(
        name, {"days": "|".join(words), "from": _clock(opens), "to": _clock(opens + length)}
    )


def _clock(seconds: int) -> str:
    return f"{seconds % _DAY // _HOUR:02}:{seconds % _HOUR // 60:02}"


def _extended(plant: Plant, places: dict[edits.Place, str], hours: _Hours) -> Tables:
    """A calendar that others keep too is copied first, so that their hours stay as they are."""
    tables = plant.tables
    for calendar in dict.fromkeys(places.values()):
        users = {
            (table, index)
            for table in ("machines", "workers", "vehicles", "pools")
            for index, row in enumerate(tables[table].rows)
            if row.get("calendar") == calendar
        }
        name = calendar
        rows = []
        if not users <= places.keys():
            while name in plant.calendars:
                name += f" + {hours.name}"
            rows = [row for row in tables["calendars"].rows if row.get("calendar") == calendar]
            for table, index in sorted(users & places.keys()):
                tables = edits.set_cells(tables, table, [(index, "calendar", name)])
        named = (row | {"calendar": name} for row in (*rows, hours.cells))
        tables = edits.append(tables, "calendars", *named)
    return tables
