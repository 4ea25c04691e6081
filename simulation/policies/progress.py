"""How far a floor that may change the plan's sequences has got, and what it expects of the rest."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import accumulate

from instances.model import FOREVER, Need, Span
from simulation.floor.builder import AssignmentBuilder
from simulation.floor.floor import ShopFloor
from simulation.rules import calendars, changeovers, transport
from simulation.rules.materials import StockClaims
from simulation.work.assignments import Assignment, Execution

_STEPS_TRACED = 4  # back along a routing, for a forecast; delay from further back shows in time
_STEPS_TRACED_FOR_POOLS = 2  # fewer, as many steps may be after one pool


class Progress:
    """The plan's assignments that have been `called`, and those `pending` on each resource.

    All its methods take the plan's own assignments. Of work that has been called, the times are
    taken to be known.
    """

    def __init__(self, floor: ShopFloor) -> None:
        sequences = floor.sequences
        self.called: dict[Assignment, Execution] = {}
        self.pending: dict[str, dict[Assignment, None]] = defaultdict(dict)
        self.last: dict[str, Assignment] = {}
        self.is_behind = False  # whether anything is known to end later than planned
        self._floor = floor
        self._plant = floor.plant
        self._timing = floor.timing
        self._shared = sequences.shared
        self._builder = AssignmentBuilder(floor.plant, sequences.holding)
        self._claims = StockClaims(sequences.assignments)
        self._users: dict[str, dict[Assignment, float]] = defaultdict(dict)  # to come, by pool
        # Forecasts since the last call. Without them, batches of batches would multiply the work.
        self._spans: dict[tuple[Assignment, int, int], Span] = {}
        floor.assignment_of = self._builder.assignment_of
        for planned in sequences.assignments:
            for name in self.resources(planned):
                self.pending[name][planned] = None
            for pool, amount in _pools_of(planned):
                self._users[pool][planned] = amount
        for actual in sequences.actuals:
            self._builder.adopt(actual)
            self._time(actual, self._timing.executions[actual])

    def resources(self, planned: Assignment) -> tuple[str, ...]:
        """Those that do one thing at a time: its crew, and its machine or vehicle."""
        if planned.resource and planned.resource not in self._shared:
            return planned.resource, *planned.crew
        return planned.crew

    def missing(self, planned: Assignment) -> Iterator[Assignment]:
        """What must be called before it can be timed, whatever the sequences."""
        for giver, _ in planned.inputs:
            if giver and giver not in self.called:
                yield giver
        if planned.queue_ahead and planned.queue_ahead not in self.called:
            yield planned.queue_ahead
        if planned.takes and (claimant := self._claims.first_before(planned)):
            start = max(self._has_goods(planned, 0), planned.planned_start, self._floor.env.tick)
            if self._has_stock(planned, start) > start:
                yield claimant

    def setup(self, ahead: Assignment | None, planned: Assignment) -> int:
        """Its setup or empty drive, if it came right after another."""
        if ahead is planned.ahead:
            return planned.setup
        plant = self._plant
        if planned.is_trip:
            time = transport.empty_drive(plant, planned.resource, ahead, planned.operations[0])
        else:
            time = changeovers.setup_time(plant, planned.resource, ahead, planned.tasks[0])
        return plant.scale.ticks(time)

    def forecast(self, planned: Assignment, setup_since: int, since: int) -> Span:
        """Its start and end if it were next on all its resources, and began no sooner than this."""
        timing = self._timing
        ahead = self.last.get(planned.resource)
        setup = self.setup(ahead, planned)
        free = max(setup_since, self.called[ahead].end if ahead else 0)
        set_up = calendars.first_span(planned.setup_open_time, free, setup)[1]
        start = max(since, set_up, self._is_free(planned), self._has_goods(planned, _STEPS_TRACED))
        if planned.takes and (available := self._has_stock(planned, start)) < FOREVER:
            start = available
        # The floor begins nothing that a shift or a window would cut, so it knows the real length.
        must_fit = planned.resource in timing.cannot_pause or planned.resource in timing.maintenance
        length = timing.work(planned) if must_fit else planned.planned_length
        span_from = partial(timing.trial, Execution(planned, work=length, length=length))
        if demand := planned.demand:
            if ahead is not planned.ahead:
                demand = demand._replace(setup=0, setup_needs=())
            start = timing.pools.first_fit(demand, start, span_from).moment
        return span_from(start)

    def rivals(self, planned: Assignment, span: Span) -> list[Assignment]:
        """Those that the plan serves first, and that could lack a pool if it took this span."""
        rivals = []
        claimed = {}
        since = span[0] - planned.setup if planned.setup_needs else span[0]
        for pool, _ in _pools_of(planned):
            changes: list[tuple[int, float]] = []
            for other, amount in self._users[pool].items():
                if other is planned or other.planned_setup_start >= span[1]:
                    break
                start, end = self._span(other, _STEPS_TRACED_FOR_POOLS)
                if start < span[1] and since < end:
                    rivals.append(other)
                    changes += (start, amount), (end, -amount)
            if changes:
                claimed[pool] = max(accumulate(change for _, change in sorted(changes)))
        if (
            rivals
            and planned.demand
            and self._timing.pools.has_spare(planned.demand, span, claimed)
        ):
            return []
        return rivals

    def call(self, planned: Assignment, setup_since: int, since: int) -> Execution:
        """Make it the next on all its resources, and time it. Nothing may be `missing`."""
        assignment = self._builder.repeat(planned)
        execution = self._floor.admit(
            assignment,
            max(since, planned.not_before),
            max(setup_since, planned.setup_not_before),
        )
        self._timing.set_up(execution)
        self._time(planned, execution)
        return execution

    def _time(self, planned: Assignment, execution: Execution) -> None:
        self._timing.start(execution)
        execution.is_timed = True
        self.called[planned] = execution
        self._spans.clear()
        self.is_behind = self.is_behind or execution.end > planned.planned_end
        if planned.moves_stock:
            self._claims.settle(planned.operations)
        for name in self.resources(planned):
            del self.pending[name][planned]
            self.last[name] = planned
        for pool, _ in _pools_of(planned):
            self._users[pool].pop(planned, None)

    def _is_free(self, planned: Assignment) -> int:
        """When its resources are through with what they have been called to."""
        free = planned.not_before
        for name in self.resources(planned):
            if name in self.last:
                free = max(free, self.called[self.last[name]].end)
        return free

    def _has_goods(self, planned: Assignment, depth: int) -> int:
        """When its inputs are there. Where that is not known yet, this errs on the early side."""
        moment = 0
        for giver, supply in planned.inputs:
            given = supply.release
            if giver:
                start, end = self._span(giver, depth)
                given = start if supply in planned.sent_ahead else end
            moment = max(moment, given + self._timing.durations.lag(supply))
        return moment

    def _span(self, planned: Assignment, depth: int) -> Span:
        if execution := self.called.get(planned):
            return execution.start, execution.end
        now = self._floor.env.tick if self.is_behind else 0
        key = planned, depth, now
        if key not in self._spans:
            start = max(planned.planned_start, self._is_free(planned), now)
            if depth:
                start = max(start, self._has_goods(planned, depth - 1))
            can_pause = planned.resource not in self._timing.cannot_pause
            length = planned.planned_length
            self._spans[key] = calendars.first_span(planned.open_time, start, length, can_pause)
        return self._spans[key]

    def _has_stock(self, planned: Assignment, since: int) -> int:
        """From when there is enough for it, and for all that the plan serves first."""
        needed = self._claims.with_earlier(planned.takes, planned.number)
        return self._timing.stock.available(needed, since).moment


def _pools_of(planned: Assignment) -> tuple[Need, ...]:
    return planned.demand.needs + planned.demand.setup_needs if planned.demand else ()
