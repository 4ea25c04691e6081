"""What differs between two plans: the tables, the figures, the orders and the odds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from instances import Evaluation, InputError, Plant, Schedule, check, edits, evaluate
from instances.model import format_duration
from simulation.risk import Risk, replicate
from simulation.running import UnusableScheduleError, runnable_schedule

_ROUNDING = 1e-9  # of the objective: a smaller difference is a tie
_LATE_UNDER = {
    (True, False): "no longer late",
    (False, True): "newly late",
    (True, True): "still late",
}


class OrderComparison(NamedTuple):
    """When an order is complete under the first and the second plan, and by how much it is late."""

    order: str
    completions: tuple[float, float]
    lateness: tuple[float, float]

    @property
    def gain(self) -> float:
        """How much sooner the second plan has it. Below 0, it loses."""
        return self.completions[0] - self.completions[1]

    def describe(self, plant: Plant) -> str:
        """Such as "3 h sooner, no longer late"."""
        length = format_duration(plant.scale, self.gain)
        parts = [f"{length} {'sooner' if self.gain > 0 else 'later'}" if self.gain else "the same"]
        if any(self.lateness):
            parts.append(_LATE_UNDER[self.lateness[0] > 0, self.lateness[1] > 0])
        return ", ".join(parts)


class Odds(NamedTuple):
    """Both plans' replications. Each pair of runs has the same times and breakdowns."""

    first: Risk
    second: Risk

    @property
    def late_orders(self) -> tuple[float, float]:
        """How many orders are late on average under each."""
        first, second = (sum(1 - one.on_time for one in risk.orders.values()) for risk in self)
        return first, second

    @property
    def wins(self) -> tuple[int, int]:
        """In how many runs each has the better objective."""
        pairs = list(zip(self.first.objectives, self.second.objectives, strict=True))
        first = sum(one < other * (1 - _ROUNDING) for one, other in pairs)
        second = sum(other < one * (1 - _ROUNDING) for one, other in pairs)
        return first, second

    def describe(self, first: str, second: str) -> str:
        """The verdict in two sentences, given the plans' names."""
        runs = self.first.replications
        wins = self.wins
        late = self.late_orders
        verdict = f"'{second}' is better in {wins[1]:,} and '{first}' in {wins[0]:,}."
        text = f"Of {runs:,} runs under the same luck, {verdict}"
        if any(late):
            text += f" Late orders on average: {late[1]:.1f} against {late[0]:.1f}."
        return text


@dataclass(frozen=True)
class Comparison:
    """The `changes` from the first plant to the second in words, and each plan's evaluation.

    `orders` are those that both plans complete, the greatest gain first. `notes` say why figures
    may mislead. There are `odds` if replications were asked for and ran to their end.
    """

    changes: tuple[str, ...]
    first: Evaluation
    second: Evaluation
    orders: tuple[OrderComparison, ...]
    notes: tuple[str, ...]
    odds: Odds | None = None

    def describe_orders(self) -> str:
        """How many orders gain and lose, in a sentence."""
        sooner = sum(order.gain > 0 for order in self.orders)
        later = sum(order.gain < 0 for order in self.orders)
        saved = sum(order.lateness[0] > 0 == order.lateness[1] for order in self.orders)
        lost = sum(order.lateness[1] > 0 == order.lateness[0] for order in self.orders)
        text = f"Of {len(self.orders):,} orders, {sooner:,} sooner and {later:,} later"
        return f"{text}; {saved:,} no longer late and {lost:,} newly late."


def compare(
    first: tuple[Plant, Schedule],
    second: tuple[Plant, Schedule],
    replications: int = 0,
    *,
    seed: int = 0,
    spread: float | None = None,
    policy: str = "planned",
    processes: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[int], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Comparison:
    """Compare two plans, each given with its plant, such as with and without a Saturday shift.

    With `replications`, each is simulated so often under the same luck. The other options are
    those of `replicate`, and `on_progress` counts the runs of both.
    """
    plants = first[0], second[0]
    evaluations = evaluate(*first), evaluate(*second)
    tables = plants[1].tables
    changes = edits.differences(edits.with_layout_of(plants[0].tables, tables), tables)
    odds = None
    if replications:
        options: dict[str, Any] = {"seed": seed, "spread": spread, "policy": policy}
        options |= {"processes": processes, "cluster": cluster, "should_stop": should_stop}
        odds = _odds(first, second, replications, on_progress or (lambda _done: None), options)
    return Comparison(
        tuple(line for line, _ in edits.describe_changes(changes)),
        *evaluations,
        _orders(plants, evaluations),
        _notes(first, second),
        odds,
    )


def _orders(
    plants: tuple[Plant, Plant], evaluations: tuple[Evaluation, Evaluation]
) -> tuple[OrderComparison, ...]:
    if not _share_a_clock(*plants):
        return ()
    orders = []
    for name, before in evaluations[0].completions.items():
        if (after := evaluations[1].completions.get(name)) is not None:
            lateness = _lateness(plants[0], name, before), _lateness(plants[1], name, after)
            orders.append(OrderComparison(name, (before, after), lateness))
    return tuple(sorted(orders, key=lambda order: -order.gain))


def _lateness(plant: Plant, order: str, done: float) -> float:
    due = plant.orders[order].due
    return 0.0 if due is None else max(0.0, plant.scale.rounded(done - due))


def _share_a_clock(one: Plant, other: Plant) -> bool:
    return (one.scale.unit, one.scale.start) == (other.scale.unit, other.scale.start)


def _notes(first: tuple[Plant, Schedule], second: tuple[Plant, Schedule]) -> tuple[str, ...]:
    notes = [
        f"The {which} plan breaks rules of its plant, so its figures may not hold. Solve it again."
        for which, side in (("first", first), ("second", second))
        if check(*side)
    ]
    if first[0].objective != second[0].objective:
        notes.append("The two have different objectives, so these cannot be compared.")
    if not _share_a_clock(first[0], second[0]):
        notes.append("The two differ in their start or time unit, so times cannot be compared.")
    return tuple(notes)


def _odds(
    first: tuple[Plant, Schedule],
    second: tuple[Plant, Schedule],
    replications: int,
    on_progress: Callable[[int], object],
    options: dict[str, Any],
) -> Odds | None:
    for which, side in (("first", first), ("second", second)):
        try:
            runnable_schedule(*side)
        except UnusableScheduleError as error:
            message = f"The {which} plan no longer fits its plant. Solve it again for its odds."
            raise InputError(message) from error
    risks: list[Risk] = []
    for side in (first, second):
        risk = replicate(
            *side,
            replications,
            on_progress=lambda done: on_progress(len(risks) * replications + done),
            **options,
        )
        if risk.replications < replications:
            return None
        risks.append(risk)
    return Odds(*risks)
