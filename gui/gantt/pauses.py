"""Where a step pauses although its row is open, as something else that it needs is closed."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from gui.gantt.chart import Chart
from gui.gantt.rows import GanttRow
from gui.gantt.usage import MOST_SHIFTS
from instances.model import OpenTime


class Pause(NamedTuple):
    """A time in which the bar at `position` of its row makes no progress."""

    start: float
    end: float
    position: int


class Pauses:
    """A worker waits for the machine's night to end, and a machine for its crew or a pool."""

    def __init__(self, chart: Chart) -> None:
        plant = chart.plant
        self._chart = chart
        self._found: dict[GanttRow, list[Pause]] = {}
        self._helpers = _closing_clocks(chart, [*plant.workers, *plant.pools])
        self._machines = _closing_clocks(chart, list(plant.machines))
        self._closings: dict[OpenTime, np.ndarray] = {}

    def on(self, row: GanttRow, planned: GanttRow | None = None) -> list[Pause]:
        """In the order of their bars. A row of what happened comes with the one `planned`."""
        if row not in self._found:
            kind = (planned or row).kind
            clock = (planned or row).clock or self._chart.plant.open_time()
            suspects = self._suspects(row, self._others(kind) - {clock})
            self._found[row] = [pause for at in suspects for pause in self._of_bar(row, at, clock)]
        return self._found[row]

    def _others(self, kind: str) -> set[OpenTime]:
        """The clocks for which work on a kind of row may have to wait."""
        if kind == "worker":
            return self._helpers | self._machines
        return self._helpers if kind in ("machine", "delay") else set()

    def _suspects(self, row: GanttRow, clocks: set[OpenTime]) -> list[int]:
        """The bars during which something closes. They are few, and quickly found."""
        suspects: set[int] = set()
        for closings in map(self._closings_of, clocks):
            passed = closings.searchsorted(row.ends) - closings.searchsorted(row.starts, "right")
            suspects.update(np.flatnonzero(passed > 0).tolist())
        return sorted(suspects)

    def _closings_of(self, clock: OpenTime) -> np.ndarray:
        if clock not in self._closings:
            scale = self._chart.plant.scale
            shifts = islice(clock.stretches(0, scale.ticks(self._chart.horizon)), MOST_SHIFTS)
            self._closings[clock] = np.array([scale.time(closes) for _, closes in shifts])
        return self._closings[clock]

    def _of_bar(self, row: GanttRow, position: int, row_clock: OpenTime) -> list[Pause]:
        scale = self._chart.plant.scale
        step = row.bars[position].activity
        clock = self._chart.clock_of(step) if step.kind == "step" else None
        if clock is None or clock is row_clock:
            return []
        return [
            Pause(scale.time(start), scale.time(end), position)
            for shift in row_clock.stretches(scale.ticks(step.start), scale.ticks(step.end))
            for start, end in closed_spans(clock, *shift)
        ]


def _closing_clocks(chart: Chart, resources: list[str]) -> set[OpenTime]:
    return {clock for clock in map(chart.plant.open_time, resources) if not clock.always}


def closed_spans(clock: OpenTime, since: int, until: int) -> list[tuple[int, int]]:
    """What its open stretches leave of these ticks."""
    spans = []
    for opens, closes in (*clock.stretches(since, until), (until, until)):
        if opens > since:
            spans.append((since, opens))
        since = closes
    return spans
