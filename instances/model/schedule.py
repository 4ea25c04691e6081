"""A schedule: who does what, and when."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

# (order, step), or (order, step, lot) where the order is split. A load's has its site added.
# So a look-up that leaves the lot out finds nothing, and never another lot.
Key = tuple[str | int, ...]


def step_key(order: str, step: str, lot: int = 0) -> Key:
    """The key of a step or, with the step "", of an order's material."""
    return (order, step, lot) if lot else (order, step)


def lot_label(order: str, lot: int) -> str:
    """How messages and charts name an order, or one of its lots."""
    return f"{order} (lot {lot})" if lot else order


class Activity(NamedTuple):
    """A row of the schedule file. Times are in the plant's unit.

    A trip has one activity for each load, naming the order and the step that the load comes from
    ("" from the origin). The activities of one batch or trip share a `batch` name. `lot` counts
    from 1 where the order is split, and is 0 where it is not.
    """

    kind: str
    order: str
    step: str
    resource: str
    start: float
    end: float
    batch: str = ""
    workers: tuple[str, ...] = ()
    from_site: str = ""
    to_site: str = ""
    lot: int = 0

    @property
    def key(self) -> Key:
        """The key of its step; for a load, of the step that it comes from."""
        return (self.order, self.step, self.lot) if self.lot else self[1:3]

    @property
    def load_key(self) -> Key:
        """The key of the load that a trip's row carries."""
        return *self.key, self.to_site

    @property
    def lot_key(self) -> tuple[str, int]:
        """Its key in `Plant.lots`."""
        return self.order, self.lot

    @property
    def label(self) -> str:
        """Its order in words, with the lot if there is one."""
        return lot_label(self.order, self.lot)

    def cells(self) -> dict[str, Any]:
        """Its values by column, for a table. `lot` is left out unless it has one."""
        return {name: value for name, value in self._asdict().items() if name != "lot" or value}

    def pin_cells(self) -> dict[str, Any]:
        """The row of pins that holds a step where and when it is."""
        pin = {
            "order": self.order,
            "step": self.step,
            "machine": self.resource,
            "start": self.start,
        }
        return pin | {"lot": self.lot} if self.lot else pin


class Schedule:
    """The steps and loaded trips of a plan. Setups, stops and empty drives follow from these."""

    def __init__(self, activities: Iterable[Activity]) -> None:
        given = list(activities)
        self.steps = tuple(activity for activity in given if activity.kind == "step")
        # A trip with no vehicle only shows a plain delay, which follows from the steps.
        self.loads = tuple(row for row in given if row.kind == "trip" and row.resource)

    def step(self, order: str, step: str, lot: int = 0) -> Activity:
        """The activity of one step of one order. An order that is split needs its `lot`."""
        return self.by_step[step_key(order, step, lot)]

    @cached_property
    def by_step(self) -> dict[Key, Activity]:
        """Steps by their `key`: (order, step), and the lot if there is one."""
        if any(map(attrgetter("lot"), self.steps)):
            return {step.key: step for step in self.steps}
        # The same without a call for each step, which the window feels at every drag.
        return dict(zip(map(attrgetter("order", "step"), self.steps), self.steps, strict=True))

    @cached_property
    def by_load(self) -> dict[Key, Activity]:
        """Loads by their `load_key`: the key of the step that they come from, and their goal."""
        return {load.load_key: load for load in self.loads}

    @cached_property
    def trips(self) -> dict[str, list[list[Activity]]]:
        """Each vehicle's trips in time order, a trip being a list of loads."""
        grouped: dict[tuple[str, float, float, str, str, str], list[Activity]] = defaultdict(list)
        for load in self.loads:
            key = load.resource, load.start, load.end, load.from_site, load.to_site, load.batch
            grouped[key].append(load)
        trips: dict[str, list[list[Activity]]] = {}
        for key in sorted(grouped, key=lambda key: key[:3]):
            trips.setdefault(key[0], []).append(grouped[key])
        return trips

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return sorted(self.steps + self.loads) == sorted(other.steps + other.loads)

    def __hash__(self) -> int:
        return hash(frozenset(self.steps + self.loads))

    def __repr__(self) -> str:
        return f"<Schedule of {len(self.steps)} steps and {len(self.loads)} loads>"
