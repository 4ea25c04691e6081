"""The rows of the table `pins` that stand for a plan's steps and loads."""

from collections.abc import Iterable, Iterator, Mapping

from instances import Activity, Plant, Schedule, Table, Tables, edits
from instances.tables import ORIGIN_STEP, Row

Cells = Mapping[str, object]  # None empties a cell
UNPINNED = dict.fromkeys(("machine", "vehicle", "start"))
_FIXING = {"machine", "vehicle", "start", "not_before", "workers"}


def is_pinned(plant: Plant, row: Activity) -> bool:
    """Whether its place or time is. A chosen crew and an earliest start do not count."""
    if row.kind == "trip":
        return row.load_key in plant.trip_pins
    task = plant.by_step.get(row.key)
    pin = task.pin if task else None
    return pin is not None and bool(pin.machine or pin.start is not None or not pin.workers)


def with_whole_trips(schedule: Schedule, rows: Iterable[Activity]) -> list[Activity]:
    """The rows, and the other loads on their trips."""
    rows = list(rows)
    trips = {(row.resource, row.start, row.to_site) for row in rows if row.kind == "trip"}
    loads = (load for load in schedule.loads if (load.resource, load.start, load.to_site) in trips)
    return list(dict.fromkeys([*rows, *loads]))


def pinned_cells(plant: Plant, schedule: Schedule, rows: list[Activity]) -> dict[Activity, Cells]:
    """What holds these steps and loads where and when they are."""
    loads = [row for row in rows if row.kind == "trip"]
    takers = (taker for load in loads for taker in _taker_to_hold(plant, schedule, load))
    cells: dict[Activity, Cells] = {taker: {"machine": taker.resource} for taker in takers}
    for row in rows:
        column = "vehicle" if row.kind == "trip" else "machine"
        cells[row] = {column: row.resource, "start": row.start}
    return cells


def _taker_to_hold(plant: Plant, schedule: Schedule, load: Activity) -> Iterator[Activity]:
    """Where several steps take a load's goods, one must stay at its goal to need the trip."""
    takers = [task for task in plant.by_lot[plant.lot_of(load)] if task.first]
    if source := plant.by_step.get(load.key):
        takers = [plant.tasks[index] for index in source.outputs]
    sites = [{plant.site_of(machine) for machine in task.options} for task in takers]
    if len(takers) > 1 and {load.to_site} not in sites:
        planned = filter(None, (schedule.by_step.get(task.key) for task in takers))
        yield from [row for row in planned if plant.site_of(row.resource) == load.to_site][:1]


def with_cells(tables: Tables, changes: Mapping[Activity, Cells]) -> Tables:
    """The tables with the rows of these steps and loads changed. One that fixes nothing goes."""
    old = {_written_key(row): row for row in tables["pins"].rows}
    records = {}
    for activity, cells in changes.items():
        (named,) = Table.of("pins", [_names(activity)]).rows
        key = _written_key(named)
        records[key] = {**old.get(key, named), **cells}
    new = dict(zip(records, Table.of("pins", records.values()).rows, strict=True))
    kept = [row for row in tables["pins"].rows if _written_key(row) not in new]
    rows = kept + [row for row in new.values() if row.keys() & _FIXING]
    return edits.with_rows(tables, "pins", rows) if rows or "pins" in tables else tables


def earliest_starts(tables: Tables) -> list[Row]:
    """What stays of the rows once all is unpinned: an earliest start is no part of a pin."""
    gone = _FIXING - {"not_before"}
    rows = (row for row in tables["pins"].rows if "not_before" in row)
    return [{column: text for column, text in row.items() if column not in gone} for row in rows]


def _names(row: Activity) -> Cells:
    step = row.step or ORIGIN_STEP
    return {"order": row.order, "step": step, "lot": row.lot or None, "to_site": row.to_site}


def _written_key(pin: Row) -> tuple[str, ...]:
    lot = pin.get("lot", "").removesuffix(".0") or "1"
    return pin.get("order", ""), pin.get("step", ""), lot, pin.get("to_site", "")
