"""Which of a chart's rows are shown: sites and work centres may be folded, and rows filtered."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from gui.gantt.chart import Chart
from gui.gantt.pauses import Pauses
from gui.gantt.rows import Fold, GanttRow
from gui.plotting import Levels
from instances import Activity, Plant
from instances.model import Machine

_MOST_LETTERS_ABREAST = 17  # that fit among the names
_MOST_MACHINES_UNFOLDED = 24  # with more, most of the plant would be out of sight


class FoldedRow(GanttRow):
    """It stands for its `members`, and shows their load. No machine has its name."""

    def __init__(self, chart: Chart, fold: Fold, members: Sequence[GanttRow]) -> None:
        clocks = {row.clock for row in members}
        clock = clocks.pop() if len(clocks) == 1 else None
        super().__init__("folded", "\n".join(("", *fold)), (), clock, title=fold[-1], folds=[fold])
        self.members = members
        self._chart = chart

    @classmethod
    def of(cls, chart: Chart, fold: Fold) -> "FoldedRow":
        """A site or work centre of a chart, as one row."""
        rows = chart.resource_rows
        return cls(chart, fold, [row for row in rows if fold in row.folds and row.kind != "site"])

    @cached_property
    def count(self) -> int:
        """Of machines, people or the like."""
        return len({row.name for row in self.members})

    @cached_property
    def _counted(self) -> list[GanttRow]:
        """What is taken of a shared machine is room, not time. It counts only among its like."""
        machines = self._chart.plant.machines
        rows = list(self.members)
        return [r for r in rows if r.kind != "machine" or not machines[r.name].is_shared] or rows

    @cached_property
    def _totals(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Moments, and the time that has been taken and the time that has been open up to each."""
        pauses = Pauses(self._chart)
        taken: list[np.ndarray] = []
        available: list[np.ndarray] = []
        for row in self._counted:
            if row.part and row.name in self._chart.usages:
                continue
            edges, used, amount = _use_of(self._chart, row, pauses)
            for changes, levels in ((taken, np.minimum(used, amount)), (available, amount)):
                changes.append(np.column_stack([edges, np.diff(levels, prepend=0, append=0)]))
        sums = [Levels(np.concatenate(changes).tolist()) for changes in (taken, available)]
        times = np.union1d(sums[0].times, sums[1].times)
        spent = (np.diff(times) * levels.at_each(times[:-1]) for levels in sums)
        worked, opened = (np.concatenate([[0.0], np.cumsum(part)]) for part in spent)
        return times, worked, opened

    def loads(self, edges: np.ndarray) -> np.ndarray:
        """The share of the members' open time that is taken, between each two of these moments."""
        times, worked, opened = self._totals
        taken, available = (np.diff(np.interp(edges, times, total)) for total in (worked, opened))
        shares: np.ndarray = np.divide(
            taken, available, out=np.zeros_like(taken), where=available > 0
        )
        return shares

    @cached_property
    def load(self) -> float:
        """Over the whole plan."""
        return float(self.loads(np.array([self._chart.start, self._chart.end]))[0])


def _use_of(chart: Chart, row: GanttRow, pauses: Pauses) -> tuple[np.ndarray, ...]:
    """The edges of the times in which nothing changes, and the use and amount in each, up to 1."""
    if row.kind in ("pool", "machine") and (usage := chart.usages.get(row.name)):
        edges, used, amount = usage.pieces(chart.start, chart.end)
        most = usage.amount.highest or 1.0
        return edges, used / most, amount / most
    paused = Levels.of_spans((start, end, 1) for start, end, _ in pauses.on(row))
    moments = np.concatenate([row.starts, row.ends])
    busy = Levels(np.column_stack([moments, np.repeat([1, -1], len(row.starts))]).tolist())
    opened = chart.open_levels(row.clock or chart.plant.open_time())
    edges = np.unique(
        np.concatenate([levels.edges(chart.start, chart.end) for levels in (paused, busy, opened)])
    )
    starts = edges[:-1]
    return edges, (busy.at_each(starts) > paused.at_each(starts)) * 1.0, opened.at_each(starts)


@dataclass
class Outline:
    """The planner's choice of rows, which outlasts the plan. A filter looks into folds too."""

    folded: set[Fold] = field(default_factory=set)
    wanted: str = ""  # parts of names, with commas between them
    only_late: bool = False

    @property
    def is_filtering(self) -> bool:
        return bool(self.wanted.strip(", ")) or self.only_late

    def rows(self, chart: Chart, by_order: bool) -> list[GanttRow]:
        rows = chart.order_rows if by_order else chart.resource_rows
        if self.is_filtering:
            rows = self._filtered(chart, rows)
        elif self.folded:
            rows = list(self._folded(chart, rows))
        return list(_with_headings(rows)) if has_centre_headings(chart.plant) else rows

    def _folded(self, chart: Chart, rows: list[GanttRow]) -> Iterator[GanttRow]:
        for fold, run in groupby(rows, self._outermost):
            if fold:
                yield FoldedRow(chart, fold, [row for row in run if row.kind != "site"])
            else:
                yield from run

    def _outermost(self, row: GanttRow) -> Fold | None:
        return next((fold for fold in row.folds if fold in self.folded), None)

    def _filtered(self, chart: Chart, rows: list[GanttRow]) -> list[GanttRow]:
        terms = [term for part in self.wanted.split(",") if (term := part.strip().casefold())]
        kept = []
        heading: list[GanttRow] = []
        section = ""
        for _, run in groupby(rows, lambda row: (row.kind, row.name)):
            parts = list(run)
            if parts[0].kind == "site":
                heading = parts
                section = parts[0].name
                continue
            text = "\n".join([section, *_names_of(chart, parts[0])]).casefold()
            is_named = not terms or any(term in text for term in terms)
            if is_named and not (self.only_late and not _has_late_work(chart, parts)):
                kept += heading + parts
                heading = []
        return kept

    def uncover(self, chart: Chart, activity: Activity, by_order: bool) -> bool:
        """Unfold, or stop filtering, so that an activity has a row. Whether that was needed."""
        name = row_names(activity, by_order)[0]
        every = chart.order_rows if by_order else chart.resource_rows
        row = next((row for row in every if row.kind != "site" and row.name == name), None)
        if row is None or row in self.rows(chart, by_order):
            return False
        self.wanted = ""
        self.only_late = False
        self.folded = self.folded.difference(row.folds)
        return True


class ShownRows(NamedTuple):
    """The rows that a chart has on the screen, for paper to have the same."""

    outline: Outline
    by_order: bool = False

    def of(self, chart: Chart) -> list[GanttRow]:
        return self.outline.rows(chart, self.by_order)

    @property
    def left_out(self) -> list[str]:
        """What the filter does, in words."""
        wanted = self.outline.wanted.strip(", ")
        notes = [f"only rows of “{wanted}”"] if wanted else []
        return notes + (["only rows with late orders"] if self.outline.only_late else [])


@lru_cache(maxsize=2)
def has_centre_headings(plant: Plant) -> bool:
    """Whether names are too long for a work centre's to stand beside its machines'."""
    members = centre_members(plant)
    centres = max((len(machine.group) for machine in members), default=0)
    machines = max((len(machine.name) for machine in members), default=0)
    return centres + machines > _MOST_LETTERS_ABREAST


def centre_members(plant: Plant) -> list[Machine]:
    """The machines that share their work centre with another."""
    sizes = Counter((machine.site, machine.group) for machine in plant.machines.values())
    machines = plant.machines.values()
    return [each for each in machines if each.group and sizes[each.site, each.group] > 1]


def _with_headings(rows: list[GanttRow]) -> Iterator[GanttRow]:
    for centre, run in groupby(rows, attrgetter("centre")):
        if centre:
            yield GanttRow("site", centre[-1], folds=[centre[:1], centre])
        yield from run


def folds_of(chart: Chart, depth: int) -> set[Fold]:
    """All its headings at depth 1, and all its work centres at depth 2."""
    return {fold for row in chart.resource_rows for fold in row.folds if len(fold) == depth}


def overview_folds(chart: Chart) -> set[Fold]:
    """For a small chart of a whole plan: the work centres, if the machines are many."""
    return folds_of(chart, 2) if len(chart.plant.machines) > _MOST_MACHINES_UNFOLDED else set()


def row_names(activity: Activity, by_order: bool) -> tuple[str, ...]:
    """Those of the rows that show it."""
    if by_order:
        return (activity.order,)
    return tuple(filter(None, (activity.resource, *activity.workers))) or ("",)


def _names_of(chart: Chart, row: GanttRow) -> list[str]:
    plant = chart.plant
    match row.kind:
        case "machine":
            return [row.name, plant.machines[row.name].group]
        case "worker":
            return [row.name, *plant.workers[row.name].skills]
        case "vehicle":
            return [row.name, plant.vehicles[row.name].fleet]
        case "order":
            return [row.name, plant.orders[row.name].product]
    return [row.title]


def _has_late_work(chart: Chart, parts: list[GanttRow]) -> bool:
    row = parts[0]
    if row.kind == "order":
        return row.name in chart.late
    if row.kind == "pool":
        return any(use.step.order in chart.late for use in chart.usages[row.name].uses)
    return any(bar.activity.order in chart.late for part in parts for bar in part.bars)
