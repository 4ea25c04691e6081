"""Searching for a plan that holds up better, and proving it on the simulated floor."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from instances import InputError, Plant, Schedule, evaluate
from instances.model import format_number
from simulation.policies.priorities import PRIORITY_RULES
from simulation.risk.samples import Conditions, Samples, check_size, pool_for, sample
from simulation.risk.summary import Z_95, Risk, summarise
from simulation.running import runnable_schedule
from simulation.running.simulator import Simulator
from solvers.parallel import stopping_on_interrupt
from solvers.robust import CURRENT, LONGEST_DEFAULT, search_robust
from solvers.solving import COMPILING

SECONDS_A_SEARCH = LONGEST_DEFAULT  # by default, and less on a small plant
_SEARCH_SHARE = 0.7  # of the progress bar
_SEARCHING = "Searching for a plan that holds up better"


@dataclass(frozen=True)
class Offer:
    """The plan that did best in the `trials`, the search's estimates of the mean objective.

    `risk` is its own and `current` the given plan's, both on replications that had no part in the
    choice. On these it is better by `gain` on average, give or take `margin` with 95% confidence.
    """

    name: str
    schedule: Schedule
    trials: dict[str, float]
    risk: Risk
    current: Risk
    gain: float
    margin: float

    @property
    def is_better(self) -> bool:
        """Whether the gain is more than sampling error could explain."""
        return self.gain > self.margin

    def describe(self, plant: Plant) -> list[str]:
        """The outcome, in a few sentences for a planner."""
        fresh = f"{self.risk.replications:,} fresh replications"
        if len(self.trials) == 1:
            return ["No other plan was found to set against the current one."]
        if self.name == CURRENT:
            return [f"Of {len(self.trials)} plans tried, none holds up better than the current."]
        lines = [
            f"The best of {len(self.trials)} plans tried: {self.name}.",
            f"On {fresh} its mean objective is {format_number(self.risk.objective.mean)}, against "
            f"{format_number(self.current.objective.mean)} for the current plan "
            f"(a gain of {format_number(self.gain)} ± {format_number(self.margin)}).",
        ]
        if not self.is_better:
            return [*lines, "That is no clear gain, so keep the current plan."]
        if before := _mean_late_orders(self.current):
            after = _mean_late_orders(self.risk)
            lines.append(f"On average {after:.1f} orders are late, against {before:.1f}.")
        nominal = evaluate(plant, self.schedule).objective
        return [*lines, f"With nominal times its objective is {format_number(nominal)}."]


def _mean_late_orders(risk: Risk) -> float:
    return sum(1 - order.on_time for order in risk.orders.values())


def make_robust(
    plant: Plant,
    schedule: Schedule,
    replications: int,
    conditions: Conditions,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    processes: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[float, str], object] = lambda _share, _text: None,
    should_stop: Callable[[], bool] | None = None,
) -> Offer | None:
    """Search for a plan that holds up better, and set it against this one. None if it was stopped.

    Both are run on common random numbers, so that their difference is not sampling error. These
    are the first replications, so the figures agree with `replicate` and `replay`.
    """
    check_size(plant, replications, conditions)
    if conditions.policy in PRIORITY_RULES:
        raise InputError("A rule ignores the plan. Choose a policy that follows it, as 'planned'.")
    if replications < 2:
        raise InputError("Comparing plans takes at least 2 replications.")
    start = runnable_schedule(plant, schedule)

    def report_search(phase: str, share: float) -> None:
        on_progress(_SEARCH_SHARE * share, COMPILING if phase == "compiling" else _SEARCHING)

    # The pool comes first, so that a wrong address does not cost a whole search.
    with (
        pool_for(2 * replications * len(plant.tasks), cluster, processes) as pool,
        stopping_on_interrupt(should_stop) as stopped,
    ):
        choice = search_robust(
            plant,
            start,
            conditions.spread,
            time_limit=time_limit,
            iterations=iterations,
            seed=conditions.seed,
            threads=processes if iterations is None and cluster is None else None,
            on_progress=report_search,
            should_stop=stopped,
        )
        best = schedule if choice.name == CURRENT else choice.schedule
        plans = list(dict.fromkeys((schedule, best)))
        verdicts: list[Samples] = []

        def should_go_on(done: int) -> bool:
            share = (len(verdicts) + done / replications) / len(plans)
            on_progress(_SEARCH_SHARE + (1 - _SEARCH_SHARE) * share, "Simulating the plans")
            return not stopped()

        while len(verdicts) < len(plans) and not stopped():
            plan = plans[len(verdicts)]
            verdicts.append(
                sample(pool, plant, plan, range(replications), conditions, should_go_on)
            )
        if stopped():
            return None
    risks = [
        summarise(plant, samples, Simulator(plant, plan).fuzzy_makespan(conditions.spread))
        for plan, samples in zip(plans, verdicts, strict=True)
    ]
    gains = verdicts[0].objective - verdicts[-1].objective
    return Offer(
        name=choice.name,
        schedule=best,
        trials=choice.trials,
        risk=risks[-1],
        current=risks[0],
        gain=float(gains.mean()),
        margin=Z_95 * float(gains.std(ddof=1)) / math.sqrt(replications),
    )
