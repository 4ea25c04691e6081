"""The actuals that a floor's progress comes to: rows with the times that are likeliest."""

import math
from collections import defaultdict

from instances import Activity
from instances.model import FOREVER, Task, run_needs
from simulation.replanning.disruptions import has_begun
from simulation.replanning.progress import FloorProgress
from simulation.replanning.reports import State

# Of a step that should be over but is only begun, with no count of pieces, so much is left.
_LEFT_IF_OVERDUE = 0.5


class Facts:
    """`steps` has a row for each task that has begun, by its index. One under way ends after now.

    `shared` names the machines and workers that have several runs under way. These then take
    their turns, so that no work is lost from the plan.
    """

    def __init__(self, progress: FloorProgress) -> None:
        self._progress = progress
        self._plant = progress.plant
        self._now = progress.now
        self.steps: dict[int, Activity] = {}
        self.shared: dict[str, None] = {}
        self._used_until: dict[str, float] = defaultdict(float)
        rows = dict(self._placed())
        ahead = []
        for index, row in rows.items():
            if progress.states[index] is not State.DONE:
                continue
            if progress.planned[index]:
                self.steps[index] = row._replace(end=min(row.end, self._now))
                end = self.steps[index].end
                self._used_until[row.resource] = max(end, self._used_until[row.resource])
            else:
                ahead.append(index)
        self._add_begun({at: row for at, row in rows.items() if progress.states[at] is State.BEGUN})
        self._add_done_early({index: rows[index] for index in ahead})

    def loads(self) -> list[Activity]:
        """The plan's trips that have begun, but for those of goods that are not made after all."""
        progress = self._progress
        reported = {row.load_key for row in self._plant.actuals if row.kind == "trip"}
        return [
            load
            for load in progress.plan.loads
            if has_begun(load, self._now) or load.load_key in reported
            if not load.step or progress.states[self._plant.by_step[load.key].index] is State.DONE
        ]

    def _placed(self) -> list[tuple[int, Activity]]:
        """The plan's row of each task that has begun, or else a row on a likely machine."""
        plant = self._plant
        progress = self._progress
        rows: dict[int, Activity] = {}
        uses: dict[str, int] = defaultdict(int)
        for index in filter(progress.states.__getitem__, plant.flow_order):
            task = plant.tasks[index]
            if (row := progress.rows[index]) is None:
                sites = {plant.site_of(rows[source].resource) for source in task.inputs}
                ranked = [
                    (plant.site_of(name) not in sites, uses[name], name) for name in task.options
                ]
                machine = min(ranked)[-1]
                able = plant.able_workers(task.step.skill, machine) if task.step.skill else []
                crew = sorted((worker.name for worker in able), key=uses.__getitem__)
                row = task.activity(machine, math.inf, math.inf, "", tuple(crew[: task.step.crew]))
            rows[index] = row
            for name in (row.resource, *row.workers):
                uses[name] += progress.states[index] is State.BEGUN
        return list(rows.items())

    def _add_begun(self, rows: dict[int, Activity]) -> None:
        """`rows` are in the order of the flow."""
        plant = self._plant
        scale = plant.scale
        free: dict[str, float] = {}
        runs: dict[object, Activity] = {}
        for index, row in sorted(rows.items(), key=lambda entry: entry[1].start):
            task = plant.tasks[index]
            run = (row.resource, row.batch, row.start) if row.batch else index
            if mate := runs.get(run):
                self.steps[index] = row._replace(start=mate.start, end=mate.end)
                continue
            taken = [row.resource] if self._progress.is_exclusive(row.resource) else []
            taken += row.workers
            self.shared |= dict.fromkeys(name for name in taken if name in free)
            since = max((free[name] for name in taken if name in free), default=self._now)
            clock = plant.run_open_time(row.resource, row.workers, run_needs(plant, [row]))
            finish = clock.finish(scale.ticks(since), max(self._work_left(task, row), 1))
            # Where it can never end, building the plant says why.
            ends = [row.end if finish == FOREVER else scale.time(finish)]
            ends += [self.steps[source].end for source in task.inputs if source in self.steps]
            start = min(row.start, self._now)
            if self._progress.is_exclusive(row.resource):  # it is the machine's last run
                start = max(start, self._used_until[row.resource])
            runs[run] = self.steps[index] = row._replace(start=start, end=max(ends))
            free |= dict.fromkeys(taken, max(ends))

    def _work_left(self, task: Task, row: Activity) -> int:
        """In ticks."""
        plant = self._plant
        ticks = plant.scale.ticks
        mark = self._progress.marks.get(task.index)
        planned = self._progress.planned[task.index]
        clock = plant.run_open_time(row.resource, row.workers, run_needs(plant, [row]))
        if (mark is None or mark.left is None) and planned is State.BEGUN:
            return clock.between(ticks(self._now), ticks(row.end))
        mode = task.options.get(row.resource)
        if mode is None or (row.batch and planned):
            work = clock.between(ticks(row.start), ticks(row.end))
        else:
            work = plant.work(task, row.resource, len(row.workers))
        if mark is None or mark.left is None:
            return round(work * (_LEFT_IF_OVERDUE if planned else 1))
        if mode and mode.unit_duration and mark.left < 1 and not row.batch:
            # The part that does not depend on the pieces comes before the first of them.
            run = mode.unit_duration * task.pieces
            return round(work * mark.left * run / (run + mode.duration))
        return round(work * mark.left)

    def _add_done_early(self, rows: dict[int, Activity]) -> None:
        """Nobody knows when these were done, so they take no time and lie as late as they can.

        Each has a moment of its own, for it to be clear which was a machine's last family.
        """
        plant = self._plant
        scale = plant.scale
        latest = {row.resource: row.start for row in self.steps.values() if row.end > self._now}
        for index, row in sorted(rows.items(), key=lambda entry: entry[1].start)[::-1]:
            takers = (self.steps.get(taker) for taker in plant.tasks[index].outputs)
            limits = [latest.get(row.resource, self._now), *(row.start for row in takers if row)]
            time = scale.time(max(scale.ticks(min(limits)) - 1, 0))
            latest[row.resource] = time
            self.steps[index] = row._replace(start=time, end=time, batch="")
