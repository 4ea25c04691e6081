"""Where a ruin begins, and which activities it spreads to."""

from dataclasses import dataclass
from typing import Any

from solvers.general.moves.workspace import Workspace
from solvers.general.state.problem import Problem
from solvers.general.state.sequences import last_before
from solvers.general.state.timetable import Timetable
from solvers.kernel_tools.bundles import Bundle
from solvers.kernel_tools.jit import inlined
from solvers.kernel_tools.random_numbers import below, uniform
from solvers.kernel_tools.records import Array, record

SWEEP = record(ticks="ruin count", indexes="activity order")
_NEARBY = 64  # activities or orders among which the next seed lies, to keep the cursors near
_MOST_ORDERS_SEARCHED = 2000  # for one that is costly
_MOST_CAUSES = 60  # followed back from there


@dataclass(frozen=True, eq=False)
class Ruin(Bundle):
    """Where the search has got to in its sweep along time, and what it is taking out."""

    by_time: Array  # the tasks and loads that may move, by their recent starts
    orders_by_time: Array
    sweep: Any
    ruined_in: Array  # by activity
    keys: Array  # by position on the agenda


@inlined
def choose_seed(
    problem: Problem, table: Timetable, space: Workspace, ruin: Ruin, tactic: Any
) -> int:
    """An activity that holds up a costly order, or else the next in the sweep along time."""
    stream = space.stream
    sweep = ruin.sweep
    seed = _culprit(problem, table, space, ruin) if uniform(stream) < tactic.blames else -1
    while seed < 0 or not _is_movable(problem, table, seed):
        sweep.activity = (sweep.activity + below(stream, 2)) % len(ruin.by_time)
        seed = ruin.by_time[(sweep.activity + below(stream, _NEARBY)) % len(ruin.by_time)]
    return seed


@inlined
def _is_movable(problem: Problem, table: Timetable, index: int) -> bool:
    activity = problem.activities[index]
    is_carried = activity.source >= 0 and table.nodes[index].resource >= 0
    return not activity.fixed and (index < problem.task_count or is_carried)


@inlined
def _culprit(problem: Problem, table: Timetable, space: Workspace, ruin: Ruin) -> int:
    """An activity on the chain of causes behind a costly order, or -1."""
    sweep = ruin.sweep
    orders = len(problem.orders)
    sweep.order = (sweep.order + below(space.stream, 3)) % orders
    for _ in range(min(orders, _MOST_ORDERS_SEARCHED)):
        index = _costly_activity(problem, table, ruin.orders_by_time[sweep.order])
        if index >= 0:
            culprit = index
            for length in range(1, 1 + below(space.stream, _MOST_CAUSES)):
                index = table.nodes[table.nodes[index].leader].cause
                if index < 0:
                    break
                if below(space.stream, length + 1) == 0:
                    culprit = index
            return culprit
        sweep.order = (sweep.order + 1) % orders
    return -1


@inlined
def _costly_activity(problem: Problem, table: Timetable, number: int) -> int:
    """An order's faulty task or load; or, if its completion has a cost, its last closer."""
    order = problem.orders[number]
    totals = table.totals
    if totals.faults:
        for task in range(order.tasks_from, order.tasks_to):
            faulty = _at_fault(problem, table, task)
            if faulty >= 0:
                return faulty
        return -1
    node = table.nodes[problem.orders_from + number]
    is_last = problem.weights.makespan > 0 and node.end == totals.makespan
    is_latest = problem.weights.max_tardiness > 0 and node.end - order.due == totals.max_tardiness
    if node.cost > 0 or is_last or is_latest:
        for entry in range(order.closers_from, order.closers_to):
            if table.nodes[problem.closers[entry]].end == node.end:
                return problem.closers[entry]
    return -1


@inlined
def _at_fault(problem: Problem, table: Timetable, task: int) -> int:
    """The task, or a load from or to it, if that has a fault; else -1."""
    activity = problem.activities[task]
    if table.nodes[task].faults:
        return task
    for load in range(activity.loads_from, activity.loads_to):
        if table.nodes[load].faults:
            return load
    for link in range(activity.inputs_from, activity.inputs_to):
        source = problem.links[link].source
        if source >= problem.terminals_to and table.nodes[source].faults:
            return source
    return -1


@inlined
def related(problem: Problem, table: Timetable, space: Workspace, tactic: Any, index: int) -> int:
    """A run or duty beside an activity, in its way, or just at work meanwhile; or else a head."""
    stream = space.stream
    activity = problem.activities[index]
    node = table.nodes[table.nodes[index].leader]
    kind = uniform(stream)
    if kind < tactic.adjacent and node.resource >= 0:
        choice = below(stream, node.duties + (node.previous >= 0))
        if choice < node.duties:
            node = table.nodes[problem.activities[node.leader].duties_from + choice]
        return node.previous if below(stream, 2) else node.next
    since = node.start - int(problem.typical_work)
    resource = node.resource
    if kind > 1 - tactic.anywhere:
        resource = below(stream, len(problem.resources))
    elif activity.source < 0:
        ready = activity.release
        for link in range(activity.inputs_from, activity.inputs_to):
            ready = max(ready, table.nodes[problem.links[link].source].end)
        since = min(since, max(ready, node.start - int(tactic.look_behind * problem.typical_work)))
        mode = activity.modes_from + below(stream, activity.modes_to - activity.modes_from)
        resource = problem.modes[mode].resource
        needs = problem.modes[mode].needs_to - problem.modes[mode].needs_from
        takes = activity.takes_to - activity.takes_from
        if takes and below(stream, 3) == 0:
            resource = problem.takes[activity.takes_from + below(stream, takes)].item
        elif needs and (not problem.resources[resource].has_ring or below(stream, 3) == 0):
            resource = problem.needs[problem.modes[mode].needs_from + below(stream, needs)].pool
        elif activity.crew_max and (resource == problem.no_machine or below(stream, 3) == 0):
            able = activity.able_to - activity.able_from
            resource = (
                problem.able[activity.able_from + below(stream, able)]
                if able
                else activity.crew_pool
            )
            resource = max(resource, 0)
    until = node.end + int(problem.typical_work)
    return last_before(problem, table, resource, since + below(stream, until - since + 1))


@inlined
def any_member(table: Timetable, space: Workspace, run: int) -> int:
    """One of a run's activities, each as likely as the others."""
    chosen = run
    member = table.nodes[run].next_member
    seen = 1
    while member >= 0:
        seen += 1
        if below(space.stream, seen) == 0:
            chosen = member
        member = table.nodes[member].next_member
    return chosen
