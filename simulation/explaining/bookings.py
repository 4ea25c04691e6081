"""What a plan's steps wait for besides machines and people: pools, room, items and pieces."""

from typing import NamedTuple

from instances.model import format_number
from simulation.floor.sequences import Sequences
from simulation.rules import send_ahead
from simulation.rules.materials import StockBook
from simulation.rules.pools import PoolBook
from simulation.work.assignments import Assignment, Execution
from simulation.work.durations import Durations


class Wait(NamedTuple):
    """Something that an assignment cannot start before."""

    until: int
    cause: Assignment | None
    text: str


class PlannedBookings:
    """The pools and the stock as a plan takes them. `since` is when all else is ready."""

    def __init__(self, sequences: Sequences) -> None:
        self._plant = sequences.plant
        self._assignment_of = sequences.assignment_of
        self._pools = PoolBook(self._plant)
        self._stock = StockBook(self._plant, Durations(self._plant))
        for planned in sequences.assignments if sequences.needs_booking else ():
            self._pools.book(planned, planned.planned_start, planned.planned_end)
            self._stock.book(planned.operations, planned.planned_start, planned.planned_end)

    def last_item(self, assignment: Assignment, since: int) -> tuple[int, str] | None:
        """When it has all its materials, and which of them comes last; None if none lacks."""
        moment, item = self._stock.available(assignment.takes, since, assignment.planned_start)
        return (moment, item) if item and moment <= assignment.planned_start else None

    def last_pool(self, assignment: Assignment, since: int) -> tuple[int, str] | None:
        """When its pools and room first suffice for all its run, and which it lacked last."""
        span = assignment.planned_start, assignment.planned_end
        fit = self._pools.in_hindsight(assignment, since, span)
        return (fit.moment, fit.pool) if fit.pool else None

    def wait_for_material(self, assignment: Assignment, since: int) -> Wait | None:
        """For the item that comes last, and the delivery, order or step that brings it."""
        available = self._stock.available(assignment.takes, since, assignment.planned_start)
        moment, item = available
        if not item or moment > assignment.planned_start:
            return None
        text = f"it waits for {format_number(assignment.takes[item])} of {item}"
        giver = self._stock.giver(available)
        if giver is None:
            scale = self._plant.scale
            delivery = f"the delivery at {scale.describe(scale.time(moment))}"
            return Wait(moment, None, f"{text}, from {delivery}")
        cause = self._assignment_of[giver]
        source = giver.order.label if giver.order.product == item else cause
        return Wait(moment, cause, f"{text}, from {source}")

    def wait_for_pool(self, assignment: Assignment, since: int) -> Wait | None:
        """For the pool or the room that it lacked last."""
        span = assignment.planned_start, assignment.planned_end
        fit = self._pools.in_hindsight(assignment, since, span)
        if not fit.pool:
            return None
        subject = "its setup" if fit.is_for_setup else "it"
        if fit.holder is None:
            return Wait(fit.moment, None, f"{subject} waits for a shift with enough of {fit.pool}")
        lacked = f"room on {fit.pool}" if fit.pool == assignment.resource else fit.pool
        text = f"{subject} waits for {lacked}, which is taken for {fit.holder}"
        return Wait(fit.moment, fit.holder, text)

    def wait_for_pieces(self, assignment: Assignment, giver: Assignment, lag: int) -> Wait:
        """For an input that is sent ahead."""
        runs = self._as_planned(giver), self._as_planned(assignment)
        start, would_run_dry = send_ahead.earliest_start(self._plant, *runs, lag)
        if would_run_dry:
            return Wait(start, giver, f"any sooner, it would run out of pieces from {giver}")
        return Wait(start, giver, f"it waits for the first pieces from {giver}")

    def _as_planned(self, step: Assignment) -> Execution:
        work = self._plant.work(step.tasks[0], step.resource, len(step.crew))
        return Execution(step, work=work, start=step.planned_start, end=step.planned_end)
