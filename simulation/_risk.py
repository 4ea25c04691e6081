"""Running a plan many times, to see how it stands up to chance."""

import math
import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from instances import InputError, Plant, Schedule, Table
from simulation._model.luck import Luck
from simulation._model.program import Program
from simulation._replay import check_options, run_program

_Z_95 = 1.959964
_LEAST_STEPS_FOR_A_POOL = 30_000  # simulated in all; below that, starting processes costs more
_STEPS_A_CHUNK = 8_000


class Spread(NamedTuple):
    mean: float
    p50: float
    p90: float


class OrderRisk(NamedTuple):
    """The share of replications `on_time`, its 95% Wilson interval, and the order's completion."""

    on_time: float
    on_time_low: float
    on_time_high: float
    completion: Spread


@dataclass(frozen=True)
class Risk:
    """`worst` is the number of the replication with the worst objective, for `replay`."""

    replications: int
    objective: Spread
    makespan: Spread
    orders: dict[str, OrderRisk]
    worst: int

    def table(self) -> Table:
        """A row for each order."""
        rows = (
            {"order": name, **own._asdict(), "completion": None}
            | {f"completion_{key}": time for key, time in own.completion._asdict().items()}
            for name, own in self.orders.items()
        )
        table = Table.of("risk", rows)
        table.columns.remove("completion")
        return table


def replicate(
    plant: Plant,
    schedule: Schedule,
    replications: int,
    *,
    seed: int = 0,
    spread: float = 0.0,
    policy: str = "planned",
    processes: int | None = None,
    on_progress: Callable[[int], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Risk:
    """Replay a schedule by chance, many times. The result does not depend on `processes`.

    With several processes, call it under `if __name__ == "__main__":`, as they import the script.
    """
    check_options(spread, policy)
    if replications < 1:
        raise InputError("The number of replications must be 1 or more.")
    outcomes: list[list[float]] = []
    for chunk in _chunks(plant, schedule, replications, (seed, spread, policy), processes):
        outcomes += chunk
        if on_progress:
            on_progress(len(outcomes))
        if should_stop and should_stop():
            break
    objectives, *completions = np.array(outcomes).T
    orders = {
        order.name: _order_risk(times, math.inf if order.due is None else order.due)
        for order, times in zip(plant.orders.values(), completions, strict=True)
    }
    makespan = _spread(np.max(completions, axis=0))
    return Risk(len(outcomes), _spread(objectives), makespan, orders, int(objectives.argmax()))


def _chunks(
    plant: Plant,
    schedule: Schedule,
    count: int,
    options: tuple[int, float, str],
    processes: int | None,
) -> Iterator[list[list[float]]]:
    program = Program(plant, schedule)
    size = max(1, _STEPS_A_CHUNK // len(plant.tasks))
    chunks = [range(first, min(first + size, count)) for first in range(0, count, size)]
    if processes is None:
        worthwhile = count * len(plant.tasks) >= _LEAST_STEPS_FOR_A_POOL
        processes = (os.cpu_count() or 1) if worthwhile else 1
    if processes <= 1:
        yield from (_outcomes(program, options, numbers) for numbers in chunks)
        return
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(processes, len(chunks)), context, _adopt, (plant, schedule))
    try:
        yield from pool.map(partial(_adopted_outcomes, options), chunks)
    finally:
        pool.shutdown(cancel_futures=True)


_adopted: list[Program] = []  # in a pool's process: the program that all its chunks share


def _adopt(plant: Plant, schedule: Schedule) -> None:
    _adopted.append(Program(plant, schedule))


def _adopted_outcomes(options: tuple[int, float, str], numbers: range) -> list[list[float]]:
    return _outcomes(_adopted[0], options, numbers)


def _outcomes(
    program: Program, options: tuple[int, float, str], numbers: range
) -> list[list[float]]:
    """For each replication: the objective, and then each order's completion."""
    plant, (seed, spread, policy) = program.plant, options
    runs = (run_program(program, Luck(plant, seed, n, spread), policy, log=False) for n in numbers)
    return [[run.objective, *(run.completions[name] for name in plant.orders)] for run in runs]


def _spread(values: np.ndarray) -> Spread:
    return Spread(float(values.mean()), *np.percentile(values, [50, 90]).tolist())


def _order_risk(completions: np.ndarray, due: float) -> OrderRisk:
    count, share = len(completions), float((completions <= due).mean())
    weight = _Z_95**2 / count
    middle = (share + weight / 2) / (1 + weight)
    half = math.sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight)
    return OrderRisk(share, max(0.0, middle - half), min(1.0, middle + half), _spread(completions))
