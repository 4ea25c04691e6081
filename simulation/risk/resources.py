"""What one run says of each resource and pool: its load, and the lateness it caused."""

from collections import defaultdict
from collections.abc import Callable

from instances import Plant
from simulation.floor.floor import ShopFloor
from simulation.running.outcome import FinishedRun
from simulation.work.assignments import Assignment, Execution, Executions


def resource_names(plant: Plant) -> list[str]:
    """In the order of the figures below."""
    return [*plant.machines, *plant.vehicles, *plant.workers, *plant.pools]


def utilisation(floor: ShopFloor) -> list[float]:
    """The share of its open time, up to the end of the run, that each resource was taken.

    For a pool, and a shared machine with a capacity, it is the share of all that there was.
    """
    plant = floor.plant
    taken: dict[str, int] = defaultdict(int)
    for execution in floor.executions:
        assignment = execution.assignment
        if assignment.is_actual:
            length = assignment.planned_length
            taken[assignment.resource] += length
        else:
            length = execution.length
            taken[assignment.resource] += length + assignment.setup
        for worker in assignment.crew:
            taken[worker] += length
    reported_starts = (actual.planned_start for actual in floor.sequences.actuals)
    since = min([plant.scale.ticks(plant.now), *reported_starts])
    until = max([execution.end for execution in floor.executions])
    shares = []
    capacities = floor.timing.pools.capacities if floor.timing.books else {}
    for name in resource_names(plant):
        if name in capacities:
            shares.append(capacities[name].load(since, until))
            continue
        available = plant.open_time(name).between(since, until)
        shares.append(min(taken[name] / available, 1.0) if available else 0.0)
    return shares


def lateness_caused(run: FinishedRun, lateness: dict[str, float]) -> list[float]:
    """Each order's lateness, shared among the resources on the chain of work that it waited for.

    What the run added to the plan goes to the work that overran, by how much it did. What was in
    the plan already, and all where no plan was followed, goes to the whole chain by the time taken.
    """
    plant = run.floor.plant
    executions = run.floor.timing.executions
    by_overrun = _WaitChains(executions, _link_by_overrun)
    by_time_taken = _WaitChains(executions, _link_by_time_taken)
    for order, late in lateness.items():
        last = run.last_executions[order]
        final = last.assignment
        delay = last.end - final.planned_end if final.is_planned else 0
        added = min(late, max(plant.scale.time(delay), 0.0))
        by_time_taken.charge(final, late - by_overrun.charge(final, added))
    caused: dict[str, float] = defaultdict(float)
    for chains in (by_overrun, by_time_taken):
        chains.pay_out(caused)
    return [caused[name] for name in resource_names(plant)]


def _without_machine(assignment: Assignment) -> tuple[str, ...]:
    """What does a step that has no machine. For a plain delay that is nothing."""
    needs = assignment.demand.needs if assignment.demand else ()
    return *assignment.crew, *(need.pool for need in needs)


def _link_by_overrun(execution: Execution) -> tuple[bool, int]:
    """Whether its cause held it up, and its weight in a chain."""
    assignment = execution.assignment
    has_plan = assignment.is_planned and not assignment.is_actual
    overrun = max(execution.length - assignment.planned_length, 0) if has_plan else 0
    return execution.ready > execution.earliest, overrun


def _link_by_time_taken(execution: Execution) -> tuple[bool, int]:
    assignment = execution.assignment
    return execution.ready >= assignment.not_before, execution.length + assignment.setup


class _WaitChains:
    """Assignments linked to those they waited for. What chains have in common is walked once."""

    def __init__(
        self, executions: Executions, link: Callable[[Execution], tuple[bool, int]]
    ) -> None:
        self._executions = executions
        self._link = link
        # Each one's cause, its weight, and the weight of the chain that ends with it.
        self._links: dict[Assignment, tuple[Assignment | None, int, int]] = {}
        self._rates: dict[Assignment | None, float] = defaultdict(float)

    def charge(self, last: Assignment, amount: float) -> float:
        """Gives what could be charged to the chain that ends with `last`."""
        chain_weight = self._trace(last) if amount else 0
        if not chain_weight:
            return 0.0
        self._rates[last] += amount / chain_weight
        return amount

    def pay_out(self, caused: dict[str, float]) -> None:
        for assignment, (cause, weight, _) in reversed(self._links.items()):
            rate = self._rates[assignment]
            self._rates[cause] += rate
            names = (assignment.resource,) if assignment.resource else _without_machine(assignment)
            for name in names:
                caused[name] += rate * weight / len(names)

    def _trace(self, last: Assignment) -> int:
        """The weight of the chain that ends with `last`. Causes are linked before their effects."""
        unlinked = []
        reached: Assignment | None = last
        while reached and reached not in self._links:
            execution = self._executions[reached]
            was_held_up, weight = self._link(execution)
            cause = execution.cause if was_held_up and not reached.is_actual else None
            if cause and cause.number >= reached.number:  # it only had a pool first
                cause = None
            unlinked.append((reached, cause, weight))
            reached = cause
        chain_weight = self._links[reached][2] if reached else 0
        for assignment, cause, weight in reversed(unlinked):
            chain_weight += weight
            self._links[assignment] = cause, weight, chain_weight
        return chain_weight
