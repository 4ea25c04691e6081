"""Letting orders onto lines and holding machines in such a way that they cannot lock each other in.

An order *commits* when it enters a line, or takes a machine that holds its output: from then on,
others may have to wait until it moves on. It may commit only if it can finish without any order
that has not, and it then never stands in the way of those that committed before it. So the most
senior can always go on. Where no order can finish on its own, the plan shows the way: these orders
are *led* through in its sequences. Orders that are linked by their goods count as one group.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from instances.model import FOREVER, STOCK_TOLERANCE, Order
from simulation.floor.floor import ShopFloor
from simulation.floor.sequences import Sequences
from simulation.rules.guard import Guard
from simulation.rules.materials import StockClaims, takes_of
from simulation.work.assignments import Assignment, Execution
from simulation.work.operations import Alternatives, Operation


def branching_groups(groups: dict[Operation, int]) -> set[int]:
    """Those that are more than one chain of operations, and so can get in their own way."""
    ends = Counter(group for operation, group in groups.items() if not operation.outputs)
    joining = {
        group
        for operation, group in groups.items()
        if len(operation.outputs) > 1 or sum(bool(s.giver) for s in operation.inputs) > 1
    }
    return joining | {group for group, count in ends.items() if count > 1}


def safe_resources(
    sequences: Sequences, able: Alternatives, groups: dict[Operation, int]
) -> Alternatives:
    """Operations of queues and of branching groups stay where the plan has found room for them."""
    branching = branching_groups(groups)
    safe = dict(able)
    for operation, planned in sequences.assignment_of.items():
        if operation.task and (operation.order.queue or groups[operation] in branching):
            safe[operation] = {planned.resource: able[operation][planned.resource]}
    return safe


class Admission(Guard):
    """The alternatives must be `safe_resources`."""

    def __init__(
        self,
        floor: ShopFloor,
        alternatives: Alternatives,
        groups: dict[Operation, int],
    ) -> None:
        sequences = floor.sequences
        self._floor = floor
        self._alternatives = alternatives
        self._groups = groups
        self._planned = sequences.assignment_of
        self._holding = sequences.holding
        self._lines = {name: m.line for name, m in floor.plant.machines.items() if m.line}
        self._branching = branching_groups(groups)
        self._claims = StockClaims(sequences.assignments)
        # What has yet to be assigned, in the plan's order: by group, and by planned resource.
        self._left: dict[int, dict[Operation, None]] = defaultdict(dict)
        self._left_on: dict[str, dict[Operation, None]] = defaultdict(dict)
        for operation, planned in self._planned.items():
            self._left[groups[operation]][operation] = None
            self._left_on[planned.resource][operation] = None
        self._committed: dict[int, None] = {}  # the most senior first
        self._led: set[int] = set()
        self._entered: set[tuple[Order, str]] = set()  # lots and their lines
        self._reserved: dict[str, float] = defaultdict(float)  # for the committed

    def may_join(self, operation: Operation, resource: str) -> bool:
        """A group that is led moves only by `next_steps`."""
        group = self._groups[operation]
        if group in self._led:
            return False
        if not self._commits(operation, resource):
            return group in self._committed or self._is_spare([operation])
        if self._led or not (group in self._committed or self._can_finish(group)):
            return False
        return self._is_in_turn(operation) and not self._hinders_a_senior(operation, resource)

    def next_steps(self, stands_still: bool) -> Iterator[list[Operation]]:
        """What may go on its planned resource, whatever the guards say. The best comes first.

        Unless the floor `stands_still`, that is only for the sake of the groups that are led.
        """
        if stands_still and self._committed:
            left = self._left[next(iter(self._committed))]
            yield self._with_mates(next(iter(left)), left)
        elif stands_still or self._led:
            firsts = (next(iter(left)) for left in self._left_on.values() if left)
            for first in sorted(firsts, key=lambda first: self._planned[first].number):
                planned = self._planned[first]
                members = self._with_mates(first, self._left_on[planned.resource])
                is_needed = self._groups[first] in self._led or self._commits(
                    first, planned.resource
                )
                if (stands_still or is_needed) and self._may_take(planned, members):
                    yield members

    def lead(self, members: Sequence[Operation]) -> None:
        """These are about to go as one of the `next_steps`."""
        if not self._committed:
            self._led.update(self._groups[member] for member in members)

    def on_assign(self, operation: Operation, execution: Execution) -> None:
        """Its group may have committed, or have nothing left to wait for."""
        group = self._groups[operation]
        resource = execution.assignment.resource
        left = self._left[group]
        is_new = group not in self._committed and group not in self._led
        if is_new and self._commits(operation, resource):
            self._committed[group] = None
            self._reserve(list(left), 1)
        if group in self._committed:
            self._reserve([operation], -1)
        if resource in self._lines:
            self._entered.add((operation.order, self._lines[resource]))
        self._claims.settle([operation])
        del left[operation]
        del self._left_on[self._planned[operation].resource][operation]
        if not left:
            self._committed.pop(group, None)
            self._led.discard(group)

    def _commits(self, operation: Operation, resource: str) -> bool:
        return resource in self._lines or (resource in self._holding and bool(operation.outputs))

    def _can_finish(self, group: int) -> bool:
        """Whether its materials are safe, and all that it queues behind have committed."""
        left = list(self._left[group])
        ahead = (self._groups[other] for mine in left for other in self._ahead_in_queue(mine))
        is_clear = all(other == group or other in self._committed for other in ahead)
        return is_clear and self._is_spare(left)

    def _ahead_in_queue(self, operation: Operation) -> Iterator[Operation]:
        resource = self._planned[operation].resource
        queue = operation.order.queue
        if queue and operation.task and resource:
            for other in self._left_on[resource]:
                if other is operation:
                    return
                if other.order.queue == queue:
                    yield other

    def _is_in_turn(self, operation: Operation) -> bool:
        """A group that could get in its own way commits in the order of the plan."""
        group = self._groups[operation]
        if group not in self._branching:
            return True
        planned = self._planned[operation]
        for other in self._left[group]:
            if self._planned[other] is planned:
                return True
            if self._planned[other].resource == planned.resource or (
                planned.resource in self._lines and self._planned[other].resource in self._lines
            ):
                return False
        return True

    def _hinders_a_senior(self, operation: Operation, resource: str) -> bool:
        """By holding a machine that it may need, or entering a line before it."""
        group = self._groups[operation]
        holds = resource in self._holding and bool(operation.outputs)
        line = self._lines.get(resource)
        for senior in self._committed:
            if senior == group:
                break
            for coming in self._left[senior]:
                machines = self._alternatives[coming]
                if holds and resource in machines:
                    return True
                is_outside = line and (coming.order, line) not in self._entered
                if is_outside and line in map(self._lines.get, machines):
                    return True
        return False

    def _is_spare(self, operations: Sequence[Operation]) -> bool:
        """Whether their materials leave enough for the committed, and for those planned earlier."""
        takes = takes_of(operations)
        if not takes:
            return True
        needed = self._claims.with_earlier(takes, self._planned[operations[-1]].number, operations)
        stock = self._floor.timing.stock.stock
        return all(
            quantity + self._reserved[item] <= stock[item].at(FOREVER - 1)[0] + STOCK_TOLERANCE
            for item, quantity in needed.items()
        )

    def _may_take(self, planned: Assignment, members: Sequence[Operation]) -> bool:
        """The plan's next taker of an item needs to leave nothing, but it must be on its way."""
        if self._claims.first_before(planned):
            return self._is_spare(members)
        return self._floor.timing.stock.available(planned.takes, 0).moment < FOREVER

    def _with_mates(self, first: Operation, left: dict[Operation, None]) -> list[Operation]:
        return [member for member in self._planned[first].operations if member in left]

    def _reserve(self, operations: Sequence[Operation], sign: int) -> None:
        for item, quantity in takes_of(operations).items():
            self._reserved[item] += sign * quantity
