"""One thread of the machine-shop search: dispatch rules, annealing, and with time to spare, kicks.

A kick anneals for a while as if a few orders mattered much more, or not at all. That carries whole
orders past each other, and over a weekend, which no single move can.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from instances import Schedule
from solvers.general.dispatcher import MOST_DISPATCHED_IN_A_SLICE
from solvers.general.drafts import Timer
from solvers.general.policies import random_dials
from solvers.general.schedules import in_time_order
from solvers.general.state.problem import Problem
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.bundles import lone_record
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.random_numbers import new_stream
from solvers.kernel_tools.records import Array
from solvers.shapes.case import Case
from solvers.shapes.machine_shop import records
from solvers.shapes.machine_shop.anneal import ANNEAL_STATE, ShopWorkspace, anneal
from solvers.shapes.machine_shop.moves import MOST_CHANGES
from solvers.shapes.machine_shop.prices import LATE_ORDER_RAMP
from solvers.shapes.machine_shop.records import PricedSlots, ShopArrays, ShopGraph
from solvers.shapes.padding import padded_zeros

_DISPATCHING_SHARE = 0.05  # of the budget, for random dispatch rules to find a good start
_MOVES_PER_STEP = 12_000  # beyond these, kicks gain more than slower cooling
_LEAST_COOLING_SHARE = 0.25
# A call prices the whole plan, which should pay; but it must end soon enough for Stop.
_LEAST_MOVES_PER_CALL = 100
_MOVES_PER_CALL = 10_000
_PIN_PENALTY = 1000  # times the cost of delaying every step: no gain may be worth a missed pin

# The scale of all temperatures: these shares of a typical step's delay and of a typical changeover.
_DELAY_SHARE = 0.1
_CHANGEOVER_SHARE = 0.3
_COOLING = 0.06  # the factor by which the temperature falls in all
# With few moves for each step, what heat undoes is not won back. So a short search starts cooler,
# by this power of its share of the moves wanted, but by no more than a factor.
_SHORT_SEARCH_POWER = 0.65
_MOST_START_REDUCTION = 100

# A kick changes a few orders. One draw for each: favour a late one, neglect one, or hurry one.
_MOST_KICKED_ORDERS = 3
_FAVOUR_BELOW = 0.6
_NEGLECT_BELOW = 0.8
_FAVOURED_WEIGHT = 12  # enough to pass the orders ahead of it
_KICK_MOVES_PER_STEP = 20, 100  # in each of its three phases
# Temperatures, in that scale: warm to settle, cool to polish, and for accepting a kick's outcome.
_WARM = 0.35
_COOL = 0.07
_KICK_ACCEPTANCE = 3
# A small plan is so soon rebuilt that it may as well melt, with a chance of this over its steps.
_MELTING = 20
_MELTING_STEPS = 10


class ShopSearcher:
    """Runs the phases of the search as a generator, so that it can pause between any two pieces."""

    def __init__(
        self,
        case: Case,
        shop: ShopArrays,
        graph: ShopGraph,
        seed: int,
        worker: int,
        start: Schedule | None,
    ) -> None:
        self._case = case
        self._problem = case.model.problem
        self._shop = shop
        self._graph = graph
        self._rng = random.Random(f"{seed}/{worker}")
        self._steps = len(shop.steps)
        machines = len(case.plant.machines)
        self._priced = PricedSlots(
            slots=np.zeros(self._steps + 2 * machines, records.SLOT),
            slot_of=np.zeros(self._steps, np.int32),
            first_slot=np.zeros(machines + 1, np.int64),
            fill=np.zeros(machines, np.int64),
        )
        self._workspace = ShopWorkspace(
            best_sequence=graph.sequence.copy(),
            best_machine=graph.machine.copy(),
            changes=np.zeros(MOST_CHANGES, records.CHANGE),
            old_sequence=graph.sequence.copy(),
            stack=graph.position.copy(),
            states=padded_zeros(1, ANNEAL_STATE),
            stream=new_stream(seed, worker),
        )
        self._state = self._workspace.states[0]
        self._state["best_objective"] = math.inf
        self._price, self._temperature_scale = _scales(self._problem, shop)
        self._shop = shop._replace(pin_penalty=_PIN_PENALTY * self._price * self._steps)
        self._moves_granted = 0
        self._progress = 0.0
        self._pieces = self._work()
        if start:
            tasks, names = zip(*case.in_time_order(start), strict=True)
            machine = graph.machine.copy()
            machine[list(tasks)] = [case.model.names.resource_index[name] for name in names]
            self._load(np.array(tasks), machine)
        self._adopt(case.first_plan)

    @property
    def objective(self) -> float:
        return float(self._state["best_objective"])

    def schedule(self) -> Schedule:
        graph = self._graph
        plant = self._case.plant
        current = self._current()
        self._load(self._workspace.best_sequence, self._workspace.best_machine)
        order = graph.sequence
        names = list(plant.machines)
        clocks = [plant.open_time(name) for name in names]
        columns = order, graph.machine[order], graph.end[order], graph.nodes["work"][order]
        schedule = self._case.schedule(
            (step, names[machine], start, clocks[machine].earliest_with(end) if work else start)
            for step, machine, end, work in zip(
                *(column.tolist() for column in columns), strict=True
            )
            for start in [clocks[machine].latest_with(end - work)]
        )
        self._load(*current)
        return schedule

    def advance(self, iterations: int, progress: float) -> None:
        """An iteration is one proposed move. Larger pieces wait until enough have been granted."""
        self._moves_granted += iterations
        self._progress = progress
        while self._moves_granted > 0:
            self._moves_granted -= next(self._pieces)

    def _work(self) -> Iterator[int]:
        """Does the search piece by piece, and yields what each piece is worth in moves."""
        yield 1
        dispatcher = self._case.dispatcher
        timer = Timer(dispatcher.model)
        while self._progress < _DISPATCHING_SHARE and self._steps <= MOST_DISPATCHED_IN_A_SLICE:
            self._adopt(dispatcher.plan(dispatcher.policy(random_dials(self._rng)), timer))
            yield 2 * self._steps
        self._load(self._workspace.best_sequence, self._workspace.best_machine)
        yield from self._cool()
        self._load(self._workspace.best_sequence, self._workspace.best_machine)
        kept = self._current()
        kept_objective = self.objective
        while True:
            yield from self._kick()
            loss = self._state["objective"] - kept_objective
            temperature = _KICK_ACCEPTANCE * self._temperature_scale * (1 - self._progress)
            if loss <= temperature * self._rng.expovariate(1):
                kept = self._current()
                kept_objective = float(self._state["objective"])
            else:
                self._load(*kept)

    def _cool(self) -> Iterator[int]:
        state = self._state
        since = self._progress
        done = 0
        cooled = 0.0
        while cooled < 1:
            used = (self._progress - since) / (1 - since)
            by_moves = done / (_MOVES_PER_STEP * self._steps)
            cooled = max(used, min(by_moves, used / _LEAST_COOLING_SHARE))
            affordable = min(1.0, by_moves / max(used, 0.01))
            first = self._temperature_scale * affordable**_SHORT_SEARCH_POWER
            first = max(first, self._temperature_scale / _MOST_START_REDUCTION)
            state["temperature"] = first * _COOLING**cooled
            state["completion_bias"] = self._price / len(self._shop.orders) * (1 - cooled)
            moves = min(_MOVES_PER_CALL, max(self._moves_granted, _LEAST_MOVES_PER_CALL))
            self._anneal(self._problem, self._shop, self._workspace, moves)
            done += moves
            yield moves
        state["completion_bias"] = 0

    def _kick(self) -> Iterator[int]:
        rng = self._rng
        problem = self._problem
        orders = self._shop.orders.copy()
        if not problem.weights.tardiness:
            orders["due"] = FOREVER
            orders["weight"] = 1
            weights = lone_record(problem.weights.dtype)
            weights.base[0] = problem.weights
            weights.tardiness = self._price
            problem = replace(problem, weights=weights)
        done = self._graph.end[orders["last"]] + self._graph.finishes["shift"]
        late = np.flatnonzero(done > orders["due"])
        for _ in range(rng.randint(1, _MOST_KICKED_ORDERS)):
            order = rng.randrange(len(orders))
            kind = rng.random()
            if kind < _FAVOUR_BELOW and len(late):
                orders["weight"][rng.choice(late)] *= _FAVOURED_WEIGHT
            elif kind < _NEGLECT_BELOW:
                orders["weight"][order] = 0
            else:
                due = min(done[order], orders["due"][order])
                orders["due"][order] = due * rng.uniform(0.5, 1)
        # A state of its own, which never sees a new best.
        perturbed = self._workspace._replace(states=padded_zeros(1, ANNEAL_STATE))
        perturbed.states["best_objective"] = -math.inf
        melts = rng.random() < min(0.5, _MELTING_STEPS / self._steps)
        first_temperature = _MELTING if melts else _WARM
        moves = rng.randint(*_KICK_MOVES_PER_STEP) * self._steps
        for phase_problem, shop, workspace, temperature in (
            (problem, self._shop._replace(orders=orders), perturbed, first_temperature),
            (self._problem, self._shop, self._workspace, _WARM),
            (self._problem, self._shop, self._workspace, _COOL),
        ):
            workspace.states["temperature"] = temperature * self._temperature_scale
            for left in range(moves, 0, -_MOVES_PER_CALL):
                self._anneal(phase_problem, shop, workspace, min(left, _MOVES_PER_CALL))
                yield min(left, _MOVES_PER_CALL)

    def _adopt(self, made: Snapshot) -> None:
        """Take a timetable's machines and sequences. If a step has none, only the machines."""
        model = self._case.model
        machine = made.nodes["resource"][: self._steps]
        sequence = in_time_order(model, made.nodes)
        if made.totals["floating"][0]:
            sequence = np.array(model.plant.flow_order)
            first_machine = self._problem.modes["resource"][self._shop.steps["modes_from"]]
            machine = np.where(machine < 0, first_machine, machine)
        self._load(sequence[sequence < self._steps], machine)

    def _current(self) -> tuple[Array, Array]:
        return self._graph.sequence.copy(), self._graph.machine.copy()

    def _load(self, sequence: Array, machine: Array) -> None:
        graph = self._graph
        steps = self._shop.steps
        graph.sequence[:] = sequence
        graph.machine[:] = machine
        graph.position[sequence] = np.arange(self._steps)
        modes = steps["modes_from"] + self._shop.mode_at[steps["layout"], machine]
        graph.nodes["work"] = self._problem.modes["work"][modes]
        graph.finishes["until"] = -1
        anneal(self._problem, self._shop, graph, self._priced, self._workspace, 0)

    def _anneal(
        self, problem: Problem, shop: ShopArrays, workspace: ShopWorkspace, moves: int
    ) -> None:
        graph = self._graph
        if graph.nodes["fixed_lag"].all():
            # In order of time, a move disturbs little of the sequence.
            starts = graph.end[graph.sequence] - graph.nodes["work"][graph.sequence]
            graph.sequence[:] = graph.sequence[np.argsort(starts, kind="stable")]
            graph.position[graph.sequence] = np.arange(self._steps)
        anneal(problem, shop, graph, self._priced, workspace, moves)


def _scales(problem: Problem, shop: ShopArrays) -> tuple[float, float]:
    """What a tick's delay of one order may cost, and a temperature at which plans still change."""
    weights = problem.weights
    typical = problem.typical_work
    by_order = (
        weights.completion + weights.tardiness + weights.late_orders / (LATE_ORDER_RAMP * typical)
    )
    price = (
        weights.makespan + weights.max_tardiness + by_order * float(shop.orders["weight"].mean())
    )
    price += weights.step_completion * float(shop.steps["weight"].mean())
    costs = weights.setup_time * problem.setups["time"] + weights.cost * problem.setups["cost"]
    changeover = weights.setup_count + (float(costs[costs > 0].mean()) if costs.any() else 0.0)
    temperature = (
        _DELAY_SHARE * typical * price * float(shop.stretch_factor.max())
        + _CHANGEOVER_SHARE * changeover
    )
    return price or temperature / typical, max(temperature, 1e-12)
