"""One thread of the machine-shop search: dispatch rules, then annealing."""

import math
import os
import random

import numpy as np

from instances import Schedule
from solvers._general.dispatcher import Policy
from solvers._numba.chance import Array, new_stream
from solvers._shapes.case import Case
from solvers._shapes.machine_shop import records
from solvers._shapes.machine_shop.anneal import CLIMATE, Desk, anneal
from solvers._shapes.machine_shop.moves import MOST_CHANGES
from solvers._shapes.machine_shop.records import Graph, Shop, Survey

P = lambda k, d: float(os.environ.get(k, d))
_DISPATCHING_SHARE = P("DS", 0.05)


class ShopSearcher:
    def __init__(
        self, case: Case, shop: Shop, graph: Graph, seed: int, worker: int, start: Schedule | None
    ) -> None:
        self._case, self._problem, self._shop, self._graph = case, case.model.problem, shop, graph
        self._chance = random.Random(f"{seed}/{worker}")
        steps, machines = len(shop.steps), len(case.plant.machines)
        self._survey = Survey(
            slots=np.zeros(steps + 2 * machines, records.SLOT),
            slot_of=np.zeros(steps, np.int32),
            first_slot=np.zeros(machines + 1, np.int64),
            fill=np.zeros(machines, np.int64),
        )
        self._desk = Desk(
            best_sequence=graph.sequence.copy(),
            best_machine=graph.machine.copy(),
            changes=np.zeros(MOST_CHANGES, records.CHANGE),
            old_sequence=graph.sequence.copy(),
            stack=graph.position.copy(),
            climates=np.zeros(4, CLIMATE),
            stream=new_stream(seed, worker),
        )
        self._climate = self._desk.climates[0]
        self._climate["best_objective"] = math.inf
        self._climate["most_unpriced"], self._climate["neutral"] = (
            1 + steps // P("U", 100),
            P("N", 0.2),
        )
        self._credit, self._annealing = 0, False
        if start:
            index = case.model.names.resource_index
            tasks, names = zip(*case.in_time_order(start), strict=True)
            machine = graph.machine.copy()
            machine[list(tasks)] = [index[name] for name in names]
            self._load(np.array(tasks), machine)
        self._dispatch(next(case.dispatcher.opening_policies()))

    @property
    def objective(self) -> float:
        return float(self._climate["best_objective"])

    def schedule(self) -> Schedule:
        graph, plant = self._graph, self._case.plant
        current = graph.sequence.copy(), graph.machine.copy()
        self._load(self._desk.best_sequence, self._desk.best_machine)
        order, names = graph.sequence, list(plant.machines)
        clocks = [plant.open_time(name) for name in names]
        columns = order, graph.machine[order], graph.end[order], graph.nodes["work"][order]
        schedule = self._case.schedule(
            (step, names[own], start, clocks[own].earliest_with(end) if work else start)
            for step, own, end, work in zip(*(column.tolist() for column in columns), strict=True)
            for start in [clocks[own].latest_with(end - work)]
        )
        self._load(*current)
        return schedule

    def advance(self, iterations: int, progress: float) -> None:
        """An iteration is one proposed move; a dispatch counts as several for each step."""
        if progress < _DISPATCHING_SHARE and not self._annealing:
            self._credit += iterations
            while self._credit >= 4 * len(self._shop.steps):
                self._credit -= 4 * len(self._shop.steps)
                self._dispatch(self._case.dispatcher.random_policy(self._chance))
            return
        if not self._annealing:
            self._annealing = True
            self._load(self._desk.best_sequence, self._desk.best_machine)
        self._climate["temperature"] = P("T0", 100) * (P("T1", 5) / P("T0", 100)) ** progress
        self._climate["haste"] = P("H", 0.1) * 0.001 * (1 - progress)
        self._sort()
        self._anneal(iterations)

    def _dispatch(self, policy: Policy) -> None:
        plan = self._case.dispatcher.plan(policy)[0]
        steps = len(self._shop.steps)
        machine = self._problem.modes["resource"][plan.choices["mode"][:steps]]
        self._load(plan.sequence[plan.sequence < steps], machine)

    def _load(self, sequence: Array, machine: Array) -> None:
        graph, steps = self._graph, self._shop.steps
        graph.sequence[:], graph.machine[:] = sequence, machine
        graph.position[sequence] = np.arange(len(sequence))
        modes = steps["modes_from"] + self._shop.mode_at[steps["layout"], machine]
        graph.nodes["work"], graph.finishes["until"] = self._problem.modes["work"][modes], -1
        self._anneal(0)

    def _sort(self) -> None:
        """Put the sequence in order of time, so that a move disturbs little of it."""
        graph = self._graph
        if self._graph.nodes["plain"].all():
            starts = graph.end[graph.sequence] - graph.nodes["work"][graph.sequence]
            graph.sequence[:] = graph.sequence[np.argsort(starts, kind="stable")]
            graph.position[graph.sequence] = np.arange(len(starts))

    def _anneal(self, moves: int) -> None:
        anneal(self._problem, self._shop, self._graph, self._survey, self._desk, moves)
