"""One plan, many times: under one policy, or under several with the same luck."""

import time
from collections.abc import Callable, Iterable

from instances import InputError, Plant, Schedule
from simulation.risk.policies import PolicyResult, side_by_side
from simulation.risk.samples import (
    FEWEST_FOR_A_MARGIN,
    Conditions,
    Samples,
    check_size,
    in_chunks,
    joined,
    pool_for,
)
from simulation.risk.summary import Risk, summarise
from simulation.running.simulator import POLICIES, Simulator
from solvers.parallel import stopping_on_interrupt

_SECONDS_BETWEEN_RESULTS = 1.0  # at least: figures that change faster cannot be read
_REST_AFTER_A_RESULT = 10  # times as long as it took, so that reporting hardly slows the runs


def replicate(
    plant: Plant,
    schedule: Schedule,
    replications: int,
    *,
    seed: int = 0,
    spread: float | None = None,
    policy: str = "planned",
    processes: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[int], object] | None = None,
    on_result: Callable[[Risk], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Risk:
    """Replay a schedule again and again with random times: on `processes`, or a Dask `cluster`.

    The result does not depend on where it ran. `on_result` gets that of the replications so far,
    at once and then about every second. Ctrl-C, or `should_stop` turning true, ends it with those.
    """
    results = compare_policies(
        plant,
        schedule,
        replications,
        [policy],
        seed=seed,
        spread=spread,
        processes=processes,
        cluster=cluster,
        on_progress=on_progress,
        on_result=(lambda so_far: on_result(so_far[policy].risk)) if on_result else None,
        should_stop=should_stop,
    )
    return results[policy].risk


def compare_policies(
    plant: Plant,
    schedule: Schedule,
    replications: int,
    policies: Iterable[str] = POLICIES,
    *,
    seed: int = 0,
    spread: float | None = None,
    processes: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[int], object] | None = None,
    on_result: Callable[[dict[str, PolicyResult]], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> dict[str, PolicyResult]:
    """`replicate` under each policy, with the same luck, and measured against the first.

    They take turns, so that a stop leaves all with the same replications. One that had none by
    then is left out.
    """
    spread = plant.spread if spread is None else spread
    names = [policies] if isinstance(policies, str) else dict.fromkeys(policies)
    all_conditions = [Conditions(seed, spread, policy) for policy in names]
    if not all_conditions:
        raise InputError(f"Name the policies to compare, from: {', '.join(POLICIES)}.")
    for conditions in all_conditions:
        check_size(plant, replications, conditions, len(all_conditions))
    simulator = Simulator(plant, schedule)
    tally = _Tally(simulator, spread)
    steps = replications * len(all_conditions) * len(plant.tasks)
    next_result = 0.0
    with (
        pool_for(steps, cluster, processes) as pool,
        stopping_on_interrupt(should_stop) as stopped,
    ):
        for conditions, part in in_chunks(pool, simulator, range(replications), all_conditions):
            had_margins = tally.count >= FEWEST_FOR_A_MARGIN
            tally.add(conditions.policy, part)
            if not had_margins and tally.count >= FEWEST_FOR_A_MARGIN:
                next_result = 0.0
            if on_result and (began := time.monotonic()) >= next_result:
                on_result(tally.results())
                rest = _REST_AFTER_A_RESULT * (time.monotonic() - began)
                next_result = began + max(rest, _SECONDS_BETWEEN_RESULTS)
            if on_progress:
                on_progress(tally.count)
            if stopped():
                break
    return tally.results()


class _Tally:
    """The replications so far, of each policy that has had any."""

    def __init__(self, simulator: Simulator, spread: float) -> None:
        self._plant = simulator.plant
        self._fuzzy = simulator.fuzzy_makespan(spread)
        self._parts: dict[str, list[Samples]] = {}
        self._counts: dict[str, int] = {}

    @property
    def count(self) -> int:
        """How many they have in common."""
        return min(self._counts.values(), default=0)

    def add(self, policy: str, part: Samples) -> None:
        self._parts.setdefault(policy, []).append(part)
        self._counts[policy] = self._counts.get(policy, 0) + len(part.objective)

    def results(self) -> dict[str, PolicyResult]:
        risks = {}
        for policy, parts in self._parts.items():
            common = Samples(*(column[: self.count] for column in joined(parts)))
            risks[policy] = summarise(self._plant, common, self._fuzzy)
        return side_by_side(risks)
