"""The SimPy processes: each job waits for its turn, its resources and its goods, and then works."""

from collections.abc import Generator, Iterator
from typing import Any

import simpy

from instances import Activity
from instances._model.open_time import Span
from simulation._model.luck import Luck
from simulation._model.program import Job, Program, Supply
from simulation._model.station import Station

Steps = Generator[simpy.Event, Any, None]
_FORESIGHT = 40  # how many jobs deep a machine that holds its output looks for delays


class Floor:
    """One run of a program. `events` is its log, and `spans` has each job's start and end."""

    def __init__(self, program: Program, luck: Luck, keep_starts: bool, log: bool = True) -> None:
        self._program, self._plant, self._luck = program, program.plant, luck
        self._keep_starts, self._log = keep_starts, log
        plant, jobs = self._plant, program.jobs
        self._env = simpy.Environment(min(0, *(job.start for job in jobs if job.is_fact), 0))
        names = (*plant.machines, *plant.vehicles, *plant.workers)
        self._resources = {name: simpy.Resource(self._env) for name in names}
        self._stations = {name: Station(plant, machine) for name, machine in plant.machines.items()}
        self._works = [job.end - job.start if job.is_fact else luck.work(job) for job in jobs]
        self._done = [self._env.event() for _ in jobs]
        self._cleared = [
            self._env.event() if job.takers else self._done[job.number] for job in jobs
        ]
        self.spans: dict[Job, Span] = {}
        self.events: list[Activity] = []

    def run(self) -> None:
        for job in self._program.jobs:
            self._env.process(self._life(job))
        self._env.run()
        for name, station in self._stations.items():
            for span in station.stops:
                self._record("maintenance", Activity("", "", "", name, 0, 0), *span)
        self.events.sort(key=lambda event: (event.start, event.end))

    def _life(self, job: Job) -> Steps:
        env, first = self._env, job.rows[0]
        if job.ahead and not job.is_fact:
            yield self._cleared[job.ahead.number]
        claims = []
        if job.resource and not job.is_fact:
            claims.append(self._resources[job.resource].request())
            yield claims[0]
            if job.setup:
                yield from self._set_up(job)
        arrivals = []
        for supply in job.supplies:
            if supply.giver and not self._done[supply.giver.number].processed:
                yield self._done[supply.giver.number]
            arrivals.append(
                self._arrival(supply, self.spans[supply.giver][1] if supply.giver else 0)
            )
        if not job.is_fact:
            for colleague in job.crew_ahead:
                yield self._done[colleague.number]
            for worker in first.workers:
                claims.append(self._resources[worker].request())
                yield claims[-1]
        start, end = self.spans[job] = self._work(
            job, max(int(env.now), self._earliest(job), *arrivals)
        )
        self._record_job(job, arrivals, start, end)
        yield env.timeout(end - env.now)
        for claim in claims[bool(job.resource) :]:
            claim.resource.release(claim)
        self._done[job.number].succeed()
        if job.takers:
            yield from self._hold_output(job, end)
        if claims and job.resource:
            claims[0].resource.release(claims[0])

    def _earliest(self, job: Job) -> int:
        return max(job.not_before, job.start if self._keep_starts or job.is_pinned else 0)

    def _arrival(self, supply: Supply, given_at: int) -> int:
        if supply.giver is None:
            return supply.release + supply.delay
        return given_at + self._lead(supply)

    def _lead(self, supply: Supply) -> int:
        return supply.delay + (self._luck.transfer(supply.task) if supply.task else 0)

    def _set_up(self, job: Job) -> Steps:
        now, first = 0 if job.is_pinned else self._plant.scale.ticks(self._plant.now), job.rows[0]
        moment = max(int(self._env.now), now, job.setup_start if self._keep_starts else 0)
        if job.is_trip:
            way = self._program.place_before(job), first.from_site
            drive = Activity("", "", "", job.resource, 0, 0, from_site=way[0], to_site=way[1])
            self._record("empty_trip", drive, moment, moment + job.setup)
            ready = moment + job.setup
        else:
            for start, ready in self._stations[job.resource].set_up(moment, job.setup):
                self._record("setup", first._replace(workers=()), start, ready)
        yield self._env.timeout(ready - self._env.now)

    def _work(self, job: Job, moment: int) -> Span:
        """When a job that could begin at `moment` really starts and ends."""
        work, station = self._works[job.number], self._stations.get(job.resource)
        if job.is_fact:
            if station:
                station.book(job.start, job.end, self._luck.work(job))
            return job.start, job.end
        if job.is_trip:
            return moment, moment + work
        clock = self._plant.open_time(job.resource, *job.rows[0].workers)
        if station is None:
            start = clock.next_open(moment) if work else moment
            return start, clock.finish(start, work)
        breakdowns = self._luck.breakdowns(station.machine, work)
        start, end = station.run(
            moment, work + sum(repair for _, repair in breakdowns), work, clock
        )
        lost = 0
        for done, repair in breakdowns:
            since = clock.finish(start, done + lost)
            self._record("broken", job.rows[0], since, clock.finish(since, repair))
            lost += repair
        return start, end

    def _hold_output(self, job: Job, end: int) -> Steps:
        """Stay blocked until the output has to leave to be in time for the jobs that take it."""
        while (leaves := self._leaving(job, {})) > self._env.now:
            yield self._env.timeout(leaves - self._env.now)
        if self._env.now > end:
            self._record("blocked", job.rows[0], end, int(self._env.now))
        self._cleared[job.number].succeed()

    def _leaving(self, job: Job, seen: dict[Job, Span]) -> int:
        return max(
            (self._forecast(taker, seen)[0] - self._lead(supply) for taker, supply in job.takers),
            default=0,
        )

    def _forecast(self, job: Job, seen: dict[Job, Span]) -> Span:
        """A job's times if nothing else goes wrong. Jobs that swap machines count as on time."""
        if job in self.spans or job in seen:
            return self.spans.get(job) or seen[job]
        work, moment = self._works[job.number], self._earliest(job)
        seen[job] = moment, moment + work
        if len(seen) < _FORESIGHT:
            moment = max([moment, *self._waits(job, seen)])
        clock = self._plant.open_time(*() if job.is_trip else (job.resource, *job.rows[0].workers))
        start = clock.next_open(moment) if work else moment
        seen[job] = start, clock.finish(start, work)
        return seen[job]

    def _waits(self, job: Job, seen: dict[Job, Span]) -> Iterator[int]:
        for supply in job.supplies:
            yield self._arrival(
                supply, self._forecast(supply.giver, seen)[1] if supply.giver else 0
            )
        for colleague in job.crew_ahead:
            yield self._forecast(colleague, seen)[1]
        if job.ahead:
            yield (
                max(self._forecast(job.ahead, seen)[1], self._leaving(job.ahead, seen)) + job.setup
            )

    def _record_job(self, job: Job, arrivals: list[int], start: int, end: int) -> None:
        if not self._log:
            return
        for row in job.rows:
            self._record(row.kind, row, start, end)
        for supply, arrival in zip(job.supplies, arrivals, strict=True):
            if arrival < start:
                self._record("waiting", supply.taker, arrival, start)
            if supply.limit is not None and start > arrival + supply.limit:
                self._record("overrun", supply.taker, arrival + supply.limit, start)

    def _record(self, kind: str, about: Activity, start: int, end: int) -> None:
        if self._log:
            time = self._plant.scale.time
            self.events.append(about._replace(kind=kind, start=time(start), end=time(end)))
