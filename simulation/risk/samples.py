"""Replications, in chunks that any worker of a pool can take."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from instances import InputError, Plant, Schedule
from instances.model import collector_paused
from simulation.risk.resources import lateness_caused, utilisation
from simulation.running.simulator import Simulator, check_options
from simulation.running.warnings import overrun_orders, warnings_of
from simulation.work.durations import SampledDurations
from solvers.parallel import Shared, WorkerPool, open_pool

FEWEST_FOR_A_MARGIN = 5  # replications; with fewer, their spread itself is anyone's guess
_MOST_SECONDS_HERE = 0.7  # about what a pool takes to start
_LEAST_STEPS_FOR_A_POOL = 30_000  # simulated in all; below that, starting processes costs more
_STEPS_A_CHUNK = 4_000  # enough to outweigh the messages, few enough for progress and Stop
_MOST_NUMBERS_KEPT = 100_000_000  # of all replications together, so that they fit into memory
_OTHER_NUMBERS = 10  # allowed for in a replication, beside those of its orders and machines


class Conditions(NamedTuple):
    """What all replications of a plan share. These are as for `replay`."""

    seed: int = 0
    spread: float = 0.0
    policy: str = "planned"


class Samples(NamedTuple):
    """A row for each replication, with a column for each order or each resource."""

    objective: np.ndarray
    warned: np.ndarray
    completion: np.ndarray
    overrun: np.ndarray
    utilisation: np.ndarray
    lateness: np.ndarray


def check_size(plant: Plant, replications: int, conditions: Conditions, times: int = 1) -> None:
    """Raise InputError unless so many replications can be made, so many `times` over."""
    check_options(conditions.spread, conditions.policy)
    most = _MOST_NUMBERS_KEPT // (len(plant.orders) + len(plant.machines) + _OTHER_NUMBERS) // times
    if not 1 <= replications <= most:
        raise InputError(f"The number of replications must be from 1 to {most:,} for this plant.")


@contextmanager
def pool_for(steps: int, cluster: str | None, processes: int | None) -> Iterator[WorkerPool]:
    """A pool that suits the number of steps to be simulated."""
    if processes is not None and processes < 1:
        raise InputError("The number of processes must be 1 or more.")
    is_small = processes is None and steps < _LEAST_STEPS_FOR_A_POOL
    with open_pool(cluster, 1 if is_small else processes) as pool:
        yield pool


def sample(
    pool: WorkerPool,
    plant: Plant,
    schedule: Schedule,
    numbers: range,
    conditions: Conditions,
    should_go_on: Callable[[int], bool],
) -> Samples:
    """The replications with these numbers, while `should_go_on` says yes to the count so far."""
    parts = []
    done = 0
    for _, part in in_chunks(pool, Simulator(plant, schedule), numbers, [conditions]):
        parts.append(part)
        done += len(part.objective)
        if not should_go_on(done):
            break
    return joined(parts)


def in_chunks(
    pool: WorkerPool, simulator: Simulator, numbers: range, all_conditions: Sequence[Conditions]
) -> Iterator[tuple[Conditions, Samples]]:
    """The replications in the order of their numbers, a few at a time under each of the conditions.

    The first few are made in this process, so that a first estimate need not wait for a pool.
    """
    size = max(1, _STEPS_A_CHUNK // len(simulator.plant.tasks))
    chunks = (numbers[first : first + size] for first in range(0, len(numbers), size))
    tasks = ((conditions, chunk) for chunk in chunks for conditions in all_conditions)
    run = partial(_chunk, Shared(_itself, simulator))
    began = time.monotonic()
    for task in tasks:
        yield run(task)
        if task[1].stop - numbers.start >= FEWEST_FOR_A_MARGIN:
            break
        if time.monotonic() - began > _MOST_SECONDS_HERE:
            break
    yield from pool.in_order(run, tasks)


def joined(parts: Sequence[Samples]) -> Samples:
    """One after the other."""
    return Samples(*map(np.concatenate, zip(*parts, strict=True)))


def _itself(simulator: Simulator) -> Simulator:
    return simulator


def _chunk(shared: Shared[Simulator], task: tuple[Conditions, range]) -> tuple[Conditions, Samples]:
    conditions, numbers = task
    rows = [_replication(shared.get(), conditions, number) for number in numbers]
    return conditions, Samples(*map(np.array, zip(*rows, strict=True)))


@collector_paused()
def _replication(simulator: Simulator, conditions: Conditions, number: int) -> tuple:
    plant = simulator.plant
    durations = SampledDurations(plant, conditions.spread, conditions.seed, number)
    run = simulator.run(durations, conditions.policy)
    floor = run.floor
    overrun = overrun_orders(floor)
    return (
        run.objective,
        bool(run.fallbacks or overrun or any(warnings_of(floor))),
        list(run.completions.values()),
        [name in overrun for name in plant.orders],
        utilisation(floor),
        lateness_caused(run, _lateness(simulator, run.completions)),
    )


def _lateness(simulator: Simulator, completions: dict[str, float]) -> dict[str, float]:
    """Of the late orders; with no due dates at all, of the last order against the plan's end."""
    orders = simulator.plant.orders.values()
    dues = {order.name: order.due for order in orders if order.due is not None}
    dues = dues or {max(completions, key=completions.__getitem__): simulator.planned_makespan}
    return {name: completions[name] - due for name, due in dues.items() if completions[name] > due}
