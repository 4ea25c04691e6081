"""Sketches for moves of several steps and loads at once: times that sort them into their places."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from instances import Activity, Plant, Schedule


class Aim(NamedTuple):
    """Where and when a row of the schedule is to start."""

    row: Activity
    resource: str
    start: float


def sketch_of(plant: Plant, schedule: Schedule, aims: Sequence[Aim]) -> Schedule:
    """The other rows stay as they are. Moved rows that shared a batch or trip still do."""
    by_row = _runs_as_one(aims)
    staying = [row for row in schedule.steps + schedule.loads if row not in by_row]
    runs = defaultdict(list)
    for row in sorted(staying, key=lambda row: row.start):
        runs[row.resource].append(row)
    turns = {row: _turn(plant, runs[aim.resource], aim) for row, aim in by_row.items()}
    for ahead, behind in pairwise(sorted(by_row, key=lambda row: (row.resource, row.start))):
        if by_row[ahead].resource == by_row[behind].resource and _touch(plant, runs, ahead, behind):
            turns[behind] = turns[ahead]
    moved = (
        row._replace(
            resource=resource,
            start=turns[row],
            end=start + row.end - row.start,
            batch=row.batch and f"moved {row.resource} {row.batch}",
        )
        for row, resource, start in by_row.values()
    )
    return Schedule([*staying, *moved])


def _runs_as_one(aims: Sequence[Aim]) -> dict[Activity, Aim]:
    """The members of a batch or trip get the latest of their starts."""

    def run_of(aim: Aim) -> object:
        return (aim.row.resource, aim.row.batch) if aim.row.batch else aim.row

    starts = {run_of(aim): aim.start for aim in sorted(aims, key=lambda aim: aim.start)}
    return {aim.row: aim._replace(start=starts[run_of(aim)]) for aim in aims}


def _turn(plant: Plant, runs: list[Activity], aim: Aim) -> float:
    """A time that sorts it ahead of the run in whose first half it is dropped."""
    resolution = plant.scale.resolution
    position = bisect_left(runs, aim.start + resolution / 2, key=lambda row: row.start)
    machine = plant.machines.get(aim.resource)
    if position and aim.resource and not (machine and machine.is_shared):
        run = runs[position - 1]
        if 2 * aim.start < run.start + run.end:
            return run.start - resolution / 2
    return aim.start


def _touch(
    plant: Plant, runs: dict[str, list[Activity]], ahead: Activity, behind: Activity
) -> bool:
    """Whether two rows are neighbours with little between them, and so should stay together."""
    if not ahead.resource or ahead.resource != behind.resource:
        return False
    staying = runs[ahead.resource]
    places = {bisect_left(staying, row.start, key=lambda run: run.start) for row in (ahead, behind)}
    ticks = plant.scale.ticks
    gap = plant.open_time(ahead.resource).between(ticks(ahead.end), ticks(behind.start))
    return len(places) == 1 and gap <= ticks(behind.end - behind.start)
