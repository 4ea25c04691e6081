"""The policies "planned" and "early": each resource works through its sequence in the plan."""

from collections.abc import Sequence

from simulation.floor.floor import FloorPolicy, ShopFloor
from simulation.floor.sequences import Sequences
from simulation.policies.look_ahead import LookAhead
from simulation.work.assignments import Execution
from simulation.work.durations import Durations
from simulation.work.errors import DeadlockError


class FollowPlan(FloorPolicy):
    """A resource is called to its next assignment as soon as it has ended the last.

    Nothing starts before its entry in `starts`, which go by the assignment's number. With none
    given, work and setups keep to the plan's times. Raises DeadlockError if the look-ahead finds
    that machines would hold their output for each other.
    """

    def __init__(
        self, floor: ShopFloor, look_ahead: LookAhead, starts: Sequence[int] | None = None
    ) -> None:
        self._executions = floor.timing.executions
        self._behind = floor.sequences.behind
        self._next = _admit_all(floor, starts)
        look_ahead.foresee(floor.timing)

    def choose(self) -> Execution | None:
        """Any that is next on a free resource."""
        return self._next.pop() if self._next else None

    def on_end(self, execution: Execution) -> None:
        """It is the turn of the one behind."""
        behind = self._behind.get(execution.assignment)
        if behind and not behind.is_actual:
            self._next.append(self._executions[behind])


def earliest_starts(sequences: Sequences, starts: Sequence[int] | None) -> list[int]:
    """`starts` or else the plan's, but none before its release, its pin or the present."""
    wanted = starts or [planned.planned_start for planned in sequences.assignments]
    return [
        start if start > planned.not_before else planned.not_before
        for planned, start in zip(sequences.assignments, wanted, strict=True)
    ]


def early_starts(sequences: Sequences, look_ahead: LookAhead) -> list[int]:
    """The starts for "early": as soon as may be, if nominal times then keep the waiting limits."""
    starts = [0] * len(sequences.assignments)
    limited = {
        giver
        for assignment in sequences.assignments
        for giver, supply in assignment.inputs
        if giver and supply.limit is not None
    }
    if not limited:
        return starts
    floor = ShopFloor(sequences, Durations(sequences.plant))
    _admit_all(floor, starts)
    try:
        look_ahead.hold_back(floor.timing)
    except DeadlockError:
        for giver in limited:
            starts[giver.number] = giver.planned_start
    else:
        for giver in limited:
            starts[giver.number] = floor.timing.executions[giver].start
    return starts


def _admit_all(floor: ShopFloor, starts: Sequence[int] | None) -> list[Execution]:
    """Admit the plan's assignments to the floor, and give those that have none ahead."""
    sequences = floor.sequences
    firsts = []
    for planned, start in zip(
        sequences.assignments, earliest_starts(sequences, starts), strict=True
    ):
        if planned.is_actual:
            continue
        setup_start = planned.setup_not_before
        if not starts and setup_start < planned.planned_setup_start:
            setup_start = planned.planned_setup_start
        execution = floor.admit(planned, start, setup_start)
        if planned.ahead is None:
            firsts.append(execution)
    return firsts
