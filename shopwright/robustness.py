"""Finding a plan that holds up when times vary and machines break down."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from instances import Plant, Schedule

if TYPE_CHECKING:
    from simulation.risk import Offer

DEFAULT_REPLICATIONS = 200


def make_robust(
    plant: Plant,
    schedule: Schedule,
    replications: int = DEFAULT_REPLICATIONS,
    *,
    seed: int = 0,
    spread: float | None = None,
    policy: str = "planned",
    time_limit: float | None = None,
    iterations: int | None = None,
    processes: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[float, str], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> "Offer | None":
    """Search for a plan that holds up better, and simulate it beside `schedule`.

    Take the offer's `schedule` only if it `is_better`. None comes back if Ctrl-C or `should_stop`
    ended the work. `time_limit`, by default up to 15 s, or `iterations` limits the search, and
    `on_progress` gets the share that is done and a text. The rest is as for `replicate`.
    """
    from simulation import risk

    return risk.make_robust(
        plant,
        schedule,
        replications,
        risk.Conditions(seed, plant.spread if spread is None else spread, policy),
        time_limit=time_limit,
        iterations=iterations,
        processes=processes,
        cluster=cluster,
        on_progress=on_progress or (lambda _share, _text: None),
        should_stop=should_stop,
    )
