"""What a chart says when the pointer rests on a bar or a row."""

from collections.abc import Iterable, Iterator
from itertools import islice

from gui.gantt.chart import WORK, Chart
from gui.gantt.rows import GanttRow
from instances import Activity
from instances.model import Order, format_duration, format_number, own_cells

_MOST_NAMED = 8
_LONGEST_LINE = 120


def about_activity(chart: Chart, activity: Activity) -> str:
    scale = chart.plant.scale
    lot = chart.plant.lots.get(activity.lot_key)
    way = f"{activity.from_site} → {activity.to_site}"
    lines = {
        "step": [f"{activity.label}, step {activity.step}", activity.resource],
        "trip": [f"{activity.label} on {activity.resource}", way],
        "setup": [f"Changeover for {activity.label}"],
        "empty_trip": [f"{activity.resource} drives empty", way],
    }.get(activity.kind, [activity.kind.title()])
    length = format_duration(scale, activity.end - activity.start)
    lines.append(f"{scale.describe(activity.start)} to {scale.describe(activity.end)} ({length})")
    if activity.kind == "setup":
        lines.append(_amounts("Needs", _changeover_needs(chart, activity)))
    elif lot and activity.kind in WORK:
        lines += _about_work(chart, activity, lot)
    return "\n".join(filter(None, lines))


def about_row(chart: Chart, row: GanttRow, time: float) -> str:
    """For a place where there is no bar."""
    ticks = max(chart.plant.scale.ticks(time), 0)
    is_closed = row.clock is not None and row.clock.next_open(ticks) != ticks
    usage = chart.usages.get(row.name) if row.kind in ("pool", "machine") else None
    if is_closed:
        return "Closed: no loaded trip may leave" if row.kind == "vehicle" else "Closed"
    if usage is None:
        return ""
    users = [
        f"{'changeover for ' if use.is_setup else ''}{use.step.label}" for use in usage.users(time)
    ]
    used, amount = (format_number(levels.at(time)) for levels in (usage.used, usage.amount))
    headline = f"{row.name}: {used} of {amount} in use"
    return f"{headline}\nFor {_listed(users)}" if users else headline


def _about_work(chart: Chart, activity: Activity, lot: Order) -> Iterator[str]:
    plant = chart.plant
    order = plant.orders[lot.name]
    of_whole = f", of {order.quantity:,.10g} in the order" if lot.lot else ""
    yield f"{lot.quantity:,.10g} × {lot.product}{of_whole}"
    yield from _own_lines(own_cells(plant, lot))
    if activity.workers:
        yield f"Crew: {', '.join(activity.workers)}"
    if activity.kind == "step":
        yield from _about_step(chart, activity)
    run = chart.work_on(activity.resource) if activity.batch else []
    if mates := [
        other.label for other in run if other.batch == activity.batch and other != activity
    ]:
        yield f"With {_listed(mates)}"
    if order.due is not None:
        late = chart.evaluation.completions.get(order.name, order.due) - order.due
        verdict = "on time"
        if order.name in chart.late or (late < 0 and plant.objective.get("earliness")):
            verdict = f"{format_duration(plant.scale, late)} {'late' if late > 0 else 'early'}"
        yield f"Due {plant.scale.describe_due(order.due)}: {verdict}"


def _about_step(chart: Chart, step: Activity) -> Iterator[str]:
    task = chart.plant.by_step[step.key]
    yield from _own_lines(own_cells(chart.plant, task.step))
    if task.pieces != task.order.quantity:
        yield f"{task.pieces:,.10g} pieces, to allow for scrap"
    if mode := task.options.get(step.resource):
        yield _amounts("Needs", mode.needs)
    yield _amounts("Takes", task.takes)
    yield _amounts("Gives", task.gives)
    if task.step.send_ahead and task.step.send_ahead < task.pieces and not task.last:
        yield f"Sends the first {task.step.send_ahead:,.10g} pieces ahead"
    if task.not_before:
        yield f"Not before {chart.plant.scale.describe(task.not_before)}"


def _own_lines(cells: dict[str, str]) -> Iterator[str]:
    """The user's own columns, such as the customer."""
    for name, text in islice(cells.items(), _MOST_NAMED):
        line = " ".join(f"{name[:1].upper()}{name[1:]}: {text}".split())
        yield line if len(line) <= _LONGEST_LINE else f"{line[: _LONGEST_LINE - 1]}…"


def _changeover_needs(chart: Chart, setup: Activity) -> Iterable[tuple[str, float]]:
    return {
        name: use.amount
        for name, usage in chart.usages.items()
        for use in usage.uses
        if use.is_setup and use.step.key == setup.key
    }.items()


def _amounts(verb: str, amounts: Iterable[tuple[str, float]]) -> str:
    named = [f"{format_number(amount)} × {name}" for name, amount in amounts]
    return f"{verb} {_listed(named)}" if named else ""


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", …" if len(names) > _MOST_NAMED else "")
