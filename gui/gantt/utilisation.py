"""How much of the open time a plan takes."""

from functools import cached_property
from itertools import chain
from operator import attrgetter

import numpy as np

from gui.gantt.chart import Chart
from gui.gantt.rows import GanttRow
from instances import Schedule
from instances.model import OpenTime, machine_runs

_SPAN = attrgetter("start", "end")
_MOST_STRETCHES = 20_000  # of open time; with more, a table of them costs more than it saves


class Utilisation:
    """That of a chart's machines or, if it has none, of its people."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._plant = chart.plant
        self._open_curves: dict[OpenTime, tuple[np.ndarray, np.ndarray]] = {}

    @cached_property
    def _open_and_worked(self) -> dict[str, tuple[float, float]]:
        """The open time of each machine, or with none of each worker, and what of it is worked.

        Shared machines are left out: what is taken of them is room, not time.
        """
        times = {}
        work = self._chart.work_on if self._plant.machines else self._chart.work_of
        unshared = [name for name, machine in self._plant.machines.items() if not machine.is_shared]
        for name in unshared if self._plant.machines else self._plant.workers:
            runs = chain((self._chart.start, self._chart.end), *set(map(_SPAN, work(name))))
            spans = np.fromiter(runs, float).reshape(-1, 2)
            lengths = np.diff(self._open_until(self._plant.open_time(name), spans))
            times[name] = float(lengths[0, 0]), float(lengths[1:].sum())
        return times

    def _open_until(self, clock: OpenTime, times: np.ndarray) -> np.ndarray:
        """`clock.until` for many times at once."""
        scale = self._plant.scale
        end = self._plant.scale.ticks(self._chart.end)
        if clock.always:
            return times
        if clock.period and end / clock.period * len(clock.starts) > _MOST_STRETCHES:
            return np.vectorize(lambda time: scale.time(clock.until(scale.ticks(time))))(times)
        if (curve := self._open_curves.get(clock)) is None:
            edges = np.array([(0, 0), *clock.stretches(0, end)]) * scale.time(1)
            totals = np.cumsum(np.diff(edges, prepend=edges[:, :1]))
            curve = self._open_curves[clock] = edges.ravel(), totals
        return np.interp(times, *curve)

    @property
    def overall(self) -> float | None:
        """The share of all machines' open time that work and setups take."""
        times = self._open_and_worked.values()
        available = sum(open_time for open_time, _ in times)
        worked = sum(work for _, work in times)
        taken = worked + self._chart.evaluation.terms["setup_time"]
        return min(taken / available, 1.0) if available else None

    @cached_property
    def shares(self) -> dict[str, float]:
        """The same for each machine, and the share that is in use of each pool and room."""
        shares = {}
        runs = machine_runs(self._plant, Schedule(self._chart.work))
        for name, (available, worked) in self._open_and_worked.items():
            taken = worked + self._plant.scale.time(sum(run.setup for run in runs.get(name, ())))
            shares[name] = min(taken / available, 1.0) if available else 0.0
        for name, usage in self._chart.usages.items():
            shares[name] = usage.share(self._chart.start, self._chart.end) or 0.0
        return shares

    def between(self, row: GanttRow, since: float, until: float) -> float | None:
        """The share of a machine's open time that is taken; None if it is closed throughout."""
        if usage := self._chart.usages.get(row.name):
            return usage.share(since, until)
        assert row.clock is not None
        ticks = self._plant.scale.ticks
        clock = row.clock
        available = clock.between(ticks(since), ticks(until))
        taken = 0
        reached = since
        for activity in (row.bars[index].activity for index in row.between(since, until)):
            start, end = max(activity.start, reached), min(activity.end, until)
            if start < end:
                taken = taken + clock.between(ticks(start), ticks(end))
                reached = end
        return taken / available if available else None
