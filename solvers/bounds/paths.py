"""Each task's earliest times and the least time after it, as if its order had the plant alone."""

import heapq
import math
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from instances import Plant
from instances.model import Machine, OpenTime, Order, Task
from solvers.bounds.supply import EarliestSupply
from solvers.bounds.work import crew_sizes, overlaps
from solvers.features import Scope

SCOPE = Scope(
    features="alternatives branching feeds releases transfers setups batch_setups batches "
    "sites delays trucks waiting_limits blocking lines queues must_use calendars "
    "downtime no_pause maintenance crews pins now actuals "
    "pools setup_pools materials lots send_ahead shared_machines plain_delays dated_shifts "
    "vehicle_hours not_before head_starts pinned_crews pinned_trips",
    terms="makespan completion step_completion tardiness late_orders max_tardiness "
    "setup_time setup_count cost earliness flow_time",
)
# Limits on the effort, which keep the bound quick on large plants and only ever weaken it.
_MOST_CLOCKS_TRIED = 4
_MOST_PARTS = 200
_MOST_LEVELS = 3  # of a bill of materials
_MOST_PARTS_IN_ALL = 30_000


class Eligibility(NamedTuple):
    """Where a task may run. `modes` names one machine for each different duration."""

    machines: frozenset[str]
    sites: frozenset[str]
    modes: tuple[str, ...]
    clocks: tuple[OpenTime, ...]
    one_at_a_time: bool


class Paths:
    """Lists by task index, in ticks. `delivery` is the time from a last step to its destination."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._ticks = cache(plant.scale.ticks)
        self._lane_time = cache(self._least_lane_time)
        steps = (row for row in plant.actuals if row.kind == "step")
        ended = {plant.by_step[row.key].index: self._ticks(row.end) for row in steps}
        self.started = set(ended)
        self._overlaps = overlaps(plant)
        # Goods under way need not keep to a lane's time, nor wait for their step's transfer.
        self._sent = {row.key for row in plant.actuals if row.kind == "trip"}
        self.has_gaps = any(lane.time for lane in plant.lanes.values()) or any(
            step.transfer for routing in plant.routings.values() for step in routing
        )
        shared = {id(task.options): task for task in plant.tasks}
        where = cache(self._eligibility)
        eligible = {
            key: where(tuple(task.options), _modes_of(task), _clocks_of(plant, task))
            for key, task in shared.items()
        }
        self.eligible = [eligible[id(task.options)] for task in plant.tasks]
        self.work = self._least_works()
        self.delivery = [
            self._travel(task, frozenset([task.order.destination]))
            if task.last and task.order.destination
            else 0
            for task in plant.tasks
        ]
        self.head = [0] * len(plant.tasks)
        self.end = [0] * len(plant.tasks)
        for index, end in ended.items():
            self.work[index] = 0
            self.end[index] = end
        self._time_all()
        for _ in range(_MOST_LEVELS if plant.taken_items else 0):
            if not self._wait_for_stock():
                break
            self._time_all()

    def completions(self) -> dict[str, int]:
        """Each order's earliest completion."""
        done = dict.fromkeys(self._plant.orders, 0)
        for lot, end in self._lot_completions().items():
            done[lot.name] = max(done[lot.name], end)
        return done

    def supply(self) -> EarliestSupply:
        """How soon materials can be there."""
        return EarliestSupply(self._plant, self.end, self._lot_completions())

    def _lot_completions(self) -> dict[Order, int]:
        done: dict[Order, int] = defaultdict(int)
        for task in self._plant.tasks:
            if task.last:
                end = self.end[task.index] + self.delivery[task.index]
                done[task.order] = max(done[task.order], end)
        return done

    def _time_all(self) -> None:
        plant = self._plant
        self._parts_left = _MOST_PARTS_IN_ALL if plant.machines else 0
        for index in plant.flow_order:
            if index not in self.started:
                self._time(plant.tasks[index])

    def _wait_for_stock(self) -> bool:
        """Put each head off until its own materials can be there. Says whether any has moved."""
        supply = self.supply()
        before = list(self.head)
        for task in self._plant.tasks:
            if task.step.takes and task.index not in self.started:
                there = max(supply.first_with(*material) for material in task.takes)
                self.head[task.index] = max(self.head[task.index], there)
        return self.head != before

    def tails(self, *, across_orders: bool, with_gaps: bool) -> list[int]:
        """The least time from each task's end to its order's completion, or to any that it feeds.

        Without gaps, which are transfers and lanes, only work is counted.
        """
        tasks = self._plant.tasks
        work = self.work
        tails = list(self.delivery) if with_gaps else [0] * len(tasks)
        for index in reversed(self._plant.flow_order):
            task = tasks[index]
            if across_orders or not task.last:
                for later in task.outputs:
                    if later not in self.started:
                        overlap = self._overlaps.get((index, later))
                        left = min(overlap.tails) if overlap else work[later]
                        tail = left + tails[later] + (with_gaps and self.gap(index, later))
                        if tail > tails[index]:
                            tails[index] = tail
        return tails

    def gap(self, source: int, target: int) -> int:
        """The least time from a task's end until its output is where another can run."""
        if not self.has_gaps:
            return 0
        return self._travel(self._plant.tasks[source], self.eligible[target].sites)

    def _eligibility(
        self, names: tuple[str, ...], modes: tuple[str, ...], clocks: frozenset[OpenTime]
    ) -> Eligibility:
        plant = self._plant
        if len(clocks) > _MOST_CLOCKS_TRIED or any(clock.always for clock in clocks):
            clocks = frozenset()
        alone = all(name and not works_at_once(plant.machines[name]) for name in names)
        return Eligibility(
            frozenset(names), frozenset(map(plant.site_of, names)), modes, (*clocks,), alone
        )

    def _least_works(self) -> list[int]:
        plant = self._plant
        works = []
        known: dict[tuple[int, float], int] = {}
        for task, eligibility in zip(plant.tasks, self.eligible, strict=True):
            key = id(task.options), task.pieces
            if key not in known:
                crew = crew_sizes(plant, task)[-1] if task.step.skill else 0
                known[key] = min([plant.work(task, name, crew) for name in eligibility.modes])
            works.append(known[key])
        return works

    def _time(self, task: Task) -> None:
        index = task.index
        order = task.order
        eligibility = self.eligible[task.index]
        end = 0
        if task.pin and task.pin.start is not None:
            head = self._ticks(task.pin.start)
        else:
            head = max(self.head[index], self._ticks(max(task.release, self._plant.now)))
            if task.first and order.origin and order.material_key not in self._sent:
                way = self._lane_time(frozenset([order.origin]), eligibility.sites)
                head = max(head, self._ticks(order.release - order.head_start) + way)
            for source in task.inputs:
                gap = self.gap(source, index)
                if overlap := self._overlaps.get((source, index)):
                    end = max(end, self.end[source] + gap + min(overlap.tails))
                    if source not in self.started:
                        head = max(head, self.head[source] + min(overlap.leads) + gap)
                else:
                    head = max(head, self.end[source] + gap)
            if len(task.inputs) > 1:
                head = max(head, self._parts_made(index))
        self.head[index] = head
        work = self.work[index]
        if eligibility.clocks:
            worked = min([clock.finish(head, work) for clock in eligibility.clocks])
        else:
            worked = head + work
        self.end[index] = max(end, worked)

    def _parts_made(self, assembly: int) -> int:
        """An assembly waits until the machines that its parts share have made them all."""
        tasks = self._plant.tasks
        lead = {assembly: -self.work[assembly]}
        frontier = [(0, assembly)]
        by_machines = defaultdict(list)
        while frontier and len(lead) < _MOST_PARTS and self._parts_left > 0:
            later = heapq.heappop(frontier)[1]
            for part in tasks[later].inputs:
                self._parts_left -= 1
                waits = (part, later) not in self._overlaps
                if waits and part not in lead and part not in self.started:
                    lead[part] = lead[later] + self.work[later] + self.gap(part, later)
                    heapq.heappush(frontier, (lead[part], part))
                    if self.eligible[part].one_at_a_time:
                        by_machines[self.eligible[part].machines].append(part)
        ends = (
            min(self.head[part] for part in parts)
            - sum(self.work[part] for part in parts) // -len(machines)
            + min(lead[part] for part in parts)
            for machines, parts in by_machines.items()
            if len(parts) > len(machines)
        )
        return max(ends, default=0)

    def _travel(self, source: Task, goals: frozenset[str]) -> int:
        if self._sent and source.key in self._sent:
            return 0
        lane = self._lane_time(self.eligible[source.index].sites, goals)
        return self._ticks(source.step.transfer) + lane

    def _least_lane_time(self, origins: frozenset[str], goals: frozenset[str]) -> int:
        if origins & goals:
            return 0
        lanes = (self._plant.lanes.get((origin, goal)) for origin in origins for goal in goals)
        time = min((lane.time for lane in lanes if lane), default=math.inf)
        return self._ticks(time) if time < math.inf else 0


def works_at_once(machine: Machine) -> bool:
    """Whether several steps can advance on it at the same time."""
    return machine.kind == "parallel_batch" or machine.is_shared


def _clocks_of(plant: Plant, task: Task) -> frozenset[OpenTime]:
    options = task.options.items()
    return frozenset(plant.run_open_time(name, (), mode.needs) for name, mode in options)


def _modes_of(task: Task) -> tuple[str, ...]:
    return tuple({mode: name for name, mode in task.options.items()}.values())
