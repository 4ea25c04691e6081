"""Keeping the objective and the faults up to date as single runs change."""

from typing import Any

from solvers.general.rules.changeovers import setup_between
from solvers.general.rules.pins import missed_pin
from solvers.general.rules.waiting_limits import missed_limits
from solvers.general.state.problem import Problem
from solvers.general.state.timetable import Timetable
from solvers.general.state.trail import changed
from solvers.kernel_tools.clocks import open_until
from solvers.kernel_tools.jit import helper, inlined

# Under `stability`, a step on another machine counts 1 and one at another time from 0.5 to 1.
_OTHER_CREW_OR_VEHICLE = 0.25


@inlined
def objective(problem: Problem, table: Timetable) -> float:
    """The plant's objective, with floating tasks at their best."""
    totals = table.totals
    weights = problem.weights
    peaks = weights.makespan * totals.makespan + weights.max_tardiness * totals.max_tardiness
    return totals.cost + peaks


@inlined
def guided_value(problem: Problem, table: Timetable) -> float:
    """What the search minimises: the objective, the faults, and a little for busy and late work."""
    totals = table.totals
    status = table.status
    guide = status.busy_weight * totals.busy + status.completion_weight * totals.completions
    return objective(problem, table) + status.fault_weight * totals.faults + guide


@helper
def book_run(problem: Problem, table: Timetable, run: int) -> None:
    """Set the setup of a run whose members or predecessor have changed, and count its busy time."""
    node = changed(table, run)
    setup = 0
    cost = 0.0
    busy = problem.activities[run].least_busy if node.resource < 0 else 0
    if node.resource >= 0 and node.leader == run:
        if node.previous >= 0:
            setup, cost = setup_between(problem, table, node.resource, node.previous, run)
        if setup < 0:
            table.status.failed |= not (table.status.lenient or problem.activities[run].fixed)
            setup = 0
        busy = setup + node.work * max(1, node.crew)
    table.totals.cost += cost - node.setup_cost
    table.totals.busy += busy - node.busy
    node.setup = setup
    node.setup_cost = cost
    node.busy = busy


@helper
def book_times(problem: Problem, table: Timetable, index: int) -> None:
    """Count what a priced activity's new times cost."""
    activity = problem.activities[index]
    node = table.nodes[index]
    cost = problem.weights.step_completion * activity.weight * node.end
    if activity.old_resource >= 0 and node.resource >= 0 and not activity.fixed:
        cost += problem.weights.stability * _upset(problem, table, index)
    if problem.weights.overrun and node.resource >= 0 and node.leader == index:
        cost += problem.weights.overrun * _unsafe_time(problem, node) ** 2
    faults = missed_pin(problem, table, index) + missed_limits(problem, table, index)
    table.totals.cost += cost - node.cost
    table.totals.faults += faults - node.faults
    node.cost = cost
    node.faults = faults


@inlined
def _unsafe_time(problem: Problem, node: Any) -> float:
    """How much of a run lies outside the hours in which it is sure to fit its shift."""
    clock = problem.resources[node.resource].safe_clock
    safe = open_until(problem.clocks, problem.stretches, clock, node.end)
    safe -= open_until(problem.clocks, problem.stretches, clock, node.start)
    return float(node.end - node.start - safe)


@helper
def book_completion(problem: Problem, table: Timetable, number: int) -> None:
    """Count what an order costs, now that its completion or its first start may have changed."""
    order = problem.orders[number]
    done = 0
    for entry in range(order.closers_from, order.closers_to):
        done = max(done, table.nodes[problem.closers[entry]].end)
    node = changed(table, problem.orders_from + number)
    totals = table.totals
    weights = problem.weights
    late = max(0, done - order.due)
    charge = weights.completion * done + weights.tardiness * late + weights.late_orders * (late > 0)
    cost = order.weight * charge
    if order.risk and done > order.deadline - order.margin:
        cost += order.risk * min(1.0, 1 + (done - order.deadline) / order.margin) ** 2
    if problem.waiting_pays:
        node.start = _first_start(problem, table, number, done)
        cost += order.early_weight * max(0, order.due - done)
        cost += order.weight * weights.flow_time * (done - node.start)
    totals.cost += cost - node.cost
    totals.late_orders += (late > 0) - (node.end > order.due)
    totals.completions += done - node.end
    if done < node.end:
        was_last = weights.makespan > 0 and node.end == totals.makespan
        was_latest = weights.max_tardiness > 0 and node.end - order.due == totals.max_tardiness
        table.status.stale_peaks |= was_last or was_latest
    node.cost = cost
    node.end = done
    _raise_peaks(problem, table, number)


@inlined
def _first_start(problem: Problem, table: Timetable, number: int, done: int) -> int:
    order = problem.orders[number]
    start = done
    for task in range(order.tasks_from, order.tasks_to if problem.weights.flow_time else 0):
        if problem.activities[task].opens_order:
            start = min(start, table.nodes[task].start)
    return start


@helper
def renew_peaks(problem: Problem, table: Timetable) -> None:
    """Find the makespan and the largest tardiness again, as the order that set one has gained."""
    table.totals.makespan = 0
    table.totals.max_tardiness = 0
    table.status.stale_peaks = False
    table.status.effort += len(problem.orders) // 32
    for number in range(len(problem.orders)):
        _raise_peaks(problem, table, number)


@inlined
def _raise_peaks(problem: Problem, table: Timetable, number: int) -> None:
    totals = table.totals
    done = table.nodes[problem.orders_from + number].end
    totals.makespan = max(totals.makespan, done)
    totals.max_tardiness = max(totals.max_tardiness, done - problem.orders[number].due)


@inlined
def _upset(problem: Problem, table: Timetable, index: int) -> float:
    """How much an activity differs from the plan that is being revised, from 0 to 1."""
    activity = problem.activities[index]
    node = table.nodes[index]
    is_task = index < problem.task_count
    if node.resource != activity.old_resource:
        return 1.0 if is_task else _OTHER_CREW_OR_VEHICLE
    shift = abs(node.start - activity.old_start)
    if shift and is_task:
        return (1 + shift / (shift + problem.typical_work)) / 2
    kept = 0
    for duty in range(activity.duties_from, activity.duties_from + node.duties):
        kept += was_in_crew(problem, index, table.nodes[duty].resource)
    return 0.0 if kept == node.crew == activity.old_crew else _OTHER_CREW_OR_VEHICLE


@inlined
def was_in_crew(problem: Problem, task: int, worker: int) -> bool:
    """Whether a worker did a task in the plan that is being revised."""
    activity = problem.activities[task]
    first = activity.duties_from - len(problem.activities)
    for duty in range(first, first + activity.crew_max):
        if problem.old_workers[duty] == worker:
            return True
    return False
