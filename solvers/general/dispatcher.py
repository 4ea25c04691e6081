"""Preparing a plant for dispatching, and the priorities of the dispatch rules."""

import random
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import NamedTuple

import numpy as np

from instances.building import sort_topologically
from solvers.general import timetables
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, facts_only
from solvers.general.moves.floor import RULE, URGENCY, Floor, new_floor
from solvers.general.pegging import pegs
from solvers.general.policies import ByMachine, ByOrder, Dials
from solvers.general.sites import choose_modes
from solvers.general.tactics import BUILDING, Tactic
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.bundles import lone_record
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.records import Array

MOST_DISPATCHED_IN_A_SLICE = 30_000  # activities; more would overrun a time limit
_PIN_PRIORITY = 1e12
_MOST_STEPS_AHEAD = 40  # on average; looking further ahead would cost more than it gains
_LOOK_BEHIND = 3.0  # typical works before the present, for the gaps that chains leave
_UNDATED_SLACK = 4.0  # typical works after the last due date
_MOSTLY_UNTIED = 0.98  # chains for each task
EFFORT_FOR_A_TASK = 300  # beyond this, a rule stops looking for gaps behind a backlog
_MOST_GAPS_BY_ORDER = 60
_TRIALS_BY_ORDER = 3
_FIRST_FREE = replace(BUILDING, busy_aversion=0.0)


class Policy(NamedTuple):
    """How to dispatch: each task's fixed `priority` and `due` time, and how it is placed.

    Its priority falls by `slack` for each tick until it is due, by `setup` for each of its
    changeover, by `arrival` for each before it arrived, and by `ratio` times its critical ratio.
    `by_order`, all go in by their fixed priorities alone, without waiting for a machine to be free.
    """

    priority: Array
    due: Array
    slack: float = 0.0
    setup: float = 0.0
    arrival: float = 0.0
    ratio: float = 0.0
    tactic: Tactic = _FIRST_FREE
    by_order: bool = False


class Dispatcher:
    """Makes timetables by dispatch rules. Threads may share one."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._work = model.activities["least_work"][: model.task_count].astype(float)
        self._inputs, self._flow_order = self._with_pegs()
        self._look_ahead()
        self._modes = choose_modes(model, {})
        self._floor = self._prepare()
        self._facts = facts_only(model, self._modes)

    def plan(
        self,
        policy: Policy,
        timer: Timer | None = None,
        chance: random.Random | None = None,
        most_effort: int = FOREVER,
    ) -> Snapshot:
        """A policy's timetable, made with `timer` if one is given. `chance` varies the sites."""
        model = self.model
        timer = timer or Timer(model)
        facts = facts_only(model, choose_modes(model, {}, chance)) if chance else self._facts
        floor = self._floor_for(policy)
        floor.rule.first_effort = timer.table.status.effort
        floor.rule.last_effort = timer.table.status.effort + most_effort
        timer.dispatch(facts, floor, policy.tactic)
        return timetables.snapshot(model, timer.table)

    def named_policy(self, name: str) -> Policy:
        """The policy of one of the rules that planners know."""
        nothing = np.zeros(len(self._work))
        latest = self._due[self._due < FOREVER].max(initial=0) + self._work.sum()
        due = np.minimum(self._due, latest)
        return {
            "fifo": Policy(nothing, nothing, arrival=1.0),
            "spt": Policy(-self._work, nothing),
            "wspt": Policy(np.log((self._weight + 1e-9) / (self._work + 1)), nothing),
            "edd": Policy(-due, nothing),
            "critical-ratio": Policy(nothing, due, ratio=1.0),
            "atcs": self.policy(ByMachine()),
        }[name]

    def opening_dials(self) -> tuple[Dials, Dials]:
        """The likeliest dials of each way, those of the likelier way first."""
        problem = self.model.problem
        has_ties = len(problem.chain_edges) - 1 < _MOSTLY_UNTIED * len(problem.chain_tasks)
        return (ByOrder(), self.usual_dials()) if has_ties else (self.usual_dials(), ByOrder())

    def usual_dials(self) -> ByMachine:
        """The likeliest dials for dispatching by machine."""
        is_dated = bool((self._due < FOREVER).any())
        return ByMachine() if is_dated else ByMachine(shortness=0.0, length=2.0)

    def policy(self, dials: Dials, hurry: Array | None = None) -> Policy:
        """The policy of some dials, with each order due so many ticks earlier as its `hurry`."""
        problem = self.model.problem
        tasks = self.model.activities[: self.model.task_count]
        typical = problem.typical_work
        is_dated = self._due < FOREVER
        latest = self._due[is_dated].max(initial=0.0)
        due = np.where(is_dated, self._due, latest + _UNDATED_SLACK * typical)
        if hurry is not None:
            due = due - hurry[tasks["order"]]
        tactic = replace(
            BUILDING, **{n: v for n, v in asdict(dials).items() if hasattr(BUILDING, n)}
        )
        if isinstance(dials, ByOrder):
            due -= dials.lead * (self._work_after + self._work)
            priority = -due - dials.release_weight * tasks["release"]
            tactic = replace(
                tactic,
                most_visited=_MOST_GAPS_BY_ORDER,
                most_trials=_TRIALS_BY_ORDER,
                fits_chains=True,
            )
            return Policy(priority, due, tactic=tactic, by_order=True)
        assert isinstance(dials, ByMachine)
        priority = np.log(self._weight + 1e-9) - dials.shortness * np.log(self._work + typical / 10)
        priority += dials.length * np.log(self._work + self._work_after + 1)
        due -= np.where(is_dated, dials.lead * self._work_after + self._work, 0.0)
        times = problem.setups["time"]
        setup = 1 / (dials.setup_scale * float(times[times > 0].mean())) if times.any() else 0.0
        return Policy(priority, due, 1 / (dials.look_ahead * typical), setup, tactic=tactic)

    def _with_pegs(self) -> tuple[list[list[int]], list[int]]:
        """What each task should come after, the makers of its parts too, and such an order."""
        plant = self.model.plant
        inputs = [list(task.inputs) for task in plant.tasks]
        if len(self.model.problem.gifts):
            pegged = [list(before) for before in inputs]
            for giver, taker in pegs(self.model):
                pegged[taker].append(giver)
            order, cycles = sort_topologically(pegged)
            if not cycles:
                return pegged, order
        return inputs, list(plant.flow_order)

    def _look_ahead(self) -> None:
        """By task: the weight and due date at stake, what comes after it, and its pin's need."""
        model = self.model
        tasks = model.activities[: model.task_count]
        orders = model.problem.orders[tasks["order"]]
        weight = orders["weight"].tolist()
        due = orders["due"].astype(float).tolist()
        pin_due = self._pinned_starts().tolist()
        work = (self._work + tasks["transfer"]).tolist()
        work_after = [0.0] * len(work)
        steps_after = [0] * len(work)
        for later in reversed(self._flow_order):
            for task in self._inputs[later]:
                weight[task] = max(weight[task], weight[later])
                due[task] = min(due[task], due[later])
                work_after[task] = max(work_after[task], work[later] + work_after[later])
                steps_after[task] = min(steps_after[task] + steps_after[later] + 1, len(work))
                if pin_due[later] < FOREVER:
                    pin_due[task] = min(pin_due[task], max(pin_due[later] - work[task], 0.0))
        self._weight = np.array(weight)
        self._due = np.array(due)
        self._work_after = np.array(work_after)
        self._pin_due = np.array(pin_due)
        self._looks_ahead = sum(steps_after) <= _MOST_STEPS_AHEAD * len(work)

    def _pinned_starts(self) -> Array:
        """By task: its pin, or when it must start for its output to catch a pinned trip."""
        model = self.model
        activities = model.activities
        tasks = activities[: model.task_count]
        starts = np.where(tasks["pin"] >= 0, tasks["pin"], FOREVER).astype(float)
        loads = activities[model.network.loads_from :]
        loads = loads[(loads["pin"] >= 0) & (loads["source"] < model.task_count)]
        lead = (self._work + tasks["transfer"])[loads["source"]]
        np.minimum.at(starts, loads["source"], np.maximum(loads["pin"] - lead, 0))
        return starts

    def _floor_for(self, policy: Policy) -> Floor:
        model = self.model
        rule = lone_record(RULE)
        for name in ("slack", "setup", "arrival", "ratio"):
            rule[name] = getattr(policy, name)
        rule.look_behind = _LOOK_BEHIND * model.problem.typical_work
        rule.effort_for_a_task = EFFORT_FOR_A_TASK
        rule.looks_ahead = self._looks_ahead
        is_for_pin = self._pin_due < FOREVER
        hurry = 2 - self._pin_due / (1 + self._pin_due[is_for_pin].max(initial=0))
        urgency = np.zeros(model.task_count, URGENCY)
        urgency["priority"] = np.where(is_for_pin, _PIN_PRIORITY * hurry, policy.priority)
        urgency["due"] = np.where(is_for_pin, self._pin_due, policy.due)
        urgency["work_left"] = np.maximum(self._work + self._work_after, 1)
        changing = ("chains", "queues", "queued", "arrivals")
        copies = {name: getattr(self._floor, name).copy() for name in changing}
        if policy.by_order:
            firsts = model.problem.chain_tasks[model.problem.chain_edges[:-1]]
            by_priority = np.lexsort(
                (np.argsort(self._floor.flow_order)[firsts], -urgency["priority"][firsts])
            )
            copies["leading"] = np.concatenate([self._floor.leading, by_priority], dtype=np.int32)
        return replace(self._floor, rule=rule, urgency=urgency, **copies)

    def _prepare(self) -> Floor:
        model = self.model
        problem = model.problem
        tasks = model.activities[: model.task_count]
        floor = new_floor(problem, len(problem.chain_edges) - 1)
        chains = floor.chains
        pairs = np.array([*self._supplies(), *self._turns()], np.int64).reshape(-1, 2)
        earlier, later = tasks["chain"][pairs].T
        waits = (earlier != later) & (earlier >= 0) & (later >= 0)
        earlier = earlier[waits]
        later = later[waits]
        chains["blockers"] = np.bincount(later, minlength=len(chains))
        queues = floor.queues
        room = np.bincount(problem.modes["resource"], minlength=len(queues))
        queues["start"] = queues["end"] = np.cumsum(room) - room
        pinned = tasks[(tasks["pin"] >= 0) & ~tasks["fixed"]]
        return replace(
            floor,
            flow_order=np.array(self._flow_order, np.int64),
            leading=pinned["chain"][np.argsort(pinned["pin"], kind="stable")],
            unblocks_from=np.append(0, np.cumsum(np.bincount(earlier, minlength=len(chains)))),
            unblocks=later[np.argsort(earlier, kind="stable")],
        )

    def _supplies(self) -> Iterator[tuple[int, int]]:
        for task, inputs in enumerate(self._inputs):
            yield from ((source, task) for source in inputs)

    def _turns(self) -> Iterator[tuple[int, int]]:
        """Pairs of tasks that keep a queue's orders in turn if they are placed in this order."""
        plant = self.model.plant
        ahead: dict[str, list[int]] = {}
        for order, tasks in plant.by_lot.items():
            if order.queue:
                for earlier in ahead.get(order.queue, ()):
                    yield from ((earlier, task.index) for task in tasks)
                ahead[order.queue] = [task.index for task in tasks if task.last]
