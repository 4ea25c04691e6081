"""Annealing the order in which jobs enter a hybrid flow shop.

Each stage takes the jobs as they arrive, and gives each to the machine that finishes it first. The
shop may be run backwards in time, which reaches other plans (Pan, Wang, Li and Duan 2014).
"""

import math
from typing import NamedTuple

from numpy import uint64 as uint

from solvers._numba.chance import Array, below, uniform
from solvers._numba.jit import helper, inlined, kernel
from solvers._numba.records import record

CLIMATE = record(ticks="best", reals="temperature evenness ends")


class Stages(NamedTuple):
    """`work` is FOREVER where a job may not use a machine. An arrival is `time * span + job`."""

    work: Array  # [stage, job, machine]
    widths: Array
    bits: int


class Line(NamedTuple):
    entry: Array
    best_entry: Array
    arrivals: Array
    free: Array
    ends: Array  # [stage, job]
    machines: Array  # [stage, job]
    climates: Array
    stream: Array


@helper
def _run(stages: Stages, line: Line) -> tuple[int, float]:
    """The makespan, and the mean end of the last stage's machines."""
    arrivals, bits, jobs = line.arrivals, stages.bits, len(line.entry)
    for place in range(jobs):
        arrivals[place + 1] = line.entry[place]
    makespan = total = 0
    for stage in range(len(stages.widths)):
        free, work = line.free[: stages.widths[stage]], stages.work[stage]
        ends, machines = line.ends[stage], line.machines[stage]
        free[:] = 0
        for place in range(1, jobs + 1):
            job, ready = uint(arrivals[place] & ((1 << bits) - 1)), arrivals[place] >> bits
            end, chosen = max(ready, free[0]) + work[job, 0], 0
            for machine in range(1, len(free)):
                own = max(ready, free[machine]) + work[job, machine]
                chosen, end = machine if own < end else chosen, min(own, end)
            free[uint(chosen)], ends[job], machines[job] = end, end, chosen
            arrival, hole = end << bits | int(job), place
            while arrivals[uint(hole - 1)] > arrival:
                arrivals[uint(hole)] = arrivals[uint(hole - 1)]
                hole -= 1
            arrivals[uint(hole)] = arrival
        makespan = total = 0
        for end in free:
            makespan, total = max(makespan, end), total + end
    return makespan, total / stages.widths[-1]


@inlined
def _shift(entry: Array, origin: int, target: int, swaps: bool) -> None:
    job, way = entry[origin], 1 if target > origin else -1
    if swaps:
        entry[origin] = entry[target]
    for place in range(origin, origin if swaps else target, way):
        entry[place] = entry[place + way]
    entry[target] = job


@kernel
def anneal(stages: Stages, line: Line, moves: int) -> None:
    """With no moves, this times `entry`."""
    climate, stream, jobs = line.climates[0], line.stream, len(line.entry)
    current = math.inf
    for move in range(moves + 1):
        origin, target, swaps = 0, 0, uniform(stream) < 0.5
        if move:
            origin, target = below(stream, jobs), below(stream, jobs)
            # The first and last jobs decide how soon the busiest stage starts and is followed up.
            if uniform(stream) < climate.ends:
                target = int(jobs * uniform(stream) ** 3 / 2)
                target = target if uniform(stream) < 0.5 else jobs - 1 - target
                if uniform(stream) < 0.4:
                    origin = min(max(target + below(stream, 13) - 6, 0), jobs - 1)
            if origin == target:
                continue
        _shift(line.entry, origin, target, swaps)
        limit = current - climate.temperature * math.log(1 - uniform(stream))
        makespan, mean = _run(stages, line)
        cost = makespan + climate.evenness * (mean - makespan)
        if makespan < climate.best:
            climate.best = makespan
            for place in range(jobs):
                line.best_entry[place] = line.entry[place]
        if cost <= limit:
            current = cost
        else:
            _shift(line.entry, target, origin, swaps)
