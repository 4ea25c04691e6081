"""The things of which a plant is made, each as its table describes it.

Times are in the plant's unit and on its resolution; only the parts of a step's work are left
unrounded, as their sum is rounded. An absent name is "". `row` indexes the thing's table.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from instances.model.schedule import Activity, Key, lot_label, step_key


class Need(NamedTuple):
    """How much of a pool a step or a changeover takes."""

    pool: str
    amount: float


class Material(NamedTuple):
    """A quantity of an item of stock."""

    item: str
    quantity: float


@dataclass(frozen=True, slots=True, eq=False)
class Machine:
    """What does one run at a time, unless it is shared. A `capacity` with no limit is infinite."""

    name: str
    site: str
    group: str
    kind: str
    capacity: float
    batch_setup: float
    batch_cost: float
    mix_families: bool
    holds_output: bool
    line: str
    must_use: bool
    calendar: str
    can_pause: bool
    maintenance_every: float | None
    maintenance_base: float
    maintenance_rate: float
    mtbf: float | None
    mttr: float | None
    row: int
    efficiency: float = 1.0  # the modes have it worked in

    @property
    def batches(self) -> bool:
        return self.kind in ("serial_batch", "parallel_batch")

    @property
    def is_shared(self) -> bool:
        """Whether several steps come and go on it, each on its own."""
        return self.kind == "shared"

    @property
    def room(self) -> float:
        """The largest order size that it takes: on a single machine, any."""
        return math.inf if self.kind == "single" else self.capacity

    @property
    def counts_setups(self) -> bool:
        """Whether a change of family here adds to `setup_count`."""
        return not (self.is_shared or (self.batches and self.mix_families))


@dataclass(frozen=True, slots=True, eq=False)
class Order:
    """A quantity of a product to make. It `feeds` the orders that wait for it.

    Each lot of a split order is an Order too: the same but for its `lot`, `quantity` and `size`.
    `release` is never below 0. If it was given so, the material has a `head_start` on its way.
    """

    name: str
    product: str
    quantity: float
    size: float
    release: float
    due: float | None
    weight: float
    feeds: tuple[str, ...]
    sites: tuple[str, ...]
    origin: str
    destination: str
    queue: str
    row: int
    to_stock: bool = True
    early_weight: float = 1.0
    head_start: float = 0.0
    lot: int = 0

    @property
    def label(self) -> str:
        """Its name, with the lot if it is one."""
        return lot_label(self.name, self.lot)

    @property
    def material_key(self) -> Key:
        """What stands for a step's key in the load from its origin."""
        return step_key(self.name, "", self.lot)


@dataclass(frozen=True, slots=True, eq=False)
class Mode:
    """How long a step takes on some machines, or on "" for none, and the pools that it needs.

    It is a routing row, for machines of one `efficiency`. Its times are already divided by that.
    """

    machines: tuple[str, ...]
    duration: float
    unit_duration: float
    duration_low: float
    duration_high: float
    unit_duration_low: float
    unit_duration_high: float
    row: int
    needs: tuple[Need, ...] = ()
    efficiency: float = 1.0


@dataclass(frozen=True, slots=True, eq=False)
class Step:
    """A step of a product's routing. No machine is in two of its modes.

    It `takes` materials and `gives` by-products, both for each piece and in positive quantities.
    """

    product: str
    name: str
    modes: tuple[Mode, ...]
    after: tuple[str, ...]
    family: str
    weight: float
    transfer: float
    transfer_low: float
    transfer_high: float
    max_wait: float | None
    skill: str
    crew: int
    crew_min: int
    crew_max: int
    row: int
    scrap: float = 0.0
    send_ahead: float | None = None
    takes: tuple[Material, ...] = ()
    gives: tuple[Material, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Pin:
    """The machine, the start or the crew that the planner has fixed for a step."""

    machine: str
    start: float | None
    row: int
    workers: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class TripPin:
    """The vehicle, the departure, or both, that the planner has fixed for a load."""

    vehicle: str
    start: float | None
    row: int


@dataclass(slots=True, eq=False)
class Task:
    """One step of one order, or of one lot, which is then its `order`: what is scheduled.

    `options` maps each machine that its routing, its order's sites and its pin allow to the mode
    there; tasks share these dicts. `inputs` and `outputs` are indexes of tasks, other orders'
    included. `first` and `last` say whether it follows, or is followed by, no step of its order.
    `pieces` is the order's quantity, and as many more as are scrapped here and later.
    """

    index: int
    order: Order
    step: Step
    options: dict[str, Mode]
    first: bool
    last: bool
    inputs: tuple[int, ...] = ()
    outputs: tuple[int, ...] = ()
    pin: Pin | None = None
    pieces: float = 1.0
    not_before: float = 0.0
    key: Key = field(init=False)

    def __post_init__(self) -> None:
        self.key = step_key(self.order.name, self.step.name, self.order.lot)

    @property
    def size(self) -> float:
        """The room that it takes in a batch or on a shared machine, and its output on a vehicle."""
        return self.order.size

    @property
    def release(self) -> float:
        """Its earliest start by its order's release and its own `not_before`."""
        return max(self.order.release, self.not_before)

    @property
    def takes(self) -> list[Material]:
        """What it takes from stock at its start, for all its pieces."""
        return [Material(item, each * self.pieces) for item, each in self.step.takes]

    @property
    def gives(self) -> list[Material]:
        """The by-products that it adds to stock at its end, for all its pieces."""
        return [Material(item, each * self.pieces) for item, each in self.step.gives]

    def activity(
        self, machine: str, start: float, end: float, batch: str = "", workers: tuple[str, ...] = ()
    ) -> Activity:
        """Its row in a schedule."""
        order = self.order
        return Activity(
            "step", order.name, self.step.name, machine, start, end, batch, workers, lot=order.lot
        )

    def __str__(self) -> str:
        return f"step {self.step.name} of {self.order.label}"


@dataclass(frozen=True, slots=True, eq=False)
class Lane:
    """A one-way route between two sites. With no `fleet` it is a mere delay."""

    from_site: str
    to_site: str
    time: float
    return_time: float
    fleet: str
    row: int


@dataclass(frozen=True, slots=True, eq=False)
class Vehicle:
    """What carries loads along the lanes of its fleet, starting from `home`."""

    name: str
    fleet: str
    home: str
    capacity: float
    trip_cost: float
    row: int
    calendar: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Worker:
    """A person who can join a crew. With no `site` they work at any."""

    name: str
    skills: tuple[str, ...]
    site: str
    calendar: str
    row: int


@dataclass(frozen=True, slots=True, eq=False)
class PoolRow:
    """An amount of a pool that is there while its calendar is open."""

    amount: float
    calendar: str
    row: int


@dataclass(frozen=True, slots=True, eq=False)
class Pool:
    """Tools, power or people that are counted and not named. It is open while any row is."""

    name: str
    rows: tuple[PoolRow, ...]

    @property
    def amount(self) -> float:
        """All its rows together, which need never be open at once."""
        return sum(row.amount for row in self.rows)

    @property
    def is_tool(self) -> bool:
        """With no calendar it is a tool, and stays taken while a run pauses."""
        return not any(row.calendar for row in self.rows)


@dataclass(frozen=True, slots=True, eq=False)
class Delivery:
    """A row of stock: what is on hand at time 0, or arrives later."""

    item: str
    quantity: float
    at: float
    row: int


@dataclass(frozen=True, slots=True, eq=False)
class Downtime:
    """A time in which a resource or group is closed; with no `resource`, all but vehicles are."""

    resource: str
    start: float
    end: float
    reason: str
    row: int


class Changeover(NamedTuple):
    """What it takes for a machine to go from one family to another."""

    time: float = 0.0
    cost: float = 0.0
