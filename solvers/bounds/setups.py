"""The changeovers and batches that a stage cannot do without."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from instances.model import Changeover, Machine
from solvers.bounds.stages import Relaxation, Stage
from solvers.features import Scope

SCOPE = Scope(
    features="alternatives branching feeds releases transfers setups batch_setups batches "
    "sites delays trucks waiting_limits blocking lines queues must_use calendars "
    "downtime no_pause maintenance crews pins now "
    "pools setup_pools materials lots send_ahead shared_machines plain_delays dated_shifts "
    "vehicle_hours not_before head_starts pinned_crews pinned_trips",
    terms="makespan setup_time setup_count cost",
)
_MOST_ENTRIES = 200_000  # families × kinds of machine; further stages count no changeovers


class LeastSetups(NamedTuple):
    """The least that it takes to set up each of a stage's families: first of all, or later."""

    first: list[Changeover]
    later: list[Changeover]


class SetupBounds:
    """The least time, number and cost of setups, stage by stage."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._plant = relaxation.plant
        self._families_in: dict[int, set[str]] = {}
        self._entries: dict[int, LeastSetups] = {}
        self._entries_left = _MOST_ENTRIES

    def time_between_runs(self, stage: Stage) -> float:
        """The ticks of setup that come after each machine's first run."""
        if not stage.machines or not SCOPE.covers(self._plant, "makespan"):
            return 0.0
        times = sorted(entry.time for entry in self._entries_of(stage).later)[: -stage.width]
        each = min(machine.batch_setup for machine in stage.machines)
        runs = max(0, self._runs(stage) - stage.width) if each else 0
        return sum(map(self._plant.scale.ticks, times)) + runs * self._plant.scale.ticks(each)

    def time_in_all(self, stage: Stage) -> float:
        """The ticks of all setups, which only those of pinned runs can begin before `now`."""
        if not stage.machines or not SCOPE.covers(self._plant, "makespan"):
            return 0.0
        return self._plant.scale.ticks(self._value("setup_time", stage))

    def total(self, term: str) -> float:
        """A bound on `setup_time`, `setup_count` or `cost`, from stages that share no machine."""
        if not SCOPE.covers(self._plant, term):
            return 0.0
        stages = [stage for stage in self._relaxation.stages if stage.machines]
        valued = [(self._value(term, stage), stage) for stage in stages]
        valued.sort(key=lambda entry: -entry[0] / entry[1].width)
        total = 0.0
        taken = set[Machine]()
        for value, stage in valued:
            if taken.isdisjoint(stage.machines):
                total += value
                taken.update(stage.machines)
        return max([total, *(value for value, _ in valued)])

    def _value(self, term: str, stage: Stage) -> float:
        if term == "setup_count":
            return len(self._families(stage)) * all(m.counts_setups for m in stage.machines)
        if term == "cost":
            each = min(machine.batch_cost for machine in stage.machines)
            return self._changeovers(stage, lambda entry: entry.cost) + each * self._runs(stage)
        each = min(machine.batch_setup for machine in stage.machines)
        return self._changeovers(stage, lambda entry: entry.time) + each * self._runs(stage)

    def _changeovers(self, stage: Stage, amount: Callable[[Changeover], float]) -> float:
        """Every family is set up once at least, and only one on each machine can come first."""
        first, later = (list(map(amount, entries)) for entries in self._entries_of(stage))
        savings = sorted(max(0.0, b - a) for a, b in zip(first, later, strict=True))
        return max(0.0, sum(later) - sum(savings[-stage.width :]))

    def _runs(self, stage: Stage) -> int:
        batching = [machine for machine in stage.machines if machine.batches]
        if not batching:
            return len(stage.tasks)
        room = max(m.capacity for m in batching)
        mixed = any(m.mix_families for m in batching)
        sizes: dict[str, float] = defaultdict(float)
        for task in (self._plant.tasks[index] for index in stage.tasks):
            sizes["" if mixed else task.step.family] += min(task.order.size, room)
        return sum(least_loads(size, room) for size in sizes.values())

    def _families(self, stage: Stage) -> set[str]:
        if id(stage) not in self._families_in:
            tasks = self._plant.tasks
            self._families_in[id(stage)] = {tasks[i].step.family for i in stage.tasks.tolist()}
        return self._families_in[id(stage)]

    def _entries_of(self, stage: Stage) -> LeastSetups:
        if id(stage) not in self._entries:
            entries = self._entries[id(stage)] = LeastSetups([], [])
            if any(machine.is_shared for machine in stage.machines):
                return entries  # any family may go there, whatever rows its group has
            # Machines of one group with no rows of their own change over alike.
            kinds = {(m.group, m.name if m.name in self._rows else ""): m for m in stage.machines}
            if not all(group in self._rows or name for group, name in kinds):
                return entries
            families = sorted(self._families(stage))
            self._entries_left -= len(families) * len(kinds)
            if self._entries_left < 0:
                return entries
            befores = {
                machine: set[str]().union(*(self._candidates[m.name] for m in stage.machines))
                if len(kinds) < stage.width
                else self._candidates[machine.name]
                for machine in kinds.values()
            }
            for family in families:
                first = _least([self._plant.changeover(m.name, "", family) for m in befores])
                later = [
                    e for m, previous in befores.items() for e in self._into(m, family, previous)
                ]
                entries.first.append(first)
                entries.later.append(_least(later) if later else first)
        return self._entries[id(stage)]

    def _into(self, machine: Machine, family: str, befores: set[str]) -> list[Changeover]:
        """The changeovers to a family from each other one, without asking for each."""
        found: dict[str, Changeover] = {}
        others = len(befores) - (family in befores)
        for owner in (machine.name, machine.group):
            rows = self._rows.get(owner, {})
            named = rows.get(family, {})
            starred = rows.get("*", {})
            found = starred | named | found
            if "*" in found:
                break
        otherwise = found.get("*", Changeover())
        changeovers = list(map(found.__getitem__, (found.keys() & befores) - {family, "*"}))
        return changeovers if len(changeovers) == others else [*changeovers, otherwise]

    @cached_property
    def _rows(self) -> dict[str, dict[str, dict[str, Changeover]]]:
        """The setups table by machine or group, the family after, and the family before."""
        rows: dict[str, dict[str, dict[str, Changeover]]] = defaultdict(lambda: defaultdict(dict))
        for (owner, before, after), changeover in self._plant.setups.items():
            rows[owner][after][before] = changeover
        return dict(rows)

    @cached_property
    def _candidates(self) -> dict[str, set[str]]:
        """The families that each machine may run."""
        tasks = self._plant.tasks
        families: dict[str, set[str]] = defaultdict(set)
        for names, indexes in self._relaxation.by_machines.items():
            here = {tasks[index].step.family for index in indexes}
            for name in names:
                families[name] |= here
        return families


def least_loads(size: float, room: float) -> int:
    """The fewest batches or trips that hold so much."""
    return max(1, math.ceil(size / room * (1 - 1e-6))) if room else 1


def _least(changeovers: list[Changeover]) -> Changeover:
    return Changeover(*map(min, zip(*changeovers, strict=True)))
