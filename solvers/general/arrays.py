"""A plant as the arrays of the general search."""

from functools import cached_property
from typing import Any

import numpy as np

from instances import Plant
from instances.building import sort_topologically
from instances.model import Key
from solvers.general import resources, supplies
from solvers.general.chains import tie_chains, turn_flags
from solvers.general.modes import Modes
from solvers.general.network import DESTINATION, ORIGIN, GoodsNetwork
from solvers.general.state.problem import (
    ACTIVITY,
    LINK,
    LOT,
    ORDER,
    WEIGHTS,
    Problem,
)
from solvers.kernel_tools.bundles import lone_record
from solvers.kernel_tools.changeovers import changeover_tables
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.records import Array, set_ranges

_COUNTED_TERMS = ("late_orders", "setup_count", "cost")  # the others are times


class Model:
    """A plant's `problem`, and what translates between its indexes and the plant's names.

    `before` and `after` list each activity's possible inputs and outputs.
    """

    def __init__(self, plant: Plant, stability: float = 0.0, names_crews: bool = False) -> None:
        self.plant = plant
        self.names = resources.Names(plant, not (names_crews or stability or plant.actuals))
        self.network = GoodsNetwork(plant, self.names)
        self.machines = self.network.machines
        self.started = self.network.started
        self.task_count = len(plant.tasks)
        self.activities = np.zeros(self.network.count, ACTIVITY)
        self.before: list[list[int]] = [[] for _ in range(self.network.count)]
        self.after: list[list[int]] = [[] for _ in range(self.network.count)]
        for link in self.network.links:
            self.before[link.target].append(link.source)
            self.after[link.source].append(link.target)
        self.flow_order = sort_topologically(self.before)[0]
        self.problem = self._problem(stability)

    def load_keys(self) -> list[Key]:
        """What a schedule knows each load by."""
        network = self.network
        sites = self.names.sites
        return [(*network.output_key(source), sites[goal]) for source, goal in network.loads]

    @cached_property
    def row_names(self) -> Array:
        """By activity: the kind, the order, the step and the lot that its row has."""
        network = self.network
        tasks = self.plant.tasks
        names = [("step", task.order.name, task.step.name, task.order.lot) for task in tasks]
        names += [("", "", "", 0)] * len(network.terminals)
        for source, _ in network.loads:
            lot = network.lot_of(source)
            step = tasks[source].step.name if source < self.task_count else ""
            names.append(("trip", lot.name, step, lot.lot))
        return np.array(names, object).T.copy()

    def _problem(self, stability: float) -> Problem:
        plant = self.plant
        activities = self.activities
        for name in (
            "pin",
            "old_start",
            "old_resource",
            "source",
            "goal",
            "vehicle",
            "chain",
            "site",
            "crew_pool",
        ):
            activities[name] = -1
        activities["rank"][self.flow_order] = np.arange(len(activities))
        clocks = resources.Clocks(plant)
        resource_array = resources.resource_array(plant, self.names, clocks)
        setups, setup_index = changeover_tables(plant, self.names.family_index, resource_array)
        self._describe_tasks()
        self._describe_goods()
        self._pin_loads()
        modes, crew_work, able = Modes(plant, self.names, self.network, activities).arrays(
            resource_array
        )
        self._describe_facts()
        links, outputs = self._connect(modes, resource_array)
        orders, closers = self._orders()
        lots = self._lots()
        chain_tasks, chain_edges = tie_chains(plant, self.network, activities, lots)
        needs = supplies.Needs(plant, self.names)
        setup_needs = needs.of_changeovers(resource_array, setups, setup_index)
        takes_from = self._number_duties(needs.of_modes(self.machines, modes), setup_needs)
        pool_rows = supplies.pool_rows(plant, self.names, clocks, resource_array)
        materials = supplies.materials(plant, self.names, self.network, activities, resource_array)
        heads_from = takes_from + len(materials.takes)
        clock_array, stretches = clocks.arrays()
        weights = _weights(plant, stability)
        return Problem(
            activities=activities,
            modes=modes,
            crew_work=crew_work,
            links=links,
            outputs=outputs,
            orders=orders,
            closers=closers,
            chain_tasks=chain_tasks,
            chain_edges=chain_edges,
            resources=resource_array,
            setups=setups,
            setup_index=setup_index,
            lanes=resources.lane_array(plant, self.names),
            able=able,
            lots=lots,
            needs=needs.array(),
            setup_needs=setup_needs,
            pool_rows=pool_rows,
            **materials._asdict(),
            old_workers=np.full(takes_from - len(activities), -1, np.int32),
            clocks=clock_array,
            stretches=stretches,
            weights=weights,
            has_supplies=int(
                bool(self.names.teams) or len(needs.array()) + len(materials.takes) > 0
            ),
            has_pool_shifts=int(len(pool_rows) > 0),
            waiting_pays=int(weights.flow_time > 0 or orders["early_weight"].any()),
            now=plant.scale.ticks(plant.now),
            typical_work=max(1.0, float(modes["work"].mean())),
            task_count=self.task_count,
            terminals_to=self.network.loads_from,
            no_machine=self.names.resource_index[""],
            takes_from=takes_from,
            heads_from=heads_from,
            orders_from=heads_from + len(resource_array),
        )

    def _number_duties(self, pools: Array, setup_needs: Array) -> int:
        """Give each task nodes for its crew and pools, and its changeover's. Gives their end."""
        activities = self.activities
        for_work = activities["crew_max"].astype(np.int64)
        for_work[: self.task_count] += pools
        for_setup = np.zeros(len(activities), np.int64)
        for_setup[: self.task_count] = (setup_needs["needs_to"] - setup_needs["needs_from"]).max(
            initial=0
        )
        ends = len(activities) + np.cumsum(for_work + for_setup)
        activities["setup_duties_from"] = ends - for_setup
        activities["duties_from"] = ends - for_setup - for_work
        return int(ends[-1])

    def _describe_tasks(self) -> None:
        ticks = self.plant.scale.ticks
        tasks = self.plant.tasks
        rows = self.activities[: len(tasks)]
        rows["lot"] = [self.names.lot_index[task.order] for task in tasks]
        rows["release"] = [ticks(task.release) for task in tasks]
        if self.plant.objective.get("flow_time"):
            rows["opens_order"] = [task.first for task in tasks]
        rows["family"] = [self.names.family_index[task.step.family] for task in tasks]
        rows["weight"] = [task.step.weight for task in tasks]
        rows["transfer"] = [ticks(task.step.transfer) for task in tasks]
        rows["closer"] = [task.last and not task.order.destination for task in tasks]
        for task in tasks:
            if task.pin and task.pin.start is not None:
                rows["pin"][task.index] = ticks(task.pin.start)
        has_weight = rows["weight"] * self.plant.objective.get("step_completion", 0) != 0
        rows["priced"] = has_weight | (rows["pin"] >= 0)

    def _describe_goods(self) -> None:
        """The terminals and loads, and what every activity has from its order."""
        plant = self.plant
        network = self.network
        activities = self.activities
        terminals = activities[self.task_count : network.loads_from]
        terminals["lot"] = [self.names.lot_index[end.lot] for end in network.terminals]
        terminals["site"] = [end.site for end in network.terminals]
        terminals["fixed"] = [end.kind == ORIGIN for end in network.terminals]
        terminals["closer"] = [end.kind == DESTINATION for end in network.terminals]
        loads = activities[network.loads_from :]
        loads["source"] = [load.source for load in network.loads]
        loads["goal"] = [load.goal for load in network.loads]
        loads["lot"] = activities["lot"][loads["source"]]
        counts = np.bincount(loads["source"], minlength=len(activities))
        set_ranges(activities, "loads", counts, network.loads_from)
        lots = list(plant.by_lot)
        lot_of = activities["lot"]
        activities["order"] = np.take([self.names.order_index[lot.name] for lot in lots], lot_of)
        activities["room"] = np.take([lot.size for lot in lots], lot_of)
        releases = np.array([plant.scale.ticks(lot.release) for lot in lots], np.int64)
        terminals["old_start"] = terminals["old_end"] = releases[terminals["lot"]]
        now = np.where(activities["pin"] < 0, plant.scale.ticks(plant.now), 0)
        activities["release"] = np.maximum(activities["release"], now)
        terminals["release"] = 0

    def _pin_loads(self) -> None:
        pins = self.plant.trip_pins
        for index, key in enumerate(self.load_keys() if pins else (), self.network.loads_from):
            if pin := pins.get(key):
                load = self.activities[index]
                if pin.vehicle:
                    load["vehicle"] = self.names.resource_index[pin.vehicle]
                if pin.start is not None:
                    load["pin"] = load["release"] = self.plant.scale.ticks(pin.start)
                    load["priced"] = True

    def _describe_facts(self) -> None:
        for index, row in self.started.items():
            activity = self.activities[index]
            activity["fixed"] = True
            activity["old_resource"] = self.names.resource_index[row.resource]
            activity["old_start"] = self.plant.scale.ticks(row.start)
            activity["old_end"] = self.plant.scale.ticks(row.end)

    def _connect(self, modes: Array, resource_array: Array) -> tuple[Array, Array]:
        activities = self.activities
        links = np.array(self.network.links, LINK)
        set_ranges(activities, "inputs", np.bincount(links["target"], minlength=len(activities)))
        set_ranges(activities, "outputs", np.bincount(links["source"], minlength=len(activities)))
        may_hold = np.zeros(len(activities), bool)
        may_hold[: self.task_count] = np.maximum.reduceat(
            resource_array["holds_output"][modes["resource"]],
            activities["modes_from"][: self.task_count],
        )
        is_limited = links["max_wait"] < FOREVER
        activities["holds_back"][links["target"][is_limited | may_hold[links["source"]]]] = True
        has_deadline = is_limited & activities["fixed"][links["source"]]
        activities["priced"][links["target"][has_deadline]] = True
        return links, np.argsort(links["source"], kind="stable").astype(np.int32)

    def _lots(self) -> Array:
        plant = self.plant
        lots = np.zeros(len(plant.by_lot), LOT)
        queue_index = resources.index_of(lot.queue for lot in plant.by_lot if lot.queue)
        lots["queue"] = [queue_index.get(lot.queue, -1) for lot in plant.by_lot]
        set_ranges(lots, "tasks", [len(tasks) for tasks in plant.by_lot.values()])
        lots["revisits"], lots["keeps_turns"] = turn_flags(plant, self.machines)
        return lots

    def _orders(self) -> tuple[Array, Array]:
        plant = self.plant
        given = plant.orders.values()
        orders = np.zeros(len(given), ORDER)
        orders["due"] = [FOREVER if o.due is None else plant.scale.ticks(o.due) for o in given]
        orders["weight"] = [order.weight for order in given]
        per_tick = plant.objective.get("earliness", 0.0) * plant.scale.time(1)
        orders["early_weight"] = [
            0.0 if o.due is None else per_tick * o.early_weight for o in given
        ]
        set_ranges(orders, "tasks", [len(tasks) for tasks in plant.by_order.values()])
        closers = np.flatnonzero(self.activities["closer"])
        owners = self.activities["order"][closers]
        set_ranges(orders, "closers", np.bincount(owners, minlength=len(given)))
        return orders, closers[np.argsort(owners, kind="stable")].astype(np.int32)


def _weights(plant: Plant, stability: float) -> Any:
    weights = lone_record(WEIGHTS)
    for term, weight in plant.objective.items():
        weights[term] = weight * (1.0 if term in _COUNTED_TERMS else plant.scale.time(1))
    weights.stability = stability
    return weights
