"""What the lists hold for people to read: their columns, their cells in words, and their pages."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from gui.wording import title
from instances import Activity, Plant, Schedule
from instances.model import Order, format_duration, format_number
from instances.writing import (
    ListColumn,
    Shown,
    dispatch_columns,
    dispatch_entries,
    is_over,
    order_columns,
)

_ORDER_OF_ORDERS = ("order", "product", "quantity", "lots", "due", "completion", "slack", "status")
_ORDER_OF_WORK = ("machine", "start", "end", "activity", "order", "step", "status")


class Section(NamedTuple):
    """A list that begins on a page of its own. A `band` names each run of its entries."""

    title: str
    entries: Sequence[Any]
    band: Callable[[Any], object] | None = None


class Printout(NamedTuple):
    """Lists with the same columns, for paper. `note` says what has been left out."""

    plant: Plant
    name: str
    columns: Sequence[ListColumn]
    sections: Sequence[Section]
    note: str = ""


def columns_of_orders(
    plant: Plant, completions: Mapping[str, float], odds: Mapping[str, float]
) -> list[ListColumn]:
    """Those of the workbook that say anything, with slack for lateness, and any `odds`."""
    columns = order_columns(plant, completions)
    lateness = next(column.value for column in columns if column.name == "lateness")

    def slack(order: Order) -> float | None:
        late = lateness(order)
        return None if late is None else -float(late)

    def chance(order: Order) -> float | None:
        return None if order.due is None else odds.get(order.name)

    columns.append(ListColumn("slack", Shown.LENGTH, slack))
    if odds:
        columns.append(ListColumn("odds", Shown.SHARE, chance))
    return _arranged(columns, _ORDER_OF_ORDERS, _idle_columns(plant) | {"lateness"})


def columns_of_work(plant: Plant) -> list[ListColumn]:
    """Those of the workbook's dispatch lists that say anything."""
    idle = _idle_columns(plant) | {"shift"}
    if not plant.workers:
        idle.add("workers")
    if not any(machine.batches for machine in plant.machines.values()):
        idle.add("batch")
    return _arranged(dispatch_columns(plant), _ORDER_OF_WORK, idle)


def _idle_columns(plant: Plant) -> set[str]:
    orders = plant.orders.values()
    idle = set()
    if all(order.product == order.name for order in orders):
        idle.add("product")
    if all(task.pieces == 1 for task in plant.tasks) and not plant.has_lots:
        idle.add("quantity")
    if all(order.due is None for order in orders):
        idle |= {"due", "slack"}
    return idle


def _arranged(
    columns: list[ListColumn], first: Sequence[str], idle: Collection[str]
) -> list[ListColumn]:
    ours = [column for column in columns if not column.is_own and column.name not in idle]
    ours.sort(key=lambda column: first.index(column.name) if column.name in first else len(first))
    return ours + [column for column in columns if column.is_own]


def heading(column: ListColumn) -> str:
    """The user's own headers stay as they are written."""
    return column.name if column.is_own and not column.name.islower() else title(column.name)


def cell_text(plant: Plant, column: ListColumn, entry: object) -> str:
    """A cell in words, on one line."""
    value = column.value(entry)
    if value is None or isinstance(value, str):
        return " ".join((value or "").split())
    match column.shown:
        case Shown.MOMENT if column.name == "due":
            return plant.scale.describe_due(value)
        case Shown.MOMENT:
            return plant.scale.describe(value)
        case Shown.LENGTH:
            return f"{'−' if value < 0 else ''}{format_duration(plant.scale, value)}"
        case Shown.SHARE:
            # Neither end is claimed unless it is reached.
            percent = min(max(round(100 * value), math.ceil(value)), 99 + math.floor(value))
            return f"{percent}%"
    return format_number(value)


def is_alarming(column: ListColumn, entry: object) -> bool:
    """Whether a cell says that an order is late."""
    if column.is_own or column.name not in ("slack", "status"):
        return False
    value = column.value(entry)
    return value == "late" or (isinstance(value, float) and value < 0)


def is_text(column: ListColumn) -> bool:
    """Words and dates stand on the left of their cells, and figures on the right."""
    return column.shown in (Shown.TEXT, Shown.MOMENT)


def is_aside(entry: object) -> bool:
    """Whether an entry is a setup or a stop, which is set apart from the work."""
    return isinstance(entry, Activity) and entry.kind != "step"


def work_to_come(
    plant: Plant, schedule: Schedule, machines: Collection[str]
) -> dict[str, list[Activity]]:
    """The dispatch lists of these machines, without what lies behind `now`."""
    return {
        machine: [row for row in rows if not is_over(plant, row)]
        for machine, rows in dispatch_entries(plant, schedule, machines).items()
    }


def dispatch_printout(
    plant: Plant, lists: Mapping[str, Sequence[Activity]], note: str = ""
) -> Printout:
    """A section for each machine. Rows that are in time order stand under their shifts."""
    ours = {column.name: column for column in dispatch_columns(plant) if not column.is_own}
    shift = ours["shift"].value if "shift" in ours else None
    sections = []
    for machine, rows in lists.items():
        is_in_turn = list(rows) == sorted(rows, key=attrgetter("start"))
        sections.append(Section(f"Dispatch list: {machine}", rows, shift if is_in_turn else None))
    _machine, *columns = columns_of_work(plant)
    return Printout(plant, "dispatch lists", columns, sections, note)


def orders_printout(
    plant: Plant, columns: Sequence[ListColumn], orders: Sequence[Order], note: str = ""
) -> Printout:
    """These orders, in this order."""
    return Printout(plant, "orders", columns, [Section("Orders", orders)], note)
