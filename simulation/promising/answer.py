"""The answer to an inquiry, and the plant and plan that accepting it leads to."""

from dataclasses import dataclass
from typing import NamedTuple

from instances import Schedule, Tables, edits
from instances.tables import TimeScale, to_text


class Delay(NamedTuple):
    """An order that a rush makes late, or later. `lateness` is what the rush adds to it."""

    order: str
    was: float
    completion: float
    due: float
    lateness: float


@dataclass(frozen=True)
class Rush:
    """The new order as early as it can be, whatever that does to the others: the worst first."""

    completion: float
    schedule: Schedule
    delays: tuple[Delay, ...]
    moved_steps: int


@dataclass(frozen=True)
class Promise:
    """When a new `order` can be complete if no other is to be late, or later than it is.

    `schedule` achieves that `completion`, and gives `moved_steps` of the old plan another time or
    machine. `safe_completion` held in nine of ten of its `replications`; if nothing varies there
    are none, and it is the completion. `tables` have the order in them, with no due date yet.
    """

    order: str
    completion: float
    safe_completion: float
    replications: int
    schedule: Schedule
    moved_steps: int
    rush: Rush
    tables: Tables
    scale: TimeScale
    notes: tuple[str, ...]

    def accept(self, due: float | None = None, *, rush: bool = False) -> tuple[Tables, Schedule]:
        """The tables with the order, and the plan for them.

        It is `due` by default at the safe completion or, with `rush`, at that of the rush.
        """
        if due is None:
            due = self.rush.completion if rush else self.safe_completion
        date = self.scale.date(due)
        is_exact = date is not None and self.scale.rounded(self.scale.time_of(date)) == due
        names = [row.get("order") for row in self.tables["orders"].rows]
        cell = names.index(self.order), "due", to_text(date if is_exact else float(due))
        tables = edits.set_cells(self.tables, "orders", [cell])
        return tables, self.rush.schedule if rush else self.schedule
