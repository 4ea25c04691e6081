"""Rule 9: work and setups advance only while the machine, the crew and the pools are open."""

from instances import Plant
from instances.model import FOREVER, Machine, OpenTime, Span
from simulation.work.assignments import Execution
from simulation.work.events import EventQueue
from simulation.work.stretches import stretch_from


def span_of(open_time: OpenTime, since: int, until: int) -> Span:
    """The first and the last worked moment between two amounts of open time."""
    end = open_time.earliest_with(until)
    if end < FOREVER:
        return open_time.latest_with(since), end
    return resumes_at(open_time, since), _in_overtime(open_time, until)


def resumes_at(open_time: OpenTime, amount: int) -> int:
    """The moment at which work goes on after an amount of open time."""
    moment = open_time.latest_with(amount)
    return moment if moment < FOREVER else _in_overtime(open_time, amount)


def _in_overtime(open_time: OpenTime, amount: int) -> int:
    """A calendar of dates alone comes to an end. Work that is left then goes on as overtime."""
    total = open_time.until(FOREVER)
    return open_time.earliest_with(total) + amount - total


def first_span(open_time: OpenTime, moment: int, length: int, can_pause: bool = True) -> Span:
    """The start and end of work that may begin at `moment`.

    Work that cannot pause, and has become too long for any shift, pauses all the same.
    """
    if open_time.always or not length:
        return moment, moment + length
    opens, closes = stretch_from(open_time, moment)
    if opens + length <= closes:
        return opens, opens + length
    if not can_pause and (start := open_time.first_fit(moment, length)) < FOREVER:
        return start, start + length
    reached = open_time.until(moment)
    start, end = span_of(open_time, reached, reached + length)
    return (start, end) if start >= moment else (moment, moment + length)


def outlasted_shifts(execution: Execution) -> bool:
    """Whether its setup or work went on after the last shift that there is."""
    assignment = execution.assignment
    if execution.setups and _is_over(assignment.setup_open_time, execution.setups[-1][1]):
        return True
    return bool(execution.length) and _is_over(assignment.open_time, execution.end)


def _is_over(open_time: OpenTime, moment: int) -> bool:
    return not open_time.open_per_period and (not open_time.ends or moment > open_time.ends[-1])


def fits_a_shift(plant: Plant, machine: Machine, moment: int, length: int) -> bool:
    """Whether a machine can do so much work, from `moment` on, with no forbidden pause."""
    open_time = plant.open_time(machine.name)
    return machine.can_pause or open_time.always or open_time.first_fit(moment, length) < FOREVER


def had_to_pause(machine: Machine, execution: Execution) -> bool:
    """Whether work paused on a machine that cannot."""
    return not machine.can_pause and execution.end - execution.start > execution.length


def is_open(plant: Plant, env: EventQueue, *resources: str) -> bool:
    """Whether these resources are all open now. If not, wake up when they are."""
    now = env.tick
    opens, _ = stretch_from(plant.open_time(*resources), now)
    if opens > now:
        env.wake_at(opens)
    return opens <= now
