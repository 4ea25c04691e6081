"""Rule 1: a pinned step starts when its pin says. Delay can defeat this, and is then reported."""

from collections.abc import Callable, Sequence

from instances import Plant
from simulation.rules.guard import Guard
from simulation.rules.shared_machines import shared_machines
from simulation.work.assignments import Assignment
from simulation.work.events import EventQueue
from simulation.work.operations import Operation


def pinned_start(plant: Plant, assignment: Assignment) -> int | None:
    """The latest start to which one of its steps or loads is pinned."""
    starts = [
        task.pin.start for task in assignment.tasks if task.pin and task.pin.start is not None
    ]
    if plant.trip_pins and assignment.is_trip:
        pins = (plant.trip_pins.get(row.load_key) for row in assignment.rows)
        starts = [pin.start for pin in pins if pin and pin.start is not None]
    return plant.scale.ticks(max(starts)) if starts else None


def serving_pins(planned: Sequence[Assignment]) -> set[Operation]:
    """The operations that are pinned or in a pinned batch, and all that lead to these."""
    serving: set[Operation] = set()
    for assignment in reversed(planned):
        for operation in assignment.operations:
            takers = (supply.taker for supply in operation.outputs)
            if assignment.pin is not None or not serving.isdisjoint(takers):
                serving.add(operation)
    return serving


class PinGuard(Guard):
    """Keeps a machine free for the setup of a pinned step.

    `time_taken` gives the nominal setup and work of an operation, if a resource took it next.
    """

    def __init__(
        self,
        plant: Plant,
        env: EventQueue,
        planned: Sequence[Assignment],
        time_taken: Callable[[Operation, str], int],
    ) -> None:
        self._plant = plant
        self._env = env
        self._time_taken = time_taken
        shared = shared_machines(plant)
        self._pinned = [
            assignment
            for assignment in planned
            if assignment.pin is not None and assignment.resource not in shared
        ]
        self._exempt = serving_pins(planned)

    def may_join(self, operation: Operation, resource: str) -> bool:
        """Other work must be over by then."""
        if operation in self._exempt:
            return True
        now = self._env.tick
        for pinned in self._pinned:
            needed = pinned.planned_setup_start
            if pinned.resource == resource and needed > now:
                length = self._time_taken(operation, resource)
                if self._plant.open_time(resource).finish(now, length) > needed:
                    self._env.wake_at(needed)
                    return False
        return True
