"""Turning a choice of operations, resource and crew into an assignment, under any policy."""

from collections.abc import Sequence

from instances import Activity, Plant
from instances.model import Need, Task
from simulation.rules import (
    blocking,
    changeovers,
    materials,
    pins,
    pools,
    precedence,
    send_ahead,
    shared_machines,
    transport,
)
from simulation.work.actuals import free_from
from simulation.work.assignments import Assignment, RunNeeds
from simulation.work.operations import Operation


def needs_booking(plant: Plant) -> bool:
    """Whether work can depend on other work that has not ended, so that it must be booked."""
    return bool(
        plant.pools
        or plant.taken_items
        or shared_machines.shared_machines(plant)
        or send_ahead.has_send_ahead(plant)
    )


class AssignmentBuilder:
    """Lines up each new assignment behind the last of its resource and of its workers.

    `open` one, `add` its operations, and `close` it. Their givers must have been added before.
    Only the `holding` machines hold their output.
    """

    def __init__(self, plant: Plant, holding: set[str]) -> None:
        self.assignment_of: dict[Operation, Assignment] = {}
        self._plant = plant
        self._holding = holding
        self._free_from = free_from(plant)
        self._last: dict[str, Assignment] = {}
        self._count = 0
        self._books = needs_booking(plant)
        self._shared = shared_machines.shared_machines(plant)
        self._last_of_queue: dict[tuple[str, str], Assignment] = {}

    def setup_time(self, operation: Operation, resource: str) -> float:
        """The setup or empty drive, in the plant's unit, if a resource took an operation next."""
        ahead = self._last.get(resource)
        if operation.task:
            return changeovers.setup_time(self._plant, resource, ahead, operation.task)
        if operation.is_actual:
            return 0.0
        return transport.empty_drive(self._plant, resource, ahead, operation)

    def demand(self, operations: Sequence[Operation], machine: str) -> RunNeeds | None:
        """What steps would need of pools and room, crew aside, if a machine took them next."""
        tasks = [operation.task for operation in operations if operation.task]
        setup = self._plant.scale.ticks(self.setup_time(operations[0], machine))
        needs = self._setup_needs(tasks[0], machine) if setup else ()
        return pools.demand_of(self._plant, machine, (), tasks, setup, needs)

    def open(self, first: Operation, resource: str, crew: tuple[str, ...]) -> Assignment:
        """An empty assignment, set up for the operation that is to be added first."""
        plant = self._plant
        is_trip = first.task is None
        open_time = plant.open_time() if is_trip else plant.open_time(resource, *crew)
        setup_open_time = open_time if is_trip or not crew else plant.open_time(resource)
        assignment = Assignment(
            resource, crew, open_time, setup_open_time, is_trip, first.is_actual
        )
        assignment.setup = plant.scale.ticks(self.setup_time(first, resource))
        assignment.ahead = self._last.get(resource)
        assignment.crew_ahead = [self._last[worker] for worker in crew if worker in self._last]
        assignment.awaited += assignment.crew_ahead
        if self._books:
            self._prepare_booking(assignment, first)
        self._line_up(assignment)
        return assignment

    def add(self, assignment: Assignment, operation: Operation, row: Activity) -> None:
        """Make an operation a member, with the row that is to be reported for it."""
        self.assignment_of[operation] = assignment
        assignment.operations.append(operation)
        assignment.rows.append(row)
        if operation.task:
            assignment.tasks.append(operation.task)
        if operation.gives or (operation.task and operation.task.step.takes):
            assignment.moves_stock = True
        for supply in operation.inputs:
            giver = self.assignment_of[supply.giver] if supply.giver else None
            assignment.inputs.append((giver, supply))
            if supply.limit is not None:
                assignment.has_waiting_limit = True
            if giver:
                machines = giver.resource, assignment.resource
                if self._books and send_ahead.is_sent_ahead(self._plant, supply, *machines):
                    assignment.sent_ahead[supply] = giver
                    assignment.is_booked_at_once = True
                else:
                    assignment.awaited.append(giver)
                if blocking.is_held(giver, assignment, self._holding):
                    assignment.held_inputs.append((giver, supply))

    def close(self, assignment: Assignment) -> None:
        """It has all its members. Only if it is pinned may it count on a setup before now."""
        assignment.number = self._count
        self._count += 1
        assignment.pin = pins.pinned_start(self._plant, assignment)
        if assignment.pin is None or assignment.is_trip:
            assignment.setup_not_before = self._free_from[assignment.resource]
        if assignment.pin is None:
            free = max(self._free_from[name] for name in (assignment.resource, *assignment.crew))
        else:
            free = assignment.pin
        assignment.not_before = max(free, precedence.release(self._plant, assignment))
        if self._books and assignment.tasks:
            self._note_needs(assignment)

    def repeat(self, planned: Assignment) -> Assignment:
        """The same members, resource, crew and planned times, behind what is now the last there."""
        assignment = self.open(planned.operations[0], planned.resource, planned.crew)
        for operation in planned.operations:
            self.add(assignment, operation, operation.row)
        self.close(assignment)
        assignment.takes = planned.takes
        assignment.is_planned = True
        assignment.planned_start = planned.planned_start
        assignment.planned_end = planned.planned_end
        assignment.planned_length = planned.planned_length
        return assignment

    def adopt(self, assignment: Assignment) -> None:
        """Go on from an assignment that another builder has made."""
        self.assignment_of.update(dict.fromkeys(assignment.operations, assignment))
        self._line_up(assignment)
        self._count += 1

    def _setup_needs(self, task: Task, machine: str) -> tuple[Need, ...]:
        return changeovers.setup_needs(self._plant, machine, self._last.get(machine), task)

    def _prepare_booking(self, assignment: Assignment, first: Operation) -> None:
        """Nobody reports when the setup of an actual was done, so that takes no pools."""
        machine = assignment.resource
        task = first.task
        if task is None or first.is_actual:
            assignment.is_booked_at_once = first.is_actual
            return
        if assignment.setup:
            assignment.setup_needs = self._setup_needs(task, machine)
            assignment.setup_open_time = self._plant.run_open_time(
                machine, (), assignment.setup_needs
            )
        if machine in self._shared and task.order.queue:
            assignment.queue_ahead = self._last_of_queue.get((machine, task.order.queue))
            self._last_of_queue[machine, task.order.queue] = assignment
        assignment.is_booked_at_once = machine in self._shared or bool(
            assignment.setup_needs or task.options[machine].needs or task.step.takes
        )

    def _note_needs(self, assignment: Assignment) -> None:
        run = assignment.resource, assignment.crew, assignment.tasks
        assignment.demand = pools.demand_of(
            self._plant, *run, assignment.setup, assignment.setup_needs
        )
        if assignment.demand:
            assignment.open_time = assignment.demand.open_time
        assignment.takes = materials.takes_of(assignment.operations)

    def _line_up(self, assignment: Assignment) -> None:
        for name in (assignment.resource, *assignment.crew):
            if name and name not in self._shared:
                self._last[name] = assignment
