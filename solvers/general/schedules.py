"""From a timetable to the rows of a schedule."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from instances import Activity, Schedule
from instances.model import collector_paused
from solvers.general import timetables
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, blank_draft
from solvers.general.state.problem import PARALLEL_BATCH, SERIAL_BATCH, VEHICLE
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.records import Array


def nearest_schedule(model: Model, kept: Snapshot) -> Schedule:
    """A timetable's schedule. Floating tasks get in by breaking rules, which the checker names."""
    if not kept.totals["floating"][0]:
        return to_schedule(model, kept.nodes)
    timer = Timer(model)
    timetables.restore(model, timer.table, kept)
    draft = blank_draft(model, model.activities["modes_from"][: model.task_count])
    timer.add(draft, mends=True, lenient=True)
    return to_schedule(model, timer.table.nodes)


@collector_paused()
def to_schedule(model: Model, nodes: Array) -> Schedule:
    """The rows of all that has a place. It goes column by column, as every drag waits for it."""
    names = model.names
    order = in_time_order(model, nodes)
    is_load = order >= model.task_count
    sites = np.array([*names.sites, ""], object)
    batches = np.full(len(nodes), "", object)
    for leader, name in _batch_names(model, nodes, order):
        batches[leader] = name
    kinds, orders, steps, lots = model.row_names[:, order]
    columns = (
        kinds,
        orders,
        steps,
        np.array(names.resources, object)[nodes["resource"][order]],
        _times(model, nodes["start"][order]),
        _times(model, nodes["end"][order]),
        batches[nodes["leader"][order]],
        _crews(model, nodes, order)[order],
        sites[np.where(is_load, nodes["site"][order], -1)],
        sites[model.activities["goal"][order]],
        lots,
    )
    cells = zip(*(column.tolist() for column in columns), strict=True)
    rows: Iterable[Activity] = map(partial(tuple.__new__, Activity), cells)
    if model.started:
        rows = map(model.started.get, order.tolist(), rows)
    return Schedule(rows)


def _times(model: Model, ticks: Array) -> Array:
    """As Python's own integers, whose products cannot overflow."""
    times: Any = ticks.astype(object)
    return np.asarray(model.plant.scale.time(times))


def _crews(model: Model, nodes: Array, order: Array) -> Array:
    """By activity, the names of its workers."""
    crews = np.empty(len(model.activities), object)
    crews.fill(())
    names = model.names
    staff = set(names.worker_index.values())
    crewed = order[nodes["crew"][order] > 0]
    workers = nodes["resource"].tolist() if len(crewed) else []
    firsts = model.activities["duties_from"][crewed].tolist()
    for task, first, size in zip(
        crewed.tolist(), firsts, nodes["crew"][crewed].tolist(), strict=True
    ):
        duties = sorted(workers[first : first + size])
        crews[task] = tuple([names.resources[worker] for worker in duties if worker in staff])
    for task, crew in _named_crews(model, nodes, order).items():
        crews[task] = crew or crews[task]
    return crews


def in_time_order(model: Model, nodes: Array) -> Array:
    """The tasks and loads that have a place, each after its inputs and the runs ahead of it."""
    placed = nodes[: len(model.activities)]
    has_place = placed["resource"] >= 0
    has_place[model.task_count : model.network.loads_from] = False
    indexes = np.flatnonzero(has_place)
    # Only runs that take no time can tie. Then those behind on a resource must not come first.
    turn = model.activities["rank"].astype(float)
    np.maximum.at(turn, placed["leader"][indexes], turn[indexes])
    instant = has_place & (placed["start"] == placed["end"]) & (placed["next"] >= 0)
    for run in np.flatnonzero(instant).tolist():
        while (follower := nodes["next"][run]) < len(placed) and turn[follower] <= turn[run]:
            if not instant[follower] or nodes["start"][follower] != nodes["start"][run]:
                break
            turn[follower] = turn[run] + 0.5 / len(placed)
            run = follower
    rows = placed[indexes]
    return indexes[np.lexsort((indexes, turn[rows["leader"]], rows["end"], rows["start"]))]


def _batch_names(model: Model, nodes: Array, order: Array) -> Iterator[tuple[int, str]]:
    taken = {row.batch for row in model.plant.actuals}
    kinds = model.problem.resources["kind"][nodes["resource"][order]]
    leaders = order[
        np.isin(kinds, (SERIAL_BATCH, PARALLEL_BATCH, VEHICLE)) & (nodes["leader"][order] == order)
    ]
    counts = [0] * len(model.names.resources)
    for leader, resource in zip(leaders.tolist(), nodes["resource"][leaders].tolist(), strict=True):
        name = ""
        while leader not in model.started and (not name or name in taken):
            counts[resource] += 1
            name = f"{model.names.resources[resource]}-{counts[resource]}"
        yield leader, name


def _named_crews(model: Model, nodes: Array, order: Array) -> dict[int, tuple[str, ...]]:
    """Workers for the tasks whose crews came from a pool: where free, those last at the machine."""
    crews = {}
    for pool, team in model.names.teams.items():
        tasks = order[model.activities["crew_pool"][order] == pool]
        free_at = dict.fromkeys(team, 0)
        last_at = dict.fromkeys(team, -1)
        rows = nodes[["start", "end", "resource", "crew"]][tasks].tolist()
        for task, (start, end, machine, crew) in zip(tasks.tolist(), rows, strict=True):
            ranked = sorted(
                team, key=lambda w: (free_at[w] > start, last_at[w] != machine, free_at[w])
            )
            crews[task] = tuple(worker for worker in team if worker in ranked[:crew])
            for worker in crews[task]:
                free_at[worker] = end
                last_at[worker] = machine
    return crews
