"""Rule 1: a pinned step or load starts at its pin. Being pushed past it is a fault to work off."""

from solvers.general.state.problem import Problem
from solvers.general.state.timetable import ASLEEP, FAULT, Timetable
from solvers.kernel_tools.jit import inlined


@inlined
def fault_for(problem: Problem, overrun: int) -> int:
    """What it counts to be so much past a hard limit."""
    if overrun <= 0:
        return 0
    return FAULT + int(FAULT * (overrun / (overrun + problem.typical_work)))


@inlined
def missed_pin(problem: Problem, table: Timetable, index: int) -> int:
    """The fault of a task or load that starts after its pin."""
    activity = problem.activities[index]
    start = table.nodes[index].start
    if activity.pin < 0 or activity.fixed or start == ASLEEP:
        return 0
    return fault_for(problem, start - activity.pin)


@inlined
def may_carry(problem: Problem, load: int, vehicle: int) -> bool:
    """Whether a load is pinned to this vehicle, or to none."""
    pinned = problem.activities[load].vehicle
    return pinned in (-1, vehicle)
