"""How good a run was. Replications read that off the floor, as a schedule is slow to write."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from instances import Evaluation, Schedule, evaluate
from instances.model import FOREVER, Task
from instances.tables import TERMS
from simulation.floor.floor import ShopFloor
from simulation.floor.sequences import Sequences
from simulation.work.assignments import Execution
from simulation.work.operations import Operation

_TERMS_OF_SEQUENCE = ("setup_time", "setup_count", "cost")  # no duration has a part in these
Arrival = tuple[int, Execution]  # when an order was complete, and its last step or trip


class _Delivery(NamedTuple):
    """The step or load that takes a lot's last output to its goal, but for `delay` and transfer."""

    operation: Operation
    order: int
    delay: int = 0
    transferred: Task | None = None


class Scoring:
    """What measuring a run takes that is the same for all runs of a plan. Times are in ticks."""

    def __init__(self, sequences: Sequences) -> None:
        plant = self.plant = sequences.plant
        orders = plant.orders.values()
        self._numbers = {name: number for number, name in enumerate(plant.orders)}
        self._is_dated = np.array([order.due is not None for order in orders])
        self._dues = np.array([plant.scale.ticks(order.due or 0) for order in orders], dtype=float)
        self._weights = np.array([order.weight for order in orders])
        self._early_weights = np.array([order.early_weight for order in orders])
        self._sequences = sequences
        self._deliveries = self._find_deliveries()
        self._as_planned: dict[str, float] = {}

    def arrivals(self, floor: ShopFloor) -> list[Arrival]:
        """How each order became complete, in the order of their rows."""
        arrivals: dict[int, Arrival] = {}
        executions = floor.timing.executions
        transfer = floor.timing.durations.transfer
        for operation, order, delay, transferred in self._deliveries:
            execution = executions[floor.assignment_of[operation]]
            moment = execution.end + delay + (transfer(transferred) if transferred else 0)
            if order not in arrivals or moment >= arrivals[order][0]:
                arrivals[order] = moment, execution
        return [arrivals[order] for order in range(len(arrivals))]

    def terms_of_times(
        self, floor: ShopFloor, completions: list[int], names: Container[str]
    ) -> dict[str, float]:
        """The terms that depend on the times. The slow ones are left out unless in `names`."""
        done = np.array(completions, dtype=float)
        late = np.maximum(done - self._dues, 0) * self._is_dated
        early = np.maximum(self._dues - done, 0) * self._is_dated
        in_ticks = {
            "makespan": done.max(),
            "completion": (self._weights * done).sum(),
            "tardiness": (self._weights * late).sum(),
            "max_tardiness": late.max(),
            "earliness": (self._early_weights * early).sum(),
        }
        if "flow_time" in names:
            in_ticks["flow_time"] = (self._weights * (done - self._first_starts(floor))).sum()
        if "step_completion" in names:
            in_ticks["step_completion"] = sum(
                task.step.weight * execution.end
                for execution in floor.executions
                for task in execution.assignment.tasks
            )
        terms = {name: self.plant.scale.time(ticks) for name, ticks in in_ticks.items()}
        terms["late_orders"] = self._weights[late > 0].sum()
        return {name: _tidy(value) for name, value in terms.items()}

    def terms_of_sequence(self, run: "FinishedRun") -> dict[str, float]:
        """Setups and costs, worked out once for all runs that keep the plan's sequences."""
        is_as_planned = _is_as_planned(run.floor)
        if is_as_planned and self._as_planned:
            return self._as_planned
        found = evaluate(self.plant, run.schedule).terms
        terms = {name: found[name] for name in _TERMS_OF_SEQUENCE}
        if is_as_planned:
            self._as_planned = terms
        return terms

    def _first_starts(self, floor: ShopFloor) -> list[int]:
        starts = [FOREVER] * len(self._numbers)
        for execution in floor.executions:
            for task in execution.assignment.tasks:
                order = self._numbers[task.order.name]
                starts[order] = min(starts[order], execution.start)
        return starts

    def _find_deliveries(self) -> list[_Delivery]:
        plant = self.plant
        schedule = self._sequences.schedule
        operations = {operation.row: operation for operation in self._sequences.assignment_of}
        deliveries = []
        for task in (task for task in plant.tasks if task.last):
            row = schedule.by_step[task.key]
            order = self._numbers[task.order.name]
            goal = task.order.destination
            site = plant.site_of(row.resource) if row.resource else goal
            if not goal:
                deliveries.append(_Delivery(operations[row], order))
            elif site != goal and (load := schedule.by_load.get((*task.key, goal))):
                deliveries.append(_Delivery(operations[load], order))
            else:
                lane = plant.lanes.get((site, goal))
                delay = plant.scale.ticks(lane.time) if lane else 0
                deliveries.append(_Delivery(operations[row], order, delay, task))
        return deliveries


@dataclass
class FinishedRun:
    """A floor that has run, how it got out of any deadlock, what it did, and how good that is."""

    floor: ShopFloor
    fallbacks: list[str]
    _scoring: Scoring

    @cached_property
    def schedule(self) -> Schedule:
        """What happened."""
        time = self.floor.plant.scale.time
        return Schedule(
            row._replace(start=time(execution.start), end=time(execution.end))
            for execution in self.floor.executions
            for row in execution.assignment.rows
        )

    @cached_property
    def completions(self) -> dict[str, float]:
        """When each order was complete, in the order of their rows."""
        plant = self.floor.plant
        return dict(zip(plant.orders, map(plant.scale.time, self._completions), strict=True))

    @cached_property
    def objective(self) -> float:
        """The weighted sum of the plant's terms."""
        weights = self.floor.plant.objective
        terms = self._terms(weights)
        return _tidy(sum(weight * terms[name] for name, weight in weights.items()))

    @cached_property
    def evaluation(self) -> Evaluation:
        """As `evaluate` would give, but with the real transfers to the orders' destinations."""
        terms = self._terms(TERMS)
        return Evaluation(self.objective, {name: terms[name] for name in TERMS}, self.completions)

    @cached_property
    def last_executions(self) -> dict[str, Execution]:
        """The step or trip with which each order became complete."""
        lasts = (execution for _, execution in self._arrivals)
        return dict(zip(self.floor.plant.orders, lasts, strict=True))

    @cached_property
    def _arrivals(self) -> list[Arrival]:
        return self._scoring.arrivals(self.floor)

    @cached_property
    def _completions(self) -> list[int]:
        return [max(moment, 0) for moment, _ in self._arrivals]

    def _terms(self, names: Container[str]) -> dict[str, float]:
        terms = self._scoring.terms_of_times(self.floor, self._completions, names)
        if any(name in names for name in _TERMS_OF_SEQUENCE):
            terms |= self._scoring.terms_of_sequence(self)
        return terms


def _is_as_planned(floor: ShopFloor) -> bool:
    """Whether the floor did the plan's own assignments, and so kept its sequences."""
    return floor.assignment_of is floor.sequences.assignment_of


def _tidy(value: float) -> float:
    """Without the last digits' noise from summing floats."""
    return float(f"{value:.13g}")
