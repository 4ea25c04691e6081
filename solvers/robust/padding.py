"""The plant as a robust search sees it: with longer steps, and a price on each narrow escape."""

import math
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

from instances import Plant, Schedule
from solvers.general.arrays import Model
from solvers.general.state.problem import PARALLEL_BATCH, Problem
from solvers.general.tactics import tick_price
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.records import Array
from solvers.robust.variation import TimeSetter, Variation

# In standard deviations. Where steps wait for each other and none starts early, their delays do
# not cancel out: a busy shop falls behind by about a third of a deviation a step.
_DRIFT = 0.3
_DUE_MARGIN = 1.8  # of the delay that has piled up by an order's end
_MOST_STEPS_PILED_UP = 16  # older delay has been absorbed, or is covered by the drift
_WAIT_MARGIN = 4.0  # of one step, kept free of a waiting limit
_MOST_OF_A_LIMIT = 0.25
_LATE_ORDERS_A_DEGREE = 1 / 3  # what the annealing often accepts at a temperature of 1


class Recipe(NamedTuple):
    """How to pad a plant. `caution` scales all padding beyond the mean times.

    A late order costs as much tardiness as `late_price` typical works. A run that cannot pause may
    pass the end of its shift by `overtime` margins while the search is under way. A round
    can `start` from the given plan, from a dispatch rule's if that is better, or from the best yet.
    """

    caution: float
    late_price: float
    overtime: float
    start: Literal["given", "dispatched", "best"]


def padded_model(plant: Plant, variation: Variation, caution: float, plan: Schedule) -> Model:
    """A model whose times are their means and some more. Batches are as full as in `plan`.

    Work that is pinned to a start, or that might then fit no shift or window, is padded less.
    """
    model = Model(plant)
    problem = model.problem
    times = TimeSetter(model)
    modes = problem.modes
    tasks = model.activities[: model.task_count]
    excess = np.maximum(_DRIFT * caution, _longest_of_batch(model, plan))[modes["resource"]]
    extra = variation.mean - variation.work.likely + excess * variation.deviation
    room = np.maximum(_longest_run(model)[modes["resource"]] - modes["work"], 0)
    room[tasks["pin"][times.task_of_mode] >= 0] = 0
    extra = np.minimum(extra, room)
    shares = np.rint(extra) / np.maximum(modes["work"], 1)
    growth = 1 + np.minimum.reduceat(shares, tasks["modes_from"])
    for bound in ("least_work", "least_busy"):
        tasks[bound] = np.where(tasks["fixed"], tasks[bound], tasks[bound] * growth)
    times.set_extra_work(np.arange(len(modes)), extra)
    for triangles, write in (
        (variation.transfers, times.set_transfers),
        (variation.trips, times.set_trips),
    ):
        write(triangles.mean + _DRIFT * caution * np.sqrt(triangles.variance))
    shorten_waits(problem, variation, caution)
    return model


def _longest_of_batch(model: Model, plan: Schedule) -> Array:
    """By resource: the deviations by which the longest of a batch's like steps passes their mean.

    This is the approximation of Blom (1958).
    """
    runs: dict[str, list[float]] = {}
    for row in plan.steps:
        runs.setdefault(row.resource, []).append(row.start)
    kinds = model.problem.resources["kind"]
    excess = np.zeros(len(kinds))
    for index in np.flatnonzero(kinds == PARALLEL_BATCH):
        starts = runs.get(model.names.resources[index], [0.0])
        members = len(starts) / len(set(starts))
        excess[index] = NormalDist().inv_cdf((members - 0.375) / (members + 0.25))
    return excess


def _longest_run(model: Model) -> Array:
    """By resource: the most work that fits its maintenance window and, with no pause, a shift."""
    resources = model.problem.resources
    longest = np.where(resources["maintenance_every"], resources["maintenance_every"], FOREVER)
    for index in np.flatnonzero(~resources["can_pause"]):
        hours = model.plant.open_time(model.names.resources[index])
        shift = np.subtract(hours.ends, hours.starts).max(initial=0)
        longest[index] = min(longest[index], shift)
    return longest


def shorten_waits(problem: Problem, variation: Variation, caution: float) -> None:
    """Keep a part of each waiting limit free, unless the wait has begun."""
    links = problem.links
    limits = links["max_wait"]
    is_open = (limits < FOREVER) & ~problem.activities["fixed"][links["source"]]
    wanted = _WAIT_MARGIN * caution * variation.typical_deviation
    limits[is_open] -= np.minimum(wanted, _MOST_OF_A_LIMIT * limits[is_open]).astype(np.int64)


def due_margin(model: Model, variation: Variation) -> float:
    """The open time ahead of its due date within which an order may well be late after all."""
    depth = model.task_count / max(len(model.plant.machines), 1)
    piled_up = math.sqrt(min(max(depth, 1), _MOST_STEPS_PILED_UP))
    return _DUE_MARGIN * variation.typical_deviation * piled_up


def price_of_lateness(problem: Problem, late_price: float) -> Array:
    """By order: what it costs to be late at all, beside the tardiness itself."""
    return problem.orders["weight"] * problem.weights.tardiness * problem.typical_work * late_price


def price_due_dates(model: Model, margins: Array, late_price: float) -> None:
    """Let an order cost more, the further it comes into its margin of open time."""
    problem = model.problem
    weights = problem.weights
    orders = problem.orders
    risk = price_of_lateness(problem, late_price) + orders["weight"] * weights.late_orders
    risk += weights.max_tardiness * problem.typical_work
    for number, tasks in enumerate(model.plant.by_order.values()):
        due = int(orders["due"][number])
        margin = round(margins[number])
        if not (0 < due < FOREVER and margin):
            continue
        last = tasks[-1]
        hours = model.plant.open_time(
            "" if last.order.destination else model.machines[last.index][0]
        )
        # Work that misses the last shift before the due date is late, however long the night is.
        reached = hours.until(due)
        deadline = hours.earliest_with(reached)
        orders["deadline"][number] = deadline
        orders["margin"][number] = max(deadline - hours.earliest_with(reached - margin), margin)
        orders["risk"][number] = risk[number]


def search_price(problem: Problem, is_on_time: bool) -> float:
    """The `tick_price` that temperatures go by, with the risks of the orders in it."""
    price = tick_price(problem)
    if is_on_time and tick_price(problem, is_on_time=True) < price:
        return tick_price(problem, is_on_time=True)
    return price + _LATE_ORDERS_A_DEGREE * problem.orders["risk"].mean() / problem.typical_work
