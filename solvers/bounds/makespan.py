"""When the last order is complete at the earliest, given what each stage must do."""

import math

import numpy as np

from solvers.bounds import lines
from solvers.bounds.clocks import Floats, Indexes
from solvers.bounds.grid import stop_rate
from solvers.bounds.setups import SetupBounds
from solvers.bounds.stages import Relaxation, Stage, parallel_room, spread_sample
from solvers.features import Scope

SCOPE = Scope(
    features="alternatives branching feeds releases transfers setups batch_setups batches "
    "sites delays trucks waiting_limits blocking lines queues must_use calendars "
    "downtime no_pause maintenance crews pins now actuals "
    "pools setup_pools materials lots send_ahead shared_machines plain_delays dated_shifts "
    "vehicle_hours not_before head_starts pinned_crews pinned_trips",
    terms="makespan max_tardiness",
)
# Limits on the effort, which keep the bound quick on large plants and only ever weaken it.
_CELLS = 400_000
_FEWEST_HEADS = 8
_MOST_HEADS = 200


def stage_makespan(relaxation: Relaxation, setups: SetupBounds) -> float:
    """The most that any one stage holds up the last order, in ticks."""
    plant = relaxation.plant
    heads = _heads_to_try(relaxation)
    best = 0.0
    # Setups need no material, and those of pinned runs may even come before now.
    begin = 0 if not plant.now or any(t.pin for t in plant.tasks) else plant.scale.ticks(plant.now)
    for stage in relaxation.stages:
        load = _StageLoad(relaxation, stage)
        best = max(
            best,
            load.longest_tails(heads),
            load.latest_heads(),
            load.all_jobs(load.head.min(), setups.time_between_runs(stage)),
            load.all_jobs(float(stage.clock.until(begin)), setups.time_in_all(stage)),
            load.each_machine(),
        )
    return best


def stock_makespan(relaxation: Relaxation) -> float:
    """Of any steps that take an item, one starts only when there has been enough for them all."""
    plant = relaxation.plant
    if not plant.taken_items or not relaxation.all_work_counts:
        return 0.0
    supply = relaxation.paths.supply()
    to_go = relaxation.work + relaxation.tails(across_orders=True)
    taken = dict.fromkeys(plant.taken_items, 0.0)
    best = 0.0
    for index in np.argsort(-to_go).tolist():
        for item, quantity in () if index in relaxation.paths.started else plant.tasks[index].takes:
            taken[item] += quantity
            if quantity:
                best = max(best, supply.first_with(item, taken[item]) + to_go[index])
    return best


def stage_lateness(relaxation: Relaxation, due: Floats) -> float:
    """The least that the latest order is past due. `due` goes by order, and may be infinite."""
    tails = relaxation.tails(across_orders=False) - due[relaxation.order_of]
    best = 0.0
    heads = _heads_to_try(relaxation)
    for stage in relaxation.stages:
        tail = tails[stage.tasks]
        order = np.argsort(-tail)
        ends = stage.clock.reaching(_StageLoad(relaxation, stage).ends_in_turn(order, heads))
        best = max(best, (ends + tail[order]).max())
    return best


def _heads_to_try(relaxation: Relaxation) -> int:
    jobs = sum(len(stage.tasks) for stage in relaxation.stages)
    return min(_MOST_HEADS, max(_FEWEST_HEADS, _CELLS // max(jobs, 1)))


class _StageLoad:
    """A stage's jobs. Heads and ends count the stage's open time."""

    def __init__(self, relaxation: Relaxation, stage: Stage) -> None:
        self._relaxation = relaxation
        self._stage = stage
        self.head = stage.clock.until(relaxation.head[stage.tasks])
        self._tail = relaxation.tails(across_orders=True)[stage.tasks]
        self._work_tail = relaxation.tails(across_orders=True, with_gaps=False)[stage.tasks]
        self._work = max(float(stage.work.sum()), self._batch_work())

    def longest_tails(self, heads: int) -> float:
        """With all heads tried, this is Jackson's preemptive schedule (Carlier 1982)."""
        order = np.argsort(-self._tail)
        return self._completion(order, self.ends_in_turn(order, heads))

    def ends_in_turn(self, order: Indexes, heads: int) -> Floats:
        """When the first one, two, ... jobs are done: those no sooner than a head fit after it."""
        since = spread_sample(self.head, heads)[:, None]
        loads = np.cumsum(np.where(self.head[order] >= since, self._stage.work[order], 0), axis=1)
        return np.where(loads > 0, since + loads / self._stage.width, 0).max(axis=0)

    def latest_heads(self) -> float:
        order = np.argsort(-self.head)
        loads = np.cumsum(self._stage.work[order])
        return self._completion(order, self.head[order] + loads / self._stage.width)

    def all_jobs(self, since: float, setup: float) -> float:
        busy = self._work + setup
        end = max(since + busy / self._stage.width, self._with_maintenance(busy))
        return self._after(np.array(end), self._tail.min(), self._work_tail.min())

    def each_machine(self) -> float:
        """Each of k machines waits for its first job, and has a last (Carlier 1987)."""
        relaxation = self._relaxation
        stage = self._stage
        width = self._stage.width
        if not (stage.disjunctive and len(self.head) >= width > 1):
            return 0.0
        in_open_time = np.sort(self.head)[:width].sum() + self._work
        if stage.clock is relaxation.clock:
            in_open_time += np.sort(self._work_tail)[:width].sum()
        in_all_time = self._work
        if lines.SCOPE.covers(relaxation.plant, "makespan"):
            in_all_time += lines.idle_time(relaxation, stage)
        return max(in_all_time / width, float(stage.clock.reaching(in_open_time / width)))

    def _completion(self, order: Indexes, ends: Floats) -> float:
        """The first one, two, ... jobs are followed by the least of their tails."""
        tail, work_tail = (np.minimum.accumulate(t[order]) for t in (self._tail, self._work_tail))
        return self._after(ends, tail, work_tail)

    def _after(self, ends: Floats, tail: Floats, work_tail: Floats) -> float:
        """The work in a tail waits while the whole plant is closed."""
        ends = self._stage.clock.reaching(ends)
        plant_clock = self._relaxation.clock
        worked = plant_clock.reaching(plant_clock.until(ends) + work_tail)
        return float(np.maximum(ends + tail, worked).max())

    def _batch_work(self) -> float:
        """If jobs could be split, it would be best to fill batches longest first (Uzsoy 1994)."""
        relaxation = self._relaxation
        tasks = self._stage.tasks
        room = parallel_room(self._stage.machines)
        if not room or any(machine.is_shared for machine in self._stage.machines):
            return 0.0
        order = tasks[np.argsort(-relaxation.work[tasks])]
        filled = np.cumsum(np.minimum(relaxation.size[order], room)) / room
        batches = np.maximum(1, np.ceil(filled * (1 - 1e-6)))
        return float(relaxation.work[order] @ np.diff(batches, prepend=0))

    def _with_maintenance(self, busy: float) -> float:
        """The open time for one machine's work and setups, with a stop after each full window."""
        machines = self._stage.machines
        ticks = self._relaxation.plant.scale.ticks
        work = self._work
        if len(machines) != 1 or not machines[0].maintenance_every:
            return 0.0
        every = ticks(machines[0].maintenance_every)
        rate = stop_rate(machines[0])
        cycle = every + ticks(machines[0].maintenance_base)
        fewest = max(0, math.ceil(busy / every * (1 - 1e-9)) - 1)
        # Work in the last window lengthens no stop, but ends that window later.
        best = min(
            stops * cycle + last + float(rate) * (work - last)
            for stops in (fewest, fewest + 1)
            for last in (max(0.0, work - stops * every), min(work, every))
        )
        # Each stop is rounded to a tick, which may shorten it by half of one.
        return best - (len(self.head) / 2 if rate.denominator > 1 else 0)
