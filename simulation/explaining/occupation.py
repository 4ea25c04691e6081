"""When a plan has each machine, person and pool taken or closed. Spans are in ticks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from instances import Plant, Schedule
from instances.model import (
    FOREVER,
    OpenTime,
    PoolUse,
    Span,
    all_activities,
    common_open_time,
    pool_uses,
)

_TOLERANCE = 1e-9  # amounts are floats, and three thirds must fit into one


def gaps(open_time: OpenTime, within: Span) -> Iterator[Span]:
    """The closed stretches of a span."""
    reached, end = within
    for opens, closes in open_time.stretches(*within):
        yield reached, opens
        reached = closes
    yield reached, end


class Occupation:
    """Each table is made when it is first needed."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self._plant = plant
        self._schedule = schedule
        self._shifts: dict[str, OpenTime] = {}

    @cached_property
    def _spans(self) -> dict[tuple[str, str], list[Span]]:
        ticks = self._plant.scale.ticks
        spans = defaultdict(list)
        for row in all_activities(self._plant, self._schedule):
            for name in (row.resource, *row.workers):
                spans[name, row.kind].append((ticks(row.start), ticks(row.end)))
        return spans

    @cached_property
    def _uses(self) -> dict[str, list[PoolUse]]:
        return pool_uses(self._plant, self._schedule)

    def taken(self, resource: str, kind: str) -> list[Span]:
        """When a machine or a person has activities of one kind."""
        return self._spans.get((resource, kind), [])

    def shifts(self, calendar: str) -> OpenTime:
        """When a calendar is open, whatever the downtime. With none, always."""
        if calendar not in self._shifts:
            rows = [self._plant.calendars[calendar]] if calendar else []
            self._shifts[calendar] = common_open_time(rows, (), self._plant.scale)
        return self._shifts[calendar]

    def downtime(self, machine: str) -> Iterator[Span]:
        """That of a machine or its group. Downtime for all is a holiday, and merely closed time."""
        ticks = self._plant.scale.ticks
        names = {machine, self._plant.machines[machine].group} - {""}
        stops = (stop for stop in self._plant.downtime if stop.resource in names)
        return ((ticks(stop.start), ticks(stop.end)) for stop in stops)

    def short_of(self, pool: str, amount: float, within: Span) -> Iterator[Span]:
        """When less than this is left of a pool."""
        changes = [(use.start, use.end, -use.amount) for use in self._uses[pool]]
        for size, open_time in self._plant.pool_rows(pool):
            changes += [(start, end, size) for start, end in open_time.stretches(*within)]
        return _below(changes, amount, within)

    def without_room(self, machine: str, size: float, within: Span) -> Iterator[Span]:
        """When a shared machine is too full to take this size."""
        plant = self._plant
        ticks = plant.scale.ticks
        steps = (row for row in self._schedule.steps if row.resource == machine)
        changes = [(ticks(row.start), ticks(row.end), -plant.lot_of(row).size) for row in steps]
        return _below(changes, size - plant.machines[machine].capacity, within)


def _below(amounts: Iterable[tuple[int, int, float]], level: float, within: Span) -> Iterator[Span]:
    """When amounts that each last from a start to an end add up to less than a level."""
    since, until = within
    changes: dict[int, float] = defaultdict(float, {since: 0.0})
    for start, end, amount in amounts:
        if start < until and end > since:
            changes[max(start, since)] += amount
            changes[end] -= amount
    moments = sorted(changes)
    total = 0.0
    for moment, following in zip(moments, [*moments[1:], FOREVER], strict=True):
        total += changes[moment]
        if total < level - _TOLERANCE:
            yield moment, following
