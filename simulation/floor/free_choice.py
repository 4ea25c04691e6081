"""What the rules leave open, at each moment, to a policy that chooses as it goes."""

from collections.abc import Iterator, Mapping, Sequence

from simulation.floor.builder import AssignmentBuilder
from simulation.floor.floor import ShopFloor
from simulation.rules import batches, calendars, crews, transport
from simulation.rules.blocking import BlockingGuard
from simulation.rules.materials import MaterialGuard
from simulation.rules.pins import PinGuard
from simulation.rules.pools import PoolGuard
from simulation.rules.precedence import ReadyQueues
from simulation.rules.send_ahead import SendAheadGuard, has_send_ahead
from simulation.rules.turns import TurnGuard, has_turns
from simulation.work.actuals import fresh_batch_name
from simulation.work.assignments import Assignment, Execution, RunNeeds
from simulation.work.operations import Alternatives, Operation


class FreeChoice:
    """Puts the rules' guards on a floor, and makes assignments of what a policy picks.

    A policy looks through the `queues` of the `idle_resources`, and will `begin` with an operation
    that `may_begin` and has a `crew`. After the setup it lets others `join`, and then will `close`.
    Given `starts`, by the number of its planned assignment, no operation starts before that.
    """

    def __init__(
        self, floor: ShopFloor, alternatives: Alternatives, starts: Sequence[int] | None = None
    ) -> None:
        plant = floor.plant
        sequences = floor.sequences
        durations = floor.timing.durations
        self._floor = floor
        self._plant = plant
        self._env = floor.env
        self._alternatives = alternatives
        self._planned = sequences.assignment_of
        self._builder = AssignmentBuilder(plant, sequences.holding)
        floor.assignment_of = self._builder.assignment_of
        self._batch_names = {row.batch for row in plant.actuals}
        self._rows_closed = sum(len(actual.rows) for actual in sequences.actuals)
        self._earliest: dict[Operation, int] = {}
        self._pools_not_before: Mapping[str, Mapping[Operation, int]] = {}

        self.queues = ReadyQueues(self._env, durations, alternatives, sequences.holding)
        self.blocking = BlockingGuard(self._env, durations, sequences.holding, alternatives)
        self._workers = crews.FreeWorkers(plant, self._env, floor.is_free, alternatives)
        floor.guards.append(self.queues)
        if plant.workers:
            floor.guards.append(self._workers)
        if sequences.holding:
            floor.guards.append(self.blocking)
        if has_turns(plant):
            floor.guards.append(TurnGuard(plant, alternatives))
        if any(planned.pin is not None for planned in sequences.assignments):
            floor.guards.append(PinGuard(plant, self._env, sequences.assignments, self.time_taken))
        if sequences.needs_booking:
            self._add_booking_guards()
        self._with_no_work = {
            resource
            for works in alternatives.values()
            if 0 in works.values()
            for resource, work in works.items()
            if not work and resource in plant.machines
        }

        for actual in sequences.actuals:
            self._builder.adopt(actual)
        for operation, planned in self._planned.items():
            if not operation.is_actual:
                self._expect(operation, planned, starts[planned.number] if starts else None)
        self._vehicles_free = {
            name: plant.scale.ticks(free) for name, (_, free) in plant.whereabouts.items()
        }
        for moment in self._vehicles_free.values():
            self._env.wake_at(max(moment, 0))

    def idle_resources(self) -> Iterator[str]:
        """Those that are free and have operations waiting, and open if these could need that."""
        for resource, queue in self.queues.waiting.items():
            if not (queue and self._floor.is_free(resource)):
                continue
            if resource in self._vehicles_free and self._vehicles_free[resource] > self._env.tick:
                continue
            if resource in self._with_no_work or self._is_open(resource):
                yield resource

    def worth_asking(self, resource: str) -> list[Operation]:
        """What waits at a resource, but for what is known to lack workers or a pool."""
        if self._workers.is_unstaffed(resource):
            return []
        now = self._env.tick
        not_before = self._pools_not_before.get(resource, {})
        return [work for work in self.queues.waiting[resource] if not_before.get(work, 0) <= now]

    def time_taken(self, operation: Operation, resource: str) -> int:
        """The nominal setup and work, if a resource took an operation next."""
        setup = self._plant.scale.ticks(self._builder.setup_time(operation, resource))
        return setup + self._alternatives[operation][resource]

    def may_begin(self, operation: Operation, resource: str) -> bool:
        """Whether all guards let an idle resource take an operation."""
        is_closed = resource in self._with_no_work and not self._is_open(resource)
        if is_closed and self.time_taken(operation, resource):
            return False
        return all(guard.may_begin(operation, resource) for guard in self._floor.guards)

    def crew(self, operation: Operation, resource: str) -> tuple[str, ...] | None:
        """The workers who could do it now; None if there are too few."""
        has_work = bool(self._alternatives[operation][resource])
        return self._workers.crew(operation, resource, has_work)

    def begin(self, operation: Operation, resource: str, crew: tuple[str, ...]) -> Execution:
        """Give an operation to a resource, whose setup begins now."""
        assignment = self._builder.open(operation, resource, crew)
        execution = self._floor.admit(assignment, self._env.tick, self._env.tick)
        self.join(operation, execution)
        return execution

    def takes_several(self, assignment: Assignment) -> bool:
        """Whether it is a trip or a batch."""
        return assignment.is_trip or batches.is_batch_machine(self._plant, assignment.resource)

    def may_join(self, operation: Operation, assignment: Assignment) -> bool:
        """Whether a waiting operation suits a batch or trip, and all guards let it join."""
        if self._planned[operation].pin != self._planned[assignment.operations[0]].pin:
            return False
        resource = assignment.resource
        is_closed = resource in self._with_no_work and not self._is_open(resource)
        if is_closed and not assignment.setup and self._alternatives[operation][resource]:
            return False
        return self._suits(operation, assignment) and all(
            guard.may_join(operation, resource) for guard in self._floor.guards
        )

    def join(self, operation: Operation, execution: Execution) -> None:
        """Add a waiting operation to an assignment that is not closed yet."""
        self._builder.add(execution.assignment, operation, operation.row)
        execution.earliest = max(execution.earliest, self._earliest[operation])
        for guard in self._floor.guards:
            guard.on_assign(operation, execution)

    def close(self, execution: Execution) -> None:
        """Nothing more will join."""
        assignment = execution.assignment
        self._builder.close(assignment)
        execution.earliest = max(execution.earliest, assignment.not_before, self._env.tick)
        batch = ""
        if self.takes_several(assignment):
            name = f"{assignment.resource}-{self._rows_closed + 1}"
            batch = fresh_batch_name(name, self._batch_names)
        assignment.rows = [
            row._replace(resource=assignment.resource, batch=batch, workers=assignment.crew)
            for row in assignment.rows
        ]
        self._rows_closed += len(assignment.rows)

    def _add_booking_guards(self) -> None:
        floor = self._floor
        timing = floor.timing
        if has_send_ahead(self._plant):
            queues = self._alternatives, self.queues.offer, self.time_taken
            floor.guards.append(SendAheadGuard(self._plant, self._env, timing.durations, *queues))
        if self._plant.taken_items:
            floor.guards.append(MaterialGuard(self._env, timing.stock, self._earliest))
        if timing.pools.capacities:
            planned = floor.sequences.assignments
            guard = PoolGuard(self._env, timing.pools, planned, self._run_of)
            floor.guards.append(guard)
            self._pools_not_before = guard.not_before

    def _run_of(self, operations: Sequence[Operation], machine: str) -> tuple[RunNeeds | None, int]:
        works = [self._alternatives[operation][machine] for operation in operations]
        work = batches.combined_work(self._plant.machines[machine], works) if machine else works[0]
        return self._builder.demand(operations, machine), work

    def _is_open(self, resource: str) -> bool:
        return calendars.is_open(self._plant, self._env, resource)

    def _expect(self, operation: Operation, planned: Assignment, start: int | None) -> None:
        """One with a time to keep is offered early by its planned setup; others on release."""
        earliest = planned.pin
        if earliest is None:
            earliest = self._plant.scale.ticks(max(operation.release, self._plant.now))
        if start is not None:
            earliest = max(earliest, start)
        self._earliest[operation] = offered = earliest
        if start is not None or planned.pin is not None:
            offered -= planned.planned_start - planned.planned_setup_start
        self.queues.expect(operation, max(offered, planned.setup_not_before))

    def _suits(self, operation: Operation, assignment: Assignment) -> bool:
        plant = self._plant
        resource = assignment.resource
        members = [*assignment.operations, operation]
        if operation.task is None:
            has_room = batches.has_room(plant.vehicles[resource].capacity, members)
            return has_room and transport.goes_the_same_way(assignment, operation)
        machine = plant.machines[resource]
        if not batches.may_mix(machine, assignment, operation.task):
            return False
        if not batches.has_room(machine.capacity, members):
            return False
        works = (self._alternatives[member][resource] for member in members)
        work = batches.combined_work(machine, works)
        windows = self._floor.timing.maintenance.get(resource)
        if windows and not windows.fits(work):
            return False
        return calendars.fits_a_shift(plant, machine, self._env.tick, work)
