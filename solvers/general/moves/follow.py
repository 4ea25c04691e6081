"""Timing a draft: each activity in turn goes to the end of the sequence that the draft names."""

import math
from dataclasses import dataclass
from typing import Any

from solvers.general.moves.equipping import equip
from solvers.general.moves.last_resorts import (
    insert_somehow,
    put_chain_on_agenda,
    send_for_loads,
    take_out,
)
from solvers.general.moves.staffing import staff
from solvers.general.moves.workspace import Workspace
from solvers.general.rules.batches import can_join, takes_several
from solvers.general.rules.changeovers import setup_end
from solvers.general.rules.crews import add_duty, work_with
from solvers.general.rules.materials import reserve
from solvers.general.rules.pins import may_carry
from solvers.general.rules.transport import is_needed, travel_via
from solvers.general.rules.turns import AHEAD, is_out_of_turn
from solvers.general.state.problem import Problem
from solvers.general.state.sequences import is_run, last_on
from solvers.general.state.timetable import Timetable
from solvers.general.state.trail import changed, checkpoint, commit, undo
from solvers.general.timing.costs import book_run
from solvers.general.timing.fitting import resource_free
from solvers.general.timing.placing import occupy, settle, wake
from solvers.kernel_tools.bundles import Bundle
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.jit import helper, inlined
from solvers.kernel_tools.records import Array, record

CHOICE = record(
    # Neighbours on a resource with one `label` form a batch or trip, as far as they can.
    ticks="label not_before",
    # With no `resource` the place is left to the kernel. A task has a `mode` even so, for its site.
    indexes="resource mode crew",
    flags="names_crew",
)
# When an activity's inputs, and its resource, allowed it to start.
READINESS = record(ticks="ready resource_ready")


@dataclass(frozen=True, eq=False)
class Draft(Bundle):
    """A list of activities, each after its inputs, with a choice of resource for each."""

    sequence: Array
    choices: Array
    crews: Array  # by duty: the named workers
    readiness: Array  # set by `follow`


@helper
def follow(
    problem: Problem, table: Timetable, space: Workspace, tactic: Any, draft: Draft, mends: bool
) -> int:
    """Add a draft's activities to a timetable that lacks them, and count those that do not fit.

    With `mends`, these are put wherever they do fit; else they float.
    """
    level = len(space.decisions)
    misfits = 0
    for position in range(len(draft.sequence)):
        index = draft.sequence[position]
        activity = problem.activities[index]
        is_load = activity.source >= 0
        if not (is_load or (activity.fixed and index < problem.task_count)):
            wake(problem, table, index)
        commit(table)
        is_idle = is_load and not (activity.fixed or is_needed(problem, table, index, False))
        if is_idle or table.nodes[index].resource >= 0:
            continue
        if not _is_wish_usable(problem, table, index, draft.choices[index].resource):
            space.agenda[0] = index
            space.since[index] = 0 if is_load else FOREVER
            if insert_somehow(problem, table, space, tactic, 1):
                continue
        elif send_for_loads(problem, table, space, tactic, index):
            faults = table.totals.faults
            trail = checkpoint(table, space.checkpoints, level)
            is_placed = _append(problem, table, space, tactic, draft, index)
            if is_placed and (table.totals.faults <= faults or not mends or activity.fixed):
                continue
            undo(table, space.checkpoints, level, trail)
        misfits += 1
        if mends:
            _mend(problem, table, space, tactic, index)
    commit(table)
    return misfits


@inlined
def _is_wish_usable(problem: Problem, table: Timetable, index: int, resource: int) -> bool:
    """Whether the draft names a resource; for a load, one that its lane and its pin allow."""
    activity = problem.activities[index]
    if activity.source < 0 or activity.fixed:
        return resource >= 0
    lane = problem.lanes[table.nodes[activity.source].site, activity.goal]
    return lane.fleet_from <= resource < lane.fleet_to and may_carry(problem, index, resource)


@inlined
def _append(
    problem: Problem, table: Timetable, space: Workspace, tactic: Any, draft: Draft, index: int
) -> bool:
    activity = problem.activities[index]
    choice = draft.choices[index]
    resource = problem.resources[choice.resource]
    node = changed(table, index)
    if activity.source >= 0:
        node.site = table.nodes[activity.source].site
        work = max(0, problem.lanes[node.site, activity.goal].time)
        output = table.nodes[activity.source].end + problem.activities[activity.source].transfer
        ready = max(output, activity.release)
    else:
        work = work_with(problem, index, choice.mode, choice.crew)
        ready = node.start if activity.fixed else travel_via(problem, table, index, node.site)[0]
    previous = last_on(problem, table, choice.resource)
    joins = takes_several(resource.kind) and is_run(problem, previous)
    joins = joins and draft.choices[previous].label == choice.label
    joins = joins and (activity.fixed or can_join(problem, table, index, previous))
    if not _is_allowed(
        problem, table, index, table.nodes[previous].previous if joins else previous
    ):
        return False
    node.mode = choice.mode
    node.not_before = choice.not_before
    space.since[index] = FOREVER
    if activity.takes_from < activity.takes_to and not node.has_stock:
        reserve(problem, table, index, FOREVER, False)
    run = occupy(problem, table, index, previous, joins, work)
    if (
        choice.crew
        and not activity.fixed
        and not _give_crew(problem, table, space, tactic, draft, index)
    ):
        return False
    if problem.has_supplies and index < problem.task_count:
        equip(problem, table, space, tactic, index)
    draft.readiness[index].ready = ready
    if table.nodes[run].previous >= 0:
        free = resource_free(problem, table, table.nodes[run].previous, activity.pin >= 0)[0]
        draft.readiness[index].resource_ready = setup_end(problem, table, run, free)
    return settle(problem, table, run, math.inf)


@inlined
def _is_allowed(problem: Problem, table: Timetable, index: int, previous: int) -> bool:
    """Whether an activity keeps the rules that no delay can mend, if it follows `previous`."""
    activity = problem.activities[index]
    resource = problem.resources[table.nodes[previous].resource]
    if activity.fixed or table.status.lenient:
        return True
    if activity.room > resource.capacity:
        return False
    if activity.source < 0 and travel_via(problem, table, index, resource.site)[1] < 0:
        return False
    return not (resource.keeps_turns and is_out_of_turn(problem, table, index, previous, AHEAD))


@inlined
def _give_crew(
    problem: Problem, table: Timetable, space: Workspace, tactic: Any, draft: Draft, task: int
) -> bool:
    choice = draft.choices[task]
    if not choice.names_crew or problem.activities[task].crew_pool >= 0:
        return staff(problem, table, space, tactic, task, choice.crew) >= 0 or table.status.lenient
    first = problem.activities[task].duties_from - len(problem.activities)
    for duty in range(first, first + choice.crew):
        add_duty(problem, table, task, last_on(problem, table, draft.crews[duty]), 1.0)
    table.nodes[task].crew = choice.crew
    book_run(problem, table, task)
    return True


@helper
def _mend(problem: Problem, table: Timetable, space: Workspace, tactic: Any, index: int) -> None:
    """Place a task's whole chain anew, or that of a load's source. What finds no place floats."""
    commit(table)
    space.agenda[0] = index
    space.since[index] = 0
    source = problem.activities[index].source
    if source >= 0 and insert_somehow(problem, table, space, tactic, 1):
        return
    chain = problem.activities[index if source < 0 else source].chain
    if chain < 0:
        return
    count = put_chain_on_agenda(problem, table, space, chain, 0)
    take_out(problem, table, space, count, False)
    insert_somehow(problem, table, space, tactic, count)
