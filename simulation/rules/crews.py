"""Rule 11: a step keeps its workers throughout, and none of them is on two steps at once."""

from collections.abc import Callable

from instances import Plant
from simulation.rules import calendars
from simulation.work.assignments import Execution, Executions
from simulation.work.events import EventQueue
from simulation.work.operations import Operation


def wait_for_crew(execution: Execution, executions: Executions) -> None:
    """Put off `ready` until the workers have finished the steps that they were given before."""
    for earlier in execution.assignment.crew_ahead:
        end = executions[earlier].end
        if end > execution.ready:
            execution.cause = earlier
            execution.ready = end


def free_crew(
    plant: Plant,
    env: EventQueue,
    is_free: Callable[[str], bool],
    operation: Operation,
    machine: str,
    has_work: bool,
) -> tuple[str, ...] | None:
    """As many free workers as the plan gave a step, or else the very same; None if neither.

    For a step with no work they need not be on shift.
    """
    planned = operation.row.workers
    if not (planned and operation.task):
        return ()
    if not has_work and all(map(is_free, planned)):
        return planned
    able = (worker.name for worker in plant.able_workers(operation.task.step.skill, machine))
    present = [name for name in able if is_free(name) and calendars.is_open(plant, env, name)]
    is_pinned = operation.task.pin and operation.task.pin.workers
    if len(present) >= len(planned) and not is_pinned:
        return tuple(present[: len(planned)])
    if all(map(is_free, planned)) and calendars.is_open(plant, env, machine, *planned):
        return planned
    return None
