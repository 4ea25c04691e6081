"""Rule 12: runs and changeovers never need more of a pool than its open rows have.

Each run books its pools for its whole length, at the first start at which they suffice.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from instances import Plant
from instances.model import FOREVER, Need, OpenTime, Span, Task
from simulation.rules import calendars, shared_machines
from simulation.rules.guard import Guard
from simulation.work.assignments import Assignment, Execution, RunNeeds
from simulation.work.capacity import Capacity, Shortage
from simulation.work.events import EventQueue
from simulation.work.operations import Operation
from simulation.work.stretches import stretch_from

_MOST_SHIFTS_TRIED = 200  # a run may have become longer than any time with enough rows open


def demand_of(
    plant: Plant,
    machine: str,
    crew: Sequence[str],
    tasks: Sequence[Task],
    setup: int,
    setup_needs: tuple[Need, ...],
) -> RunNeeds | None:
    """What a run and its setup take of pools and of shared room; None if nothing."""
    needs = plant.needs(tasks, machine)
    room = shared_machines.room_needed(plant, machine, tasks[0])
    if not (needs or room or setup_needs):
        return None
    open_time = plant.run_open_time(machine, crew, needs)
    setup_open_time = plant.run_open_time(machine, (), setup_needs)
    return RunNeeds(needs + room, open_time, setup, setup_needs, setup_open_time)


def setup_span(demand: RunNeeds, start: int) -> Span:
    """The last time before a run's start in which its setup can be done."""
    if not demand.setup:
        return start, start
    reached = demand.setup_open_time.until(start)
    return calendars.span_of(demand.setup_open_time, reached - demand.setup, reached)


def capacities(plant: Plant) -> dict[str, Capacity]:
    """The pools and shared rooms, all free. In a tool's own downtime its runs only pause."""
    pools = {
        name: Capacity(
            [(pool.amount, plant.open_time())] if pool.is_tool else plant.pool_rows(name),
            is_kept=pool.is_tool,
        )
        for name, pool in plant.pools.items()
    }
    return pools | shared_machines.rooms(plant)


# A pool, the amount taken, the start and end of an unbroken time, and whether it is for the setup.
_Use = tuple[str, float, int, int, bool]


class Fit(NamedTuple):
    """The `moment` from which a run finds all that it needs.

    If it had to wait, `pool` is what it lacked last, and `holder` what then gave that up.
    `exceeded` names a pool that never suffices for it, and which it takes all the same.
    """

    moment: int
    pool: str = ""
    holder: Assignment | None = None
    is_for_setup: bool = False
    exceeded: str = ""


class PoolBook:
    """What has been booked of the `capacities` in one run."""

    def __init__(self, plant: Plant) -> None:
        self.capacities = capacities(plant)
        self._uses: dict[Assignment, list[_Use]] = {}
        self._given_up: dict[tuple[str, int], list[Assignment]] = defaultdict(list)
        self._last_asked: tuple[RunNeeds, int, int] | None = None
        self._last_uses: list[_Use] = []

    def book(self, assignment: Assignment, start: int, end: int) -> None:
        """Take what an assignment needs, whether or not there is enough."""
        if assignment.demand:
            uses = self._uses[assignment] = self._uses_of(assignment.demand, start, end)
            for pool, amount, since, until, _ in uses:
                self.capacities[pool].use.add(amount, since, until)
                self._given_up[pool, until].append(assignment)

    def cancel(self, assignment: Assignment) -> None:
        """Take back its booking, if it has one."""
        for pool, amount, since, until, _ in self._uses.pop(assignment, ()):
            self.capacities[pool].use.add(-amount, since, until)
            self._given_up[pool, until].remove(assignment)

    def first_fit(self, demand: RunNeeds, moment: int, span_from: Callable[[int], Span]) -> Fit:
        """`span_from` gives the run's start and end by the other rules, if it may begin then."""
        fit = self._search(demand, moment, span_from, may_exceed=False)
        if fit.moment < FOREVER:
            return fit
        return self._search(demand, moment, span_from, may_exceed=True)._replace(exceeded=fit.pool)

    def fits(self, demand: RunNeeds, span: Span) -> bool:
        """Whether a run finds all that it needs in this span."""
        return self._first_lack(demand, span, False) is None

    def has_spare(self, demand: RunNeeds, span: Span, spare: Mapping[str, float]) -> bool:
        """Whether a run fits into a span, and leaves so much `spare` of each of its pools."""
        return not any(
            self.capacities[pool].shortage(amount + spare[pool], since, until, may_exceed=False)
            for pool, amount, since, until, _ in self._uses_of(demand, *span)
            if pool in spare
        )

    def in_hindsight(self, assignment: Assignment, moment: int, span: Span) -> Fit:
        """The first fit of a run that is booked for `span`, with all the others as they are."""
        if assignment.demand is None or moment >= span[0]:
            return Fit(moment)
        open_time = assignment.open_time
        span_from = partial(calendars.first_span, open_time, length=open_time.between(*span))
        self.cancel(assignment)
        fit = self.first_fit(assignment.demand, moment, span_from)
        self.book(assignment, *span)
        return fit if fit.moment <= span[0] else Fit(moment)

    def _search(
        self, demand: RunNeeds, moment: int, span_from: Callable[[int], Span], may_exceed: bool
    ) -> Fit:
        fit = Fit(moment)
        shifts_tried = 0
        while lack := self._first_lack(demand, span_from(fit.moment), may_exceed):
            pool, is_setup, (until, is_in_use) = lack
            shifts_tried += not is_in_use
            if until == FOREVER or shifts_tried > _MOST_SHIFTS_TRIED:
                return Fit(FOREVER, pool)
            holder = next(iter(self._given_up.get((pool, until), ())), None)
            if is_setup:
                until = calendars.first_span(demand.setup_open_time, until, demand.setup)[1]
            fit = Fit(until, pool, holder, is_setup)
        return fit

    def _first_lack(
        self, demand: RunNeeds, span: Span, may_exceed: bool
    ) -> tuple[str, bool, Shortage] | None:
        for pool, amount, since, until, is_setup in self._uses_of(demand, *span):
            if shortage := self.capacities[pool].shortage(amount, since, until, may_exceed):
                return pool, is_setup, shortage
        return None

    def _uses_of(self, demand: RunNeeds, start: int, end: int) -> list[_Use]:
        """A changeover keeps its tools until its run starts."""
        asked = demand, start, end
        if asked != self._last_asked:  # what has just been found to fit is booked next
            self._last_asked = asked
            self._last_uses = self._taken(demand.needs, demand.open_time, start, end, False)
            if demand.setup_needs:
                since = setup_span(demand, start)[0]
                open_time = demand.setup_open_time
                self._last_uses += self._taken(demand.setup_needs, open_time, since, start, True)
        return self._last_uses

    def _taken(
        self, needs: Sequence[Need], open_time: OpenTime, start: int, end: int, is_setup: bool
    ) -> list[_Use]:
        uses: list[_Use] = []
        if start >= end:
            return uses
        opens, closes = stretch_from(open_time, start)
        is_unbroken = opens == start and end <= closes
        for pool, amount in needs:
            if is_unbroken or self.capacities[pool].is_kept:
                uses.append((pool, amount, start, end, is_setup))
            else:
                uses += [
                    (pool, amount, *span, is_setup) for span in open_time.stretches(start, end)
                ]
        return uses


class PoolGuard(Guard):
    """Lets a machine take only work that its pools and room allow to go straight through.

    `run_of` gives the demand and the nominal work of operations, if a machine took them next.
    What the `planned` assignments with a pin need is kept free for them.
    """

    def __init__(
        self,
        env: EventQueue,
        book: PoolBook,
        planned: Sequence[Assignment],
        run_of: Callable[[Sequence[Operation], str], tuple[RunNeeds | None, int]],
    ) -> None:
        self._env = env
        self._book = book
        self._run_of = run_of
        self._pinned: dict[Operation, Assignment] = {}
        # Bookings only grow, so these hold until the machine's next setup changes.
        self.not_before: dict[str, dict[Operation, int]] = defaultdict(dict)
        self._latest: dict[str, Assignment] = {}
        for assignment in planned:
            if assignment.pin is not None:
                self._pinned.update(dict.fromkeys(assignment.operations, assignment))
                book.book(assignment, assignment.planned_start, assignment.planned_end)

    def may_begin(self, operation: Operation, resource: str) -> bool:
        """If not, the floor looks again when its setup could begin."""
        if operation.task is None or operation in self._pinned:
            return True
        now = self._env.tick
        not_before = self.not_before[resource]
        if not_before.get(operation, now) <= now:
            not_before[operation] = self._first_moment(*self._run_of([operation], resource))
        if not_before[operation] > now:
            self._env.wake_at(not_before[operation])
        return not_before[operation] <= now

    def may_join(self, operation: Operation, resource: str) -> bool:
        """A further member must not make the batch wait."""
        if operation.task is None or operation in self._pinned:
            return True
        batch = self._latest[resource]
        demand, work = self._run_of([*batch.operations, operation], resource)
        if demand is None:
            return True
        setup = batch.setup if batch.is_booked_at_once else 0
        with_setup = demand._replace(
            setup=setup, setup_needs=batch.setup_needs, setup_open_time=batch.setup_open_time
        )
        return self._first_moment(with_setup, work) <= self._env.tick

    def on_assign(self, operation: Operation, execution: Execution) -> None:
        """A pinned step is about to make its own booking."""
        resource = execution.assignment.resource
        self._latest[resource] = execution.assignment
        if resource and resource not in self._book.capacities:
            self.not_before.pop(resource, None)
        if operation in self._pinned:
            self._book.cancel(self._pinned[operation])

    def _first_moment(self, demand: RunNeeds | None, work: int) -> int:
        """When the setup could begin, or with none the work."""
        now = self._env.tick
        if demand is None:
            return now
        set_up = demand.setup_open_time.finish(now, demand.setup)
        span_from = partial(calendars.first_span, demand.open_time, length=work)
        if set_up == FOREVER:
            return FOREVER
        fit = self._book.first_fit(demand, set_up, span_from)
        start, end = span_from(fit.moment)
        if fit.exceeded or demand.open_time.between(start, end) < work:
            return FOREVER
        return setup_span(demand, start)[0]
