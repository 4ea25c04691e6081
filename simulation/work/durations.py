"""How long things take in one run: their nominal time, an extreme, or a random draw."""

import math
from collections.abc import Sequence

import numpy as np

from instances import Activity, Plant
from instances.model import Machine, Mode, Task
from simulation.work.draws import key_of, task_keys, uniform_draws
from simulation.work.operations import Supply

_WORK, _TRANSFER, _OUTPUT_TRIP, _MATERIAL_TRIP, _BREAKDOWNS = range(5)  # the random streams


def plant_varies(plant: Plant) -> bool:
    """Whether its tables give any low and high times, or any breakdowns."""
    steps = [step for routing in plant.routings.values() for step in routing]
    return (
        any(machine.mtbf and machine.mttr for machine in plant.machines.values())
        or any(step.transfer_low < step.transfer_high for step in steps)
        or any(
            mode.duration_low + mode.unit_duration_low
            < mode.duration_high + mode.unit_duration_high
            for step in steps
            for mode in step.modes
        )
    )


class Durations:
    """Nominal times, in ticks. Subclasses pick other times between the low and the high ones.

    `spread` is the share by which steps and trips with no low and high values may fall short of
    their nominal time, or pass it.
    """

    def __init__(self, plant: Plant, spread: float = 0.0) -> None:
        self._plant = plant
        self._spread = spread

    def step(self, task: Task, machine: str, crew_size: int) -> int:
        """The work of a step."""
        work = self._work(task, task.options[machine])
        if crew_size and task.step.skill:
            work *= self._plant.crew_factor(task.step, crew_size)
        return self._plant.scale.ticks(work)

    def trip(self, loads: Sequence[Activity]) -> int:
        """The time of a loaded trip. It has the draw of its first load, on any vehicle."""
        time = self._plant.lanes[loads[0].from_site, loads[0].to_site].time
        index, stream = min(map(self._load_draw, loads))
        return self._plant.scale.ticks(self._vary(stream, index, time, time, time))

    def transfer(self, task: Task) -> int:
        """The time after a step before its output can be used."""
        step = task.step
        if step.transfer_low == step.transfer_high:
            return self._plant.scale.ticks(step.transfer) if step.transfer else 0
        times = step.transfer_low, step.transfer, step.transfer_high
        return self._plant.scale.ticks(self._pick(_TRANSFER, task.index, *times))

    def lag(self, supply: Supply) -> int:
        """The time that goods need from their giver to their taker."""
        source = supply.source
        if source and source.step.transfer_high:
            return supply.delay + self.transfer(source)
        return supply.delay

    def breakdown_stream(self, machine: Machine) -> np.random.Generator | None:
        """The random numbers for a machine's breakdowns; None if this run has no breakdowns."""
        return None

    def _work(self, task: Task, mode: Mode) -> float:
        quantity = task.pieces
        low = mode.duration_low + mode.unit_duration_low * quantity
        high = mode.duration_high + mode.unit_duration_high * quantity
        nominal = mode.duration + mode.unit_duration * quantity
        return self._vary(_WORK, task.index, low, nominal, high)

    def _load_draw(self, load: Activity) -> tuple[int, int]:
        """The index of the task that a load comes from or, as material, goes to, and its stream."""
        plant = self._plant
        if task := plant.by_step.get(load.key):
            return task.index, _OUTPUT_TRIP
        return plant.by_lot[plant.lot_of(load)][0].index, _MATERIAL_TRIP

    def _vary(self, stream: int, index: int, low: float, nominal: float, high: float) -> float:
        if low == high:
            low = nominal * (1 - self._spread)
            high = nominal * (1 + self._spread)
        return nominal if low == high else self._pick(stream, index, low, nominal, high)

    def _pick(self, stream: int, index: int, low: float, nominal: float, high: float) -> float:
        return nominal


class OptimisticDurations(Durations):
    """Everything takes its low time."""

    def _pick(self, stream: int, index: int, low: float, nominal: float, high: float) -> float:
        return low


class PessimisticDurations(Durations):
    """Everything takes its high time."""

    def _pick(self, stream: int, index: int, low: float, nominal: float, high: float) -> float:
        return high


class SampledDurations(Durations):
    """One replication: triangular times, and breakdowns.

    A step's draw depends on its order's name and its own, and on neither the plan, the policy nor
    the rest of the plant. So these are compared on common random numbers.
    """

    def __init__(self, plant: Plant, spread: float, seed: int, replication: int) -> None:
        super().__init__(plant, spread)
        self._seed = seed % 2**64  # numpy takes no negative seed
        self._replication = replication
        self._draws: dict[int, list[float]] = {}
        # Most steps vary by the spread alone, so their draws are all inverted at once.
        draws = self._uniform(_WORK)
        deviations = np.where(draws < 0.5, np.sqrt(2 * draws) - 1, 1 - np.sqrt(2 - 2 * draws))
        self._factors: list[float] = (1 + spread * deviations).tolist()

    def breakdown_stream(self, machine: Machine) -> np.random.Generator:
        """Each machine has its own."""
        return np.random.default_rng(self._stream(_BREAKDOWNS, key_of(machine.name)))

    def _stream(self, *key: int) -> np.random.SeedSequence:
        return np.random.SeedSequence(self._seed, spawn_key=(self._replication, *key))

    def _uniform(self, stream: int) -> np.ndarray:
        return uniform_draws(task_keys(self._plant), self._stream(stream))

    def _work(self, task: Task, mode: Mode) -> float:
        if (
            mode.duration_low < mode.duration_high
            or mode.unit_duration_low < mode.unit_duration_high
        ):
            return super()._work(task, mode)
        return (mode.duration + mode.unit_duration * task.pieces) * self._factors[task.index]

    def _pick(self, stream: int, index: int, low: float, nominal: float, high: float) -> float:
        """A draw from the triangular distribution, by inverting it."""
        if stream not in self._draws:
            self._draws[stream] = self._uniform(stream).tolist()
        draw = self._draws[stream][index]
        width = high - low
        if draw * width < nominal - low:
            return low + math.sqrt(draw * width * (nominal - low))
        return high - math.sqrt((1 - draw) * width * (high - nominal))
