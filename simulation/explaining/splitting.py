"""An order's time, split by cause and place.

The walk goes back from its completion along its own steps and trips, and those of the orders that
feed it, each time to the input that came last. Every tick on that way goes to one cause.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

from instances.model import Order, Span
from simulation.explaining.bookings import PlannedBookings
from simulation.explaining.causes import TimeSplit, in_order
from simulation.explaining.claims import Claim, Claims
from simulation.floor.sequences import Sequences
from simulation.work.durations import Durations
from simulation.work.operations import Operation


class _Arrival(NamedTuple):
    """When an input is there, after `lag` on its way from `giver`."""

    moment: int
    lag: int
    giver: Operation | None


class _Ledger:
    """Books the time before `reached`, backwards and no further than `since`."""

    def __init__(self, since: int, until: int) -> None:
        self.totals: Counter[tuple[str, str]] = Counter()
        self.reached = until
        self.since = since

    def back_to(self, moment: int) -> Span:
        """The time from a moment to what is booked already, which is to be booked next."""
        span = min(max(moment, self.since), self.reached), self.reached
        self.reached = span[0]
        return span

    def book(self, span: Span, claims: Iterable[Claim]) -> None:
        """Each tick goes to the first claim on it. The last claim must take all."""
        free = [span] if span[0] < span[1] else []
        for cause, place, spans in claims if free else ():
            before = _length(free)
            for start, end in spans:
                if start < span[1] and end > span[0] and start < end:
                    free = _without(free, start, end)
            self.totals[cause, place] += before - _length(free)
            if not free:
                break

    def book_all(self, moment: int, cause: str, place: str) -> None:
        span = self.back_to(moment)
        self.book(span, [Claim(cause, place, [span])])


def _length(spans: list[Span]) -> int:
    return sum(end - start for start, end in spans)


def _without(spans: list[Span], start: int, end: int) -> list[Span]:
    sides = (((since, min(until, start)), (max(since, end), until)) for since, until in spans)
    return [(since, until) for pair in sides for since, until in pair if since < until]


class TimeSplitter:
    """Makes the time splits of one plan."""

    def __init__(self, sequences: Sequences, bookings: PlannedBookings) -> None:
        self._plant = sequences.plant
        self._assignment_of = sequences.assignment_of
        self._bookings = bookings
        self._claims = Claims(sequences, bookings)
        self._lag = Durations(self._plant).lag
        self._steps = {one.task.index: one for one in self._assignment_of if one.task}
        self._loads = {one.row.load_key: one for one in self._assignment_of if not one.task}

    def time_split(self, order: Order, completion: float) -> TimeSplit:
        ticks = self._plant.scale.ticks
        until = ticks(completion)
        due = order.release if order.due is None else max(order.due, 0.0)
        since = min(ticks(order.release), ticks(due), until)
        ledger = _Ledger(since, until)
        operation = max(self._deliveries(order), key=attrgetter("moment")).giver
        place = order.destination
        while operation:
            assignment = self._assignment_of[operation]
            ledger.book_all(assignment.planned_end, "transport", place)
            span = ledger.back_to(assignment.planned_start)
            ledger.book(span, self._claims.on_run(operation, span))
            arrival = max(self._arrivals(operation), key=attrgetter("moment"), default=None)
            released = ticks(operation.order.release)
            span = ledger.back_to(max(arrival.moment if arrival else 0, released))
            ledger.book(span, self._claims.on_wait(operation, span))
            if arrival and arrival.moment >= released:
                place = operation.row.to_site or self._claims.place_of(operation)
                ledger.book_all(arrival.moment - arrival.lag, "transport", place)
            if not (arrival and arrival.giver and arrival.moment >= released):
                feeder = operation.order.name
                ledger.book_all(since, "release", "" if feeder == order.name else feeder)
                break
            operation = arrival.giver
        return TimeSplit(since, until, in_order(ledger.totals), due < order.release)

    def _deliveries(self, order: Order) -> Iterator[_Arrival]:
        """When the output of each of its last steps is where it must end up."""
        plant = self._plant
        for task in (task for task in plant.by_order[order.name] if task.last):
            step = self._steps[task.index]
            load = self._loads.get((*task.key, order.destination))
            lag = 0.0
            if order.destination and not load:
                lane = plant.lanes.get((plant.site_of(step.row.resource), order.destination))
                lag = task.step.transfer + (lane.time if lane else 0.0)
            last = load or step
            ticks = plant.scale.ticks(lag)
            yield _Arrival(self._assignment_of[last].planned_end + ticks, ticks, last)

    def _arrivals(self, operation: Operation) -> Iterator[_Arrival]:
        assignment = self._assignment_of[operation]
        if operation.is_actual:
            for giver in self._reported_givers(operation):
                yield _Arrival(self._assignment_of[giver].planned_end, 0, giver)
        for supply in operation.inputs:
            lag = self._lag(supply)
            if supply.giver is None:
                yield _Arrival(supply.release + lag, lag, None)
                continue
            source = self._assignment_of[supply.giver]
            moment = source.planned_end + lag
            if supply in assignment.sent_ahead:
                moment = self._bookings.wait_for_pieces(assignment, source, lag).until
            yield _Arrival(moment, lag, supply.giver)

    def _reported_givers(self, operation: Operation) -> Iterator[Operation]:
        """What has begun waits for nothing, and so has no inputs on the floor."""
        plant = self._plant
        if operation.task is None:
            if source := plant.by_step.get(operation.row.key):
                yield self._steps[source.index]
            return
        site = plant.site_of(operation.row.resource)
        for index in operation.task.inputs:
            yield self._loads.get((*plant.tasks[index].key, site)) or self._steps[index]
        if operation.task.first and (
            load := self._loads.get((*operation.order.material_key, site))
        ):
            yield load
