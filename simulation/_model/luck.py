"""How long things really take. Each source of chance has its own stream, whatever the plan."""

import math

import numpy as np

from instances import Plant
from instances._model.parts import Machine, Task
from simulation._model.program import Job

_WORK, _TRANSFER, _TRIP, _BREAKDOWNS = range(4)
_MOST_BREAKDOWNS_A_RUN = 10_000


class Luck:
    """Plain times with no `seed`; else one replication's.

    `spread` is the share by which steps and trips with no low and high values may fall short of
    their plain time, or pass it.
    """

    def __init__(
        self, plant: Plant, seed: int | None = None, replication: int = 0, spread: float = 0.0
    ) -> None:
        self._plant, self._spread = plant, spread
        self._key = None if seed is None else (seed % 2**64, replication)
        self._breakdowns: dict[str, tuple[np.random.Generator, float]] = {}
        if self._key:
            counts = len(plant.tasks), len(plant.tasks), len(plant.tasks) + len(plant.orders)
            self._draws = [
                self._stream(source).random(n).tolist() for source, n in enumerate(counts)
            ]

    def _stream(self, *source: int) -> np.random.Generator:
        assert self._key is not None
        return np.random.default_rng([*self._key, *source])

    def work(self, job: Job) -> int:
        """The ticks of a run's work, or of a trip."""
        plant, first = self._plant, job.rows[0]
        if job.is_trip:
            time = plant.lanes[first.from_site, first.to_site].time
            index = min(self._load_index(row.order, row.step) for row in job.rows)
            return plant.scale.ticks(self._vary(_TRIP, index, time, time, time, self._spread))
        works = [self._step(task, job.resource, len(first.workers)) for task in job.tasks]
        parallel = len(works) > 1 and plant.machines[job.resource].kind == "parallel_batch"
        return max(works) if parallel else sum(works)

    def _load_index(self, order: str, step: str) -> int:
        plant = self._plant
        if task := plant.by_step.get((order, step)):
            return task.index
        return len(plant.tasks) + plant.orders[order].row % len(plant.orders)

    def _step(self, task: Task, machine: str, crew: int) -> int:
        if not self._key:
            return self._plant.work(task, machine, crew)
        mode, quantity = task.options[machine], task.order.quantity
        low = mode.duration_low + mode.unit_duration_low * quantity
        high = mode.duration_high + mode.unit_duration_high * quantity
        plain = mode.duration + mode.unit_duration * quantity
        work = self._vary(_WORK, task.index, low, plain, high, self._spread)
        if crew and task.step.skill:
            work *= self._plant.crew_factor(task.step, crew)
        return self._plant.scale.ticks(work)

    def transfer(self, task: Task) -> int:
        step = task.step
        if not step.transfer_high:
            return 0
        time = self._vary(
            _TRANSFER, task.index, step.transfer_low, step.transfer, step.transfer_high, 0.0
        )
        return self._plant.scale.ticks(time)

    def _vary(
        self, source: int, index: int, low: float, plain: float, high: float, spread: float
    ) -> float:
        """A draw from the triangular distribution, by inverting it."""
        if low == high:
            low, high = plain * (1 - spread), plain * (1 + spread)
        if not self._key or low == high:
            return plain
        draw, width = self._draws[source][index], high - low
        if draw * width < plain - low:
            return low + math.sqrt(draw * width * (plain - low))
        return high - math.sqrt((1 - draw) * width * (high - plain))

    def breakdowns(self, machine: Machine, work: int) -> list[tuple[int, int]]:
        """For a machine's next `work`: the work done at each breakdown, and its repair time."""
        if not (self._key and machine.mtbf and machine.mttr):
            return []
        scale = self._plant.scale
        if machine.name not in self._breakdowns:
            stream = self._stream(_BREAKDOWNS, machine.row)
            self._breakdowns[machine.name] = stream, stream.exponential(machine.mtbf)
        stream, due = self._breakdowns[machine.name]
        found: list[tuple[int, int]] = []
        while due < scale.time(work) and len(found) < _MOST_BREAKDOWNS_A_RUN:
            found.append((scale.ticks(due), scale.ticks(stream.exponential(machine.mttr))))
            due += stream.exponential(machine.mtbf)
        self._breakdowns[machine.name] = stream, max(due - scale.time(work), 0.0)
        return found
