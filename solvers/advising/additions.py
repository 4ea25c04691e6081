"""One more machine, person, tool or truck."""

from collections import defaultdict
from collections.abc import Iterator

from instances import Plant, Tables, edits
from instances.model import Machine, format_number
from instances.tables import Row, to_text
from solvers.advising.phrases import noun_for, ordinal
from solvers.advising.workload import Proposal, Workload

_NOT_COPIED = ("x", "y", "must_use")


def more_machines(workload: Workload) -> Iterator[Proposal]:
    """In each work centre, a twin of the busiest of the machines that can do the same steps."""
    plant = workload.plant
    for alike in _interchangeable(plant):
        machine = plant.machines[workload.busiest_first(alike)[0]]
        has_no_limit = machine.is_shared and machine.capacity == float("inf")
        if has_no_limit or not workload.is_used(machine.name):
            continue
        group = machine.group
        centre = [other.name for other in plant.machines.values() if group and other.group == group]
        centre = centre or alike
        noun = noun_for(centre)
        title = f"{ordinal(len(centre) + 1)} {noun or 'machine'}"
        if len(alike) < len(centre) or not (noun or group):
            title += f" like {machine.name}"
        elif not noun:
            title += f" in {group}"
        tables = _with_twin(plant.tables, machine)
        needs = *workload.crews[machine.name], *workload.pools[machine.name]
        pressure = workload.utilisation(alike)
        yield Proposal("machine", group or machine.name, title, tables, pressure, needs)


def _interchangeable(plant: Plant) -> list[list[str]]:
    """The machines, in sets of one group, site and kind that can do the same steps."""
    steps = defaultdict(set)
    for routing in plant.routings.values():
        for step in routing:
            for mode in step.modes:
                for name in mode.machines:
                    steps[name].add((step.product, step.name))
    kinds = defaultdict(list)
    for name, machine in plant.machines.items():
        kinds[machine.group, machine.site, machine.kind, frozenset(steps[name])].append(name)
    return list(kinds.values())


def _with_twin(tables: Tables, machine: Machine) -> Tables:
    """The twin has the machine's changeovers and routings, but neither its pins nor downtime."""
    twin = edits.fresh_name(tables, machine.name)
    tables = edits.append(tables, "machines", _copy(tables, "machines", machine.row, machine=twin))
    if machine.group == machine.name:  # then its name already stands for both
        return tables
    for table in ("routings", "setups"):
        rows = []
        for row in tables[table].rows:
            rows.append(row)
            if row.get("machine") == machine.name:
                rows.append(row | {"machine": twin})
        if len(rows) > len(tables[table].rows):
            tables = edits.with_rows(tables, table, rows)
    return tables


def more_people(workload: Workload) -> Iterator[Proposal]:
    """For each skill, someone with only that, at each site and in each shift that has it."""
    plant = workload.plant
    tables = plant.tables
    for skill in dict.fromkeys(skill for crews in workload.crews.values() for skill in crews):
        teams = defaultdict(list)
        for worker in plant.workers.values():
            if skill in worker.skills:
                teams[worker.site, worker.calendar].append(worker.name)
        for place, team in teams.items():
            name = edits.fresh_name(tables, f"New {skill}".replace("|", " "))
            row = _copy(tables, "workers", plant.workers[team[0]].row, worker=name, skills=skill)
            where = f" ({', '.join(filter(None, place))})" if len(teams) > 1 and any(place) else ""
            title = f"One more person with the skill {skill}{where}"
            changed = edits.append(tables, "workers", row)
            yield Proposal("person", skill, title, changed, workload.utilisation(team))


def larger_pools(workload: Workload) -> Iterator[Proposal]:
    """One more in each row of each pool, or as much as a run usually takes if that is more."""
    tables = workload.plant.tables
    for name, amounts in workload.amounts.items():
        pool = workload.plant.pools[name]
        more = max(1.0, amounts.most_common(1)[0][0])
        rows = {row.calendar: row for row in pool.rows}
        for calendar, row in rows.items():
            when = f" ({calendar})" if calendar and len(rows) > 1 else ""
            title = f"{'One' if more == 1 else format_number(more)} more of {name}{when}"
            cell = row.row, "amount", to_text(row.amount + more)
            changed = edits.set_cells(tables, "pools", [cell])
            yield Proposal("pool", name, title, changed, workload.utilisation([name]))


def more_vehicles(workload: Workload) -> Iterator[Proposal]:
    """In each fleet, a twin of its largest vehicle."""
    plant = workload.plant
    tables = plant.tables
    for fleet in dict.fromkeys(vehicle.fleet for vehicle in plant.vehicles.values()):
        names = workload.busiest_first(vehicle.name for vehicle in plant.fleet(fleet))
        if workload.is_used(names[0]):
            model = max((plant.vehicles[name] for name in names), key=lambda one: one.capacity)
            row = _copy(tables, "vehicles", model.row, vehicle=edits.fresh_name(tables, model.name))
            title = f"{ordinal(len(names) + 1)} {noun_for(names) or f'vehicle in {fleet}'}"
            changed = edits.append(tables, "vehicles", row)
            yield Proposal("vehicle", fleet, title, changed, workload.utilisation(names))


def _copy(tables: Tables, table: str, index: int, **cells: str) -> Row:
    row = tables[table].rows[index]
    return {column: text for column, text in row.items() if column not in _NOT_COPIED} | cells
