"""The policies with no plan: what comes free takes the waiting work that a rule puts first."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from simulation.floor.floor import FloorPolicy, ShopFloor
from simulation.floor.free_choice import FreeChoice
from simulation.floor.sequences import Sequences
from simulation.policies.deadlock_avoidance import DeadlockAvoidance, linked_groups
from simulation.policies.priorities import Priority, urgencies
from simulation.rules.guard import Guard
from simulation.work.assignments import Execution
from simulation.work.operations import Alternatives, Operation


class DispatchList:
    """What a dispatcher knows of the operations beforehand. It serves for all runs of one plan."""

    def __init__(self, sequences: Sequences, alternatives: Alternatives) -> None:
        self.alternatives = alternatives
        self.urgencies = urgencies(sequences, alternatives)
        self.groups = linked_groups(alternatives)


class _Bid(NamedTuple):
    """The best operation that one idle resource can begin. The least `rank` wins."""

    rank: tuple[float, ...]
    operation: Operation
    resource: str
    crew: tuple[str, ...]


class DispatchByPriority(FloorPolicy):
    """No resource idles while it could begin something. `starts` are as for `FreeChoice`.

    `avoidance` is the guard against deadlock, by default the banker's algorithm.
    """

    def __init__(
        self,
        floor: ShopFloor,
        work: DispatchList,
        priority: Priority,
        starts: Sequence[int] | None = None,
        avoidance: Guard | None = None,
    ) -> None:
        self._env = floor.env
        self._work = work
        self._priority = priority
        self._choice = FreeChoice(floor, work.alternatives, starts)
        if floor.sequences.holding and not avoidance:
            avoidance = DeadlockAvoidance(self._choice.blocking, work.alternatives, work.groups)
        if avoidance:
            floor.guards.append(avoidance)

    def choose(self) -> Execution | None:
        """The first by priority, on the resource that would be through with it soonest."""
        best = min(self._bids(), key=lambda bid: bid.rank, default=None)
        return self._choice.begin(best.operation, best.resource, best.crew) if best else None

    def fill(self, execution: Execution) -> None:
        """A batch or a trip leaves with all that is waiting and fits."""
        choice = self._choice
        assignment = execution.assignment
        if choice.takes_several(assignment):
            resource = assignment.resource
            for operation in self._ranked(resource, choice.queues.waiting[resource]):
                if choice.may_join(operation, assignment):
                    choice.join(operation, execution)
        choice.close(execution)

    def _bids(self) -> Iterator[_Bid]:
        choice = self._choice
        for resource in choice.idle_resources():
            for operation in self._ranked(resource, choice.worth_asking(resource)):
                if not choice.may_begin(operation, resource):
                    continue
                crew = choice.crew(operation, resource)
                if crew is not None:
                    rank = *self._rank(resource, operation), choice.time_taken(operation, resource)
                    yield _Bid(rank, operation, resource, crew)
                    break

    def _ranked(self, resource: str, operations: Iterable[Operation]) -> list[Operation]:
        return sorted(operations, key=partial(self._rank, resource))

    def _rank(self, resource: str, operation: Operation) -> tuple[float, ...]:
        """What a pin depends on goes first, and ties go to the one that has waited longest."""
        urgency = self._work.urgencies[operation]
        since = self._choice.queues.since[operation]
        work = self._work.alternatives[operation][resource]
        return not urgency.serves_pin, self._priority(urgency, since, work, self._env.tick), since
