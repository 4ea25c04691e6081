"""Recognising a hybrid flow shop, and searching it."""

import os
from functools import cached_property

import numpy as np

from instances import Schedule
from instances._model.parts import Task
from solvers._numba.chance import Array, new_stream
from solvers._numba.clocks import FOREVER
from solvers._shapes.case import Case
from solvers._shapes.flow_line.layout import chain, stage_machines
from solvers._shapes.hybrid_flow.anneal import CLIMATE, Line, Stages, anneal

P = lambda k, d: float(os.environ.get(k, d))


def fit(case: Case) -> "HybridFlow | None":
    plant = case.plant
    if not (case.makespan_weight and case.on_machines) or case.features & {"feeds", "actuals"}:
        return None
    jobs = [chain(plant, tasks) for tasks in plant.by_order.values()]
    if len({len(steps) for steps in jobs}) > 1 or not jobs[0] or not case.sites:
        return None
    machines = stage_machines(jobs)
    return HybridFlow(case, jobs, machines) if max(map(len, machines), default=0) > 1 else None


class HybridFlow:
    name, exhaustive = "hybrid-flow", False

    def __init__(self, case: Case, jobs: list[list[Task]], machines: list[list[str]]) -> None:
        self.case, self.jobs, self.machines = case, jobs, machines
        self.ignored = case.features - {"alternatives", "sites"}

    def searcher(self, seed: int, worker: int, start_from: Schedule | None) -> "HybridSearcher":
        return HybridSearcher(self, seed, worker)

    @cached_property
    def work(self) -> Array:
        shape = len(self.machines), len(self.jobs), max(map(len, self.machines))
        work = np.full(shape, FOREVER, np.int64)
        for job, steps in enumerate(self.jobs):
            for stage, (task, names) in enumerate(zip(steps, self.machines, strict=True)):
                for machine, name in enumerate(names):
                    if name in task.options:
                        work[stage, job, machine] = self.case.plant.work(task, name)
        return work


class HybridSearcher:
    def __init__(self, shape: HybridFlow, seed: int, worker: int) -> None:
        self._shape, self._weight = shape, shape.case.makespan_weight
        self._backward = worker % 2 == 1
        way = -1 if self._backward else 1
        work = np.ascontiguousarray(shape.work[::way])
        widths = np.array([len(names) for names in shape.machines[::way]])
        stages, jobs, widest = work.shape
        self._stages = Stages(work, widths, jobs.bit_length())
        least = work.min(axis=2)
        self._typical = float(least.mean())
        # Jobs that soon reach the busiest stage go first, those that soon leave it last (Johnson 1954).
        busiest = int((least.sum(axis=1) / widths).argmax())
        before, after = least[:busiest].sum(axis=0), least[busiest + 1 :].sum(axis=0)
        entry = np.lexsort((np.where(before <= after, before, -after), before > after))
        if P("RI", 0):
            k = int(P("RI", 0))
            middle = entry[k:-k]
            np.random.default_rng(seed).shuffle(middle)
        self._line = Line(
            entry=entry,
            best_entry=entry.copy(),
            arrivals=np.full(jobs + 1, -1, np.int64),
            free=np.zeros(widest + 8, np.int64),
            ends=np.zeros((stages, jobs), np.int64),
            machines=np.zeros((stages, jobs), np.int32),
            climates=np.zeros(4, CLIMATE),
            stream=new_stream(seed, worker),
        )
        self._climate = self._line.climates[0]
        self._climate["best"], self._climate["evenness"] = FOREVER, P("EV", 0.5)
        self._climate["ends"] = P("EN", 0.6)
        anneal(self._stages, self._line, 0)

    @property
    def objective(self) -> float:
        return self._weight * int(self._climate["best"])

    def advance(self, iterations: int, progress: float) -> None:
        """An iteration times one order of entry."""
        first, last = P("T0", 0.05), P("T1", 0.01)
        self._climate["temperature"] = self._typical * first * (last / first) ** progress
        anneal(self._stages, self._line, iterations)

    def schedule(self) -> Schedule:
        line, shape = self._line, self._shape
        anneal(self._stages, line._replace(entry=line.best_entry, stream=line.stream.copy()), 0)
        way = -1 if self._backward else 1
        ends, machines = line.ends[::way], line.machines[::way]
        work = np.take_along_axis(shape.work, machines[:, :, None], axis=2)[:, :, 0]
        if self._backward:
            ends = ends.max() - ends + work
        runs, ready = [], [0] * len(shape.jobs)
        # Backwards, steps are as late as can be; here each starts as early as its turn allows.
        for stage, names in enumerate(shape.machines):
            free = [0] * len(names)
            for job in np.lexsort((ends[stage], ends[stage] - work[stage])).tolist():
                machine = machines[stage, job]
                start = max(ready[job], free[machine])
                ready[job] = free[machine] = start + int(work[stage, job])
                runs.append((shape.jobs[job][stage].index, names[machine], start, ready[job]))
        return shape.case.schedule(runs)
