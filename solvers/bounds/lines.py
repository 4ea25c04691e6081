"""Bounds from two stages that orders pass in turn."""

import heapq
from collections import Counter
from itertools import permutations

import numpy as np

from solvers.bounds.clocks import Floats, Indexes
from solvers.bounds.stages import Relaxation, Stage
from solvers.features import Scope

# Not send_ahead: an order must have left one stage before it enters the next.
SCOPE = Scope(
    features="alternatives branching feeds releases transfers setups batch_setups batches "
    "sites delays trucks waiting_limits blocking lines queues must_use calendars "
    "downtime no_pause maintenance crews pins now actuals "
    "pools setup_pools materials lots shared_machines plain_delays dated_shifts "
    "vehicle_hours not_before head_starts pinned_crews pinned_trips",
    terms="makespan",
)
# Limits on the effort, which keep the bound quick on large plants and only ever weaken it.
_MOST_PAIRS = 450
_MOST_JOBS_IN_ALL = 250_000
_MOST_STAGES = 40
_MOST_TASKS = 20_000


def two_machine_makespan(relaxation: Relaxation) -> float:
    """Johnson's rule (1954), with the lags of Mitten (1959) where no order may overtake."""
    plant = relaxation.plant
    alone = [
        stage
        for stage in relaxation.stages
        if [machine.kind for machine in stage.machines] == ["single"]
    ]
    if len(alone) < 2:
        return 0.0
    average = sum(len(stage.tasks) for stage in alone) / len(alone)
    pairs = min(_MOST_PAIRS, _MOST_JOBS_IN_ALL / average)
    busiest = sorted(alone, key=lambda stage: -stage.work.sum())[: max(2, int(pairs**0.5))]
    sets_with = Counter(name for names in relaxation.by_machines for name in names)
    visits = []
    lines = []
    for stage in busiest:
        (machine,) = stage.machines
        visits.append(relaxation.by_chain(stage.tasks[stage.work > 0]))
        # A line's rule binds only an order's first visit, and not what has started already.
        once = len(np.unique(relaxation.order_of[stage.tasks])) == len(stage.tasks)
        binding = once and sets_with[machine.name] == 1 and not plant.actuals
        lines.append(machine.line if binding else "")
    best = 0.0
    for one, other in permutations(range(len(busiest)), 2):
        both = (visits[one] >= 0) & (visits[one] < visits[other])
        if np.count_nonzero(both) > 1:
            in_line = bool(lines[one]) and lines[one] == lines[other]
            best = max(best, _johnson(relaxation, visits[one][both], visits[other][both], in_line))
    return best


def _johnson(relaxation: Relaxation, firsts: Indexes, seconds: Indexes, in_line: bool) -> float:
    tails = relaxation.tails(across_orders=True)
    first, second = relaxation.work[firsts], relaxation.work[seconds]
    lag = tails[firsts] - tails[seconds] - second
    if not in_line:
        lag = np.full_like(lag, lag.min())
    late = first > second
    order = np.lexsort((np.where(late, -(second + lag), first + lag), late))
    through = np.cumsum(first[order]) + lag[order] + np.cumsum(second[order][::-1])[::-1]
    return float(relaxation.head[firsts].min() + through.max() + tails[seconds].min())


def idle_time(relaxation: Relaxation, stage: Stage) -> float:
    """How long a stage's machines stand, summed, before their first jobs and after their last.

    Those jobs also queue at any narrower stage before or after it.
    """
    tails = relaxation.tails(across_orders=True)
    width = stage.width
    before, after = (
        float(np.sort(times[stage.tasks])[:width].sum()) for times in (relaxation.head, tails)
    )
    if len(relaxation.stages) > _MOST_STAGES or len(tails) > _MOST_TASKS:
        return before + after
    chains = relaxation.chain_of[stage.tasks]
    for other in relaxation.stages if len(np.unique(chains)) == len(chains) else ():
        if other.disjunctive and other.width < width:
            partners = relaxation.by_chain(other.tasks)[chains]
            if np.all((partners >= 0) & (partners < stage.tasks)):
                lag = tails[partners] - tails[stage.tasks] - relaxation.work[stage.tasks]
                jobs = relaxation.head[partners], relaxation.work[partners], lag
                before = max(before, _first_through(*jobs, other.width, width))
            elif np.all(partners > stage.tasks):
                lag = tails[stage.tasks] - tails[partners] - relaxation.work[partners]
                jobs = tails[partners], relaxation.work[partners], lag
                after = max(after, _first_through(*jobs, other.width, width))
    return before + after


def _first_through(head: Floats, work: Floats, lag: Floats, machines: int, jobs: int) -> float:
    """The least sum of the times at which some jobs have passed a stage: shortest first."""
    free = np.sort(head)[:machines].tolist()
    total = float(np.sort(lag)[:jobs].sum())
    for time in np.sort(work)[:jobs].tolist():
        total += free[0] + time
        heapq.heapreplace(free, free[0] + time)
    return total
