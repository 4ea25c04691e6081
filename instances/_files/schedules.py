"""The schedule file."""

from pathlib import Path

from instances._files.csv_tables import read_csv, write_csv
from instances._model.activities import all_activities
from instances._model.plant import Plant
from instances._model.schedule import Activity, Schedule
from instances._tables.cells import parse_table
from instances._tables.faults import Fault, InputError
from instances._tables.schema import SCHEDULE
from instances._tables.table import to_text


def read_schedule(plant: Plant, path: str | Path) -> Schedule:
    """The steps and trips in a schedule file. Whether they keep the rules is for `check`."""
    table = read_csv(Path(path), "schedule")
    faults: list[Fault] = []
    records = parse_table(table, SCHEDULE, plant.scale, faults)
    for record in records:
        if not table.rows[record["row"]].get("end"):
            faults.append(table.fault(record["row"], "end", "This cell is empty. Give a time."))
    if faults:
        raise InputError(faults)
    return Schedule(Activity(*(record[name] for name in Activity._fields)) for record in records)


def write_schedule(plant: Plant, schedule: Schedule, path: str | Path) -> None:
    """Write a schedule file, with its setups, maintenance stops and empty drives."""
    names = list(SCHEDULE.by_name)
    dated = plant.scale.start is not None

    def cells(activity: Activity) -> list[str]:
        values = [getattr(activity, name) for name in names]
        if dated:
            values += [plant.scale.date(activity.start), plant.scale.date(activity.end)]
        return [to_text(value) for value in values]

    header = names + ["start_at", "end_at"] * dated
    write_csv(Path(path), header, map(cells, all_activities(plant, schedule)))
