"""What the worker process does for the replay and risk pages."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from gui.jobs.process import Channel, RefusedError
from instances import InputError, Plant, Schedule, Tables, build
from solvers.solving import COMPILING

if TYPE_CHECKING:
    from simulation import Run
    from simulation.replanning import Replan
    from simulation.risk import Offer, PolicyResult
    from solvers import Progress


def replay_here(plant: Plant, plan: Schedule, options: dict[str, Any]) -> "Run":
    """One run of a plan, in whichever process calls it. It compiles nothing."""
    import simulation

    try:
        return simulation.replay(plant, plan, **options)
    except InputError as error:
        raise RefusedError("The plan no longer fits the plant. Solve again.") from error


def replay(channel: Channel, tables: Tables, plan: Schedule, options: dict[str, Any]) -> "Run":
    """`replay_here` as a job, for plants so large that it would stall the window."""
    if channel.should_stop():  # another run has been asked for meanwhile
        raise RefusedError("")
    return replay_here(build(tables), plan, options)


def replicate(
    channel: Channel,
    tables: Tables,
    plan: Schedule,
    count: int,
    options: dict[str, Any],
    compares: bool = False,
) -> dict[str, "PolicyResult"]:
    """The policy in `options` and, if it `compares`, all others.

    Like those below, it reports the share that is done and a text. It reports its results
    so far too.
    """
    from simulation.risk import compare_policies
    from simulation.running import POLICIES

    return compare_policies(
        build(tables),
        plan,
        count,
        [options["policy"], *(POLICIES if compares else ())],
        seed=options["seed"],
        spread=options["spread"],
        on_progress=lambda done: channel.report((done / count, "")),
        on_result=channel.report,
        should_stop=channel.should_stop,
    )


def make_robust(
    channel: Channel, tables: Tables, plan: Schedule, count: int, options: dict[str, Any]
) -> "Offer | None":
    """The plan that holds up best over `count` runs, compared with this one."""
    from simulation.risk import Conditions, make_robust

    return make_robust(
        build(tables),
        plan,
        count,
        Conditions(**options),
        on_progress=lambda share, text: channel.report((share, text)),
        should_stop=channel.should_stop,
    )


def replan(channel: Channel, tables: Tables, plan: Schedule, options: dict[str, Any]) -> "Replan":
    """A new plan from the pause or the actuals, after the disruptions in `options`."""
    from simulation.replanning import replan

    report = search_reporter(channel, options["time_limit"])
    return replan(
        build(tables), plan, **options, on_progress=report, should_stop=channel.should_stop
    )


def search_reporter(channel: Channel, seconds: float) -> Callable[["Progress"], None]:
    """An `on_progress` for a search of so many seconds."""

    def report(progress: "Progress") -> None:
        text = COMPILING if progress.phase == "compiling" else "Searching…"
        channel.report((progress.seconds / seconds, text))

    return report
