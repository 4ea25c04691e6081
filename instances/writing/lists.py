"""The list of orders and the dispatch lists, as the window, paper and workbooks all show them.

A list is its entries and its columns. A column is a function of an entry, so that a window works
out only the cells that it shows.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from enum import Enum, auto
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from instances.model.activities import all_activities
from instances.model.own_columns import OWN_MARK, own_cell, own_columns, own_title
from instances.model.parts import Order, Task
from instances.model.plant import Plant
from instances.model.schedule import Activity, Key, Schedule
from instances.writing.shifts import Shifts

ListValue = str | float | None

_PRODUCT_MADE = "product" + OWN_MARK


class Shown(Enum):
    """What a column's values are. Moments and lengths are in the plant's unit."""

    TEXT = auto()
    NUMBER = auto()
    MOMENT = auto()
    LENGTH = auto()
    SHARE = auto()


class ListColumn(NamedTuple):
    """`value` takes an entry: an Order, or an Activity of a dispatch list."""

    name: str
    shown: Shown
    value: Callable[[Any], ListValue]
    is_own: bool = False


def order_columns(plant: Plant, completions: Mapping[str, float]) -> list[ListColumn]:
    """Lateness is negative for an order that is early."""

    def lateness(order: Order) -> float | None:
        done = completions.get(order.name)
        return None if done is None or order.due is None else plant.scale.rounded(done - order.due)

    def status(order: Order) -> str:
        if order.name not in completions:
            return "not planned"
        return "late" if (lateness(order) or 0) > 0 else "on time"

    def lots(order: Order) -> int:
        return plant.by_order[order.name][-1].order.lot or 1

    columns = [
        ListColumn("order", Shown.TEXT, attrgetter("name")),
        ListColumn("product", Shown.TEXT, partial(_product_made, plant)),
        ListColumn("quantity", Shown.NUMBER, attrgetter("quantity")),
        ListColumn("completion", Shown.MOMENT, lambda order: completions.get(order.name)),
        ListColumn("due", Shown.MOMENT, attrgetter("due")),
        ListColumn("lateness", Shown.LENGTH, lateness),
        ListColumn("status", Shown.TEXT, status),
    ]
    if plant.has_lots:
        columns.append(ListColumn("lots", Shown.NUMBER, lots))
    if plant.actuals:
        columns.append(
            ListColumn("progress", Shown.SHARE, partial(_progress, plant, _begun(plant)))
        )
    for name in own_columns(plant.tables["orders"]):
        cell = partial(own_cell, plant, column=name)
        columns.append(ListColumn(own_title(name), Shown.TEXT, cell, is_own=True))
    return _with_product_once(plant, columns)


def _product_made(plant: Plant, order: Order) -> str:
    """An order with a routing of its own is its own product, but its sheet may have named one."""
    named = own_cell(plant, order, _PRODUCT_MADE) if order.product == order.name else ""
    return named or order.product


def _with_product_once(plant: Plant, columns: list[ListColumn]) -> list[ListColumn]:
    """Without the own column of products, if the other one shows all that it holds."""
    is_shown = all(
        own_cell(plant, order, _PRODUCT_MADE) in ("", _product_made(plant, order))
        for order in plant.orders.values()
    )
    return [one for one in columns if not (is_shown and one.is_own and one.name == "product")]


def _begun(plant: Plant) -> dict[Key, Activity]:
    return {row.key: row for row in plant.actuals if row.kind == "step"}


def _progress(plant: Plant, begun: Mapping[Key, Activity], order: Order) -> float:
    """The share of its work that is done at `now`, each step counting by its shortest time."""
    tasks = plant.by_order[order.name]
    if not any(task.key in begun for task in tasks):
        return 0.0
    works = [min(plant.work(task, machine) for machine in task.options) for task in tasks]
    weights = works if any(works) else [1] * len(tasks)
    done = sum(
        weight * _share_done(plant, task, begun[task.key])
        for task, weight in zip(tasks, weights, strict=True)
        if task.key in begun
    )
    return done / sum(weights)


def _share_done(plant: Plant, task: Task, row: Activity) -> float:
    if row.end <= plant.now:
        return 1.0
    clock = plant.run_open_time(row.resource, row.workers, task.options[row.resource].needs)
    start, now, end = map(plant.scale.ticks, (row.start, plant.now, row.end))
    return clock.between(start, now) / max(clock.between(start, end), 1)


def dispatch_entries(
    plant: Plant, schedule: Schedule, machines: Collection[str]
) -> dict[str, list[Activity]]:
    """The steps, setups and stops of these machines, each in time order.

    What a stale schedule has and the plant no longer does is left out.
    """
    entries: dict[str, list[Activity]] = {name: [] for name in machines}
    steps = (row for row in schedule.steps if row.resource in entries and row.key in plant.by_step)
    for row in all_activities(plant, Schedule(steps)):
        if row.resource in entries:
            entries[row.resource].append(row)
    return entries


def is_over(plant: Plant, row: Activity) -> bool:
    """Whether a row of a dispatch list lies behind the plant's `now`."""
    return bool(plant.now) and row.end <= plant.now


def dispatch_columns(plant: Plant) -> list[ListColumn]:
    """A row's shift is the one in which it starts, or in which `now` finds it."""
    shifts = Shifts(plant)
    begun = _begun(plant)

    def shift(row: Activity) -> str:
        is_running = row.start < plant.now < row.end
        clock = plant.open_time(row.resource)
        goes_on = plant.scale.time(clock.next_open(plant.scale.ticks(plant.now)))
        found = shifts.at(row.resource, goes_on if is_running else row.start)
        return found.name if found else ""

    def status(row: Activity) -> str:
        if row.kind != "step" or row.key not in begun:
            return ""
        return "done" if row.end <= plant.now else "under way"

    def needs(row: Activity) -> str:
        task = _task_of(plant, row)
        mode = task.options.get(row.resource) if task else None
        named = mode.needs if mode else ()
        return ", ".join(pool if amount == 1 else f"{amount:g} {pool}" for pool, amount in named)

    def family(row: Activity) -> str:
        task = plant.by_step.get(row.key)
        return task.step.family if task else ""

    def product(row: Activity) -> str | None:
        task = _task_of(plant, row)
        return _product_made(plant, task.order) if task else None

    def of_task(path: str) -> Callable[[Activity], ListValue]:
        get = attrgetter(path)
        return lambda row: get(task) if (task := _task_of(plant, row)) else None

    columns = [
        ListColumn("machine", Shown.TEXT, attrgetter("resource")),
        ListColumn("start", Shown.MOMENT, attrgetter("start")),
        ListColumn("end", Shown.MOMENT, attrgetter("end")),
        ListColumn("activity", Shown.TEXT, attrgetter("kind")),
        ListColumn("order", Shown.TEXT, attrgetter("label")),
        ListColumn("step", Shown.TEXT, attrgetter("step")),
        ListColumn("product", Shown.TEXT, product),
        ListColumn("quantity", Shown.NUMBER, of_task("pieces")),
        ListColumn("due", Shown.MOMENT, of_task("order.due")),
        ListColumn("batch", Shown.TEXT, attrgetter("batch")),
        ListColumn("workers", Shown.TEXT, lambda row: ", ".join(row.workers)),
    ]
    for is_wanted, name, value in (
        (plant.pools, "needs", needs),
        (plant.setups, "family", family),
        (plant.calendars, "shift", shift),
        (plant.actuals, "status", status),
    ):
        if is_wanted:
            columns.append(ListColumn(name, Shown.TEXT, value))
    return _with_product_once(plant, [*columns, *own_work_columns(plant)])


def _task_of(plant: Plant, row: Activity) -> Task | None:
    return plant.by_step.get(row.key) if row.kind == "step" else None


def own_work_columns(plant: Plant) -> Iterator[ListColumn]:
    """The user's columns for activities: those of their orders, and then of their steps."""

    def of_order(row: Activity, name: str) -> str:
        order = plant.orders.get(row.order) if row.kind in ("step", "trip") else None
        return own_cell(plant, order, name) if order else ""

    def of_step(row: Activity, name: str) -> str:
        task = _task_of(plant, row)
        return own_cell(plant, task.step, name) if task else ""

    of_orders = own_columns(plant.tables["orders"])
    for name in of_orders:
        yield ListColumn(own_title(name), Shown.TEXT, partial(of_order, name=name), is_own=True)
    for name in own_columns(plant.tables["routings"]):
        title = f"{own_title(name)} of step" if name in of_orders else own_title(name)
        yield ListColumn(title, Shown.TEXT, partial(of_step, name=name), is_own=True)
