"""When ready work may, and should, go before a step that is late."""

from statistics import median

from instances.model import Span
from simulation.floor.sequences import Sequences
from simulation.policies.progress import Progress
from simulation.work.assignments import Assignment
from simulation.work.just_in_time import rewards_waiting

_PATIENCE = 0.1  # of the plan's median step: a shorter wait is not worth a change of sequence
_MOST_HOLD_UP = 0.5  # of the late step, for each unit of idle time that is put to use


class PassingRules:
    """What is known of this beforehand. It serves for all runs of one plan."""

    def __init__(self, sequences: Sequences) -> None:
        plant = sequences.plant
        lengths = [planned.planned_length for planned in sequences.assignments]
        self.patience = int(_PATIENCE * median(lengths))
        self._behind = sequences.behind
        self._rewards_waiting = rewards_waiting(plant)
        # Passing would be overtaking on a line, and could jam a machine that holds its output.
        self._fixed = sequences.holding | {
            name for name, machine in plant.machines.items() if machine.line
        }

    def keeps_sequence(self, resource: str) -> bool:
        """Whether nothing may pass on it."""
        return resource in self._fixed

    def earliest(self, planned: Assignment) -> int:
        """It keeps to its planned start if that is pinned, or if work should be just in time."""
        if self._rewards_waiting or planned.pin is not None:
            return planned.planned_start
        return planned.not_before

    def may_pass(self, planned: Assignment, passed: list[Assignment]) -> bool:
        """Not if it would jump its queue, or make output too soon that has a waiting limit."""
        outputs = (supply for operation in planned.operations for supply in operation.outputs)
        if any(supply.limit is not None for supply in outputs):
            return False
        queues = {task.order.queue for task in planned.tasks} - {""}
        return not queues or not any(
            task.order.queue in queues for other in passed for task in other.tasks
        )

    def is_late(self, planned: Assignment, start: int) -> bool:
        """Whether a start is so far behind the plan that its resources should not just wait."""
        return start - planned.planned_start > self.patience

    def pays(
        self, progress: Progress, planned: Assignment, span: Span, passed: Assignment, expected: int
    ) -> bool:
        """Whether doing it in `span` saves more than it costs a step that is `expected` to start.

        It must not hold up one that has a pin or a waiting limit at all.
        """
        clock = planned.open_time
        start, end = span
        used = clock.between(start, min(end, expected)) if start < expected else 0
        held_up = max(clock.between(expected, end), 0)
        if passed.resource == planned.resource:
            setup = progress.setup(planned, passed)
            held_up = max(clock.between(expected, end) + setup, 0)
            used -= self._added_setups(progress, planned, passed)
        if passed.pin is not None or passed.has_waiting_limit:
            return used > 0 and not held_up
        return used > 0 and held_up <= _MOST_HOLD_UP * used

    def _added_setups(self, progress: Progress, planned: Assignment, passed: Assignment) -> int:
        """By putting it before another, beyond those saved at the place that it leaves."""
        setup = progress.setup
        last = progress.last.get(planned.resource)
        added = setup(last, planned) + setup(planned, passed) - setup(last, passed) - planned.setup
        if behind := self._behind.get(planned):
            added += setup(planned.ahead, behind) - behind.setup
        return max(added, 0)
