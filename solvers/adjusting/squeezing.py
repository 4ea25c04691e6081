"""Squeezing a new order into a plan: as early as the other orders allow, or at any cost.

It is the general search under other due dates and weights. The order first takes the gaps and the
slack that it finds. It is then rushed, and the search tries to get the others back to their
deadlines. Where that fails, the same is tried at later times, chosen by bisection.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from instances import Plant, Schedule
from solvers.adjusting.hurrying import hurrying_tactics, mending_tactics
from solvers.general import drafts, timetables
from solvers.general.annealer import Annealer
from solvers.general.arrays import Model
from solvers.general.repertoire import is_small
from solvers.general.schedules import nearest_schedule
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.records import Array

# Effort is counted in runs timed, so that the answer does not depend on the computer.
_SLICE = 40_000  # after each, a search may end
_SLICES_TO_HURRY = 4
_SLICES_TO_MEND = 60  # for the rush and all probes together
_MOST_FOR_ONE_MENDING = 30
_PATIENCE = 4  # slices, in which the harm must fall to
_LEAST_PROGRESS = 0.6  # of what it was
_TASKS_FOR_FULL_EFFORT = 30  # a plant with fewer gets shorter slices
_PROBES = 4
_WEIGHT_IN_A_PROBE = 0.1  # of the new order, which should give way rather than the probe fail
_COOLING = 1.0, 0.3, 0.1, 0.0  # a small plant goes through this again and again
_MENDING_TEMPERATURE = 0.05
_LEAST_WEIGHT = 1e-3  # an order that weighs nothing is still not made late for nothing


class Squeezed(NamedTuple):
    """Schedules that have yet to pass the checker. They are one if a rush gains nothing."""

    harmless: Schedule
    rushed: Schedule


def squeeze_in(
    plant: Plant,
    schedule: Schedule,
    order: str,
    deadlines: Mapping[str, float],
    effort: float = 1.0,
    should_stop: Callable[[], bool] = lambda: False,
) -> Squeezed:
    """Add the orders that a schedule lacks, so that one of them, `order`, is complete early.

    The `harmless` schedule keeps the other orders' `deadlines`. The `rushed` one passes them as
    little as the earliest completion allows. `effort` is a multiple of the usual.
    """
    search = _Search(plant, schedule, order, deadlines, effort, should_stop)
    harmless = search.within_slack(search.appended)
    rushed = search.rush(harmless)
    if search.harm(rushed):
        harmless = search.bisect(harmless, search.completion(rushed))
    if search.completion(rushed) >= search.completion(harmless):
        rushed = harmless
    if rushed is harmless or not search.harm(rushed):
        found = nearest_schedule(search.model, rushed)
        return Squeezed(found, found)
    return Squeezed(*(nearest_schedule(search.model, kept) for kept in (harmless, rushed)))


class _Search:
    """Timetables of one plant, annealed under changing due dates and weights."""

    def __init__(
        self,
        plant: Plant,
        schedule: Schedule,
        order: str,
        deadlines: Mapping[str, float],
        effort: float,
        should_stop: Callable[[], bool],
    ) -> None:
        # Moving every step costs less than a tick, so that it only breaks ties.
        stability = 1 / (2 * len(plant.tasks))
        per_tick = {"tardiness": 1 / plant.scale.time(1)}
        self.model = model = Model(replace(plant, objective=per_tick), stability)
        self._should_stop = should_stop
        self._effort = effort * min(model.task_count / _TASKS_FOR_FULL_EFFORT, 1.0)
        self._order = model.names.order_index[order]
        self._weights = np.maximum(model.problem.orders["weight"], _LEAST_WEIGHT)
        self._usual_weight = float(np.median(self._weights))
        self._slices_left = _SLICES_TO_MEND
        self._deadlines = np.array(
            [plant.scale.ticks(deadlines[n]) if n in deadlines else FOREVER for n in plant.orders]
        )
        planned = {row.order for row in schedule.steps}
        is_new = np.array([name not in planned for name in plant.orders])
        self._is_new = is_new[model.activities["order"]]
        self.appended = _appended(model, schedule, self._is_new)
        self._hurrier = Annealer(model, 0, 0, hurrying_tactics(model.problem))
        self._mender = Annealer(model, 0, 1, mending_tactics(model.problem))

    def completion(self, kept: Snapshot) -> int:
        return int(self._completions(kept)[self._order])

    def harm(self, kept: Snapshot) -> float:
        """The weighted ticks by which the other orders pass their deadlines."""
        return float(self._weights @ np.maximum(self._completions(kept) - self._deadlines, 0))

    def within_slack(self, start: Snapshot) -> Snapshot:
        """No gain for the order is worth a tick past another's deadline."""
        return self._hurry(start, self.completion(start) + 1)

    def rush(self, start: Snapshot) -> Snapshot:
        """The earliest completion first, and then the least harm with it."""
        rushed = self._hurry(start, 0)
        if self.completion(rushed) == self.completion(start):
            return start
        return self._mend(rushed, self.harm(rushed) + 1)

    def bisect(self, best: Snapshot, too_early: int) -> Snapshot:
        """Rush the order from ever other moments on, and keep the earliest that can be mended."""
        releases = self.model.activities["release"]
        given = releases.copy()
        lead = too_early - self.model.problem.now
        for _ in range(_PROBES):
            if not self._slices_left or self._should_stop():
                break
            target = (too_early + self.completion(best)) // 2
            # No step may be released later than it starts.
            starts = best.nodes["start"][: len(releases)]
            held = np.maximum(given, np.minimum(starts, target - lead))
            releases[self._is_new] = held[self._is_new]
            found = self._mend(self._hurry(best, 0), _WEIGHT_IN_A_PROBE * self._usual_weight)
            releases[:] = given
            if not self.harm(found) and self.completion(found) < self.completion(best):
                best = found
            else:
                too_early = target
        return best

    def _hurry(self, start: Snapshot, others_weight: float) -> Snapshot:
        weights = np.full_like(self._weights, others_weight)
        priced = self._priced(start, weights, self.model.problem.now, 1.0)
        self._hurrier.guide(1.0, 0.0)
        *_, best = islice(self._slices(self._hurrier, priced, 0.0), 1 + _SLICES_TO_HURRY)
        return best

    def _mend(self, start: Snapshot, weight: float) -> Snapshot:
        """Bring the others back to their deadlines. A tick's delay of the order costs `weight`."""
        if not self.harm(start):
            return start
        priced = self._priced(start, self._weights, self.completion(start), weight)
        # As far as the harm reaches, steps may start earlier than they were planned to.
        completions = self._completions(start)
        is_in_reach = priced.nodes["start"] < completions[completions > self._deadlines].max()
        priced.nodes["not_before"][is_in_reach] = 0
        self._mender.guide(self._usual_weight, 1.0)
        slices = self._slices(self._mender, priced, _MENDING_TEMPERATURE)
        harms = []
        for best in islice(slices, 1 + min(self._slices_left, _MOST_FOR_ONE_MENDING)):
            harms.append(self.harm(best))
            is_stuck = (
                len(harms) > _PATIENCE and harms[-1] > _LEAST_PROGRESS * harms[-1 - _PATIENCE]
            )
            if is_stuck or not harms[-1]:
                break
        self._slices_left -= len(harms) - 1
        return best

    def _completions(self, kept: Snapshot) -> Array:
        return kept.nodes["end"][self.model.problem.orders_from :]

    def _priced(self, kept: Snapshot, weights: Array, due: int, weight: float) -> Snapshot:
        """Set the others' `weights` and the order's `due` and `weight`, and cost it anew."""
        problem = self.model.problem
        orders = problem.orders
        orders["due"] = self._deadlines
        orders["weight"] = weights
        orders["due"][self._order] = due
        orders["weight"][self._order] = weight
        nodes = kept.nodes.copy()
        totals = kept.totals.copy()
        late = np.maximum(self._completions(kept) - orders["due"], 0)
        nodes["cost"][problem.orders_from :] = orders["weight"] * late
        totals["late_orders"] = np.count_nonzero(late)
        return Snapshot(nodes, totals, timetables.rank_of(self.model, nodes, totals[0]))

    def _slices(self, annealer: Annealer, best: Snapshot, temperature: float) -> Iterator[Snapshot]:
        """The start, and then the best timetable after each slice of annealing."""
        problem = self.model.problem
        annealer.table.status.fault_weight = best.rank.objective + problem.typical_work
        annealer.begin(best)
        yield best
        cooling = _COOLING if is_small(problem) else (temperature,)
        granted = 0
        while not self._should_stop():
            for heat in cooling:
                # One move can take more than its share, which the next then makes up for.
                granted += int(_SLICE * self._effort / len(cooling)) + 1
                granted -= annealer.run(heat, granted)
            best = annealer.best()
            if len(cooling) > 1:
                annealer.begin(best)
            yield best


def _appended(model: Model, schedule: Schedule, is_new: Array) -> Snapshot:
    """The schedule with all its times, and the new activities behind it."""
    draft = drafts.draft_of(model, schedule)
    drafts.anchor(model, draft, schedule)
    for load, key in enumerate(model.load_keys(), model.network.loads_from):
        if row := schedule.by_load.get(key):
            draft.choices["not_before"][load] = model.plant.scale.ticks(row.start)
    free = draft.sequence[drafts.settled_count(model) :]
    free[:] = free[np.argsort(is_new[free], kind="stable")]
    timer = drafts.Timer(model)
    timer.time(draft, mends=True)
    return timetables.snapshot(model, timer.table)
