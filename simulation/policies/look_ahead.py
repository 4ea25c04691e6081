"""The decisions of a floor that follows a plan for which it has to look ahead.

Held output leaves just in time for the work that takes it, which may start much later. Work may
have to be held back, so that its output does not wait too long. And work may take a pool, room or
material out of turn only if that holds up nothing that the plan has before it. All are found by
putting the plan through the floor's own timing beforehand, and going back whenever something began
too soon.
"""

import heapq
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from simulation.floor.sequences import Sequences
from simulation.floor.timing import FloorTiming
from simulation.rules import blocking, waiting_limits
from simulation.rules.maintenance import WindowState
from simulation.work.assignments import Assignment, Execution
from simulation.work.errors import DeadlockError

# Going back this often to one assignment means a circle of waits, which pushes it on without end.
_MOST_RETURNS = 30
_MOST_HOLD_BACKS = 10  # then it gets its planned start, well before that would count as a deadlock


class LookAhead:
    """Serves for all runs of one plan. The timing that it is given must have all assignments."""

    def __init__(self, sequences: Sequences) -> None:
        self._sequences = sequences
        self._has_blocking = any(assignment.held_inputs for assignment in sequences.assignments)

    def foresee(self, timing: FloorTiming) -> None:
        """Make the bookings, and set `output_leaves`. Raises DeadlockError if output never can."""
        if self._has_blocking or timing.books:
            self._time_all(timing, holds_back=False)

    def hold_back(self, timing: FloorTiming) -> None:
        """Likewise, and put off each `start` whose output would wait beyond its limit."""
        self._time_all(timing, holds_back=True)

    def _time_all(self, timing: FloorTiming, holds_back: bool) -> None:
        order = list(self._places)
        returns = Counter[Assignment]()
        first_states = {name: windows.state() for name, windows in timing.maintenance.items()}
        states_after: dict[Assignment, WindowState] = {}
        place = 0
        while place < len(order):
            assignment = order[place]
            execution = timing.executions[assignment]
            windows = timing.maintenance.get(assignment.resource)
            if windows:
                ahead = assignment.ahead
                windows.restore(states_after[ahead] if ahead else first_states[assignment.resource])
            timing.set_up(execution)
            timing.start(execution)
            if windows:
                states_after[assignment] = windows.state()
            place = reached = place + 1
            if not (assignment.held_inputs or holds_back):
                continue
            too_soon = list(self._begun_while_blocked(timing, execution))
            if any(returns[earlier] > _MOST_RETURNS for earlier in too_soon):
                raise DeadlockError
            if holds_back:
                too_soon += _hold_back_givers(timing, execution, returns)
            for earlier in too_soon:
                returns[earlier] += 1
                place = min(place, self._places[earlier])
            if timing.books:
                for undone in reversed(order[place:reached]):
                    timing.cancel(undone)
        if timing.books:
            for execution in timing.executions.values():
                execution.is_timed = True
        else:
            for name, state in first_states.items():
                timing.maintenance[name].restore(state)

    def _begun_while_blocked(self, timing: FloorTiming, taker: Execution) -> Iterator[Assignment]:
        """What has been timed to begin on a machine that still held an input of this taker."""
        for holder, supply in taker.assignment.held_inputs:
            behind = self._sequences.behind.get(holder)
            if not behind or behind.is_actual:
                continue
            if self._places[behind] < self._places[taker.assignment]:
                execution = timing.executions[behind]
                begun = execution.setups[0][0] if execution.setups else execution.start
                if begun < blocking.leaving_time(taker, supply, timing.durations):
                    yield behind

    @cached_property
    def _places(self) -> dict[Assignment, int]:
        """An order that saves going back: where it can, a taker comes before its holder's next."""
        assignments = self._sequences.assignments
        followers: list[list[int]] = [[] for _ in assignments]
        missing = [0] * len(assignments)
        for earlier, later in self._precedences():
            followers[earlier.number].append(later.number)
            missing[later.number] += 1
        ready = [number for number, count in enumerate(missing) if not count]
        places: dict[Assignment, int] = {}
        unplaced = (assignment.number for assignment in assignments if assignment not in places)
        while len(places) < len(assignments):
            number = heapq.heappop(ready) if ready else next(unplaced)
            places[assignments[number]] = len(places)
            for follower in followers[number]:
                missing[follower] -= 1
                if not missing[follower] and assignments[follower] not in places:
                    heapq.heappush(ready, follower)
        return places

    def _precedences(self) -> Iterator[tuple[Assignment, Assignment]]:
        last_with_item: dict[str, Assignment] = {}
        for assignment in self._sequences.assignments:
            begun = assignment.queue_ahead, *assignment.sent_ahead.values()
            for earlier in filter(None, (assignment.ahead, *assignment.awaited, *begun)):
                yield earlier, assignment
            given = (item for operation in assignment.operations for item in operation.gives)
            for item in {*assignment.takes, *given}:
                if item in last_with_item:
                    yield last_with_item[item], assignment
                last_with_item[item] = assignment
            for holder, _ in assignment.held_inputs:
                behind = self._sequences.behind.get(holder)
                if behind and not behind.is_actual:
                    yield assignment, behind


def _hold_back_givers(
    timing: FloorTiming, taker: Execution, returns: Counter[Assignment]
) -> Iterator[Assignment]:
    """Never beyond the planned start, which is known to be late enough."""
    givers = {supply: giver for giver, supply in taker.assignment.inputs}
    for supply, deadline in waiting_limits.overruns(taker):
        giver = givers[supply]
        if giver is None or giver.is_actual:
            continue
        execution = timing.executions[giver]
        if execution.start < giver.planned_start:
            execution.earliest = giver.planned_start
            if returns[giver] <= _MOST_HOLD_BACKS:
                later = waiting_limits.held_back_start(execution, taker.start - deadline)
                execution.earliest = min(later, giver.planned_start)
            yield giver
