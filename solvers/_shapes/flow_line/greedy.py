"""Iterated greedy (Ruiz and Stützle 2007): take a few jobs out, put them back, and polish.

Several lines are judged by a soft maximum of their spans, so that room won on a line that is not
the longest counts too.
"""

import math
from typing import NamedTuple

from solvers._numba.chance import Array, below, uniform
from solvers._numba.jit import helper, inlined, kernel
from solvers._numba.records import record
from solvers._shapes.flow_line.lines import (
    Lines,
    Plan,
    Times,
    best_place,
    copy_plan,
    insert,
    remove,
    span_of,
    time_plan,
)

# `waiting` jobs are out of the plan. `idle` counts the jobs moved since one gained anything.
# `block` is the share of rounds that take out neighbours, which changeovers tie together.
ROUND = record(
    ticks="waiting idle turn best_span rounds",
    reals="cost temperature softness block",
)


class Greedy(NamedTuple):
    rounds: Array
    out: Array
    turns: Array
    line_of: Array
    stream: Array


@kernel
def iterated_greedy(
    lines: Lines, plan: Plan, accepted: Plan, best: Plan, times: Times, greedy: Greedy, moves: int
) -> None:
    """A move puts in one job. Any call may end in the middle of a round."""
    state, jobs = greedy.rounds[0], len(lines.product)
    _take_up(lines, plan, times, greedy)
    for _ in range(moves):
        if state.waiting:
            state.waiting -= 1
            _put_in(lines, plan, times, greedy, greedy.out[state.waiting])
            state.cost, state.idle = math.inf, 0
        elif state.idle < jobs:
            state.turn = state.turn + 1 if state.turn + 1 < jobs else 0
            job = greedy.turns[state.turn]
            _take_out(lines, plan, times, greedy, job)
            _put_in(lines, plan, times, greedy, job)
            cost = _cost(lines, plan, state.softness)
            state.idle = 0 if cost < state.cost - 0.01 * state.temperature else state.idle + 1
            state.cost = cost
        else:
            _end_round(lines, plan, accepted, times, greedy)
        if not state.waiting and _longest(plan) < state.best_span and not _unused(lines, plan):
            state.best_span = _longest(plan)
            copy_plan(plan, best)


@helper
def _take_up(lines: Lines, plan: Plan, times: Times, greedy: Greedy) -> None:
    time_plan(lines, plan, times)
    for line in range(len(plan.counts)):
        for job in plan.jobs[line, : plan.counts[line]]:
            greedy.line_of[job] = line


@inlined
def _longest(plan: Plan) -> int:
    longest = 0
    for span in plan.spans:
        longest = max(longest, span)
    return longest


@inlined
def _unused(lines: Lines, plan: Plan) -> int:
    unused = 0
    for line in range(len(plan.counts)):
        unused += lines.must_use[line] and not plan.counts[line]
    return unused


@helper
def _cost(lines: Lines, plan: Plan, softness: float) -> float:
    longest, total = _longest(plan), 0.0
    for span in plan.spans:
        total += math.exp(max((span - longest) / softness, -30.0))
    return longest * (1 + _unused(lines, plan)) + softness * math.log(total)


@helper
def _take_out(lines: Lines, plan: Plan, times: Times, greedy: Greedy, job: int) -> None:
    line, place = greedy.line_of[job], 0
    while plan.jobs[line, place] != job:
        place += 1
    remove(plan, times, line, place)
    greedy.line_of[job] = -1
    plan.spans[line] = span_of(lines, plan, times, line)


@helper
def _put_in(lines: Lines, plan: Plan, times: Times, greedy: Greedy, job: int) -> None:
    softness, count = greedy.rounds[0].softness, len(plan.counts)
    least, chosen, first = math.inf, (0, 0, 0), below(greedy.stream, count)
    for turn in range(count):
        line = (first + turn) % count
        if not lines.allowed[line, job]:
            continue
        span, place = best_place(lines, plan, times, line, job, greedy.stream)
        # The logarithm of what this adds to the sum in the soft maximum.
        growth = (span - plan.spans[line]) / softness
        harm = span / softness + math.log1p(-math.exp(-growth)) if growth > 0 else growth - 1e6
        if lines.must_use[line] and not plan.counts[line]:
            harm -= 1e12
        if harm < least:
            least, chosen = harm, (line, int(place), span)
    line, place, plan.spans[line] = chosen
    insert(plan, times, line, place, job)
    greedy.line_of[job] = line


@inlined
def _end_round(lines: Lines, plan: Plan, accepted: Plan, times: Times, greedy: Greedy) -> None:
    state, stream, jobs = greedy.rounds[0], greedy.stream, len(lines.product)
    state.rounds += 1
    allowed = -state.temperature * math.log(1 - uniform(stream))
    if state.rounds == 1 or state.cost <= _cost(lines, accepted, state.softness) + allowed:
        copy_plan(plan, accepted)
    else:
        copy_plan(accepted, plan)
        _take_up(lines, plan, times, greedy)
    for turn in range(jobs):
        other = below(stream, turn + 1)
        greedy.turns[turn], greedy.turns[other] = greedy.turns[other], greedy.turns[turn]
    if len(plan.products) > 1 and uniform(stream) < 0.5:
        _move_product(lines, plan, times, greedy)
        return
    job = -1
    block = uniform(stream) < state.block
    for turn in range(min(jobs, 2 + below(stream, 4) * (1 + block))):
        if job < 0 or greedy.line_of[job] < 0:
            job = greedy.turns[turn]
        if greedy.line_of[job] >= 0:
            following = _job_after(plan, greedy.line_of[job], job) if block else -1
            _set_aside(lines, plan, times, greedy, job)
            job = following


@inlined
def _job_after(plan: Plan, line: int, job: int) -> int:
    for place in range(plan.counts[line] - 1):
        if plan.jobs[line, place] == job:
            return plan.jobs[line, place + 1]
    return -1


@inlined
def _set_aside(lines: Lines, plan: Plan, times: Times, greedy: Greedy, job: int) -> None:
    """Take a job out, to wait at a random place among the others."""
    state = greedy.rounds[0]
    _take_out(lines, plan, times, greedy, job)
    other = below(greedy.stream, state.waiting + 1)
    greedy.out[state.waiting], greedy.out[other] = greedy.out[other], job
    state.waiting += 1


@inlined
def _move_product(lines: Lines, plan: Plan, times: Times, greedy: Greedy) -> None:
    """Move a product, or a few, to another turn, and take out its jobs."""
    products, stream, count = plan.products, greedy.stream, len(plan.products)
    # The first products hold up all the others, so their choice matters most.
    here, there = below(stream, count), int(count * uniform(stream) ** 3)
    if uniform(stream) < 0.5:
        here, there = there, here
    swaps, moved = uniform(stream) < 0.3, products[here]
    other = products[there] if swaps else moved
    for place in range(here, here if swaps else there, 1 if there > here else -1):
        products[place] = products[place + (1 if there > here else -1)]
    if swaps:
        products[here] = other
    products[there] = moved
    for job in greedy.turns:
        if lines.product[job] == moved or lines.product[job] == other:
            _set_aside(lines, plan, times, greedy, job)
    time_plan(lines, plan, times)
