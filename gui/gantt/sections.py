"""The rows of a chart under their headings: by machine, vehicle, worker and pool, or by order."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from operator import attrgetter

from gui.gantt.rows import MOST_PARTS, Fold, GanttRow, WorkRow, in_parts
from instances import Activity, Plant, Schedule
from instances.model import Machine, all_activities

_Work = list[Activity]


def resource_rows(
    plant: Plant,
    on: Mapping[str, _Work],
    crews: Mapping[str, _Work],
    part_counts: Mapping[str, int],
) -> list[GanttRow]:
    """From the work that is `on` each machine and vehicle, and that of each worker."""
    sites: dict[str, list[GanttRow]] = defaultdict(list)
    for machine, folds in _by_work_centre(plant):
        count = part_counts.get(machine.name)
        sites[folds[0][0]] += _machine_rows(plant, machine, on[machine.name], folds, count)
    with_drives = partial(_with_setups, plant)
    others: dict[str, list[GanttRow]] = {
        "No machine": _delay_rows(plant, on[""], part_counts.get("")),
        "Vehicles": [
            WorkRow("vehicle", name, on[name], plant.open_time(name), with_drives)
            for name in plant.vehicles
        ],
        "People": [
            WorkRow("worker", name, crews[name], plant.open_time(name), _in_time_order)
            for name in plant.workers
        ],
        "Pools": [GanttRow("pool", name, (), plant.open_time(name)) for name in plant.pools],
    }
    rows = []
    for title, members in (*sites.items(), *others.items()):
        for row in _headed(title, members):
            row.folds = row.folds or [(title,)]
            rows.append(row)
    return rows


def order_rows(plant: Plant, work: _Work) -> list[GanttRow]:
    """Grouped by the site at which each order is finished."""
    by_order = defaultdict(list)
    for activity in work:
        by_order[activity.order].append(activity)
    sites: dict[str, list[GanttRow]] = {site: [] for site in plant.sites}
    for name in plant.orders:
        steps = (row for row in by_order[name] if row.kind == "step" and len(plant.sites) > 1)
        last = max(steps, key=attrgetter("end"), default=None)
        machine = plant.machines.get(last.resource) if last else None
        rows = _lot_rows(name, by_order[name], plant.by_order[name][-1].order.lot)
        sites.setdefault(machine.site if machine else "Orders", []).extend(rows)
    return [row for title, members in sites.items() for row in _headed(title, members)]


def _headed(title: str, rows: list[GanttRow]) -> Iterable[GanttRow]:
    return (GanttRow("site", title), *rows) if rows else ()


def _machine_rows(
    plant: Plant, machine: Machine, work: _Work, folds: list[Fold], count: int | None
) -> list[GanttRow]:
    name = machine.name
    clock = plant.open_time(name)
    complete = partial(_with_setups, plant)
    if machine.is_shared:
        parts = enumerate(in_parts(_in_time_order(work), count))
        return [GanttRow("machine", name, part, clock, at, folds=folds) for at, part in parts]
    if machine.maintenance_every:  # each stop depends on all the work before it
        return [GanttRow("machine", name, _later(complete, work), clock, folds=folds)]
    return [WorkRow("machine", name, work, clock, complete, folds)]


def _delay_rows(plant: Plant, work: _Work, count: int | None) -> list[GanttRow]:
    """For steps with no machine. Those that have a crew show in its rows."""
    tasks = plant.by_step
    steps = [row for row in work if not row.workers and "" in tasks[row.key].options]
    if not steps:
        return []
    uses_pools = any(tasks[row.key].options[""].needs for row in steps)
    title = "Steps" if uses_pools else "Delays"
    parts = enumerate(in_parts(_in_time_order(steps), count))
    return [GanttRow("delay", "", part, None, number, title) for number, part in parts]


def _by_work_centre(plant: Plant) -> list[tuple[Machine, list[Fold]]]:
    """The machines, those of a work centre together, each with the folds that take it in."""
    centres: dict[tuple[str, str, str], list[Machine]] = defaultdict(list)
    for machine in plant.machines.values():
        site = machine.site or "Machines"
        centres[site, machine.group, "" if machine.group else machine.name].append(machine)
    return [
        (machine, [(site,), (site, group)] if len(machines) > 1 else [(site,)])
        for (site, group, _), machines in centres.items()
        for machine in machines
    ]


def _lot_rows(order: str, work: list[Activity], lots: int) -> list[GanttRow]:
    """A row for each of an order's lots, or its one row if it is not split."""
    parts: list[list[Activity]] = [[] for _ in range(min(lots, MOST_PARTS) or 1)]
    for activity in work:
        parts[(activity.lot - 1) % len(parts)].append(activity)
    numbered = enumerate(_later(_in_time_order, part) for part in parts)
    return [GanttRow("order", order, part, part=number) for number, part in numbered]


def _with_setups(plant: Plant, work: _Work) -> _Work:
    return all_activities(plant, Schedule(work))


def _in_time_order(work: _Work) -> _Work:
    return sorted(work, key=attrgetter("start", "end"))


def _later(make: Callable[[_Work], _Work], work: _Work) -> Iterator[Activity]:
    yield from make(work)
