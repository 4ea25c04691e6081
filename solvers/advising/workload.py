"""How hard a plan works each resource, and who works with whom."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from instances import Plant, Schedule, Tables
from instances.model import machine_runs, pool_uses


class Proposal(NamedTuple):
    """A change worth trying. Those with the most `pressure`, from 0 to 1, are tried first.

    A machine `needs` these skills and pools. Several changes in one name their `parts` by title.
    """

    kind: str
    resource: str
    title: str
    tables: Tables
    pressure: float
    needs: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    is_plant_wide: bool = False


class Workload:
    """Of the work that is still to come. Machines, workers, vehicles and pools go by name."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant = plant
        self.schedule = schedule
        ticks = plant.scale.ticks
        self._since = ticks(plant.now)
        self._until = ticks(max((row.end for row in schedule.steps + schedule.loads), default=0))
        self._busy: dict[str, float] = defaultdict(float)
        # By machine, "" being none: the largest crew of each skill, and the pools that it takes.
        self.crews: dict[str, dict[str, int]] = defaultdict(dict)
        self.pools: dict[str, dict[str, None]] = defaultdict(dict)
        self.amounts: dict[str, Counter[float]] = defaultdict(Counter)  # that runs take, by pool
        self._places: dict[str, set[str]] = defaultdict(set)  # the machines of workers and pools
        self._count_machines()
        self._count_crews()
        self._count_pools()
        for name, trips in schedule.trips.items():
            for first, *_ in trips:
                drive = ticks(first.end) - max(ticks(first.start), self._since)
                self._busy[name] += 2 * max(drive, 0)  # it has to come back

    def _count_machines(self) -> None:
        for name, runs in machine_runs(self.plant, self.schedule).items():
            machine = self.plant.machines[name]
            for run in runs:
                if run.end > self._since:
                    size = self.plant.by_step[run.steps[0].key].size
                    share = size / machine.capacity if machine.is_shared else 1.0
                    self._busy[name] += share * (run.setup + self._open(name, run.start, run.end))

    def _count_crews(self) -> None:
        ticks = self.plant.scale.ticks
        for row in self.schedule.steps:
            if row.workers and ticks(row.end) > self._since:
                skill = self.plant.by_step[row.key].step.skill
                crews = self.crews[row.resource]
                crews[skill] = max(len(row.workers), crews.get(skill, 0))
                for worker in row.workers:
                    self._places[worker].add(row.resource)
                    span = ticks(row.start), ticks(row.end)
                    self._busy[worker] += min(
                        self._open(name, *span) for name in (worker, row.resource)
                    )

    def _count_pools(self) -> None:
        for pool, uses in pool_uses(self.plant, self.schedule).items():
            for use in uses:
                if use.end > self._since:
                    self.pools[use.row.resource][pool] = None
                    self._places[pool].add(use.row.resource)
                    self.amounts[pool][use.amount] += 1
                    self._busy[pool] += use.amount * min(
                        self._open(name, use.start, use.end) for name in (pool, use.row.resource)
                    )

    def _open(self, resource: str, start: int, end: int) -> int:
        return max(0, self.plant.open_time(resource).between(max(start, self._since), end))

    def is_used(self, resource: str) -> bool:
        return resource in self._busy

    def utilisation(self, resources: Iterable[str]) -> float:
        """The share of their open time, up to the plan's end, for which these are taken.

        People and tools are of use for no longer than their machines are open.
        """
        busy = available = 0.0
        for name in resources:
            busy += self._busy.get(name, 0.0)
            span = self._since, self._until
            useful = max(self._open(place, *span) for place in self._places.get(name) or [name])
            rows = [(1.0, self.plant.open_time(name))]
            if name in self.plant.pools:
                rows = list(self.plant.pool_rows(name))
            available += sum(amount * min(clock.between(*span), useful) for amount, clock in rows)
        return min(busy / available, 1.0) if available > 0 else 0.0

    def work_centres(self) -> dict[str, list[str]]:
        """The machines in use, by their group or else their own name."""
        centres = defaultdict(list)
        for name in filter(self.is_used, self.plant.machines):
            centres[self.plant.machines[name].group or name].append(name)
        return centres

    def teams(self) -> dict[str, list[str]]:
        """The members of each work centre, skill, pool and fleet that is in use."""
        plant = self.plant
        teams = self.work_centres()
        for skill in dict.fromkeys(skill for crews in self.crews.values() for skill in crews):
            teams.setdefault(skill, [n for n, one in plant.workers.items() if skill in one.skills])
        for pool in self.amounts:
            teams.setdefault(pool, [pool])
        for name in filter(self.is_used, plant.vehicles):
            fleet = plant.vehicles[name].fleet
            teams.setdefault(fleet, [vehicle.name for vehicle in plant.fleet(fleet)])
        return teams

    def busiest_teams(self) -> list[tuple[str, float]]:
        """Their names, each with its utilisation."""
        loads = ((name, self.utilisation(team)) for name, team in self.teams().items())
        return sorted(loads, key=lambda load: -load[1])

    def busiest_first(self, resources: Iterable[str]) -> list[str]:
        return sorted(resources, key=lambda name: -self.utilisation([name]))
