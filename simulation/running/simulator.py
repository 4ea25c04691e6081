"""Putting a floor and a policy together, and what to fall back on if they deadlock."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from instances import Activity, InputError, Plant, Schedule, Tables, build, evaluate
from simulation.floor.alternatives import able_resources, planned_resources
from simulation.floor.floor import ShopFloor
from simulation.floor.sequences import Sequences
from simulation.policies.admission import safe_resources
from simulation.policies.careful_dispatch import CarefulDispatch
from simulation.policies.dispatch import DispatchByPriority, DispatchList
from simulation.policies.flexible import FlexiblePlan
from simulation.policies.follow_plan import FollowPlan, earliest_starts, early_starts
from simulation.policies.look_ahead import LookAhead
from simulation.policies.passing import PassingRules
from simulation.policies.priorities import PRIORITY_RULES, planned_first
from simulation.running.outcome import FinishedRun, Scoring
from simulation.work.durations import Durations, OptimisticDurations, PessimisticDurations
from simulation.work.errors import DeadlockError

POLICIES = ("planned", "early", "flexible", *PRIORITY_RULES)
_KEPT_PLAN = "The rule would have jammed the plant, so the floor kept to the plan's sequences."
_NOT_FLEXIBLE = (
    "Machines that hold their output would have waited for each other, "
    "so the floor let no work pass and kept to the plan."
)
_RESEQUENCED = (
    "Machines that hold their output would have waited for each other, "
    "so the floor changed the plan's sequences."
)
_SET_ASIDE = (
    "Machines that hold their output would have waited for each other in any sequence tried, "
    "so their output was set aside."
)


def check_options(spread: float, policy: str) -> None:
    """Raise InputError unless a run can be made with these."""
    if policy not in POLICIES:
        raise InputError(f"There is no policy '{policy}'. Choose one of: {', '.join(POLICIES)}.")
    if not 0 <= spread <= 1:
        raise InputError("The spread is a share of the nominal time. Give one from 0 to 1.")


class FuzzyMakespan(NamedTuple):
    """The makespan of the same sequences with low, nominal and high times (Tahriri et al. 2014)."""

    optimistic: float
    likely: float
    pessimistic: float


class Simulator:
    """A plan made ready to be run again and again."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant = plant
        self._sequences = Sequences(plant, schedule)
        self._look_ahead = LookAhead(self._sequences)
        self._scoring = Scoring(self._sequences)

    def __reduce__(self) -> tuple:
        """Another process builds its own, since the tables are far smaller than all this."""
        schedule = self._sequences.schedule
        return _rebuilt, (self.plant.tables, schedule.steps + schedule.loads)

    @cached_property
    def planned_makespan(self) -> float:
        """That of the plan as it was given, with the actuals."""
        return evaluate(self.plant, self._sequences.schedule).terms["makespan"]

    def run(self, durations: Durations, policy: str) -> FinishedRun:
        """One run under one of the `POLICIES`."""
        floor, fallbacks = self._run_floor(durations, policy)
        is_usual = floor.sequences is self._sequences
        return FinishedRun(
            floor, fallbacks, self._scoring if is_usual else Scoring(floor.sequences)
        )

    def fuzzy_makespan(self, spread: float) -> FuzzyMakespan:
        """The sequences are started early, with no breakdowns."""
        kinds = OptimisticDurations, Durations, PessimisticDurations
        runs = (self.run(kind(self.plant, spread), "early") for kind in kinds)
        return FuzzyMakespan(*(max(run.completions.values()) for run in runs))

    @cached_property
    def _early_starts(self) -> list[int]:
        return early_starts(self._sequences, self._look_ahead)

    @cached_property
    def _passing_rules(self) -> PassingRules:
        return PassingRules(self._sequences)

    @cached_property
    def _on_any_resource(self) -> DispatchList:
        return DispatchList(self._sequences, able_resources(self._sequences))

    @cached_property
    def _on_safe_resources(self) -> DispatchList:
        able = self._on_any_resource
        safe = safe_resources(self._sequences, able.alternatives, able.groups)
        return DispatchList(self._sequences, safe)

    @cached_property
    def _on_planned_resources(self) -> DispatchList:
        return DispatchList(self._sequences, planned_resources(self._sequences))

    @cached_property
    def _with_unlimited_buffers(self) -> Sequences:
        return Sequences(self.plant, self._sequences.schedule, unlimited_buffers=True)

    def _run_floor(self, durations: Durations, policy: str) -> tuple[ShopFloor, list[str]]:
        fallbacks = []
        if policy in PRIORITY_RULES:
            with suppress(DeadlockError):
                return self._dispatch(durations, policy), []
            # Care costs idle time and is seldom needed, so it is taken only where it is.
            with suppress(DeadlockError):
                return self._dispatch_with_care(durations, policy), []
            fallbacks.append(_KEPT_PLAN)
        if policy == "flexible":
            # Machines that exchange their held output need the look-ahead of "planned".
            with suppress(DeadlockError):
                floor = ShopFloor(self._sequences, durations)
                floor.run(FlexiblePlan(floor, self._passing_rules))
                return floor, []
            fallbacks.append(_NOT_FLEXIBLE)
        starts = None if policy in ("planned", "flexible") else self._early_starts
        with suppress(DeadlockError):
            return _follow(self._sequences, self._look_ahead, durations, starts), fallbacks
        with suppress(DeadlockError):
            return self._resequence(durations, starts), [*fallbacks, _RESEQUENCED]
        unblocked = self._with_unlimited_buffers
        return _follow(unblocked, LookAhead(unblocked), durations, starts), [*fallbacks, _SET_ASIDE]

    def _dispatch(self, durations: Durations, rule: str) -> ShopFloor:
        floor = ShopFloor(self._sequences, durations)
        floor.run(DispatchByPriority(floor, self._on_any_resource, PRIORITY_RULES[rule]))
        return floor

    def _dispatch_with_care(self, durations: Durations, rule: str) -> ShopFloor:
        floor = ShopFloor(self._sequences, durations)
        floor.run(CarefulDispatch(floor, self._on_safe_resources, PRIORITY_RULES[rule]))
        return floor

    def _resequence(self, durations: Durations, starts: Sequence[int] | None) -> ShopFloor:
        """The planned resources take their work in the planned order, as it becomes possible."""
        floor = ShopFloor(self._sequences, durations)
        earliest = earliest_starts(self._sequences, starts)
        floor.run(DispatchByPriority(floor, self._on_planned_resources, planned_first, earliest))
        return floor


def _rebuilt(tables: Tables, rows: tuple[Activity, ...]) -> Simulator:
    return Simulator(build(tables), Schedule(rows))


def _follow(
    sequences: Sequences, look_ahead: LookAhead, durations: Durations, starts: Sequence[int] | None
) -> ShopFloor:
    floor = ShopFloor(sequences, durations)
    floor.run(FollowPlan(floor, look_ahead, starts))
    return floor
