"""What a policy decides, and what comes of it in one run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from instances import Activity
from instances.model import Need, OpenTime, Span, Task
from simulation.work.operations import Operation, Supply

_MOST_ORDERS_NAMED = 3  # keeps the message about a large batch to a line


class RunNeeds(NamedTuple):
    """What a run `needs` of pools and of shared room, and the same for its setup."""

    needs: tuple[Need, ...]
    open_time: OpenTime
    setup: int
    setup_needs: tuple[Need, ...]
    setup_open_time: OpenTime


@dataclass(eq=False, repr=False, slots=True)
class Assignment:
    """A step, batch or trip, given to a resource and a crew. A plan's serve for all its runs.

    `rows` describe the `operations`, but for their times. `number` is its place in an order in
    which each comes after all that it waits for.
    """

    resource: str  # "" for a step with no machine
    crew: tuple[str, ...]
    open_time: OpenTime  # of its machine, its crew and its pools together
    setup_open_time: OpenTime
    is_trip: bool
    is_actual: bool
    number: int = -1
    operations: list[Operation] = field(default_factory=list)
    rows: list[Activity] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)

    ahead: "Assignment | None" = None  # on its resource
    crew_ahead: list["Assignment"] = field(default_factory=list)
    inputs: list[tuple["Assignment | None", Supply]] = field(default_factory=list)  # with givers
    held_inputs: list[tuple["Assignment", Supply]] = field(default_factory=list)
    awaited: list["Assignment"] = field(default_factory=list)  # all that must end first, but ahead
    sent_ahead: dict[Supply, "Assignment"] = field(default_factory=dict)  # givers need not end
    queue_ahead: "Assignment | None" = None  # on a shared machine, and need only have started
    has_waiting_limit: bool = False  # on any of its inputs

    demand: RunNeeds | None = None
    takes: dict[str, float] = field(default_factory=dict)  # what must be in stock at its start
    moves_stock: bool = False  # whether it takes or gives an item that can run short
    is_booked_at_once: bool = False  # when it is chosen, and not after its setup

    setup: int = 0  # or empty drive
    setup_needs: tuple[Need, ...] = ()
    pin: int | None = None
    not_before: int = 0
    setup_not_before: int = 0

    is_planned: bool = False  # else the times below mean nothing
    planned_setup_start: int = 0
    planned_start: int = 0
    planned_end: int = 0
    planned_length: int = 0  # in open time

    @property
    def orders(self) -> str:
        """Its orders' names, for a message."""
        names = list(dict.fromkeys(row.label for row in self.rows))
        text = ", ".join(names[:_MOST_ORDERS_NAMED])
        if len(names) > _MOST_ORDERS_NAMED:
            text += f" and {len(names) - _MOST_ORDERS_NAMED} more"
        return text

    def __str__(self) -> str:
        if self.is_trip:
            return f"{self.resource} with {self.orders}"
        place = f" on {self.resource}" if self.resource else ""
        if len(self.rows) > 1:
            return f"the batch of {self.orders}{place}"
        return f"step {self.rows[0].step} of {self.rows[0].label}{place}"


@dataclass(eq=False, repr=False, slots=True)
class Execution:
    """An assignment in one run. The policy gives the earliest times, and the rules the rest."""

    assignment: Assignment
    earliest: int = 0
    setup_earliest: int = 0

    is_drawn: bool = False  # whether the next three are known
    work: int = 0
    repairs: Sequence[tuple[int, int]] = ()  # the work done before each, and its length
    length: int = 0  # work and repairs

    is_timed: bool = False  # for good, before the floor has got to it
    setups: Sequence[Span] = ()  # several if maintenance comes between
    arrivals: Sequence[int] = ()  # of its inputs
    cause: Assignment | None = None  # the last that it had to wait for
    ready: int = 0  # when that wait was over
    start: int = 0
    end: int = 0
    output_leaves: int = 0  # if its machine holds it
    exceeded_pool: str = ""  # one that never sufficed for it


Executions = dict[Assignment, Execution]
