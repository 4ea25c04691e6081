"""The SimPy model: each assignment is set up for, waits for its goods and its crew, and is done."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from functools import partial
from operator import attrgetter

import simpy

from simulation.floor.sequences import Sequences
from simulation.floor.timing import FloorTiming
from simulation.rules.guard import Guard
from simulation.work.assignments import Assignment, Execution
from simulation.work.durations import Durations
from simulation.work.errors import DeadlockError
from simulation.work.events import EventQueue


class FloorPolicy(ABC):
    """Decides what goes next, and nothing else. It serves for one run of one floor."""

    @abstractmethod
    def choose(self) -> Execution | None:
        """Work to call now. The floor asks whenever something has happened, until it gets None."""

    def fill(self, execution: Execution) -> None:  # noqa: B027
        """The setup is done, and this is the last chance to add to the batch or trip."""

    def get_going(self) -> Execution | None:
        """Work to call, now that nothing is under way and nothing more is going to happen."""
        return None

    def on_end(self, execution: Execution) -> None:  # noqa: B027
        """Some work is over."""


class ShopFloor:
    """One run of a plant. The plan gives it its operations and actuals; the policy does the rest.

    Once it has run, `executions` has all that was done, each after what it waited for. Work goes
    from stage to stage by callbacks on SimPy's timeouts: a process for each assignment would take
    three times as many events.
    """

    def __init__(self, sequences: Sequences, durations: Durations) -> None:
        self.sequences = sequences
        self.plant = sequences.plant
        self.env = EventQueue()
        self.timing = FloorTiming(self.plant, durations, sequences.needs_booking)
        self.guards: list[Guard] = []
        self.executions: list[Execution] = []
        self.assignment_of = sequences.assignment_of  # unless the policy makes its own
        self._claims: dict[str, int] = defaultdict(int)  # several, where actuals overlap
        self._ended: set[Assignment] = set()
        self._waiting_for: dict[Assignment, list[Execution]] = defaultdict(list)
        for assignment in sequences.actuals:
            self.admit(assignment, assignment.planned_start)

    def admit(self, assignment: Assignment, earliest: int, setup_earliest: int = 0) -> Execution:
        """Make an assignment part of this run. Nothing happens until the policy chooses it."""
        execution = Execution(assignment, earliest, setup_earliest)
        self.timing.executions[assignment] = execution
        return execution

    def is_free(self, resource: str) -> bool:
        """Whether a machine, vehicle or worker has ended all that it was called to.

        A shared machine always counts as free.
        """
        return not (resource and self._claims[resource]) or resource in self.sequences.shared

    def run(self, policy: FloorPolicy) -> None:
        """Go on until all is done. Raises DeadlockError if the floor stands still before that."""
        self._policy = policy
        try:
            self._run()
        finally:
            del self._policy  # which may refer to the floor, and a cycle is slow to free
        executions = self.timing.executions.values()
        is_all_assigned = len(self.assignment_of) == len(self.sequences.assignment_of)
        if not is_all_assigned or len(self._ended) < len(executions):
            raise DeadlockError
        self.executions = sorted(executions, key=attrgetter("assignment.number"))

    def _run(self) -> None:
        env = self.env
        choose = self._policy.choose
        called = [self.timing.executions[assignment] for assignment in self.sequences.actuals]
        for execution in called:
            for operation in execution.assignment.operations:
                for guard in self.guards:
                    guard.on_assign(operation, execution)
            self._call(execution)
        while True:
            while chosen := choose():
                self._call(chosen)
                called.append(chosen)
            moment = env.now if called else env.peek()
            if moment == math.inf:
                if not (chosen := self._policy.get_going()):
                    return
                self._call(chosen)
                called.append(chosen)
                moment = env.now
            for execution in called:
                self._set_up(execution)
            called.clear()
            # The policy should know of all that happens at a moment before it chooses.
            while env.peek() == moment:
                env.step()

    def _call(self, execution: Execution) -> None:
        assignment = execution.assignment
        self._claims[assignment.resource] += 1
        for worker in assignment.crew:
            self._claims[worker] += 1
        if assignment.is_booked_at_once and not execution.is_timed:
            # Before the policy chooses again, so that it cannot promise the same thing twice.
            if not assignment.is_actual:
                self.timing.set_up(execution)
                self._policy.fill(execution)
            self.timing.start(execution)
            execution.is_timed = True

    def _set_up(self, execution: Execution) -> None:
        assignment = execution.assignment
        if assignment.is_actual or execution.is_timed:
            self._work(execution)
            return
        self.timing.set_up(execution)
        if assignment.is_planned:  # so it has all its members
            self._gather(execution)
        elif assignment.setup:
            self.env.call_at(execution.ready, partial(self._fill, execution))
        else:
            self._fill(execution)

    def _fill(self, execution: Execution) -> None:
        self._policy.fill(execution)
        self._gather(execution)

    def _gather(self, execution: Execution) -> None:
        """Wait for its goods and its crew."""
        for earlier in execution.assignment.awaited:
            if earlier not in self._ended:
                self._waiting_for[earlier].append(execution)
                return
        self._work(execution)

    def _work(self, execution: Execution) -> None:
        if not execution.is_timed:
            self.timing.start(execution)
        for guard in self.guards:
            guard.on_start(execution)
        left = execution.end - self.env.now
        simpy.Timeout(self.env, left if left > 0 else 0, execution).callbacks.append(self._end)

    def _end(self, event: simpy.Event) -> None:
        execution: Execution = event.value  # type: ignore[assignment]
        assignment = execution.assignment
        self._claims[assignment.resource] -= 1
        for worker in assignment.crew:
            self._claims[worker] -= 1
        self._ended.add(assignment)
        for guard in self.guards:
            guard.on_end(execution)
        self._policy.on_end(execution)
        for waiting in self._waiting_for.pop(assignment, ()):
            self._gather(waiting)
