"""A plan as the floor receives it: jobs, what each needs, and whose turn it is."""

import heapq
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from instances import Activity, InputError, Plant, Schedule, check
from instances._model.activities import all_activities
from instances._model.parts import Order, Task
from instances._model.runs import machine_runs


class UnusableScheduleError(InputError):
    """A schedule that lacks steps or trips, or names things that cannot do them."""


class Supply(NamedTuple):
    """Goods that a job needs. They come from `giver`, or else are released at `release`.

    On the way they take the `transfer` of `task`, if that is given, and then a plain `delay`.
    """

    giver: "Job | None"
    task: Task | None
    release: int
    delay: int
    taker: Activity
    limit: int | None


@dataclass(eq=False)
class Job:
    """A run or a trip. Times are the plan's, in ticks; `setup` is also an empty drive."""

    rows: list[Activity]
    start: int
    end: int
    setup: int = 0
    setup_start: int = 0
    not_before: int = 0
    is_fact: bool = False
    is_pinned: bool = False
    number: int = -1
    tasks: list[Task] = field(default_factory=list)
    supplies: list[Supply] = field(default_factory=list)
    takers: list[tuple["Job", Supply]] = field(default_factory=list)  # of output that is held
    ahead: "Job | None" = None
    crew_ahead: list["Job"] = field(default_factory=list)

    @property
    def resource(self) -> str:
        return self.rows[0].resource

    @property
    def is_trip(self) -> bool:
        return self.rows[0].kind == "trip"


class Program:
    """`jobs` are in one order that all resources follow, so that none waits in a circle."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant, self.schedule, self._ticks = plant, schedule, plant.scale.ticks
        self._facts = {(r.kind, r.order, r.step, r.to_site) for r in plant.actuals}
        self._refuse_gaps()
        groups = [run.steps for runs in machine_runs(plant, schedule).values() for run in runs]
        groups += [[row] for row in schedule.steps if not row.resource]
        groups += [trip for trips in schedule.trips.values() for trip in trips]
        jobs = [self._job(rows) for rows in groups]
        self._job_of = {row: job for job in jobs for row in job.rows}
        self._supply(jobs)
        self.jobs = self._in_turn(jobs)
        self._line_up()

    def _refuse_gaps(self) -> None:
        """Wrong times are no obstacle: the model works out its own."""
        plant, schedule = self.plant, self.schedule
        rows = [schedule.by_step.get(task.key) for task in plant.tasks]
        whole = len(schedule.steps) == len(rows) and all(
            row and row.resource in task.options and set(row.workers) <= plant.workers.keys()
            for task, row in zip(plant.tasks, rows, strict=True)
        )
        for load in schedule.loads:
            whole &= load.resource in plant.vehicles and load.order in plant.orders
            whole &= self._is_fact(load) or (load.from_site, load.to_site) in plant.lanes
        if not whole:
            raise self._refusal()

    def _refusal(self) -> UnusableScheduleError:
        reasons = "\n".join(map(str, check(self.plant, self.schedule)[:10]))
        return UnusableScheduleError(f"This schedule cannot be run in this plant.\n{reasons}")

    def _is_fact(self, row: Activity) -> bool:
        return (row.kind, row.order, row.step, row.to_site) in self._facts

    def _job(self, rows: list[Activity]) -> Job:
        job = Job(rows, self._ticks(rows[0].start), self._ticks(rows[0].end))
        job.is_fact = all(map(self._is_fact, rows))
        if not job.is_trip:
            job.tasks = [self.plant.by_step[row.order, row.step] for row in rows]
            job.is_pinned = any(task.pin and task.pin.start is not None for task in job.tasks)
        releases = (self.plant.orders[row.order].release for row in rows)
        job.not_before = self._ticks(max(0.0 if job.is_pinned else self.plant.now, *releases))
        return job

    def _supply(self, jobs: list[Job]) -> None:
        plant = self.plant
        for job in (job for job in jobs if not job.is_fact):
            for row in job.rows:
                order, task = plant.orders[row.order], plant.by_step.get((row.order, row.step))
                if job.is_trip:
                    self._link(job, row, order, task, row.from_site, None)
                    continue
                assert task is not None
                site, limit = plant.site_of(row.resource), task.step.max_wait
                if task.first and order.origin:
                    self._link(job, row, order, None, site, limit)
                for source in (plant.tasks[index] for index in task.inputs):
                    self._link(job, row, source.order, source, site, limit)
        for task in plant.tasks:
            if task.last and task.order.destination:
                self._way(task.order, task, task.order.destination)

    def _way(self, order: Order, source: Task | None, goal: str) -> tuple[Activity | None, int]:
        """The load that takes goods to a site, or else their plain delay."""
        origin = order.origin
        if source:
            origin = self.plant.site_of(self.schedule.by_step[source.key].resource)
        if origin == goal:
            return None, 0
        lane = self.plant.lanes.get((origin, goal))
        load = self.schedule.by_load.get((order.name, source.step.name if source else "", goal))
        if lane and not lane.fleet and not (load and self._is_fact(load)):
            return None, self._ticks(lane.time)
        if load is None:
            raise self._refusal()
        return load, 0

    def _link(
        self,
        job: Job,
        row: Activity,
        order: Order,
        source: Task | None,
        site: str,
        max_wait: float | None,
    ) -> None:
        load, delay = (None, 0) if job.is_trip else self._way(order, source, site)
        limit = None if max_wait is None or not (load or source) else self._ticks(max_wait)
        if load:
            job.supplies.append(Supply(self._job_of[load], None, 0, 0, row, limit))
            return
        giver = self._job_of[self.schedule.by_step[source.key]] if source else None
        supply = Supply(giver, source, self._ticks(order.release), delay, row, limit)
        job.supplies.append(supply)
        machine = self.plant.machines.get(giver.resource) if giver else None
        if giver and machine and machine.holds_output and job.resource != machine.name:
            giver.takers.append((job, supply))

    def _in_turn(self, jobs: list[Job]) -> list[Job]:
        row_number = {row: n for n, row in enumerate(self.schedule.steps + self.schedule.loads)}
        waiting = defaultdict(list)
        blockers = dict.fromkeys(jobs, 0)
        for job in jobs:
            for giver in filter(None, (supply.giver for supply in job.supplies)):
                waiting[giver].append(job)
                blockers[job] += 1

        def entry(job: Job) -> tuple[bool, int, int, int, Job]:
            return not job.is_fact, job.start, job.end, row_number[job.rows[0]], job

        ready = sorted(entry(job) for job in jobs if not blockers[job])
        ordered: list[Job] = []
        while ready:
            job = heapq.heappop(ready)[-1]
            job.number = len(ordered)
            ordered.append(job)
            for later in waiting[job]:
                blockers[later] -= 1
                if not blockers[later]:
                    heapq.heappush(ready, entry(later))
        if len(ordered) < len(jobs):
            raise self._refusal()
        return ordered

    def _line_up(self) -> None:
        plant, last = self.plant, dict[str, Job]()
        setup_starts: dict[tuple[str, str], float] = {}
        for row in all_activities(plant, self.schedule):
            if row.kind == "setup":
                setup_starts.setdefault((row.order, row.step), row.start)
        for job in self.jobs:
            first = job.rows[0]
            job.crew_ahead = [last[worker] for worker in first.workers if worker in last]
            job.ahead = last.get(job.resource) if job.resource else None
            last.update(dict.fromkeys((job.resource, *first.workers), job))
            if job.is_trip:
                drive = (
                    0.0
                    if job.is_fact
                    else plant.empty_drive(self.place_before(job), first.from_site)
                )
                if drive == float("inf"):
                    raise self._refusal()
                job.setup = self._ticks(drive)
                job.setup_start = job.start - job.setup
            elif job.resource:
                before = job.ahead.tasks[0].step.family if job.ahead else ""
                changeover = plant.changeover(job.resource, before, job.tasks[0].step.family)
                job.setup = self._ticks(changeover.time + plant.machines[job.resource].batch_setup)
                starts = [setup_starts[task.key] for task in job.tasks if task.key in setup_starts]
                job.setup_start = self._ticks(min(starts)) if starts else job.start - job.setup

    def place_before(self, trip: Job) -> str:
        """Where a trip's vehicle comes from."""
        return trip.ahead.rows[0].to_site if trip.ahead else self.plant.vehicles[trip.resource].home
