"""What breaks no rule, but more likely comes of a wrong unit, column or year than of a shop."""

from collections.abc import Iterator
from statistics import median_low

from instances.checks.summary import PlantSummary, WorkCentre, counted, unlike_options
from instances.checks.supplies import PoolLoad
from instances.checks.wording import listed
from instances.model.formatting import format_seconds
from instances.model.open_time import DAY_SECONDS
from instances.model.parts import Task
from instances.model.plant import Plant
from instances.tables.faults import Fault
from instances.tables.schema import SECONDS_PER_UNIT

_YEAR = 365 * DAY_SECONDS
_LONG_STEP = 7 * DAY_SECONDS  # a large lot may well run for some days
_OUTLIER_FACTOR = 100  # times the median step; lot sizes alone seldom spread so far
_LONG_MEDIAN = 14 * DAY_SECONDS  # whoever has such steps counts in days
_SHORT_MEDIAN = 1  # seconds
_OVERLOAD = 5  # a shop that is behind has two or three times its capacity; a wrong unit gives 60
_FAR_AHEAD = 2 * _YEAR  # blanket orders reach into next year
_FAR_BEHIND = _YEAR
_ELAPSED_PER_WORKED = 5  # one shift on five days is open for about a fifth of the week
_HIGH_EFFICIENCY = 10  # no machine is so much faster than its standard; 85 is a percentage
_SHIFT_HOURS = 8  # with less work than this, a plan does not reach into the night
_MANY_LOTS = 500  # of one order; a lot_size of 1 often stands for "no rule"
_CHECK_TIMES = "Check the column of times, its unit, and whether it is for one piece or all."


def plausibility_warnings(plant: Plant, summary: PlantSummary) -> list[Fault]:
    """One warning for each kind of thing that looks misread, at its worst cell."""
    tick = float(plant.scale.tick_seconds)
    seconds = [
        tick * min((plant.work(task, machine) for machine in options), default=0)
        for task, options in zip(plant.tasks, unlike_options(plant), strict=True)
    ]
    return [
        *_odd_times(plant, seconds),
        *_overloads(summary),
        *_endless_days(plant, summary),
        *_far_dates(plant, max(_FAR_AHEAD, _ELAPSED_PER_WORKED * sum(seconds))),
        *_far_deliveries(plant, max(_FAR_AHEAD, _ELAPSED_PER_WORKED * sum(seconds))),
        *_odd_efficiencies(plant),
        *_odd_lots(plant),
    ]


def _odd_times(plant: Plant, seconds: list[float]) -> Iterator[Fault]:
    routings = plant.tables["routings"]
    if seconds and not any(seconds):
        yield routings.fault(None, "", f"No step takes any time. {_CHECK_TIMES}")
    # A mere delay, such as a subcontractor's, may take weeks.
    worked = [
        (length, task)
        for length, task in zip(seconds, plant.tasks, strict=True)
        if length and not _is_delay(plant, task)
    ]
    if not worked:
        return
    median = median_low(length for length, _ in worked)
    usual = format_seconds(median)
    if median < _SHORT_MEDIAN or (median >= _LONG_MEDIAN and plant.scale.unit != "day"):
        yield routings.fault(None, "", f"A typical step takes {usual}. {_CHECK_TIMES}")
    limit = max(_LONG_STEP, _OUTLIER_FACTOR * median)
    if long := [pair for pair in worked if pair[0] >= limit]:
        length, task = max(long, key=lambda pair: pair[0])
        others = f" {counted(len(long), 'step')} stand out so." if long[1:] else ""
        message = (
            f"Step {task.step.name} of {task.order.name} takes {format_seconds(length)}, "
            f"where a typical step takes {usual}.{others} Check its time, unit and quantity."
        )
        yield routings.fault(_quickest_row(plant, task), "", message)


def _is_delay(plant: Plant, task: Task) -> bool:
    holds_nothing = all(not name or plant.machines[name].is_shared for name in task.options)
    return holds_nothing and not task.step.skill


def _quickest_row(plant: Plant, task: Task) -> int:
    return task.options[min(task.options, key=lambda machine: plant.work(task, machine))].row


def _overloads(summary: PlantSummary) -> Iterator[Fault]:
    loaded: list[WorkCentre | PoolLoad] = [*summary.work_centres, *summary.pools]
    over = [centre for centre in loaded if (centre.load or 0) >= _OVERLOAD]
    if over:
        worst, *rest = over
        others = f" Also overloaded: {listed([centre.name for centre in rest])}." if rest else ""
        yield Fault(
            f"{worst.name} has {worst.load:,.0f} times the work that it can do until the last due "
            f"date, {summary.last_due}.{others} Check the times, their unit and the plan's start."
        )


def _endless_days(plant: Plant, summary: PlantSummary) -> Iterator[Fault]:
    """A sheet of operations has no place for shifts, and without them all looks on time."""
    is_long = any(one.hours > _SHIFT_HOURS * one.machines > 0 for one in summary.work_centres)
    if is_long and summary.last_due and plant.scale.date(0) and not plant.tables["calendars"].rows:
        yield Fault(
            "No working hours are given, so the machines are planned day and night, and at "
            "weekends too. Give the hours as you import, or give the machines a calendar."
        )


def _far_dates(plant: Plant, most_ahead: float) -> Iterator[Fault]:
    orders = plant.tables["orders"]
    unit = SECONDS_PER_UNIT[plant.scale.unit]
    for column in ("due", "release"):
        moments = ((getattr(order, column), order) for order in plant.orders.values())
        ahead = [((time - plant.now) * unit, order) for time, order in moments if time is not None]
        # An old release holds nothing up.
        far = [
            (gap, order)
            for gap, order in ahead
            if gap > most_ahead or (column == "due" and gap < -_FAR_BEHIND)
        ]
        if far:
            gap, order = max(far, key=lambda pair: abs(pair[0]))
            verb = "due" if column == "due" else "released"
            side = "after" if gap > 0 else "before"
            others = f" {counted(len(far), 'order')} are years off." if far[1:] else ""
            message = (
                f"{order.name} is {verb} {abs(gap) / _YEAR:,.1f} years {side} the plan starts."
                f"{others} Check the date and the plan's start."
            )
            yield orders.fault(order.row, column, message)


def _far_deliveries(plant: Plant, most_ahead: float) -> Iterator[Fault]:
    if last := max(plant.stock, key=lambda delivery: delivery.at, default=None):
        gap = (last.at - plant.now) * SECONDS_PER_UNIT[plant.scale.unit]
        if gap > most_ahead:
            message = f"{last.item} arrives {gap / _YEAR:,.1f} years after the plan starts."
            yield plant.tables["stock"].fault(last.row, "at", f"{message} Check the date.")


def _odd_efficiencies(plant: Plant) -> Iterator[Fault]:
    fastest = max(plant.machines.values(), key=lambda machine: machine.efficiency, default=None)
    if fastest and (factor := fastest.efficiency) >= _HIGH_EFFICIENCY:
        message = (
            f"{fastest.name} works {factor:g} times as fast as the routings say. "
            f"For {factor:g}%, write {factor / 100:g}."
        )
        yield plant.tables["machines"].fault(fastest.row, "efficiency", message)


def _odd_lots(plant: Plant) -> Iterator[Fault]:
    if not plant.has_lots:
        return
    orders = plant.tables["orders"]
    last = max(plant.lots.values(), key=lambda lot: lot.lot)
    if last.lot >= _MANY_LOTS:
        message = f"{last.name} is split into {last.lot:,} lots. Check that this is pieces a lot."
        yield orders.fault(last.row, "lot_size", message)
    for lot, tasks in plant.by_lot.items():
        if lot.lot == 1 and not any(_gains_by_lots(plant, task) for task in tasks):
            message = (
                f"Each lot of {lot.name} takes as long as the whole order would. "
                "If its times go by the piece, give them as unit_duration."
            )
            yield orders.fault(lot.row, "lot_size", message)
            break


def _gains_by_lots(plant: Plant, task: Task) -> bool:
    """Whether fewer pieces take less time, or are needed to fit a machine or a vehicle."""
    return bool(plant.vehicles) or any(
        mode.unit_duration or (name and plant.machines[name].kind != "single")
        for name, mode in task.options.items()
    )
