"""A dispatch rule on a floor that could jam, which admits orders only as far as that is safe."""

from simulation.floor.floor import ShopFloor
from simulation.policies.admission import Admission
from simulation.policies.dispatch import DispatchByPriority, DispatchList
from simulation.policies.priorities import Priority
from simulation.work.assignments import Execution
from simulation.work.operations import Operation


class CarefulDispatch(DispatchByPriority):
    """Where the rule finds no way on, it takes the plan's. `work` must have `safe_resources`."""

    def __init__(self, floor: ShopFloor, work: DispatchList, priority: Priority) -> None:
        self._floor = floor
        self._admission = Admission(floor, work.alternatives, work.groups)
        self._as_planned: set[Execution] = set()
        super().__init__(floor, work, priority, avoidance=self._admission)

    def choose(self) -> Execution | None:
        """Orders that are led go first, as others may be waiting for them."""
        return self._next_step(stands_still=False) or super().choose()

    def get_going(self) -> Execution | None:
        """The next in the plan goes, even if it must wait for a pool or work overtime."""
        return self._next_step(stands_still=True)

    def fill(self, execution: Execution) -> None:
        """What goes as planned has its members already."""
        if execution not in self._as_planned:
            super().fill(execution)
            return
        self._choice.close(execution)
        assignment = execution.assignment
        planned = self._floor.sequences.assignment_of[assignment.operations[0]]
        if assignment.operations == planned.operations:
            # These allow for a step of no length that lives on what it gives back.
            assignment.takes = planned.takes
            execution.earliest = max(execution.earliest, planned.not_before)

    def _next_step(self, stands_still: bool) -> Execution | None:
        members = next(filter(self._can_go, self._admission.next_steps(stands_still)), None)
        if members is None:
            return None
        self._admission.lead(members)
        first, *others = members
        execution = self._choice.begin(first, first.row.resource, first.row.workers)
        for other in others:
            self._choice.join(other, execution)
        self._as_planned.add(execution)
        return execution

    def _can_go(self, members: list[Operation]) -> bool:
        """Whether their goods are there, and their machine and crew are free."""
        row = members[0].row
        waiting = self._choice.queues.waiting.get(row.resource, {})
        takers = self._choice.blocking.takers.get(row.resource, set())
        return (
            all(member in waiting for member in members)
            and takers.issubset(members)
            and all(map(self._floor.is_free, (row.resource, *row.workers)))
        )
