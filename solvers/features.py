"""Which rules a plant makes use of, so that each method and bound can say whether it applies.

They all name the features and objective terms that they handle, never those that they lack. One
that is added later therefore makes them stand aside until somebody has thought it through.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from instances import Plant
from instances.model import Step
from solvers.per_plant import cached_per_plant


class Feature(NamedTuple):
    """A rule that only some plants use. `description` completes "It does not handle …"."""

    description: str
    used_by: Callable[[Plant], bool]


FEATURES = {
    "alternatives": Feature(
        "steps with a choice of machines",
        lambda plant: any(len(task.options) > 1 for task in plant.tasks),
    ),
    "branching": Feature(
        "steps that do not form one chain an order",
        lambda plant: not all(map(_is_chain, _routings(plant))),
    ),
    "feeds": Feature(
        "orders that feed others",
        lambda plant: any(order.feeds for order in plant.orders.values()),
    ),
    "releases": Feature(
        "release times",
        lambda plant: any(order.release for order in plant.orders.values()),
    ),
    "transfers": Feature(
        "transfer times",
        lambda plant: any(step.transfer for step in _steps(plant)),
    ),
    "setups": Feature(
        "changeovers",
        lambda plant: any(any(changeover) for changeover in plant.setups.values()),
    ),
    "batch_setups": Feature(
        "setups or costs for each batch",
        lambda plant: any(m.batch_setup or m.batch_cost for m in plant.machines.values()),
    ),
    "batches": Feature(
        "batch machines",
        lambda plant: any(machine.batches for machine in plant.machines.values()),
    ),
    "sites": Feature("several sites", lambda plant: len(plant.sites) > 1),
    "delays": Feature(
        "lanes that take time",
        lambda plant: any(lane.time and not lane.fleet for lane in plant.lanes.values()),
    ),
    "trucks": Feature(
        "lanes that need vehicles",
        lambda plant: any(lane.fleet for lane in plant.lanes.values()),
    ),
    "waiting_limits": Feature(
        "waiting limits",
        lambda plant: any(step.max_wait is not None for step in _steps(plant)),
    ),
    "blocking": Feature(
        "machines that hold their output",
        lambda plant: any(machine.holds_output for machine in plant.machines.values()),
    ),
    "lines": Feature(
        "lines",
        lambda plant: any(machine.line for machine in plant.machines.values()),
    ),
    "queues": Feature(
        "queues",
        lambda plant: any(order.queue for order in plant.orders.values()),
    ),
    "must_use": Feature(
        "machines that must be used",
        lambda plant: any(machine.must_use for machine in plant.machines.values()),
    ),
    "calendars": Feature(
        "shift calendars",
        lambda plant: (
            any(machine.calendar for machine in plant.machines.values())
            or any(worker.calendar for worker in plant.workers.values())
        ),
    ),
    "downtime": Feature("downtime", lambda plant: bool(plant.downtime)),
    "no_pause": Feature(
        "runs that cannot pause",
        lambda plant: any(
            not (machine.can_pause or plant.open_time(machine.name).always)
            for machine in plant.machines.values()
        ),
    ),
    "maintenance": Feature(
        "maintenance stops",
        lambda plant: any(machine.maintenance_every for machine in plant.machines.values()),
    ),
    "crews": Feature("crews", lambda plant: any(step.skill for step in _steps(plant))),
    "pins": Feature("pins", lambda plant: any(task.pin for task in plant.tasks)),
    "pinned_crews": Feature(
        "pinned crews",
        lambda plant: any(task.pin and task.pin.workers for task in plant.tasks),
    ),
    "pinned_trips": Feature("pinned trips", lambda plant: bool(plant.trip_pins)),
    "now": Feature("a 'now' after time 0", lambda plant: plant.now > 0),
    "actuals": Feature("actuals", lambda plant: bool(plant.actuals)),
    "pools": Feature(
        "steps that need pools",
        lambda plant: any(mode.needs for step in _steps(plant) for mode in step.modes),
    ),
    "setup_pools": Feature("changeovers that need pools", lambda plant: bool(plant.setup_needs)),
    "materials": Feature("materials and stock", lambda plant: bool(plant.taken_items)),
    "lots": Feature("orders that are split into lots", lambda plant: plant.has_lots),
    "send_ahead": Feature(
        "pieces that are sent ahead",
        lambda plant: any(
            plant.sends_ahead(task, plant.tasks[index])
            for task in plant.tasks
            if task.step.send_ahead
            for index in task.outputs
        ),
    ),
    "shared_machines": Feature(
        "shared machines",
        lambda plant: any(machine.is_shared for machine in plant.machines.values()),
    ),
    "plain_delays": Feature(
        "steps with neither a machine nor a crew",
        lambda plant: any("" in task.options and not task.step.skill for task in plant.tasks),
    ),
    "dated_shifts": Feature(
        "shifts on given dates",
        lambda plant: any(shift.dates for shifts in plant.calendars.values() for shift in shifts),
    ),
    "vehicle_hours": Feature(
        "shifts or downtime of vehicles",
        lambda plant: not all(plant.open_time(name).always for name in plant.vehicles),
    ),
    "not_before": Feature(
        "steps with an earliest start of their own",
        lambda plant: any(task.not_before for task in plant.tasks),
    ),
    "head_starts": Feature(
        "material that set out before time 0",
        lambda plant: any(order.head_start and order.origin for order in plant.orders.values()),
    ),
}


@cached_per_plant
def features(plant: Plant) -> frozenset[str]:
    """The keys of FEATURES that the plant has."""
    return frozenset(name for name, feature in FEATURES.items() if feature.used_by(plant))


def weighted_terms(plant: Plant) -> frozenset[str]:
    """The terms of the plant's objective that count."""
    return frozenset(term for term, weight in plant.objective.items() if weight)


class Scope:
    """The features and the objective terms that something handles, their names apart by spaces."""

    def __init__(self, *, features: str, terms: str) -> None:
        self.features = frozenset(features.split())
        self.terms = frozenset(terms.split())
        if unknown := self.features - FEATURES.keys():
            raise ValueError(f"These are not features: {sorted(unknown)}")

    def covers(self, plant: Plant, term: str) -> bool:
        """Whether it handles this term, and every feature of the plant."""
        return term in self.terms and features(plant) <= self.features

    def unhandled(self, plant: Plant) -> list[str]:
        """In words, the plant's features and terms that it does not handle."""
        extra = features(plant) - self.features
        rules = [feature.description for name, feature in FEATURES.items() if name in extra]
        terms = sorted(weighted_terms(plant) - self.terms)
        return rules + [f"the objective term {term}" for term in terms]


def _routings(plant: Plant) -> list[tuple[Step, ...]]:
    """Those that an order follows."""
    products = {order.product for order in plant.orders.values()}
    return [plant.routings[product] for product in products]


def _steps(plant: Plant) -> Iterator[Step]:
    return (step for routing in _routings(plant) for step in routing)


def _is_chain(routing: tuple[Step, ...]) -> bool:
    followed = [name for step in routing for name in step.after]
    one_each = all(len(step.after) <= 1 for step in routing)
    return one_each and len(set(followed)) == len(followed) == len(routing) - 1
