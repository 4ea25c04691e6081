"""The places that an activity could take, each with a quick guess at the harm that it would do."""

import math
from typing import Any

from solvers.general.moves.scoring import keep_if_good
from solvers.general.moves.workspace import Workspace
from solvers.general.rules.batches import can_join, joint_work, takes_several
from solvers.general.rules.calendars import NEVER, after_work, departure, fit_open_time
from solvers.general.rules.changeovers import setup_between
from solvers.general.rules.crews import work_with
from solvers.general.rules.pins import may_carry
from solvers.general.rules.transport import travel_via
from solvers.general.rules.turns import AHEAD, BEHIND, is_out_of_turn
from solvers.general.state.problem import SHARED, Problem
from solvers.general.state.sequences import is_run, last_before, last_on
from solvers.general.state.timetable import Timetable
from solvers.general.timing.fitting import resource_free
from solvers.kernel_tools.jit import helper, inlined
from solvers.kernel_tools.random_numbers import uniform

_BONUS_FOR_UNUSED = 1000  # typical works, for a machine that must be used and has nothing yet


@helper
def list_places(
    problem: Problem, table: Timetable, space: Workspace, tactic: Any, level: int
) -> None:
    """Fill a decision's places."""
    decision = space.decisions[level]
    decision.places = 0
    decision.least_score = math.inf
    index = decision.activity
    activity = problem.activities[index]
    node = table.nodes[index]
    offer = space.offer
    offer.crew = 0
    offer.site = node.site
    if decision.for_stock:
        _list_turns_for_stock(problem, space, tactic, level)
        return
    if activity.source >= 0:
        lane = problem.lanes[node.site, activity.goal]
        output = table.nodes[activity.source].end + problem.activities[activity.source].transfer
        offer.work = lane.time
        for vehicle in range(lane.fleet_from, lane.fleet_to):
            fits = activity.room <= problem.resources[vehicle].capacity
            if (fits or table.status.lenient) and may_carry(problem, index, vehicle):
                ready = max(output, activity.release)
                _scan(problem, table, space, tactic, level, vehicle, ready, 0)
        return
    ready = node.start
    not_before = decision.not_before
    travel = 0
    offer.site = -1
    for mode in range(activity.modes_from, activity.modes_to):
        resource = problem.modes[mode].resource
        site = problem.resources[resource].site
        if node.site >= 0 and site != node.site:
            continue
        if site != offer.site and len(problem.lanes) > 1:
            ready, travel = travel_via(problem, table, index, site)
        offer.site = site
        if travel < 0 and not table.status.lenient:
            continue
        keeps_start = decision.keeps_start and resource == activity.old_resource
        decision.not_before = activity.old_start if keeps_start else not_before
        for crew in range(activity.crew_min, activity.crew_max + 1):
            offer.mode = mode
            offer.crew = crew
            offer.work = work_with(problem, index, mode, crew)
            earliest = max(ready, decision.not_before)
            _scan(problem, table, space, tactic, level, resource, earliest, travel)


@inlined
def _list_turns_for_stock(problem: Problem, space: Workspace, tactic: Any, level: int) -> None:
    """A task takes its materials when it is ready, or yields to all that this would delay."""
    offer = space.offer
    space.decisions[level].places = 2
    for slot in range(2):
        offer.yields = slot == 0
        is_liked = offer.yields == (uniform(space.stream) < tactic.yields)
        offer.guess = offer.score = 0.0 if is_liked else tactic.price * problem.typical_work
        space.places[level, slot] = offer


@helper
def _scan(
    problem: Problem,
    table: Timetable,
    space: Workspace,
    tactic: Any,
    level: int,
    resource: int,
    ready: int,
    travel: int,
) -> None:
    """Go through a resource's gaps and runs from about `ready` on, until waiting costs too much."""
    nodes = table.nodes
    decision = space.decisions[level]
    index = decision.activity
    machine = problem.resources[resource]
    surcharge = tactic.price * tactic.busy_aversion * travel * decision.for_site
    if problem.activities[index].old_resource not in (-1, resource):
        surcharge += problem.weights.stability
    space.offer.not_before = decision.not_before
    if not machine.has_ring:
        _weigh_ringless(problem, table, space, tactic, level, resource, ready, surcharge)
        return
    last = last_on(problem, table, resource)
    if machine.must_use and not is_run(problem, last):
        surcharge -= tactic.price * problem.typical_work * _BONUS_FOR_UNUSED
    previous = _scan_start(problem, table, tactic, index, resource, max(ready, space.since[index]))
    visited = 0
    while True:
        follower = nodes[previous].next
        visited += 1
        if takes_several(machine.kind) and is_run(problem, previous):
            _weigh_joining(problem, table, space, tactic, level, previous, ready, surcharge)
        if machine.keeps_turns and is_out_of_turn(problem, table, index, previous, AHEAD):
            break
        if _may_precede(problem, table, index, follower, space.offer.work, ready):
            _weigh_gap(problem, table, space, tactic, level, previous, ready, surcharge)
        else:
            visited -= 1
        if previous == last:
            break
        previous = follower
        waited = nodes[previous].start - decision.ready - tactic.breadth * problem.typical_work
        is_too_late = tactic.price * waited > max(decision.least_score, 0.0)
        if visited >= tactic.most_visited or is_too_late:
            if not tactic.tries_last:
                break
            previous = last
    table.status.effort += 1 + visited // 2


@inlined
def _weigh_ringless(
    problem: Problem,
    table: Timetable,
    space: Workspace,
    tactic: Any,
    level: int,
    resource: int,
    ready: int,
    surcharge: float,
) -> None:
    """The one place on a shared machine, or on none."""
    offer = space.offer
    decision = space.decisions[level]
    offer.not_before = max(decision.not_before, decision.aim - offer.work)
    start = max(ready, offer.not_before)
    clock = problem.resources[resource].clock
    end = fit_open_time(problem, table, decision.activity, clock, start, offer.work, True)[1]
    offer.previous = problem.heads_from + resource
    offer.joins = False
    offer.path = 0
    offer.end = end if end < NEVER else start + offer.work
    keep_if_good(
        problem, table, space, tactic, level, 0, offer.work * max(1, offer.crew), surcharge
    )


@inlined
def _scan_start(
    problem: Problem, table: Timetable, tactic: Any, index: int, resource: int, moment: int
) -> int:
    previous = last_before(problem, table, resource, moment)
    keeps_turns = problem.resources[resource].keeps_turns
    steps = 0
    while is_run(problem, previous) and not problem.activities[previous].fixed:
        is_far_enough = steps >= tactic.look_back
        if is_far_enough and not (
            keeps_turns and is_out_of_turn(problem, table, index, previous, AHEAD)
        ):
            break
        previous = table.nodes[previous].previous
        steps += 1
    return previous


@inlined
def _may_precede(
    problem: Problem, table: Timetable, index: int, follower: int, work: int, ready: int
) -> bool:
    if not is_run(problem, follower):
        return True
    node = table.nodes[follower]
    if problem.activities[follower].fixed:
        return False
    # Two runs that take no time could wait for each other, and no time would show it.
    is_upstream = problem.activities[follower].rank < problem.activities[index].rank
    if work == 0 and node.work == 0 and node.end <= ready and is_upstream:
        return False
    keeps_turns = problem.resources[node.resource].keeps_turns
    return not (keeps_turns and is_out_of_turn(problem, table, index, follower, BEHIND))


@inlined
def _weigh_gap(
    problem: Problem,
    table: Timetable,
    space: Workspace,
    tactic: Any,
    level: int,
    previous: int,
    ready: int,
    surcharge: float,
) -> None:
    offer = space.offer
    index = space.decisions[level].activity
    resource = table.nodes[previous].resource
    machine = problem.resources[resource]
    setup, cost = setup_between(problem, table, resource, previous, index)
    if setup < 0 and not table.status.lenient:
        return
    free = resource_free(problem, table, previous, problem.activities[index].pin >= 0)[0]
    start = max(ready, after_work(problem, table, index, machine.clock, free, max(setup, 0)))
    follower = table.nodes[previous].next
    next_setup = 0
    next_cost = 0.0
    aim = space.decisions[level].aim
    if is_run(problem, follower):
        next_setup, next_cost = setup_between(problem, table, resource, index, follower)
        aim = min(aim, table.nodes[follower].start - next_setup)
    offer.not_before = max(space.decisions[level].not_before, aim - offer.work)
    start = departure(problem, table, resource, max(start, offer.not_before))
    pauses = machine.can_pause or table.status.lenient
    end = fit_open_time(problem, table, index, machine.clock, start, offer.work, pauses)[1]
    if end >= NEVER:
        if not table.status.lenient:
            return
        end = start + offer.work
    busy = setup + offer.work * max(1, offer.crew)
    push = offer.path = 0
    if is_run(problem, follower) and machine.kind != SHARED:
        busy += next_setup - table.nodes[follower].setup
        cost += next_cost - table.nodes[follower].setup_cost
        push = max(0, end + next_setup - table.nodes[follower].start)
        offer.path = end + next_setup + table.notes[follower].tail
    offer.previous = previous
    offer.joins = False
    offer.end = end
    if push <= tactic.tolerance:
        keep_if_good(problem, table, space, tactic, level, push, busy, cost + surcharge)


@helper
def _weigh_joining(
    problem: Problem,
    table: Timetable,
    space: Workspace,
    tactic: Any,
    level: int,
    run: int,
    ready: int,
    surcharge: float,
) -> None:
    offer = space.offer
    index = space.decisions[level].activity
    node = table.nodes[run]
    machine = problem.resources[node.resource]
    if not can_join(problem, table, index, run) or ready - node.start > tactic.tolerance:
        return
    if machine.keeps_turns and (
        is_out_of_turn(problem, table, index, node.previous, AHEAD)
        or is_out_of_turn(problem, table, index, node.next, BEHIND)
    ):
        return
    work = joint_work(machine.kind, node.work, offer.work)
    start = departure(problem, table, node.resource, max(ready, node.start))
    offer.not_before = space.decisions[level].not_before
    end = fit_open_time(problem, table, index, machine.clock, start, work, machine.can_pause)[1]
    offer.previous = run
    offer.joins = True
    offer.end = end
    offer.path = end - node.work + table.notes[run].tail
    if end < NEVER:
        keep_if_good(
            problem, table, space, tactic, level, end - node.end, work - node.work, surcharge
        )
