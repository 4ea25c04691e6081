"""What a planner must know of a new morning's plan: the orders, and the lists to print again."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from instances import Activity, Plant, Schedule, evaluate
from instances.model import Key, format_duration, some_of
from instances.tables import SECONDS_PER_UNIT

# The kinds of news about an order, the most urgent first.
BECAME_LATE = "became late"
NEW_AND_LATE = "new, and late"
STILL_LATE = "still late"
RECOVERED = "on time again"
NEW = "new"
DONE = "done"
REMOVED = "removed"
_KINDS = (BECAME_LATE, NEW_AND_LATE, STILL_LATE, RECOVERED, NEW, DONE, REMOVED)

_SAME_TIME_SECONDS = 3600  # the floor works down its list, and is seldom nearer to its times


class OrderNews(NamedTuple):
    """An order's completion by yesterday's plan and by today's, where it has one."""

    order: str
    news: str
    due: float | None
    before: float | None
    after: float | None

    @property
    def is_bad(self) -> bool:
        """Whether it is late, and was not."""
        return self.news in (BECAME_LATE, NEW_AND_LATE)

    @property
    def lateness(self) -> float:
        return 0.0 if self.due is None or self.after is None else max(self.after - self.due, 0.0)


class ListChange(NamedTuple):
    """A machine's list differs from the moment `since`, in its steps or only in their times.

    `is_today` if the old list would mislead the floor within the next working day.
    """

    machine: str
    since: float
    is_reordered: bool
    is_today: bool


@dataclass(frozen=True)
class Outlook:
    """Today's plan against yesterday's: the `orders` with news, and the `lists` that differ."""

    orders: list[OrderNews]
    lists: list[ListChange]

    def named(self, *kinds: str) -> list[str]:
        """The orders with one of these kinds of news, such as "became late"."""
        return [entry.order for entry in self.orders if entry.news in kinds]

    @property
    def reprint(self) -> list[str]:
        """The machines whose old lists would mislead the floor within the next working day."""
        return [change.machine for change in self.lists if change.is_today]

    def headline(self) -> str:
        """How many orders there are of each kind."""
        counts = [f"{len(named)} {kind}" for kind in _KINDS if (named := self.named(kind))]
        if not self.named(BECAME_LATE):
            counts.insert(0, f"none {BECAME_LATE}")
        return f"Orders: {'; '.join(counts)}."

    def describe(self, plant: Plant) -> list[str]:
        """Lines for the terminal."""
        lines = [self.headline()]
        for kind in _KINDS:
            entries = [entry for entry in self.orders if entry.news == kind]
            if names := [_with_lateness(plant, entry) for entry in entries]:
                lines.append(f"  {kind.capitalize()}: {some_of(names)}")
        return [*lines, f"Lists to print again: {', '.join(self.reprint) or 'none'}."]


def _with_lateness(plant: Plant, entry: OrderNews) -> str:
    late = plant.scale.rounded(entry.lateness)
    return f"{entry.order} ({format_duration(plant.scale, late)} late)" if late else entry.order


def order_news(
    old: Plant, old_plan: Schedule, plant: Plant, plan: Schedule, finished: dict[str, float]
) -> list[OrderNews]:
    """`finished` has the completions of orders that are done, and perhaps gone from the plant."""
    before = evaluate(old, old_plan).completions
    after = evaluate(plant, plan).completions | finished
    entries = []
    for name, order in (old.orders | plant.orders).items():
        entry = OrderNews(name, "", order.due, before.get(name), after.get(name))
        if news := _news(old, plant.now, entry):
            entries.append(entry._replace(news=news))
    return sorted(entries, key=lambda entry: (_KINDS.index(entry.news), -entry.lateness))


def _news(old: Plant, now: float, entry: OrderNews) -> str:
    if entry.after is None:
        return REMOVED
    if entry.after <= now:
        was_done = entry.before is not None and entry.before <= old.now
        return "" if was_done else DONE
    if entry.before is None:
        return NEW_AND_LATE if entry.lateness else NEW
    due = old.orders[entry.order].due
    was_late = due is not None and entry.before > due
    if entry.lateness:
        return STILL_LATE if was_late else BECAME_LATE
    return RECOVERED if was_late else ""


def list_changes(old: Plant, old_plan: Schedule, plant: Plant, plan: Schedule) -> list[ListChange]:
    """Each machine's first difference in what it has yet to start, the earliest first."""
    begun = {row.key for row in plant.actuals if row.kind == "step"}
    before = _lists(old, old_plan, begun | _left_behind(old_plan, plant, begun))
    after = _lists(plant, plan, begun)
    changes = (
        _change(plant, machine, before[machine], after[machine])
        for machine in plant.machines
        if before[machine] != after[machine]
    )
    return sorted(changes, key=lambda change: change.since)


def _left_behind(old_plan: Schedule, plant: Plant, begun: set[Key]) -> set[Key]:
    """The overdue steps that the floor has passed over on its list, or whose orders have gone."""
    overdue = [row for row in old_plan.steps if row.start < plant.now]
    in_turn = sorted(overdue, key=lambda row: row.start)
    reached = {row.resource: row.start for row in in_turn if row.key in begun}
    passed = {row.key for row in overdue if row.start < reached.get(row.resource, row.start)}
    return passed | ({row.key for row in overdue} - plant.by_step.keys())


class _Entry(NamedTuple):
    """A line of a machine's list."""

    start: float
    label: str
    step: str
    pieces: float
    workers: tuple[str, ...]


def _lists(plant: Plant, plan: Schedule, past: set[Key]) -> dict[str, list[_Entry]]:
    def entry(row: Activity) -> _Entry:
        pieces = plant.by_step[row.key].pieces
        return _Entry(row.start, row.label, row.step, pieces, tuple(sorted(row.workers)))

    lists: dict[str, list[_Entry]] = defaultdict(list)
    for row in plan.steps:
        if row.key not in past and row.key in plant.by_step:
            lists[row.resource].append(entry(row))
    for entries in lists.values():
        entries.sort()
    return lists


def _change(plant: Plant, machine: str, before: list[_Entry], after: list[_Entry]) -> ListChange:
    scale = plant.scale
    unit = SECONDS_PER_UNIT[scale.unit]
    clock = plant.open_time(machine)
    opens = scale.time(clock.next_open(scale.ticks(plant.now)))
    day_ends = opens + SECONDS_PER_UNIT["day"] / unit

    def is_far(old: _Entry, new: _Entry) -> bool:
        early, late = sorted(scale.ticks(max(entry.start, plant.now)) for entry in (old, new))
        return scale.time(clock.between(early, late)) * unit > _SAME_TIME_SECONDS

    since = max(min(entry.start for entry in set(before) ^ set(after)), plant.now)
    today = max(sum(entry.start < day_ends for entry in side) for side in (before, after))
    if _turns(before[:today]) != _turns(after[:today]):
        return ListChange(machine, since, is_reordered=True, is_today=True)
    if any(map(is_far, before[:today], after[:today])):
        return ListChange(machine, since, is_reordered=False, is_today=True)
    is_reordered = since >= day_ends and _turns(before) != _turns(after)
    return ListChange(machine, since, is_reordered, is_today=False)


def _turns(entries: list[_Entry]) -> list[tuple[object, ...]]:
    """The work and its order, without the times."""
    return [entry[1:] for entry in entries]
