"""Answering an inquiry: adding its order, finding its place, and simulating that plan."""

import math
from collections.abc import Callable, Mapping

from instances import InputError, Plant, Schedule, check, evaluate
from instances.checks import listed
from instances.model import collector_paused, format_duration
from simulation.promising.answer import Delay, Promise, Rush
from simulation.promising.new_order import with_new_order
from simulation.promising.odds import completions_of, safe_date
from simulation.running.simulator import check_options
from simulation.work.durations import plant_varies
from solvers import NoScheduleError


@collector_paused()
@collector_paused()
def promise(
    plant: Plant,
    schedule: Schedule,
    product: str,
    quantity: float = 1.0,
    *,
    name: str = "",
    like: str = "",
    spread: float | None = None,
    replications: int | None = None,
    seed: int = 0,
    effort: float = 1.0,
    should_stop: Callable[[], bool] | None = None,
) -> Promise:
    """When a new order can be complete if it is to make no other late, or later than it is.

    The order is called `name`, and is made `like` another of its product, by default the last.
    `spread`, `replications` and `seed` are as for `replicate`. `effort` is a multiple of the
    usual search; `should_stop` turning true ends it with the best date so far.

    Raises InputError if the schedule breaks a rule or the stock cannot suffice, and
    NoScheduleError if no place was found.
    """
    spread = plant.spread if spread is None else spread
    _check_options(spread, replications, effort)
    should_stop = should_stop or (lambda: False)
    if violations := check(plant, schedule):
        raise InputError(f"The plan does not suit the plant. Solve first. {violations[0].message}")
    enlarged, name, notes = with_new_order(plant, product, quantity, name, like)
    before = evaluate(plant, schedule).completions
    harmless, rush = _places(enlarged, schedule, name, before, effort, should_stop)
    notes += _on_undated_orders(enlarged, before, harmless.schedule)
    samples = []
    if spread or plant_varies(enlarged):
        luck = spread, seed
        samples = completions_of(name, enlarged, harmless.schedule, luck, replications, should_stop)
    if plant.frozen:
        notes.append("The frozen span stays as it is, even in a rush.")
    return Promise(
        order=name,
        completion=harmless.completion,
        safe_completion=max(harmless.completion, safe_date(samples) if samples else 0.0),
        replications=len(samples),
        schedule=harmless.schedule,
        moved_steps=harmless.moved_steps,
        rush=rush,
        tables=enlarged.tables,
        scale=plant.scale,
        notes=tuple(notes),
    )


def _on_undated_orders(plant: Plant, before: Mapping[str, float], schedule: Schedule) -> list[str]:
    """They are never late, so nothing else tells that they make the room."""
    undated = [name for name in before if plant.orders[name].due is None]
    after = evaluate(plant, schedule).completions if undated else {}
    pushed = {name: after[name] - before[name] for name in undated if after[name] > before[name]}
    if not pushed:
        return []
    worst = sorted(pushed, key=lambda name: -pushed[name])
    delay = format_duration(plant.scale, pushed[worst[0]])
    return [f"With no due date to hold them, these end up to {delay} later: {listed(worst)}."]


def _check_options(spread: float, replications: int | None, effort: float) -> None:
    check_options(spread, "planned")
    if replications is not None and replications < 1:
        raise InputError("The number of replications must be 1 or more.")
    if not 0 < effort < math.inf:
        raise InputError(f"The effort must be above 0, not {effort:g}.")


def _places(
    plant: Plant,
    schedule: Schedule,
    order: str,
    before: Mapping[str, float],
    effort: float,
    should_stop: Callable[[], bool],
) -> tuple[Rush, Rush]:
    """The checked plans in which the order delays no other, and in which it comes first."""
    from solvers.adjusting import squeeze_in

    dues = ((name, plant.orders[name].due) for name in before)
    deadlines = {name: max(due, before[name]) for name, due in dues if due is not None}
    held = _held_in_frozen_span(plant, schedule) if plant.frozen else plant
    found = squeeze_in(held, schedule, order, deadlines, effort, should_stop)

    def judged(new: Schedule) -> Rush:
        if violations := check(plant, new):
            reason = violations[0].message
            raise NoScheduleError(f"No place for {order} was found that keeps all rules. {reason}")
        after = evaluate(plant, new).completions
        delays = [
            Delay(name, before[name], after[name], plant.orders[name].due or 0.0, lateness)
            for name, deadline in deadlines.items()
            if (lateness := plant.scale.rounded(after[name] - deadline)) > 0
        ]
        delays.sort(key=lambda delay: -delay.lateness)
        return Rush(after[order], new, tuple(delays), _moved_steps(schedule, new))

    harmless = judged(found.harmless)
    if harmless.delays:
        late = harmless.delays[0].order
        raise NoScheduleError(f"No place for {order} was found that does not make {late} late.")
    return harmless, harmless if found.rushed is found.harmless else judged(found.rushed)


def _held_in_frozen_span(plant: Plant, schedule: Schedule) -> Plant:
    from solvers.solving import pinned_plant

    new = (task for task in plant.tasks if task.key not in schedule.by_step)
    unplanned = [task.activity("", math.inf, math.inf) for task in new]
    return pinned_plant(plant, schedule, Schedule([*schedule.steps, *unplanned, *schedule.loads]))


def _moved_steps(old: Schedule, new: Schedule) -> int:
    rows = ((row, new.by_step[row.key]) for row in old.steps)
    return sum((row.resource, row.start) != (moved.resource, moved.start) for row, moved in rows)
