"""What the worker process does to find and to compare what-ifs."""

from typing import TYPE_CHECKING, Any

from gui.jobs.process import Channel
from instances import Schedule, Tables, build

if TYPE_CHECKING:
    from simulation.comparing import Odds
    from solvers.advising import Advice


def advise(channel: Channel, tables: Tables, plan: Schedule, options: dict[str, Any]) -> "Advice":
    """It reports the share that is done and a text."""
    from solvers.advising import advise

    return advise(
        build(tables),
        plan,
        **options,
        on_progress=lambda share, text: channel.report((share, text)),
        should_stop=channel.should_stop,
    )


def odds(
    channel: Channel, sides: list[tuple[Tables, Schedule]], count: int, spread: float
) -> "Odds | None":
    """Those of two plans under the same luck. It reports the share that is done."""
    from simulation.comparing import compare

    if channel.should_stop():  # other scenarios have been chosen meanwhile
        return None
    first, second = ((build(tables), plan) for tables, plan in sides)
    return compare(
        first,
        second,
        count,
        spread=spread,
        on_progress=lambda done: channel.report(done / (2 * count)),
        should_stop=channel.should_stop,
    ).odds
