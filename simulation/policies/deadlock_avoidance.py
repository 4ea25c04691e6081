"""Keeping work off a machine that holds its output, if the plant could then jam."""

from collections import defaultdict
from collections.abc import Collection

from simulation.rules.blocking import BlockingGuard
from simulation.rules.guard import Guard
from simulation.work.assignments import Execution
from simulation.work.operations import Alternatives, Operation


def linked_groups(operations: Collection[Operation]) -> dict[Operation, int]:
    """A number for each operation, shared by all that are of its lot or linked to it by goods."""
    of_lot = defaultdict(list)
    for operation in operations:
        of_lot[operation.order].append(operation)
    groups: dict[Operation, int] = {}
    for number, first in enumerate(operations):
        reached = [first]
        while reached:
            operation = reached.pop()
            if operation not in groups:
                groups[operation] = number
                reached += of_lot.pop(operation.order, ())
                reached += (supply.taker for supply in operation.outputs)
                reached += (supply.giver for supply in operation.inputs if supply.giver)
    return groups


class DeadlockAvoidance(Guard):
    """Dijkstra's banker's algorithm, with groups of linked operations as its customers."""

    def __init__(
        self, blocking: BlockingGuard, alternatives: Alternatives, groups: dict[Operation, int]
    ) -> None:
        self._blocking = blocking
        self._alternatives = alternatives
        self._groups = groups
        # Of each group, the operations to come that only machines which hold output can do.
        self._needs: dict[int, set[Operation]] = defaultdict(set)
        for operation, resources in alternatives.items():
            if resources.keys() <= blocking.holding:
                self._needs[groups[operation]].add(operation)

    def may_join(self, operation: Operation, resource: str) -> bool:
        """Only if all groups that hold machines could then finish, one after the other."""
        if resource not in self._blocking.holding or not operation.outputs:
            return True
        holders = {
            machine: {self._groups[taker] for taker in takers}
            for machine, takers in self._blocking.takers.items()
        }
        holders.setdefault(resource, set()).add(self._groups[operation])
        unfinished = set().union(*holders.values())

        def can_finish(group: int) -> bool:
            others = unfinished - {group}
            blocked = {machine for machine, groups in holders.items() if groups & others}
            needs = self._needs[group] - {operation}
            return not any(self._alternatives[need].keys() <= blocked for need in needs)

        while finishing := set(filter(can_finish, unfinished)):
            unfinished -= finishing
        return not unfinished

    def on_assign(self, operation: Operation, execution: Execution) -> None:
        """It has its machine."""
        self._needs[self._groups[operation]].discard(operation)
