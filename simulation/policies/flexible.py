"""The policy "flexible": follow the plan, but let ready work go before a step that is late.

Machines, batches, trips and crews stay as planned. It cannot jam: work is called only once all that
it waits for has been, and the first of the plan's assignments that is left waits for no other.
Only machines that hold their output are an exception.
"""

import heapq
from collections import defaultdict
from itertools import islice

from simulation.floor.floor import FloorPolicy, ShopFloor
from simulation.policies.passing import PassingRules
from simulation.policies.progress import Progress
from simulation.work.assignments import Assignment, Execution

_MOST_LOOKED_AT = 12  # of a resource's next assignments; later ones are rarely ready

# What takes work one after the other, or else an assignment that needs no such machine.
_Station = str | Assignment


class FlexiblePlan(FloorPolicy):
    """A station is looked at when it comes free, and when what it waits for may have changed."""

    def __init__(self, floor: ShopFloor, rules: PassingRules) -> None:
        sequences = floor.sequences
        self._floor = floor
        self._env = floor.env
        self._rules = rules
        self._progress = Progress(floor)
        self._shared = sequences.shared
        self._agenda: list[tuple[int, int]] = []  # moments, with an assignment of the station
        self._watchers: dict[_Station, set[int]] = defaultdict(set)
        self._held_for: dict[Assignment, list[Assignment]] = defaultdict(list)
        for planned in sequences.assignments:
            for holder, _ in planned.held_inputs:
                self._held_for[holder].append(planned)
            if not (planned.is_actual or (planned.ahead and not planned.ahead.is_actual)):
                self._look_again(planned, 0)

    def choose(self) -> Execution | None:
        """The next that a station takes, of those that are to be looked at now."""
        assignments = self._floor.sequences.assignments
        now = self._env.tick
        while self._agenda and self._agenda[0][0] <= now:
            entry = heapq.heappop(self._agenda)
            while self._agenda and self._agenda[0] == entry:
                heapq.heappop(self._agenda)
            first = self._first_at(assignments[entry[1]])
            if first and (execution := self._choose_at(first, now)):
                return execution
        return None

    def on_end(self, execution: Execution) -> None:
        """Its resource is free for the next."""
        if pending := self._progress.pending.get(execution.assignment.resource):
            first = next(iter(pending))
            self._look_again(first, first.planned_setup_start)

    def _station(self, planned: Assignment) -> _Station:
        is_alone = not planned.resource or planned.resource in self._shared
        return planned if is_alone else planned.resource

    def _first_at(self, planned: Assignment) -> Assignment | None:
        """The first that is left at its station, if that is free."""
        if self._station(planned) is planned:
            return None if planned in self._progress.called else planned
        if not self._floor.is_free(planned.resource):
            return None
        return next(iter(self._progress.pending[planned.resource]), None)

    def _choose_at(self, first: Assignment, now: int) -> Execution | None:
        progress = self._progress
        due = first.planned_setup_start if first.resource else first.planned_start
        if now < due:
            self._look_again(first, due)
            return None
        missing = self._missing(first)
        awaited = missing + self._crew_before(first)
        if awaited and not progress.is_behind:
            self._watch(first, awaited)
            return None
        span = progress.forecast(first, 0, first.planned_start)
        awaited = awaited or progress.rivals(first, span)
        is_late = self._rules.is_late(first, span[0])
        progress.is_behind = progress.is_behind or is_late
        if not (awaited or (is_late and self._is_far_off(first, span[0]))):
            return self._call_in_turn(first)
        if progress.is_behind and (chosen := self._passing(first, span[0])):
            return chosen
        self._watch(first, awaited)
        return None

    def _is_far_off(self, planned: Assignment, start: int) -> bool:
        """Whether its resource would wait long for this start. If so, look again nearer to it."""
        progress = self._progress
        clock = planned.setup_open_time
        notice = progress.setup(progress.last.get(planned.resource), planned) + self._rules.patience
        near = clock.earliest_with(clock.until(start) - notice)
        is_far_off = self._env.tick < near <= start
        if is_far_off:
            self._look_again(planned, near)
        return is_far_off

    def _missing(self, planned: Assignment) -> list[Assignment]:
        """What must be called first, which includes those that take what its machine holds."""
        progress = self._progress
        missing = list(progress.missing(planned))
        if self._held_for and (holder := progress.last.get(planned.resource)):
            takers = self._held_for.get(holder, ())
            missing += (taker for taker in takers if taker not in progress.called)
        return missing

    def _crew_before(self, planned: Assignment) -> list[Assignment]:
        """The next assignments of its workers, where these are others."""
        nexts = (next(iter(self._progress.pending[worker])) for worker in planned.crew)
        return [other for other in nexts if other is not planned]

    def _passing(self, first: Assignment, start: int) -> Execution | None:
        """Call the first of a station's assignments that can begin now, and should go out of turn.

        The station's `first` is expected to `start` then. It may itself pass at its workers.
        """
        rules = self._rules
        candidates = [first]
        is_fixed = self._station(first) is first or rules.keeps_sequence(first.resource)
        if not is_fixed and rules.is_late(first, start):
            candidates = list(islice(self._progress.pending[first.resource], _MOST_LOOKED_AT))
        expected = {first: start}
        for place, planned in enumerate(candidates):
            passed = candidates[: min(place, 1)] + self._crew_before(planned)
            if not passed or not rules.may_pass(planned, candidates[:place]):
                continue
            if missing := self._missing(planned):
                self._watch(first, missing)
            elif execution := self._try_to_pass(planned, first, passed, expected):
                return execution
        return None

    def _try_to_pass(
        self,
        planned: Assignment,
        first: Assignment,
        passed: list[Assignment],
        expected: dict[Assignment, int],
    ) -> Execution | None:
        progress = self._progress
        rules = self._rules
        now = self._env.tick
        for other in passed:
            if other not in expected:
                expected[other], _ = progress.forecast(other, 0, max(other.planned_start, now))
            if not rules.is_late(other, expected[other]):
                return None
        earliest = planned.planned_start if planned is first else rules.earliest(planned)
        last_pieces = (progress.called[giver].end for giver in planned.sent_ahead.values())
        since = max(now, earliest, *last_pieces)
        setup_since = planned.planned_setup_start if planned is first else now
        span = progress.forecast(planned, setup_since, since)
        if not all(rules.pays(progress, planned, span, other, expected[other]) for other in passed):
            return None
        if self._is_far_off(planned, span[0]):
            return None
        if rivals := progress.rivals(planned, span):
            self._watch(first, rivals)
            return None
        return self._call(planned, setup_since, since)

    def _call_in_turn(self, planned: Assignment) -> Execution:
        is_as_planned = self._progress.last.get(planned.resource) is planned.ahead
        setup_since = planned.planned_setup_start if is_as_planned else 0
        return self._call(planned, setup_since, planned.planned_start)

    def _call(self, planned: Assignment, setup_since: int, since: int) -> Execution:
        execution = self._progress.call(planned, setup_since, since)
        now = self._env.tick
        for number in self._watchers.pop(self._station(planned), ()):
            heapq.heappush(self._agenda, (now, number))
        return execution

    def _watch(self, first: Assignment, others: list[Assignment]) -> None:
        """Look again as soon as the station of one of these takes work."""
        for other in others:
            self._watchers[self._station(other)].add(first.number)

    def _look_again(self, planned: Assignment, moment: int) -> None:
        now = self._env.tick
        heapq.heappush(self._agenda, (max(moment, now), planned.number))
        if moment > now:
            self._env.wake_at(moment)
