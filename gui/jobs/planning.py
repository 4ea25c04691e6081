"""What the worker process does for the window. Heavy imports wait until they are needed there."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from gui.jobs.process import Channel, RefusedError
from instances import Activity, Evaluation, Plant, Schedule, Tables, build, evaluate

if TYPE_CHECKING:
    from simulation.promising import Promise
    from solvers import Result
    from solvers.adjusting import Adjuster


class _Memory:
    """What the last jobs worked on, so that a drag need not send and prepare it all again."""

    fingerprint = ""
    plant: Plant
    adjuster: "Adjuster | None" = None
    proposal: tuple[Schedule, str] | None = None  # of the last move, with its remark


def _plant(tables: Tables, fingerprint: str) -> Plant:
    if fingerprint != _Memory.fingerprint:
        _Memory.plant = build(tables)
        _Memory.fingerprint = fingerprint
    return _Memory.plant


def warm_up(_channel: Channel) -> None:
    """Load the search while the user is still looking at the plant."""
    from solvers import solving

    solving.warm_up()


def suitable_methods(_channel: Channel, tables: Tables, fingerprint: str) -> dict[str, str]:
    """Their names, each with a line on what it is."""
    from solvers.solving import method_summaries

    return method_summaries(_plant(tables, fingerprint))


def solve(
    channel: Channel, tables: Tables, fingerprint: str, options: dict[str, Any]
) -> tuple["Result", Evaluation]:
    """Every schedule goes with its evaluation, to spare the window that work.

    With a `spread` among the options, it looks for a plan that holds up when times vary.
    """
    import solvers
    from solvers.robust import solve_robust

    plant = _plant(tables, fingerprint)

    def report(progress: solvers.Progress) -> None:
        channel.report(
            (progress, evaluate(plant, progress.schedule) if progress.schedule else None)
        )

    search = solve_robust if "spread" in options else solvers.solve
    result = search(plant, **options, on_progress=report, should_stop=channel.should_stop)
    return result, evaluate(plant, result.schedule)


def promise(
    channel: Channel, tables: Tables, fingerprint: str, schedule: Schedule, inquiry: dict[str, Any]
) -> "Promise":
    """Reports if it has to compile."""
    from simulation import promising
    from solvers.kernel_tools import watch_compiling

    plant = _plant(tables, fingerprint)
    with watch_compiling(lambda: channel.report(None)):
        return promising.promise(plant, schedule, **inquiry, should_stop=channel.should_stop)


def prepare_moves(
    channel: Channel, tables: Tables, fingerprint: str, schedule: Schedule, may_compile: bool
) -> None:
    """If it has to compile, it reports that once, or else is refused."""
    from solvers.adjusting import Adjuster
    from solvers.kernel_tools import watch_compiling

    def on_compile() -> None:
        if not may_compile:
            raise RefusedError("")
        channel.report(None)

    if channel.should_stop():
        return
    plant = _plant(tables, fingerprint)
    adjuster = _Memory.adjuster
    _Memory.adjuster = _Memory.proposal = None
    with watch_compiling(on_compile):
        if adjuster is None or adjuster.plant is not plant:
            adjuster = Adjuster(plant)
        adjuster.begin(schedule)
    _Memory.adjuster = adjuster


def move(channel: Channel, arguments: tuple[Any, ...], final: bool) -> str:
    """Reports the new schedule, and then its evaluation, each as soon as it is known.

    Only a `final` move goes through the checker, which takes longer than all the rest.
    """
    adjuster = _Memory.adjuster
    if adjuster is None or channel.should_stop():
        raise RefusedError("")
    *single, others = arguments
    with _refusing():
        if others:
            schedule, remark = adjuster.propose_together([arguments[:3], *others])
        else:
            schedule, remark = adjuster.propose(*single)
    _Memory.proposal = schedule, remark
    channel.report(schedule)
    if not channel.should_stop():
        channel.report(evaluate(adjuster.plant, schedule))
    return confirm_move(channel) if final else remark


def confirm_move(_channel: Channel) -> str:
    """Put the last move to the checker. Gives its remark."""
    if _Memory.adjuster is None or _Memory.proposal is None:
        raise RefusedError("")
    schedule, remark = _Memory.proposal
    with _refusing():
        _Memory.adjuster.confirm(schedule)
    return remark


def change_crew(
    channel: Channel, tables: Tables, fingerprint: str, schedule: Schedule, step: Activity
) -> Schedule:
    """The plan timed again for the crew that these tables pin to a step. Reports if it compiles."""
    from solvers.adjusting import with_crew

    plant = _plant(tables, fingerprint)
    prepare_moves(channel, tables, fingerprint, with_crew(plant, schedule, step), may_compile=True)
    if (adjuster := _Memory.adjuster) is None or channel.should_stop():
        raise RefusedError("")
    with _refusing():
        changed = adjuster.timed_again()
        adjuster.confirm(changed)
    return changed


@contextmanager
def _refusing() -> Iterator[None]:
    from solvers.adjusting import MoveRefusedError

    try:
        yield
    except MoveRefusedError as error:
        raise RefusedError(str(error)) from error
