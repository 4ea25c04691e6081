"""The plant: everything that a schedule must respect, and what makes one good."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from instances.model.open_time import OpenTime, Shift, Span, common_open_time
from instances.model.parts import (
    Changeover,
    Delivery,
    Downtime,
    Lane,
    Machine,
    Need,
    Order,
    Pool,
    Step,
    Task,
    TripPin,
    Vehicle,
    Worker,
)
from instances.model.schedule import Activity, Key
from instances.tables.faults import Fault
from instances.tables.table import Tables
from instances.tables.time_scale import TimeScale

_NO_CHANGEOVER = Changeover()


@dataclass(eq=False, repr=False)
class Plant:
    """A checked plant, made by `load` or `build`. To change one, edit a copy of its `tables`.

    Things are kept by name, in the order of their rows. `tasks` holds every step of every order,
    order by order and lot by lot; `flow_order` lists their indexes, each after its inputs.
    `orders` are whole, as the objective counts them. `lots` are what the rules call orders, by
    (order, lot): an order that is not split is its own lot, with the number 0.
    """

    name: str
    tables: Tables
    scale: TimeScale
    now: float
    understaffing: float
    overstaffing: float
    spread: float
    objective: dict[str, float]
    objective_is_default: bool
    sites: tuple[str, ...]
    machines: dict[str, Machine]
    orders: dict[str, Order]
    routings: dict[str, tuple[Step, ...]]
    setups: dict[tuple[str, str, str], Changeover]
    lanes: dict[tuple[str, str], Lane]
    vehicles: dict[str, Vehicle]
    workers: dict[str, Worker]
    calendars: dict[str, tuple[Shift, ...]]
    downtime: tuple[Downtime, ...]
    tasks: tuple[Task, ...]
    flow_order: tuple[int, ...]
    actuals: tuple[Activity, ...] = ()
    warnings: tuple[Fault, ...] = ()
    frozen: float = 0.0  # for this long from `now`, a solve leaves the old plan alone
    lots: dict[tuple[str, int], Order] = field(default_factory=dict)
    pools: dict[str, Pool] = field(default_factory=dict)
    setup_needs: dict[tuple[str, str, str], tuple[Need, ...]] = field(default_factory=dict)
    stock: tuple[Delivery, ...] = ()
    trip_pins: dict[Key, TripPin] = field(default_factory=dict)  # by the load's key
    _open_times: dict[Any, OpenTime] = field(default_factory=dict)
    _empty_routes: dict[str, dict[str, tuple[int, str]]] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Plant '{self.name}': {len(self.orders)} orders, {len(self.machines)} machines>"

    @cached_property
    def by_step(self) -> dict[Key, Task]:
        """Tasks by their `key`: (order, step), and the lot if there is one."""
        return {task.key: task for task in self.tasks}

    @cached_property
    def by_order(self) -> dict[str, list[Task]]:
        """Each order's tasks, of all its lots."""
        tasks: dict[str, list[Task]] = {name: [] for name in self.orders}
        for task in self.tasks:
            tasks[task.order.name].append(task)
        return tasks

    @cached_property
    def by_lot(self) -> dict[Order, list[Task]]:
        """Each lot's tasks."""
        tasks: dict[Order, list[Task]] = {lot: [] for lot in self.lots.values()}
        for task in self.tasks:
            tasks[task.order].append(task)
        return tasks

    @property
    def has_lots(self) -> bool:
        """Whether any order is split."""
        return len(self.lots) > len(self.orders)

    def lot_of(self, row: Activity) -> Order:
        """The lot, or the order that is not split, that a schedule's row is about."""
        return self.lots[row.lot_key]

    def lot_number(self, order: str, written: int) -> int:
        """The lot that a file or table means: there, 0 and 1 both mean the first or only one."""
        if written > 1:
            return written
        return 1 if (order, 1) in self.lots else 0

    @cached_property
    def taken_items(self) -> tuple[str, ...]:
        """The items that some task takes: the only ones that can run short."""
        steps = dict.fromkeys(task.step for task in self.tasks)
        return tuple(dict.fromkeys(item for step in steps for item, _ in step.takes))

    @cached_property
    def whereabouts(self) -> dict[str, tuple[str, float]]:
        """Where each vehicle is once its reported drives are over, and from when it is free."""
        found = {name: (vehicle.home, self.now) for name, vehicle in self.vehicles.items()}
        drives = (row for row in self.actuals if row.kind != "step")
        for row in sorted(drives, key=lambda row: (row.start, row.end, row.kind != "trip")):
            found[row.resource] = row.to_site, max(row.end, found[row.resource][1])
        return found

    def site_of(self, machine: str) -> str:
        """A machine's site; for "", the only site, where people work without a machine."""
        return self.machines[machine].site if machine else next(iter(self.sites), "")

    def crew_factor(self, step: Step, crew: int) -> float:
        """What a step's work is multiplied by when `crew` people do it."""
        short = (step.crew - crew) / step.crew
        return max(
            0.0, 1 + (short * self.understaffing if short > 0 else short / self.overstaffing)
        )

    def work(self, task: Task, machine: str, crew: int | None = None) -> int:
        """A task's work in ticks on one of its options, by default with its stated crew."""
        mode = task.options[machine]
        work = mode.duration + mode.unit_duration * task.pieces
        if crew and task.step.skill:
            work *= self.crew_factor(task.step, crew)
        return self.scale.ticks(work)

    def needs(self, tasks: Iterable[Task], machine: str) -> tuple[Need, ...]:
        """What a run of these tasks needs on a machine: of each pool, the most that one needs."""
        most: dict[str, float] = {}
        for task in tasks:
            for pool, amount in task.options[machine].needs:
                most[pool] = max(amount, most.get(pool, 0.0))
        return tuple(Need(*need) for need in most.items())

    def sends_ahead(self, source: Task, task: Task) -> bool:
        """Whether a task may start before this input of it ends, if their machines allow."""
        first_pieces = source.step.send_ahead
        return (
            first_pieces is not None and first_pieces < source.pieces and source.order is task.order
        )

    def can_overlap(self, source_machine: str, machine: str) -> bool:
        """Whether pieces can be sent ahead: within one site, and with no batch machine."""
        names = source_machine, machine
        batches = any(self.machines[name].batches for name in names if name)
        return not batches and self.site_of(source_machine) == self.site_of(machine)

    def lead_work(self, source: Task, machine: str, crew: int | None = None) -> int:
        """The ticks of work after which a task has the pieces that it sends ahead."""
        mode = source.options[machine]
        pieces = min(source.step.send_ahead or source.pieces, source.pieces)
        return self._part_of_work(
            source, machine, crew, mode.duration + mode.unit_duration * pieces
        )

    def tail_work(self, source: Task, task: Task, machine: str, crew: int | None = None) -> int:
        """The ticks of work that a task must have left when the last of `source` reaches it."""
        pieces = min(source.step.send_ahead or task.pieces, task.pieces)
        return self._part_of_work(task, machine, crew, task.options[machine].unit_duration * pieces)

    def _part_of_work(self, task: Task, machine: str, crew: int | None, part: float) -> int:
        """The same share of the rounded work as `part` is of the mode's time, rounded again."""
        mode = task.options[machine]
        share = part / (mode.duration + mode.unit_duration * task.pieces) if part else 0.0
        return self.scale.ticks(share * self.scale.time(self.work(task, machine, crew)))

    def able_workers(self, skill: str, machine: str) -> list[Worker]:
        """Those who have a skill and may work where a machine stands."""
        site = self.site_of(machine)
        return [
            worker
            for worker in self.workers.values()
            if skill in worker.skills and (not machine or worker.site in ("", site))
        ]

    def fleet(self, name: str) -> list[Vehicle]:
        return [vehicle for vehicle in self.vehicles.values() if vehicle.fleet == name]

    def changeover(self, machine: str, before: str, after: str) -> Changeover:
        """The changeover between two families; `before` is "" ahead of a machine's first run."""
        key = self._setup_key(machine, before, after)
        return self.setups[key] if key else _NO_CHANGEOVER

    def changeover_needs(self, machine: str, before: str, after: str) -> tuple[Need, ...]:
        """The pools that this changeover takes, together with the machine's `batch_setup`."""
        key = self._setup_key(machine, before, after) if self.setup_needs else None
        return self.setup_needs.get(key, ()) if key else ()

    def _setup_key(self, machine: str, before: str, after: str) -> tuple[str, str, str] | None:
        if self.machines[machine].is_shared:
            return None
        pairs = [(before, after)]
        if before != after:
            pairs += [(before, "*"), ("*", after), ("*", "*")]
        for owner in (machine, self.machines[machine].group):
            for first, second in pairs:
                if (owner, first, second) in self.setups:
                    return owner, first, second
        return None

    def open_time(self, *resources: str) -> OpenTime:
        """When all of these machines, workers, pools and vehicles are open. "" is always open.

        Resources with the same calendars and downtime get the very same object.
        """
        if resources not in self._open_times:
            named = [name for name in resources if name]
            closed = frozenset(span for name in named for span in self._downtime_of(name))
            self._open_times[resources] = self._open_on(map(self.calendars_of, named), closed)
        return self._open_times[resources]

    def run_open_time(
        self, machine: str, workers: Iterable[str], needs: Iterable[Need]
    ) -> OpenTime:
        """When a run, or with no `workers` a setup, advances."""
        if not (workers or needs):
            return self.open_time(machine)
        return self.open_time(machine, *workers, *(need.pool for need in needs))

    def pool_rows(self, pool: str) -> list[tuple[float, OpenTime]]:
        """The amount of each of a pool's rows, and when it is open."""
        closed = frozenset(self._downtime_of(pool))
        return [
            (row.amount, self._open_on([frozenset([row.calendar]) - {""}], closed))
            for row in self.pools[pool].rows
        ]

    def calendars_of(self, resource: str) -> frozenset[str]:
        """A resource is open while any of these is; with none, always. Only a pool has several."""
        if pool := self.pools.get(resource):
            names = frozenset(row.calendar for row in pool.rows)
        else:
            thing = self.machines.get(resource) or self.vehicles.get(resource)
            names = frozenset([(thing or self.workers[resource]).calendar])
        return frozenset() if "" in names else names

    def _open_on(self, calendars: Iterable[frozenset[str]], closed: frozenset[Span]) -> OpenTime:
        """When one calendar of each set is open, outside the `closed` spans."""
        sets = frozenset(filter(None, calendars))
        if (closed, sets) not in self._open_times:
            shifts = [[shift for name in names for shift in self.calendars[name]] for names in sets]
            self._open_times[closed, sets] = common_open_time(shifts, closed, self.scale)
        return self._open_times[closed, sets]

    def has_downtime(self, resource: str) -> bool:
        """Whether any row of the downtime table closes this resource."""
        return bool(self._downtime_of(resource))

    def _downtime_of(self, resource: str) -> list[Span]:
        names = {resource} if resource in self.vehicles else {"", resource}
        if resource in self.machines:
            names.add(self.machines[resource].group)
        return [span for name in names for span in self._closed.get(name, ())]

    @cached_property
    def _closed(self) -> dict[str, list[Span]]:
        closed = defaultdict(list)
        for stop in self.downtime:
            closed[stop.resource].append((self.scale.ticks(stop.start), self.scale.ticks(stop.end)))
        return closed

    def empty_drive(self, origin: str, goal: str) -> float:
        """The time that an empty vehicle needs by the quickest way; infinite with no way."""
        reached = self._routes_from(origin).get(goal)
        return self.scale.time(reached[0]) if reached else math.inf

    def empty_route(self, origin: str, goal: str) -> list[tuple[str, float]]:
        """The sites on that way, both ends included, each with the time taken to reach it."""
        routes = self._routes_from(origin)
        way = []
        while goal in routes:
            ticks, before = routes[goal]
            way.append((goal, self.scale.time(ticks)))
            if goal == origin:
                break
            goal = before
        return way[::-1]

    def _routes_from(self, origin: str) -> dict[str, tuple[int, str]]:
        if origin not in self._empty_routes:
            reached: dict[str, tuple[int, str]] = {}
            frontier = [(0, origin, origin)]
            while frontier:
                ticks, site, before = heapq.heappop(frontier)
                if site not in reached:
                    reached[site] = ticks, before
                    for goal, drive in self._roads.get(site, ()):
                        heapq.heappush(frontier, (ticks + drive, goal, site))
            self._empty_routes[origin] = reached
        return self._empty_routes[origin]

    @cached_property
    def _roads(self) -> dict[str, list[tuple[str, int]]]:
        roads = defaultdict(list)
        for lane in self.lanes.values():
            roads[lane.from_site].append((lane.to_site, self.scale.ticks(lane.time)))
            roads[lane.to_site].append((lane.from_site, self.scale.ticks(lane.return_time)))
        return roads
