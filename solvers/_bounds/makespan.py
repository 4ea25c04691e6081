"""When the last order is complete at the earliest, given what each stage must do."""

import math

import numpy as np

from solvers._bounds.clocks import Floats, Indexes
from solvers._bounds.grain import stop_rate
from solvers._bounds.lines import idle_time
from solvers._bounds.setups import Setups
from solvers._bounds.stages import Shop, Stage, parallel_room, some_of

_CELLS, _MOST_HEADS = 400_000, 200


def stage_makespan(shop: Shop, setups: Setups) -> float:
    tails = shop.tails(across_orders=True)
    work_tails = shop.tails(across_orders=True, with_gaps=False)
    best, heads = 0.0, _heads_to_try(shop)
    plant = shop.plant
    begin = 0 if not plant.now or any(t.pin for t in plant.tasks) else plant.scale.ticks(plant.now)
    for stage in shop.stages:
        tail, work_tail = tails[stage.tasks], work_tails[stage.tasks]
        ends, order = _subset_ends(shop, stage, tail, heads)
        least_work_tails = np.minimum.accumulate(work_tail[order])
        by_subset = _after(shop, ends, tail[order], least_work_tails)
        whole = _whole_stage(shop, stage, tail, work_tail, setups.time_between_runs(stage))
        if busy := max(stage.work.sum(), _batch_work(shop, stage)) + setups.time_in_all(stage):
            end = stage.clock.reaching(stage.clock.until(begin) + busy / stage.width)
            whole = max(whole, float(_after(shop, end, tail.min(), work_tail.min())))
        best = max(best, by_subset.max(), _latest_jobs(shop, stage, tail, work_tail), whole)
    return best


def stage_lateness(shop: Shop, due: Floats) -> float:
    """The least that the latest order is past due. `due` goes by order, and may be infinite."""
    tails = shop.tails(across_orders=False) - due[shop.order_of]
    best, heads = 0.0, _heads_to_try(shop)
    for stage in shop.stages:
        tail = tails[stage.tasks]
        ends, order = _subset_ends(shop, stage, tail, heads)
        best = max(best, (ends + tail[order]).max())
    return best


def _heads_to_try(shop: Shop) -> int:
    jobs = sum(len(stage.tasks) for stage in shop.stages)
    return min(_MOST_HEADS, max(8, _CELLS // max(jobs, 1)))


def _subset_ends(shop: Shop, stage: Stage, tail: Floats, heads: int) -> tuple[Floats, Indexes]:
    """The jobs by falling tail, and when the first one, two, ... of them are done at the earliest.

    For each head, the jobs that come no sooner must fit after it. With all heads tried this is the
    bound of Jackson's preemptive schedule (Carlier 1982).
    """
    order = np.argsort(-tail, kind="stable")
    head, work = stage.clock.until(shop.head[stage.tasks[order]]), stage.work[order]
    since = some_of(head, heads)[:, None]
    loads = np.cumsum(np.where(head >= since, work, 0.0), axis=1)
    return stage.clock.reaching(
        np.where(loads > 0, since + loads / stage.width, 0).max(axis=0)
    ), order


def _latest_jobs(shop: Shop, stage: Stage, tail: Floats, work_tail: Floats) -> float:
    """The jobs that come last must fit after the first of them, for every head."""
    head = shop.head[stage.tasks]
    order = np.argsort(-head)
    loads = np.cumsum(stage.work[order]) / stage.width
    ends = stage.clock.reaching(stage.clock.until(head[order]) + loads)
    return float(
        _after(shop, ends, *(np.minimum.accumulate(t[order]) for t in (tail, work_tail))).max()
    )


def _after(shop: Shop, ends: Floats, tail: Floats, work_tail: Floats) -> Floats:
    """Ends with their tails. The work in a tail waits while the whole plant is closed."""
    if shop.clock.always:
        return ends + tail
    return np.maximum(ends + tail, shop.clock.reaching(shop.clock.until(ends) + work_tail))


def _whole_stage(shop: Shop, stage: Stage, tail: Floats, work_tail: Floats, setup: float) -> float:
    """Each of k machines waits for its first job and has a last (Carlier 1987)."""
    clock, width = stage.clock, stage.width
    heads = np.sort(clock.until(shop.head[stage.tasks]))
    work = max(stage.work.sum(), _batch_work(shop, stage))
    end = max(heads[0] + (work + setup) / width, _with_maintenance(shop, stage, work + setup, work))
    best = (
        float(_after(shop, clock.reaching(end), tail.min(), work_tail.min()))
        if end > heads[0]
        else 0.0
    )
    if stage.plain and len(heads) >= width > 1:
        best = max(best, (work + idle_time(shop, stage)) / width)
        busy = heads[:width].sum() + work
        if clock is shop.clock:
            busy += np.sort(work_tail)[:width].sum()
        best = max(best, float(clock.reaching(busy / width)))
    return best


def _batch_work(shop: Shop, stage: Stage) -> float:
    """If jobs could be split, it would be best to fill batches longest first (Uzsoy 1994)."""
    room = parallel_room(stage.machines)
    if not room:
        return 0.0
    order = stage.tasks[np.argsort(-shop.work[stage.tasks])]
    if room == math.inf:
        return float(shop.work[order[0]])
    filled = np.cumsum(np.minimum(shop.size[order], room)) / room
    batches = np.maximum(1, np.ceil(filled * (1 - 1e-6)))
    return float(shop.work[order] @ np.diff(batches, prepend=0))


def _with_maintenance(shop: Shop, stage: Stage, busy: float, work: float) -> float:
    """The open time for one machine's work and setups, with a stop after each full window."""
    if stage.width > 1 or not stage.machines or not stage.machines[0].maintenance_every:
        return 0.0
    machine, ticks = stage.machines[0], shop.plant.scale.ticks
    every, rate = ticks(machine.maintenance_every or 0.0), stop_rate(machine)
    stops = max(0, math.ceil(busy / every * (1 - 1e-9)) - 1)
    rounding = len(stage.tasks) / 2 if rate.denominator > 1 else 0
    # Work in the last window lengthens no stop, but ends that window later.
    lasts = (max(0.0, work - stops * every), min(work, every))
    best = min(
        count * (every + ticks(machine.maintenance_base)) + last + rate * (work - last)
        for count, last in (
            (stops, lasts[0]),
            (stops, lasts[1]),
            (stops + 1, 0),
            (stops + 1, lasts[1]),
        )
    )
    return max(busy, float(best) - rounding)
