"""How much later than on their own orders and steps must end, as they queue at a stage."""

from typing import NamedTuple

import numpy as np

from solvers.bounds.clocks import ArrayClock, Floats, Indexes, rounded_up
from solvers.bounds.stages import Relaxation, Stage, spread_sample
from solvers.features import Scope

SCOPE = Scope(
    features="alternatives branching feeds releases transfers setups batch_setups batches "
    "sites delays trucks waiting_limits blocking lines queues must_use calendars "
    "downtime no_pause maintenance crews pins now actuals "
    "pools setup_pools materials lots send_ahead shared_machines plain_delays dated_shifts "
    "vehicle_hours not_before head_starts pinned_crews pinned_trips",
    terms="completion step_completion tardiness late_orders",
)
# Limits on the effort, which keep the bound quick on large plants and only ever weaken it.
_CELLS = 1_500_000
_MOST_MOMENTS = 120
_MOST_HEADS = 12
_LEAST_BUDGET = 24
_MOMENTS_A_HEAD = 40  # more moments gain more than more heads


class StageQueue(NamedTuple):
    """Jobs that `width` resources share. `owners` says which order or step each belongs to."""

    width: int
    clock: ArrayClock
    owners: Indexes
    head: Floats
    work: Floats
    tail: Floats
    unsplit: bool  # each owner takes up one resource at a time


def order_queue(relaxation: Relaxation, stage: Stage) -> StageQueue:
    """The orders at a stage, each with all its work there as one job."""
    order = np.argsort(stage.tasks)
    tasks = stage.tasks[order]
    jobs = relaxation.head[tasks], stage.work[order], relaxation.tails(across_orders=False)[tasks]
    return merged(
        StageQueue(stage.width, stage.clock, relaxation.order_of[tasks], *jobs, stage.disjunctive)
    )


def step_queue(relaxation: Relaxation, stage: Stage) -> StageQueue:
    """The steps at a stage, each as a job with nothing after it."""
    jobs = relaxation.head[stage.tasks], stage.work, np.zeros_like(stage.work)
    return StageQueue(stage.width, stage.clock, stage.tasks, *jobs, stage.disjunctive)


def merged(queue: StageQueue) -> StageQueue:
    """With one job for each owner. The jobs must be sorted by owner."""
    owners, firsts = np.unique(queue.owners, return_index=True)
    return queue._replace(
        owners=owners,
        head=np.minimum.reduceat(queue.head, firsts),
        work=np.add.reduceat(queue.work, firsts),
        tail=np.minimum.reduceat(queue.tail, firsts),
        unsplit=queue.unsplit and len(owners) == len(queue.owners),
    )


def moments_to_try(queues: list[StageQueue]) -> int:
    """How many pairs of a head and a moment each queue can be asked about."""
    return max(_LEAST_BUDGET, _CELLS // max(1, sum(len(queue.owners) for queue in queues)))


def weighted_delay(queue: StageQueue, weight: Floats, free_until: Floats, budget: int) -> float:
    """The weighted time by which owners end after `free_until`, which is no sooner than alone.

    That is the weight that is overdue, summed over time.
    """
    due = free_until[queue.owners] - queue.tail
    counted = (weight[queue.owners] > 0) & (due < np.inf) & (queue.work > 0)
    if np.count_nonzero(counted) < 2:
        return 0.0
    clock = queue.clock
    first = due[counted].min()
    all_done = clock.until(queue.head[counted].max()) + queue.work[counted].sum() / queue.width
    last = float(clock.reaching(all_done))
    if last <= first:
        return 0.0
    heads = _heads_within(budget)
    moments = np.linspace(first, last, min(_MOST_MOMENTS, budget // heads) + 1)
    overdue = _overdue(
        queue, weight, np.where(counted, due, np.inf), moments[:-1], moments[1:], heads
    )
    return float(overdue @ np.diff(moments))


def late_weight(queue: StageQueue, weight: Floats, due: Floats, budget: int) -> float:
    """The weight of the owners that miss `due`, among those for which it is finite."""
    due = np.where(queue.work > 0, due[queue.owners] - queue.tail, np.inf)
    heads = _heads_within(budget)
    moments = spread_sample(due[due < np.inf], min(_MOST_MOMENTS, budget // heads))
    if not len(moments):
        return 0.0
    late = float(_overdue(queue, weight, due, moments, moments, heads).max())
    return float(rounded_up(late)) if np.all(weight % 1 == 0) else late


def _heads_within(budget: int) -> int:
    return min(_MOST_HEADS, max(1, budget // _MOMENTS_A_HEAD))


def _overdue(
    queue: StageQueue, weight: Floats, due: Floats, since: Floats, until: Floats, heads: int
) -> Floats:
    """For each pair of moments, the least weight that is due at `since` and unfinished at `until`.

    Of the work that comes after some head, the stage does what is worth most for its time, as in
    a knapsack that takes fractions. The rest is unfinished.
    """
    jobs = np.flatnonzero(due < np.inf)
    worth = weight[queue.owners[jobs]] / queue.work[jobs]
    order = np.argsort(-worth, kind="stable")
    jobs = jobs[order]
    worth = worth[order]
    clock = queue.clock
    head = clock.until(queue.head[jobs])
    reached = clock.until(until)
    work = np.where(due[jobs] <= since[:, None], queue.work[jobs], 0.0)
    most = np.zeros(len(since))
    for start in spread_sample(head, heads):
        later = head >= start
        room = np.maximum(reached - start, 0)[:, None] * queue.width * (1 + 1e-11)
        waiting = work[:, later]
        unfinished = np.clip(np.cumsum(waiting, axis=1) - room, 0, waiting)
        most = np.maximum(most, (unfinished * worth[later]).sum(axis=1))
    return most


def smith_delay(queue: StageQueue, weight: Floats, alone: Floats) -> float:
    """The weighted time by which owners end later than `alone`, by Smith's rule (1956).

    Several machines count as one that is faster (Eastman, Even and Isaacs 1964).
    """
    jobs = np.flatnonzero((weight[queue.owners] > 0) & (queue.work > 0))
    if not len(jobs):
        return 0.0
    jobs = jobs[np.argsort(queue.work[jobs] / weight[queue.owners[jobs]])]
    work = queue.work[jobs]
    width = queue.width
    ends = queue.head[jobs].min() + np.cumsum(work) / width + queue.tail[jobs]
    if queue.unsplit:
        ends += work * (width - 1) / (2 * width)
    return max(0.0, float((weight[queue.owners[jobs]] * (ends - alone[queue.owners[jobs]])).sum()))


def positional_delay(queues: list[StageQueue], weight: Floats, alone: Floats) -> float:
    """By the n-th completion every stage has done its n shortest orders (Ahmadi et al. 2005)."""
    counted = weight > 0
    if not counted.any():
        return 0.0
    ends = np.sort(alone[counted])
    for queue in queues:
        jobs = counted[queue.owners] & (queue.work > 0)
        if count := np.count_nonzero(jobs):
            clock = queue.clock
            work = np.cumsum(np.sort(queue.work[jobs]))
            done = clock.reaching(clock.until(queue.head[jobs].min()) + work / queue.width)
            ends[-count:] = np.maximum(ends[-count:], done + queue.tail[jobs].min())
    return float(weight[counted].min() * (ends.sum() - alone[counted].sum()))
