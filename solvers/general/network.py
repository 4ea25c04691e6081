"""A plant's activities, and the links along which goods go from one to the next."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from instances import Activity, Plant
from instances.model import Key, Order, Task
from solvers.general.resources import Names
from solvers.general.state.problem import BETWEEN_SITES, CONSTANT_LAG, FROM_LOAD, TO_LOAD
from solvers.kernel_tools.clocks import FOREVER

_SIZE_TOLERANCE = 1e-10
ORIGIN, DESTINATION, STORE = range(3)


class Terminal(NamedTuple):
    """A lot's origin, the destination of one of its last steps, or the store that it goes into."""

    lot: Order
    site: int
    kind: int


class Load(NamedTuple):
    """The output of the task or origin `source`, on a vehicle to the site `goal`."""

    source: int
    goal: int


class Link(NamedTuple):
    """The fields of a kernel's link."""

    lag: int
    max_wait: int
    pieces_ahead: float
    source: int
    target: int
    kind: int
    changes_machine: bool = False
    notice: bool = False


class GoodsNetwork:
    """Numbers the terminals and loads after the tasks, and lists the links by their targets.

    `started` has the rows of the tasks and loads that are among the actuals. `completions` has
    the activity that ends each lot whose product some step takes from stock.
    """

    def __init__(self, plant: Plant, names: Names) -> None:
        self._plant = plant
        self._names = names
        self.started = {
            plant.by_step[row.key].index: row for row in plant.actuals if row.kind == "step"
        }
        self._machines_of: dict[tuple[int, float, str], tuple[str, ...]] = {}
        self.machines = self._allowed_machines()
        self.terminals: list[Terminal] = []
        self._origins: dict[Order, int] = {}
        self._closers: dict[Order, list[int]] = defaultdict(list)
        supplies = self._supplies()
        self.completions = dict(self._completions())
        self.loads_from = len(plant.tasks) + len(self.terminals)
        reported = dict(self._reported_loads())
        self.loads = sorted({*reported, *self._possible_loads(supplies)})
        self.load_index = {load: self.loads_from + at for at, load in enumerate(self.loads)}
        self.started |= {self.load_index[load]: row for load, row in reported.items()}
        self.count = self.loads_from + len(self.loads)
        self.links = sorted(self._links(supplies), key=lambda link: link.target)

    def sites_of(self, activity: int) -> frozenset[int]:
        """The sites at which a task or terminal may be."""
        if activity < len(self.machines):
            return self._names.sites_of(self.machines[activity])
        return frozenset([self.terminals[activity - len(self.machines)].site])

    def output_key(self, source: int) -> Key:
        """What a trip's row calls the output of a task or origin."""
        if source < len(self.machines):
            return self._plant.tasks[source].key
        return self.lot_of(source).material_key

    def lot_of(self, activity: int) -> Order:
        """The lot of a task or terminal."""
        if activity < len(self.machines):
            return self._plant.tasks[activity].order
        return self.terminals[activity - len(self.machines)].lot

    def _allowed_machines(self) -> list[tuple[str, ...]]:
        """Each task's machines that are large enough, and where its goods have gone or must go."""
        plant = self._plant
        sent_to = {}
        reported = (row.load_key for row in plant.actuals if row.kind == "trip")
        loads = [*plant.trip_pins, *reported]
        lots = {lot.material_key: tasks for lot, tasks in plant.by_lot.items()} if loads else {}
        for load in loads:
            source = plant.by_step.get(load[:-1])
            takers = source.outputs if source else [t.index for t in lots[load[:-1]] if t.first]
            if len(takers) == 1:
                sent_to[takers[0]] = str(load[-1])
        return [self._usable(task, sent_to.get(task.index, "")) for task in plant.tasks]

    def _usable(self, task: Task, site: str) -> tuple[str, ...]:
        key = id(task.options), task.size, site
        if key not in self._machines_of:
            machines = [self._plant.machines.get(name) for name in task.options]
            usable = tuple(
                machine.name
                for machine in machines
                if machine
                and site in ("", machine.site)
                and machine.room >= task.size - _SIZE_TOLERANCE
            )
            self._machines_of[key] = usable or tuple(task.options)
        return self._machines_of[key]

    def _supplies(self) -> list[tuple[int, int]]:
        """The sources and targets of goods. What has started needs nothing more."""
        supplies = []
        for task in self._plant.tasks:
            order = task.order
            if task.index not in self.started:
                if task.first and order.origin:
                    supplies.append((self._origin(order, order.origin), task.index))
                supplies += [(source, task.index) for source in task.inputs]
            if task.last and order.destination:
                self._closers[order].append(self._terminal(order, order.destination, DESTINATION))
                supplies.append((task.index, self._closers[order][-1]))
            elif task.last:
                self._closers[order].append(task.index)
        for trip in self._plant.actuals:
            if trip.kind == "trip" and not trip.step:
                lot = self._plant.lot_of(trip)
                self._origin(lot, lot.origin or trip.from_site)
        return supplies

    def _completions(self) -> Iterable[tuple[Order, int]]:
        for lot, closers in self._closers.items():
            if lot.to_stock and lot.product in self._names.item_index:
                site = self._names.sites[0]
                yield lot, closers[0] if len(closers) == 1 else self._terminal(lot, site, STORE)

    def _origin(self, lot: Order, site: str) -> int:
        if lot not in self._origins:
            self._origins[lot] = self._terminal(lot, site, ORIGIN)
        return self._origins[lot]

    def _terminal(self, lot: Order, site: str, kind: int) -> int:
        self.terminals.append(Terminal(lot, self._names.site_index[site], kind))
        return len(self.machines) + len(self.terminals) - 1

    def _reported_loads(self) -> Iterable[tuple[Load, Activity]]:
        for trip in (row for row in self._plant.actuals if row.kind == "trip"):
            giver = self._plant.by_step.get(trip.key)
            source = giver.index if giver else self._origins[self._plant.lot_of(trip)]
            yield Load(source, self._names.site_index[trip.to_site]), trip

    def _possible_loads(self, supplies: list[tuple[int, int]]) -> Iterable[Load]:
        site_index = self._names.site_index
        origins_of = defaultdict(set)
        for lane in self._plant.lanes.values():
            if lane.fleet:
                origins_of[site_index[lane.to_site]].add(site_index[lane.from_site])
        for source, target in supplies if origins_of else ():
            for goal in self.sites_of(target):
                if not origins_of[goal].isdisjoint(self.sites_of(source)):
                    yield Load(source, goal)

    def _links(self, supplies: list[tuple[int, int]]) -> Iterable[Link]:
        holds = any(machine.holds_output for machine in self._plant.machines.values())
        has_sites = len(self._names.sites) > 1
        for source, target in supplies:
            transfer = self._transfer(source)
            max_wait = self._max_wait(target)
            kind = CONSTANT_LAG
            if has_sites and len(self.sites_of(source) | self.sites_of(target)) > 1:
                kind = BETWEEN_SITES
                for goal in sorted(self.sites_of(target)):
                    if carrier := self.load_index.get(Load(source, goal)):
                        yield Link(0, max_wait, 0.0, carrier, target, FROM_LOAD)
            # Material at its origin waits only once a vehicle has brought it.
            is_output = source < len(self.machines)
            limit = max_wait if is_output else FOREVER
            changes_machine = holds and is_output and self._are_apart(source, target)
            if kind == BETWEEN_SITES and not is_output:
                # Material that left before time 0 has so much of its way behind it.
                transfer -= self._plant.scale.ticks(self.lot_of(source).head_start)
            pieces = self._pieces_ahead(source, target)
            yield Link(transfer, limit, pieces, source, target, kind, changes_machine)
        for lot, store in self.completions.items():
            if len(self._closers[lot]) > 1:
                for closer in self._closers[lot]:
                    yield Link(0, FOREVER, 0.0, closer, store, CONSTANT_LAG, notice=True)
        for load, index in self.load_index.items():
            if index not in self.started:
                yield Link(self._transfer(load.source), FOREVER, 0.0, load.source, index, TO_LOAD)

    def _pieces_ahead(self, source: int, target: int) -> float:
        tasks = self._plant.tasks
        if max(source, target) >= len(tasks) or not tasks[source].step.send_ahead:
            return 0.0
        sends = self._plant.sends_ahead(tasks[source], tasks[target])
        return min(tasks[source].step.send_ahead or 0.0, tasks[target].pieces) if sends else 0.0

    def _are_apart(self, source: int, target: int) -> bool:
        is_task = target < len(self.machines)
        return is_task and set(self.machines[source]).isdisjoint(self.machines[target])

    def _transfer(self, source: int) -> int:
        time = self._plant.tasks[source].step.transfer if source < len(self.machines) else 0
        return self._plant.scale.ticks(time) if time else 0

    def _max_wait(self, target: int) -> int:
        limit = self._plant.tasks[target].step.max_wait if target < len(self.machines) else None
        return FOREVER if limit is None else self._plant.scale.ticks(limit)
