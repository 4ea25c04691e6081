"""Rule 8: a machine that holds its output begins nothing until that has left, just in time."""

from collections import defaultdict
from functools import partial

from instances import Plant
from simulation.rules.guard import Guard
from simulation.work.assignments import Assignment, Execution, Executions
from simulation.work.durations import Durations
from simulation.work.events import EventQueue
from simulation.work.operations import Alternatives, Operation, Supply


def holding_machines(plant: Plant) -> set[str]:
    """The machines with no buffer behind them."""
    return {name for name, machine in plant.machines.items() if machine.holds_output}


def is_held(giver: Assignment, taker: Assignment, holding: set[str]) -> bool:
    """Output whose next step is on the same machine is not in the way."""
    return giver.resource in holding and giver.resource != taker.resource


def leaving_time(taker: Execution, supply: Supply, durations: Durations) -> int:
    """When held goods set out, so as to arrive as their taker starts."""
    return taker.start - durations.lag(supply)


def call_held_inputs(taker: Execution, executions: Executions, durations: Durations) -> None:
    """Tell the machines that hold the inputs when these leave. The start must be known."""
    for giver, supply in taker.assignment.held_inputs:
        holder = executions[giver]
        holder.output_leaves = max(holder.output_leaves, leaving_time(taker, supply, durations))


def cleared_at(execution: Execution) -> int:
    """When the resource is rid of this work."""
    return execution.end if execution.end > execution.output_leaves else execution.output_leaves


class BlockingGuard(Guard):
    """Keeps other work off a machine while it holds, or is going to hold, output.

    `takers` has the operations that each machine is waiting for. One that can only be done on the
    same machine is not among them, as its goods are not in the way.
    """

    def __init__(
        self, env: EventQueue, durations: Durations, holding: set[str], alternatives: Alternatives
    ) -> None:
        self.holding = holding
        self._alternatives = alternatives
        self.takers: dict[str, set[Operation]] = defaultdict(set)
        self._env = env
        self._durations = durations

    def may_begin(self, operation: Operation, resource: str) -> bool:
        """Only the one operation that the output is for may follow it on the machine."""
        return all(taker is operation for taker in self.takers.get(resource, ()))

    def on_assign(self, operation: Operation, execution: Execution) -> None:
        """Its held inputs cannot set out before now, and its own output may be held in turn."""
        assignment = execution.assignment
        for _, supply in assignment.held_inputs:
            if supply.taker is operation:
                arrival = self._env.tick + self._durations.lag(supply)
                execution.earliest = max(execution.earliest, arrival)
        if assignment.resource in self.holding:
            self.takers[assignment.resource].update(
                supply.taker
                for supply in operation.outputs
                if self._alternatives[supply.taker].keys() != {assignment.resource}
            )

    def on_start(self, execution: Execution) -> None:
        """The machines that hold its inputs come free as these leave."""
        for giver, supply in execution.assignment.inputs:
            if giver and giver.resource in self.holding:
                leaves = leaving_time(execution, supply, self._durations)
                self._env.call_at(
                    leaves, partial(self.takers[giver.resource].discard, supply.taker)
                )
