"""What accounts for the time that a step or load runs or waits. The first claim on a tick wins."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from instances.model import Span
from simulation.explaining.bookings import PlannedBookings
from simulation.explaining.occupation import Occupation, gaps
from simulation.floor.sequences import Sequences
from simulation.work.assignments import Assignment
from simulation.work.durations import Durations
from simulation.work.operations import Operation, Supply


class Claim(NamedTuple):
    """Times, in ticks, that one cause at one place accounts for."""

    cause: str
    place: str
    spans: Iterable[Span]


class Claims:
    """The last claim on a span always takes all that is left of it."""

    def __init__(self, sequences: Sequences, bookings: PlannedBookings) -> None:
        self._plant = sequences.plant
        self._assignment_of = sequences.assignment_of
        self._bookings = bookings
        self._occupation = Occupation(self._plant, sequences.schedule)
        self._lag = Durations(self._plant).lag

    def place_of(self, operation: Operation) -> str:
        """A step's work centre, or the site at which a load is picked up."""
        row = operation.row
        if operation.task is None:
            return row.from_site
        return (self._plant.machines[row.resource].group or row.resource) if row.resource else ""

    def on_run(self, operation: Operation, span: Span) -> Iterator[Claim]:
        """A run pauses while its machine, crew or pools are closed."""
        if operation.task is None:
            yield Claim("transport", operation.row.to_site, [span])
            return
        yield from self._closed(operation, span)
        assignment = self._assignment_of[operation]
        for name in assignment.crew:
            away = gaps(self._plant.open_time(name), span)
            yield Claim("crew", operation.task.step.skill, away)
        for pool, _ in self._plant.needs(assignment.tasks, assignment.resource):
            yield Claim(self._kind_of(pool), pool, gaps(self._plant.open_time(pool), span))
        yield Claim("work", "", [span])

    def on_wait(self, operation: Operation, span: Span) -> Iterator[Claim]:
        """What would hold it up on a free machine comes before what the machine does meanwhile."""
        ticks = self._plant.scale.ticks
        assignment = self._assignment_of[operation]
        place = self.place_of(operation)
        since = span[0]
        if not operation.is_actual:
            yield Claim("past", "", [(since, ticks(self._plant.now))])
            yield Claim("pin", place, [(since, ticks(operation.release))])
            if assignment.pin is not None:
                yield Claim("pin", place, [span])
            if lacking := self._bookings.last_item(assignment, since):
                yield Claim("material", lacking[1], [(since, lacking[0])])
        yield from self._closed(operation, span)
        if operation.task is None:
            yield Claim("vehicle", self._plant.vehicles[assignment.resource].fleet, [span])
            return
        yield from self._machine_taken(operation, span)
        yield from self._helpers_taken(assignment, operation.task.step.skill, span)
        yield from self._machine_idle(operation, span)

    def _closed(self, operation: Operation, span: Span) -> Iterator[Claim]:
        """With no machine, a step is closed while its crew and pools are."""
        plant = self._plant
        resource = operation.row.resource
        if machine := plant.machines.get(resource):
            yield Claim("closed", "", gaps(self._occupation.shifts(machine.calendar), span))
            yield Claim("downtime", self.place_of(operation), self._occupation.downtime(resource))
        clock = plant.open_time(resource) if resource else self._assignment_of[operation].open_time
        yield Claim("closed", "", gaps(clock, span))

    def _machine_taken(self, operation: Operation, span: Span) -> Iterator[Claim]:
        machine = self._plant.machines.get(operation.row.resource)
        place = self.place_of(operation)
        occupation = self._occupation
        if machine and machine.is_shared:
            yield Claim(
                "queue", place, occupation.without_room(machine.name, operation.order.size, span)
            )
        elif machine:
            yield Claim("maintenance", place, occupation.taken(machine.name, "maintenance"))
            yield Claim("changeover", place, occupation.taken(machine.name, "setup"))
            yield Claim("queue", place, occupation.taken(machine.name, "step"))

    def _helpers_taken(self, assignment: Assignment, skill: str, span: Span) -> Iterator[Claim]:
        plant = self._plant
        for name in assignment.crew:
            yield Claim("crew", skill, self._occupation.taken(name, "step"))
            yield Claim("crew", skill, gaps(plant.open_time(name), span))
        needs = plant.needs(assignment.tasks, assignment.resource)
        for pool, amount in (*needs, *assignment.setup_needs):
            yield Claim(self._kind_of(pool), pool, self._occupation.short_of(pool, amount, span))

    def _kind_of(self, pool: str) -> str:
        return "tool" if self._plant.pools[pool].is_tool else "crew"

    def _machine_idle(self, operation: Operation, span: Span) -> Iterator[Claim]:
        """The machine and all else that the step needs stand ready, and yet it does not start."""
        assignment = self._assignment_of[operation]
        place = self.place_of(operation)
        since = span[0]
        if operation.is_actual:
            yield Claim("past", "", [span])
        if ahead := assignment.ahead:
            yield Claim("queue", place, [(since, self._frees_machine(ahead))])
        if ahead := assignment.queue_ahead:
            yield Claim("queue", place, [(since, ahead.planned_start)])
        if len(assignment.operations) > 1:
            yield Claim("batch", place, [(since, self._is_filled(assignment))])
        for earlier in assignment.crew_ahead:
            skill = assignment.tasks[0].step.skill
            yield Claim("crew", skill, [(since, earlier.planned_end)])
        if pool_wait := self._bookings.last_pool(assignment, since):
            moment, pool = pool_wait
            is_room = pool == assignment.resource
            cause = "queue" if is_room else self._kind_of(pool)
            yield Claim(cause, place if is_room else pool, [(since, moment)])
        yield from self._too_short(assignment, place, span)
        limited = (supply.taker for supply in _onward(operation) if supply.limit is not None)
        if taker := next(limited, None):
            yield Claim("limit", self.place_of(taker), [span])
        yield Claim("held", place, [span])

    def _frees_machine(self, ahead: Assignment) -> int:
        """Held output leaves just in time for what takes it."""
        machine = self._plant.machines[ahead.resource]
        supplies = (supply for one in ahead.operations for supply in one.outputs)
        leaves = (
            self._assignment_of[supply.taker].planned_start - self._lag(supply)
            for supply in supplies
            if machine.holds_output and supply.taker.row.resource != machine.name
        )
        return max([ahead.planned_end, *leaves])

    def _is_filled(self, batch: Assignment) -> int:
        arrivals = (
            (giver.planned_end if giver else supply.release) + self._lag(supply)
            for giver, supply in batch.inputs
        )
        return max([batch.not_before, *arrivals])

    def _too_short(self, assignment: Assignment, place: str, span: Span) -> Iterator[Claim]:
        """The rest of a shift or of a maintenance window, into which the run would not fit."""
        machine = self._plant.machines.get(assignment.resource)
        length = assignment.planned_length
        if machine and not machine.can_pause:
            stretches = assignment.open_time.stretches(*span)
            ends = (end for _, end in stretches if assignment.open_time.next_open(end) > end)
            yield Claim("closed", "", [(end - length, end) for end in ends])
        if machine and machine.maintenance_every:
            clock = self._plant.open_time(machine.name)
            stops = (start for start, _ in self._occupation.taken(machine.name, "maintenance"))
            lost = [(clock.latest_with(clock.until(stop) - length), stop) for stop in stops]
            yield Claim("maintenance", place, lost)


def _onward(operation: Operation) -> Iterator[Supply]:
    """Where its output goes, by way of a vehicle too."""
    for supply in operation.outputs:
        yield supply
        if supply.taker.task is None:
            yield from supply.taker.outputs
