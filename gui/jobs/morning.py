"""What the worker process does for the next morning."""

from typing import TYPE_CHECKING, Any

from gui.jobs.process import Channel
from gui.jobs.simulating import search_reporter
from instances import Schedule, Tables, build

if TYPE_CHECKING:
    from simulation.replanning import Morning


def move_on(channel: Channel, tables: Tables, plan: Schedule, options: dict[str, Any]) -> "Morning":
    """`next_morning`. It reports the share that is done and a text."""
    from simulation.replanning import next_morning

    report = search_reporter(channel, options["time_limit"])
    return next_morning(
        build(tables), plan, **options, on_progress=report, should_stop=channel.should_stop
    )
