"""When an assignment's setup and work take place: the rules, in the order in which they apply."""

from functools import cached_property, partial

from instances import Plant
from instances.model import FOREVER, Span
from simulation.rules import (
    batches,
    blocking,
    breakdowns,
    calendars,
    crews,
    maintenance,
    materials,
    precedence,
    send_ahead,
    shared_machines,
    transport,
)
from simulation.rules.pools import PoolBook, setup_span
from simulation.work.assignments import Assignment, Execution, Executions, RunNeeds
from simulation.work.durations import Durations
from simulation.work.operations import Operation


class FloorTiming:
    """The `executions` of one run, and the state of its machines' `maintenance`.

    If it `books`, each execution that is timed takes its share of the `pools` and the `stock`.
    """

    def __init__(self, plant: Plant, durations: Durations, books: bool) -> None:
        self.books = books
        self._booked: dict[Operation, Assignment] = {}
        self.plant = plant
        self.durations = durations
        self.executions: Executions = {}
        self.maintenance = maintenance.first_windows(plant)
        self._failures = breakdowns.failure_processes(plant, durations)
        self.cannot_pause = {
            name for name, machine in plant.machines.items() if not machine.can_pause
        }

    @cached_property
    def pools(self) -> PoolBook:
        """The bookings of pools and of shared room."""
        return PoolBook(self.plant)

    @cached_property
    def stock(self) -> materials.StockBook:
        """The bookings of materials."""
        return materials.StockBook(self.plant, self.durations)

    def set_up(self, execution: Execution) -> None:
        """Time the setup or empty drive. It must be known when the resource is clear."""
        assignment = execution.assignment
        ahead = execution.cause = assignment.ahead
        moment = execution.ready = blocking.cleared_at(self.executions[ahead]) if ahead else 0
        if assignment.setup and not assignment.is_actual:
            if moment < execution.setup_earliest:
                moment = execution.setup_earliest
            execution.setups = self._setup_spans(assignment, moment)
            execution.ready = execution.setups[-1][1]

    def start(self, execution: Execution) -> None:
        """Time the work, after `set_up`. The ends of all that it awaits must be known."""
        assignment = execution.assignment
        if not execution.is_drawn:
            self._draw(execution)
        precedence.wait_for_inputs(execution, self.executions, self.durations)
        if assignment.crew_ahead:
            crews.wait_for_crew(execution, self.executions)
        if assignment.is_actual:
            execution.start, execution.end = self._reported_span(execution)
        else:
            if self.books:
                self._wait_for_bookings(execution)
            moment = execution.ready if execution.ready > execution.earliest else execution.earliest
            if assignment.demand:
                span = self._span_with_pools(execution, assignment.demand, moment)
            else:
                span = self._span_from(execution, moment)
            execution.start, execution.end = span
        if self.books:
            self._book(execution)
        if assignment.held_inputs:
            blocking.call_held_inputs(execution, self.executions, self.durations)

    def work(self, assignment: Assignment) -> int:
        """What it takes in this run, but for repairs."""
        durations = Durations(self.plant) if assignment.is_actual else self.durations
        if assignment.is_trip:
            is_known = assignment.is_actual
            return assignment.planned_length if is_known else durations.trip(assignment.rows)
        machine = assignment.resource
        crew_size = len(assignment.crew)
        if len(assignment.tasks) == 1:
            return durations.step(assignment.tasks[0], machine, crew_size)
        works = [durations.step(task, machine, crew_size) for task in assignment.tasks]
        return batches.combined_work(self.plant.machines[machine], works)

    def trial(self, execution: Execution, moment: int) -> Span:
        """The span of its `length` from a moment on. It leaves no trace in maintenance windows."""
        windows = self.maintenance.get(execution.assignment.resource)
        if windows is None:
            return self._span_from(execution, moment)
        state = windows.state()
        span = self._span_from(execution, moment)
        windows.restore(state)
        return span

    def cancel(self, assignment: Assignment) -> None:
        """Take back the latest booking that still stands, so that it can be timed again."""
        self.pools.cancel(assignment)
        if assignment.moves_stock:
            self.stock.cancel(assignment.operations)

    def _wait_for_bookings(self, execution: Execution) -> None:
        assignment = execution.assignment
        if assignment.sent_ahead:
            send_ahead.wait_for_pieces(self.plant, execution, self.executions, self.durations)
        if assignment.queue_ahead:
            shared_machines.wait_for_turn(execution, self.executions)
        if assignment.takes:
            moment = max(execution.ready, execution.earliest)
            available = self.stock.available(assignment.takes, moment)
            if moment < available.moment < FOREVER:
                giver = self.stock.giver(available)
                execution.cause = self._booked[giver] if giver else None
                execution.ready = available.moment

    def _span_with_pools(self, execution: Execution, demand: RunNeeds, moment: int) -> Span:
        execution.exceeded_pool = ""
        if execution.assignment.resource not in self.maintenance:
            span = self._span_from(execution, moment)
            if self.pools.fits(demand, span):  # as most do, which saves the search
                return span
        fit = self.pools.first_fit(demand, moment, partial(self.trial, execution))
        execution.exceeded_pool = fit.exceeded
        if fit.pool:
            execution.cause = fit.holder
            execution.ready = fit.moment
        return self._span_from(execution, max(execution.ready, execution.earliest))

    def _book(self, execution: Execution) -> None:
        assignment = execution.assignment
        if assignment.demand:
            self.pools.book(assignment, execution.start, execution.end)
            if assignment.setup_needs and not calendars.outlasted_shifts(execution):
                execution.setups = [setup_span(assignment.demand, execution.start)]
        if assignment.moves_stock:
            self.stock.book(assignment.operations, execution.start, execution.end)
            self._booked.update(dict.fromkeys(assignment.operations, assignment))

    def _draw(self, execution: Execution) -> None:
        """Once only, however often a look-ahead times it."""
        assignment = execution.assignment
        execution.is_drawn = True
        execution.work = execution.length = self.work(assignment)
        if assignment.resource in self._failures and not assignment.is_actual:
            execution.repairs = self._failures[assignment.resource].repairs_during(execution.work)
            for _, repair in execution.repairs:
                execution.length += repair

    def _setup_spans(self, assignment: Assignment, moment: int) -> list[Span]:
        if windows := self.maintenance.get(assignment.resource):
            return windows.book_setup(moment, assignment.setup)
        return [calendars.first_span(assignment.setup_open_time, moment, assignment.setup)]

    def _reported_span(self, execution: Execution) -> Span:
        assignment = execution.assignment
        if windows := self.maintenance.get(assignment.resource):
            windows.book_actual(assignment.planned_end, execution.work)
        return assignment.planned_start, assignment.planned_end

    def _span_from(self, execution: Execution, moment: int) -> Span:
        assignment = execution.assignment
        if assignment.is_trip:
            moment = transport.departure(self.plant, assignment.resource, moment)
        elif windows := self.maintenance.get(assignment.resource):
            return windows.book_work(moment, execution.length, execution.work, assignment.open_time)
        can_pause = assignment.resource not in self.cannot_pause
        return calendars.first_span(assignment.open_time, moment, execution.length, can_pause)
