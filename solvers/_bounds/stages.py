"""Bounds from work that only certain machines, vehicles or people can do."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from instances import Plant
from instances._model.open_time import OpenTime
from instances._model.parts import Task
from solvers._bounds.paths import Paths

_MOST_STAGES_COMPARED = 300


class Job(NamedTuple):
    """A share of a stage's time, in ticks, with its earliest start and the least time after it."""

    head: int
    work: float
    tail: int
    task: Task


class Stage(NamedTuple):
    """Jobs that `width` resources must share; `clock` is their open time if they have the same."""

    jobs: list[Job]
    width: int
    clock: OpenTime
    of_machines: bool = True

    def makespan(self) -> int:
        """The jobs released last, and those with the longest tails, must all fit (Carlier 1982)."""
        best, work, tail = 0, 0.0, math.inf
        for job in sorted(self.jobs, key=lambda job: -job.head):
            work, tail = work + job.work, min(tail, job.tail)
            best = max(best, self.end(job.head, work) + int(tail))
        work, head = 0.0, math.inf
        for job in sorted(self.jobs, key=lambda job: -job.tail):
            work, head = work + job.work, min(head, job.head)
            best = max(best, self.end(int(head), work) + job.tail)
        return best

    def end(self, start: int, work: float) -> int:
        return self.clock.finish(start, math.ceil(work * (1 - 1e-12) / self.width))


def stages(plant: Plant, paths: Paths) -> Iterator[Stage]:
    tasks = [task for task in plant.tasks if task.index not in paths.started]
    by_machines = defaultdict(list)
    for task in tasks:
        if "" not in task.options:
            by_machines[paths.machines_of[id(task.options)]].append(task)
    always = plant.open_time("")
    rooms = {machines: _parallel_room(plant, machines) for machines in by_machines}
    nested = len(by_machines) <= _MOST_STAGES_COMPARED
    everything = frozenset().union(*by_machines)
    for machines in {*by_machines, everything} - {frozenset()}:
        parts = (
            [own for own in by_machines if own <= machines]
            if nested or machines == everything
            else [machines]
        )
        jobs = [
            Job(
                paths.head[task.index],
                _share(paths, task, rooms[own]),
                paths.tail[task.index],
                task,
            )
            for own in parts
            for task in by_machines[own]
        ]
        clocks = {plant.open_time(name) for name in machines}
        yield Stage(jobs, len(machines), clocks.pop() if len(clocks) == 1 else always)
    crewed = defaultdict(list)
    for task in tasks:
        if task.step.skill:
            crews = range(
                task.step.crew_min,
                max(task.step.crew_min, min(task.step.crew_max, len(plant.workers))) + 1,
            )
            work = min(
                crew * plant.work(task, name, crew) for crew in crews for name in task.options
            )
            for skill in (task.step.skill, ""):
                crewed[skill].append(
                    Job(paths.head[task.index], work, paths.tail[task.index], task)
                )
    for skill, jobs in crewed.items():
        staff = sum(not skill or skill in worker.skills for worker in plant.workers.values())
        yield Stage(jobs, max(staff, 1), always, of_machines=False)


def _parallel_room(plant: Plant, names: frozenset[str]) -> float:
    """The largest capacity among these machines that work on a batch's members at once, or 0."""
    machines = (plant.machines[name] for name in names)
    return max((m.capacity for m in machines if m.kind == "parallel_batch"), default=0.0)


def _share(paths: Paths, task: Task, room: float) -> float:
    """A parallel batch lasts at least its members' work, each weighted by the room it takes."""
    return paths.work[task.index] * (min(1.0, task.order.size / room) if room else 1)


def vehicle_makespan(plant: Plant, paths: Paths) -> int:
    """Loads that must take a lane need so many trips, and all but the last need a drive back."""
    if plant.actuals or not plant.vehicles:
        return 0
    loads = defaultdict(list)
    for task in plant.tasks:
        if not (origin := _only_site(plant, task)):
            continue
        order, index = task.order, task.index
        if task.first and order.origin:
            ready = plant.scale.ticks(order.release)
            loads[order.origin, origin, order.name, ""].append(
                (ready, order.size, paths.work[index] + paths.tail[index])
            )
        goals = [
            (_only_site(plant, plant.tasks[i]), paths.work[i] + paths.tail[i]) for i in task.outputs
        ]
        for goal, tail in goals + [(order.destination, 0)] * task.last:
            loads[origin, goal, *task.key].append((paths.end[index], order.size, tail))
    by_lane = defaultdict(list)
    for (origin, goal, *_), uses in loads.items():
        if (lane := plant.lanes.get((origin, goal))) and lane.fleet:
            by_lane[lane].append(max(uses))
    best = 0
    for lane, own in by_lane.items():
        if fleet := plant.fleet(lane.fleet):
            readies, sizes, tails = zip(*own, strict=True)
            trips = max(1, math.ceil(sum(sizes) / max(v.capacity for v in fleet) - 1e-6))
            rounds = math.ceil(trips / len(fleet))
            back = plant.empty_drive(lane.to_site, lane.from_site)
            driving = plant.scale.ticks(rounds * lane.time + (rounds - 1) * back)
            best = max(best, min(readies) + driving + min(tails))
    return best


def _only_site(plant: Plant, task: Task) -> str:
    sites = set(map(plant.site_of, task.options))
    return sites.pop() if len(sites) == 1 else ""
