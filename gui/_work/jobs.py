"""What the worker process does for the window. Heavy imports wait until they are needed there."""

import contextlib
from typing import TYPE_CHECKING, Any

from gui._work.process import Channel, Refusal
from instances import InputError, Plant, Schedule, Tables, build

if TYPE_CHECKING:
    from simulation import Risk
    from solvers import Result


class _Memory:
    """What the last jobs worked on, so that a drag need not send and prepare it all again."""

    fingerprint = ""
    plant: Plant
    adjuster: Any = None


def _plant(tables: Tables, fingerprint: str) -> Plant:
    if fingerprint != _Memory.fingerprint:
        _Memory.plant, _Memory.fingerprint = build(tables), fingerprint
    return _Memory.plant


def warm_up(_channel: Channel, tables: Tables, fingerprint: str) -> list[str]:
    """Load the search. Gives the methods that suit the plant."""
    import solvers._solve.search

    return solvers.methods(_plant(tables, fingerprint))


def solve(channel: Channel, tables: Tables, fingerprint: str, options: dict[str, Any]) -> "Result":
    import solvers

    plant = _plant(tables, fingerprint)
    try:
        return solvers.solve(
            plant, **options, on_progress=channel.report, should_stop=channel.should_stop
        )
    except (solvers.NoScheduleError, InputError) as error:
        raise Refusal(str(error)) from error


def prepare_moves(_channel: Channel, tables: Tables, fingerprint: str, schedule: Schedule) -> None:
    from solvers._general.adjust import Adjuster, MoveRefusedError

    _Memory.adjuster = Adjuster(_plant(tables, fingerprint), schedule)
    row = schedule.steps[-1]
    with contextlib.suppress(MoveRefusedError):  # only to have the kernels ready
        _Memory.adjuster.move_step(row.order, row.step, row.resource, row.start)


def move(_channel: Channel, method: str, arguments: tuple[Any, ...]) -> Schedule:
    from solvers._general.adjust import MoveRefusedError

    try:
        moved: Schedule = getattr(_Memory.adjuster, method)(*arguments)
    except MoveRefusedError as error:
        raise Refusal(str(error)) from error
    return moved


def replicate(
    channel: Channel, tables: Tables, fingerprint: str, schedule: Schedule, options: dict[str, Any]
) -> "Risk":
    import simulation

    plant = _plant(tables, fingerprint)
    try:
        return simulation.replicate(
            plant, schedule, **options, on_progress=channel.report, should_stop=channel.should_stop
        )
    except InputError as error:
        raise Refusal(str(error)) from error
