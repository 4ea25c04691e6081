"""Rule 14: a step takes its materials at its start, and no item's stock is ever below zero."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from instances import Activity, Plant, Schedule
from instances.model import FOREVER, STOCK_TOLERANCE, Order
from simulation.rules import transport
from simulation.rules.guard import Guard
from simulation.work.assignments import Assignment, Execution
from simulation.work.durations import Durations
from simulation.work.events import EventQueue
from simulation.work.operations import Operation
from simulation.work.step_function import StepFunction


def link_stock(plant: Plant, schedule: Schedule, operations: dict[Activity, Operation]) -> None:
    """Note what each operation adds to the stock of the items that some step takes."""
    items = set(plant.taken_items)
    routes = transport.GoodsRoutes(plant, schedule, operations)
    for task in plant.tasks:
        lot = task.order
        step = operations[schedule.by_step[task.key]]
        step.gives = [item for item, _ in task.step.gives if item in items]
        if not (task.last and lot.to_stock and lot.product in items):
            continue
        load, delay = routes.find(lot, task, lot.destination) if lot.destination else (None, 0)
        if lot.destination and not load:
            delay += plant.scale.ticks(task.step.transfer)
        last = load or step
        last.completes_after = delay
        last.gives = [*last.gives, lot.product]


def takes_of(operations: Iterable[Operation]) -> dict[str, float]:
    """The quantity of each item that these take together."""
    takes: dict[str, float] = {}
    for operation in operations:
        if operation.task and operation.task.step.takes:
            for item, quantity in operation.task.takes:
                takes[item] = takes.get(item, 0.0) + quantity
    return {item: quantity for item, quantity in takes.items() if quantity}


class Availability(NamedTuple):
    """The `moment` from which there is enough, and the `item` that comes last, if any is short."""

    moment: int
    item: str = ""


class _Movement(NamedTuple):
    """A `change` in an item's stock at a tick, negative for what is taken."""

    item: str
    moment: int
    change: float


class StockBook:
    """Each item's `stock` in one run: the deliveries, and the work that has been timed so far."""

    def __init__(self, plant: Plant, durations: Durations) -> None:
        self.stock = {item: StepFunction() for item in plant.taken_items}
        self.supplies = 0  # how often something has been given
        self._plant = plant
        self._durations = durations
        self._movements: dict[Operation, list[_Movement]] = {}
        self._givers: dict[tuple[str, int], Operation] = {}
        self._arrivals: dict[Order, dict[Operation, int]] = defaultdict(dict)
        for delivery in plant.stock:
            if delivery.item in self.stock:
                self.stock[delivery.item].add(delivery.quantity, plant.scale.ticks(delivery.at))

    def available(
        self, takes: Mapping[str, float], since: int, until: int = FOREVER
    ) -> Availability:
        """From when these could be taken, and leave enough for all that is booked up to `until`."""
        found = Availability(since)
        for item, quantity in takes.items():
            if self.stock[item].lowest(found.moment) >= quantity:
                continue
            for level, lasts in self.stock[item].backwards(found.moment, until):
                if level < quantity - STOCK_TOLERANCE:
                    found = Availability(lasts, item)
                    break
        return found

    def giver(self, availability: Availability) -> Operation | None:
        """The step or load that ends a wait; None for a delivery."""
        return self._givers.get((availability.item, availability.moment))

    def book(self, operations: Sequence[Operation], start: int, end: int) -> None:
        """Take and give what a step, batch or trip does, whether or not there is enough."""
        for operation in operations:
            movements = [_Movement(item, start, -q) for item, q in takes_of([operation]).items()]
            if operation.gives:
                movements += self._given(operation, end)
            self._movements[operation] = movements
            for item, moment, change in movements:
                self.stock[item].add(change, moment)
                if change > 0:
                    self._givers[item, moment] = operation
                    self.supplies += 1

    def cancel(self, operations: Sequence[Operation]) -> None:
        """Take back the latest booking that still stands."""
        for operation in operations:
            if operation.completes_after is not None:
                self._arrivals[operation.order].pop(operation, None)
            for item, moment, change in self._movements.pop(operation, ()):
                self.stock[item].add(-change, moment)
                if self._givers.get((item, moment)) is operation:
                    del self._givers[item, moment]

    def is_below_zero(self, item: str, moment: int) -> bool:
        """Whether more of an item has been taken by a moment than there was."""
        return self.stock[item].at(moment)[0] < -STOCK_TOLERANCE

    def _given(self, operation: Operation, end: int) -> list[_Movement]:
        """Its by-products, and its lot if nothing else of that is still to come."""
        task = operation.task
        lot = operation.order
        by_products = task.gives if task else []
        given = [_Movement(item, end, q) for item, q in by_products if item in self.stock]
        if operation.completes_after is None:
            return given
        arrival = end + operation.completes_after
        if task and lot.destination:
            # Never sooner than nominal, as that is all that the run's schedule can tell of it.
            nominal = self._plant.scale.ticks(task.step.transfer)
            arrival += max(self._durations.transfer(task) - nominal, 0)
        arrivals = self._arrivals[lot]
        arrivals[operation] = arrival
        if len(arrivals) == sum(step.last for step in self._plant.by_lot[lot]):
            given.append(_Movement(lot.product, max(arrivals.values()), lot.quantity))
        return given


class StockClaims:
    """The operations that have yet to take or give each item, in the order of the plan.

    Work that goes out of turn must leave enough for those before it. The plan's own way to the end
    then stays open, whatever has gone ahead.
    """

    def __init__(self, planned: Sequence[Assignment]) -> None:
        self._open: dict[str, dict[Operation, tuple[Assignment, float]]] = defaultdict(dict)
        for assignment in planned:
            for operation in assignment.operations if assignment.moves_stock else ():
                moves = dict.fromkeys(operation.gives, 0.0) | takes_of([operation])
                for item, taken in moves.items():
                    self._open[item][operation] = assignment, taken

    def first_before(self, planned: Assignment) -> Assignment | None:
        """One that the plan has before it at any of its items."""
        for item in planned.takes:
            first, _ = next(iter(self._open[item].values()), (planned, 0))
            if first is not planned:
                return first
        return None

    def with_earlier(
        self, takes: Mapping[str, float], number: int, takers: Container[Operation] = ()
    ) -> dict[str, float]:
        """What these `takers` take, and what others still will before a place in the plan."""
        needed = dict(takes)
        for item in takes:
            for operation, (assignment, taken) in self._open[item].items():
                if assignment.number >= number:
                    break
                if operation not in takers:
                    needed[item] += taken
        return needed

    def settle(self, operations: Sequence[Operation]) -> None:
        """They have been booked."""
        for operation in operations:
            for item in (*operation.gives, *takes_of([operation])):
                self._open[item].pop(operation, None)


class MaterialGuard(Guard):
    """Lets work begin only if its materials are there, or will be by its `earliest` start."""

    def __init__(self, env: EventQueue, book: StockBook, earliest: Mapping[Operation, int]) -> None:
        self._env = env
        self._book = book
        self._earliest = earliest
        self._latest: dict[str, Assignment] = {}
        self._lacks_until: dict[Operation, int] = {}  # which holds until more is given
        self._supplies_seen = 0

    def may_begin(self, operation: Operation, resource: str) -> bool:
        """If not, the floor looks again when they come."""
        if self._supplies_seen != self._book.supplies:
            self._supplies_seen = self._book.supplies
            self._lacks_until.clear()
        if self._lacks_until.get(operation, 0) > self._env.tick:
            return False
        return self._suffices(operation, [])

    def may_join(self, operation: Operation, resource: str) -> bool:
        """There must be enough for the whole batch."""
        return self._suffices(operation, self._latest[resource].operations)

    def on_assign(self, operation: Operation, execution: Execution) -> None:
        """Others may join it."""
        self._latest[execution.assignment.resource] = execution.assignment

    def _suffices(self, operation: Operation, others: Sequence[Operation]) -> bool:
        if not (operation.task and operation.task.step.takes):
            return True
        start = max(self._env.tick, self._earliest[operation])
        moment = self._book.available(takes_of([*others, operation]), start).moment
        if moment > start:
            self._env.wake_at(moment)
            if not others:
                self._lacks_until[operation] = moment
        return moment <= start
