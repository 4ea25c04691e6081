"""How much a plant's times vary, as arrays beside those of the general search."""

import math
from typing import NamedTuple

import numpy as np

from solvers.general.arrays import Model
from solvers.kernel_tools.records import Array


class Triangles(NamedTuple):
    """Triangular distributions, in ticks."""

    low: Array
    likely: Array
    high: Array

    @classmethod
    def of(cls, times: list[tuple[float, float, float]], tick: float) -> "Triangles":
        """From times in the plant's unit."""
        return cls(*(np.array(times, float).reshape(-1, 3).T / tick))

    @property
    def mean(self) -> Array:
        return (self.low + self.likely + self.high) / 3

    @property
    def variance(self) -> Array:
        below = self.likely - self.low
        above = self.high - self.likely
        return (below**2 + below * above + above**2) / 18

    def at(self, indexes: Array) -> "Triangles":
        """Only these."""
        return Triangles(*(column[indexes] for column in self))

    def draw(self, chance: np.random.Generator) -> Array:
        """One of each. The same state of `chance` gives the same luck at the same index."""
        luck = chance.random(len(self.low))
        width = self.high - self.low
        below = self.likely - self.low
        rising = self.low + np.sqrt(luck * width * below)
        falling = self.high - np.sqrt((1 - luck) * width * (width - below))
        return np.where(luck * width < below, rising, falling)


class Variation:
    """The `work` of each mode, the `transfers` of each task, and the `trips` on each lane.

    By mode, `failure_rate` is for a tick of work and `repair` is a breakdown's mean length.
    `mean` and `deviation` are those of a mode's work with its repairs.
    """

    def __init__(self, model: Model, spread: float) -> None:
        plant = model.plant
        problem = model.problem
        tick = plant.scale.time(1)
        self.work = Triangles.of(_work_times(model, spread), tick)
        steps = (task.step for task in plant.tasks)
        self.transfers = Triangles.of(
            [(step.transfer_low, step.transfer, step.transfer_high) for step in steps], tick
        )
        lanes = problem.lanes.ravel()
        drive = lanes["time"].astype(float)
        reach = spread * drive * (lanes["fleet_from"] < lanes["fleet_to"])
        self.trips = Triangles(drive - reach, drive, drive + reach)

        rates, repairs = np.zeros((2, len(problem.resources)))
        for index, machine in enumerate(plant.machines.values()):
            if machine.mtbf and machine.mttr:
                rates[index] = tick / machine.mtbf
                repairs[index] = machine.mttr / tick
        self.failure_rate = rates[problem.modes["resource"]]
        self.repair = repairs[problem.modes["resource"]]
        stretch = 1 + self.failure_rate * self.repair
        # The number of repairs is Poisson, and each is exponential.
        of_repairs = 2 * self.work.mean * self.failure_rate * self.repair**2
        self.mean = self.work.mean * stretch
        self.deviation = np.sqrt(self.work.variance * stretch**2 + of_repairs)

    @property
    def typical_deviation(self) -> float:
        """That of a step with its transfer."""
        return math.sqrt((self.deviation**2).mean() + self.transfers.variance.mean())

    @property
    def is_nil(self) -> bool:
        """Whether everything takes its nominal time."""
        return not (self.typical_deviation or self.trips.variance.any())


def _work_times(model: Model, spread: float) -> list[tuple[float, float, float]]:
    times = []
    for task, machines in zip(model.plant.tasks, model.machines, strict=True):
        for machine in machines:
            mode = task.options[machine]
            likely = mode.duration + mode.unit_duration * task.pieces
            low = mode.duration_low + mode.unit_duration_low * task.pieces
            high = mode.duration_high + mode.unit_duration_high * task.pieces
            if low == high:
                low = likely * (1 - spread)
                high = likely * (1 + spread)
            times.append((low, likely, high))
    return times


class TimeSetter:
    """Writes other times into a model's problem, in place. What has started keeps its own."""

    def __init__(self, model: Model) -> None:
        self._problem = problem = model.problem
        tasks = model.activities[: model.task_count]
        self.task_of_mode = np.repeat(
            np.arange(len(tasks)), tasks["modes_to"] - tasks["modes_from"]
        )
        self._is_open = ~tasks["fixed"][self.task_of_mode]
        self._crew_sizes = np.where(tasks["crew_max"], tasks["crew_max"] - tasks["crew_min"] + 1, 0)
        self._work = problem.modes["work"].copy()
        self._crew_work = problem.crew_work.copy()
        links = problem.links
        self._links = np.flatnonzero((links["source"] < len(tasks)) & ~links["notice"])
        self._sources = links["source"][self._links]
        self._lags = links["lag"][self._links] - tasks["transfer"][self._sources]

    def set_extra_work(self, modes: Array, extra: Array) -> None:
        """What these modes take beyond their nominal work. Other crews take it in proportion."""
        problem = self._problem
        extra = extra[self._is_open[modes]]
        modes = modes[self._is_open[modes]]
        problem.modes["work"][modes] = np.maximum(self._work[modes] + np.rint(extra), 0)
        sizes = self._crew_sizes[self.task_of_mode[modes]]
        for size in range(sizes.max(initial=0)):
            crewed = modes[sizes > size]
            cells = problem.modes["crew_work_from"][crewed] + size
            nominal = self._crew_work[cells]
            factors = np.maximum(nominal, 1) / np.maximum(self._work[crewed], 1)
            added = np.rint(extra[sizes > size] * factors)
            problem.crew_work[cells] = np.maximum(nominal + added, 0)

    def set_transfers(self, transfers: Array) -> None:
        """The transfer after each task."""
        self._problem.links["lag"][self._links] = self._lags + np.rint(transfers[self._sources])

    def set_trips(self, trips: Array) -> None:
        """The time of a trip on each lane."""
        lanes = self._problem.lanes
        lanes["time"] = np.rint(trips).reshape(lanes.shape)
