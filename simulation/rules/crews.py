"""Rule 11: a step keeps its workers throughout, and none of them is on two steps at once."""

from collections import defaultdict
from collections.abc import Callable

from instances import Plant
from simulation.rules import calendars
from simulation.rules.guard import Guard
from simulation.work.assignments import Execution, Executions
from simulation.work.events import EventQueue
from simulation.work.operations import Alternatives, Operation


def wait_for_crew(execution: Execution, executions: Executions) -> None:
    """Put off `ready` until the workers have finished the steps that they were given before."""
    for earlier in execution.assignment.crew_ahead:
        end = executions[earlier].end
        if end > execution.ready:
            execution.cause = earlier
            execution.ready = end


class FreeWorkers(Guard):
    """Finds crews. Who is at hand is worked out once for all the steps that wait at a moment."""

    def __init__(
        self,
        plant: Plant,
        env: EventQueue,
        is_free: Callable[[str], bool],
        alternatives: Alternatives,
    ) -> None:
        self._plant = plant
        self._env = env
        self._is_free = is_free
        self._moment = 0
        self._at_hand: dict[tuple[str, str], list[str]] = {}  # by skill and machine
        # Those of the steps that may come to each machine, with "" for work that needs nobody.
        self._skills: dict[str, set[str]] = defaultdict(set)
        for operation, works in alternatives.items() if plant.workers else ():
            skill = operation.task.step.skill if operation.task and operation.row.workers else ""
            for resource, work in works.items():
                self._skills[resource].add(skill if work else "")

    def is_unstaffed(self, machine: str) -> bool:
        """Whether all its work needs a skill that nobody at hand has."""
        skills = self._skills.get(machine)
        if not skills or "" in skills:
            return False
        return not any(self._present(skill, machine) for skill in skills)

    def crew(self, operation: Operation, machine: str, has_work: bool) -> tuple[str, ...] | None:
        """As many free workers as the plan gave a step, or else the very same; None if neither.

        For a step with no work they need not be on shift.
        """
        planned = operation.row.workers
        task = operation.task
        if not (planned and task):
            return ()
        present = self._present(task.step.skill, machine)
        if not has_work and all(map(self._is_free, planned)):
            return planned
        if len(present) >= len(planned) and not (task.pin and task.pin.workers):
            return tuple(present[: len(planned)])
        if all(map(self._is_free, planned)) and self._is_open(machine, *planned):
            return planned
        return None

    def on_assign(self, operation: Operation, execution: Execution) -> None:
        """Its crew is taken."""
        if execution.assignment.crew:
            self._at_hand.clear()

    def on_end(self, execution: Execution) -> None:
        """Its crew is back."""
        if execution.assignment.crew:
            self._at_hand.clear()

    def _present(self, skill: str, machine: str) -> list[str]:
        if self._moment != self._env.now:
            self._moment = self._env.tick
            self._at_hand.clear()
        if (skill, machine) not in self._at_hand:
            able = (worker.name for worker in self._plant.able_workers(skill, machine))
            free = filter(self._is_free, able)
            self._at_hand[skill, machine] = list(filter(self._is_open, free))
        return self._at_hand[skill, machine]

    def _is_open(self, *resources: str) -> bool:
        return calendars.is_open(self._plant, self._env, *resources)
