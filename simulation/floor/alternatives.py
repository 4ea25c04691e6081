"""The resources among which a policy may choose when it leaves the plan."""

from instances import Plant
from simulation.floor.sequences import Sequences
from simulation.rules import batches, transport
from simulation.work.assignments import Assignment
from simulation.work.operations import Alternatives, Operation


def planned_resources(sequences: Sequences) -> Alternatives:
    """Each operation stays where the plan has it. Givers come before their takers."""
    return {
        operation: _with_work(sequences.plant, operation, planned, [planned.resource])
        for operation, planned in sequences.assignment_of.items()
    }


def able_resources(sequences: Sequences) -> Alternatives:
    """Any that can do an operation at its planned site. Givers come before their takers.

    Actuals and pinned starts stay, and so does the first step on a machine that must be used.
    """
    plant = sequences.plant
    unused = {name for name, machine in plant.machines.items() if machine.must_use}
    alternatives = {}
    for operation, planned in sequences.assignment_of.items():
        resources = [planned.resource]
        if not (planned.is_actual or planned.pin is not None or planned.resource in unused):
            resources += _able(plant, operation)
        unused.discard(planned.resource)
        alternatives[operation] = _with_work(plant, operation, planned, resources)
    return alternatives


def _able(plant: Plant, operation: Operation) -> list[str]:
    if operation.task is None:
        pin = plant.trip_pins.get(operation.row.load_key)
        return [] if pin and pin.vehicle else transport.able_vehicles(plant, operation)
    site = plant.site_of(operation.row.resource)
    return [
        machine
        for machine in operation.task.options
        if plant.site_of(machine) == site
        if not machine or batches.has_room(plant.machines[machine].room, [operation])
    ]


def _with_work(
    plant: Plant, operation: Operation, planned: Assignment, resources: list[str]
) -> dict[str, int]:
    if operation.task is None:
        return dict.fromkeys(resources, planned.planned_length)
    crew_size = len(operation.row.workers)
    return {machine: plant.work(operation.task, machine, crew_size) for machine in resources}
