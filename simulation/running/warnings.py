"""The rules that a run's delays have defeated."""

from collections.abc import Iterator

from simulation.floor.floor import ShopFloor
from simulation.rules import calendars, transport, waiting_limits
from simulation.work.assignments import Execution


def warnings_of(floor: ShopFloor) -> Iterator[str]:
    """A sentence for each waiting limit, pin, shift, window, pool or stock that was not kept."""
    scale = floor.plant.scale

    def length(ticks: int) -> str:
        return scale.describe_length(scale.time(ticks))

    for execution in _at_risk(floor):
        assignment = execution.assignment
        for supply, deadline in waiting_limits.overruns(execution):
            step = f"step {supply.taker.row.step} of {supply.taker.row.label}"
            excess = length(execution.start - deadline)
            yield f"The input of {step} waited {excess} beyond its limit."
        if assignment.pin is not None and execution.start > assignment.pin:
            delay = length(execution.start - assignment.pin)
            yield f"The pin of {assignment} was missed by {delay}."
        if execution.exceeded_pool:
            yield (
                f"{execution.exceeded_pool} never had enough for the whole of {assignment}. "
                "It went ahead anyway, with more than there was."
            )
        for item in assignment.takes:
            if floor.timing.stock.is_below_zero(item, execution.start):
                yield f"The stock of {item} was below zero when {assignment} took it."
        if _was_after_hours(floor, execution):
            yield f"No shift was left for {assignment}. It went ahead as overtime."
        elif _was_too_long(floor, execution):
            yield (
                f"No shift or maintenance window was long enough for {assignment}. "
                "It went ahead anyway."
            )


def overrun_orders(floor: ShopFloor) -> set[str]:
    """The orders with a step whose input waited beyond its limit."""
    return {
        supply.taker.order.name
        for execution in floor.executions
        if execution.assignment.has_waiting_limit
        for supply, _ in waiting_limits.overruns(execution)
    }


def _at_risk(floor: ShopFloor) -> list[Execution]:
    """Those that could have broken a rule at all, which in most plants are few."""
    plant = floor.plant
    strict = {name for name, machine in plant.machines.items() if not machine.can_pause}
    strict.update(floor.timing.maintenance, plant.vehicles)
    return [
        execution
        for execution in floor.executions
        if not (assignment := execution.assignment).is_actual
        if assignment.has_waiting_limit
        or assignment.takes
        or assignment.pin is not None
        or assignment.resource in strict
        or execution.exceeded_pool
        or not (assignment.open_time.open_per_period and assignment.setup_open_time.open_per_period)
    ]


def _was_after_hours(floor: ShopFloor, execution: Execution) -> bool:
    if execution.assignment.is_trip:
        return transport.left_after_hours(floor.plant, execution)
    return calendars.outlasted_shifts(execution)


def _was_too_long(floor: ShopFloor, execution: Execution) -> bool:
    name = execution.assignment.resource
    windows = floor.timing.maintenance.get(name)
    if windows and windows.was_put_off(execution.start, execution.end):
        return True
    machine = floor.plant.machines.get(name)
    return machine is not None and calendars.had_to_pause(machine, execution)
