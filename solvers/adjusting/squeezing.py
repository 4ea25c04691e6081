"""Squeezing a new order into a plan: as early as the other orders allow, or at any cost.

It is the general search under other due dates and weights. The order first takes the gaps and the
slack that it finds. It is then rushed, and the search tries to get the others back to their
deadlines. Where that fails, the same is tried at later times, chosen by bisection.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from instances import Plant, Schedule
from solvers.adjusting.hurrying import hurrying_tactics, mending_tactics
from solvers.adjusting.repricing import Repricer
from solvers.adjusting.restoring import Restorer
from solvers.general.annealer import Annealer
from solvers.general.repertoire import is_small
from solvers.general.schedules import nearest_schedule
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.clocks import FOREVER
from solvers.kernel_tools.records import Array

_SLICES_TO_HURRY = 4
_SLICES_TO_MEND = 150  # for the rush and all probes together
_MOST_FOR_ONE_MENDING = 50
_PATIENCE = 4  # slices, in which the harm must fall to
_LEAST_PROGRESS = 0.6  # of what it was
_FEW_HARMED = 20  # orders: with no more, a mending is near enough to its goal to get
_PATIENCE_WITH_FEW = 16
_WEIGHT_GROWTH = 3  # of the orders that a slice has left harmed
_MOST_GROWTH = 1e4  # beyond which moved steps would be lost in the rounding of sums
_PROBES = 5
_SLICES_TO_UNDERCUT = 40
_WEIGHT_IN_A_PROBE = 0.1  # of the new order, which should give way rather than the probe fail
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
    repricer = Repricer(plant, effort, should_stop)
    search = _Search(repricer, schedule, order, deadlines)
    harmless = search.within_slack()
    rushed = search.restored(search.rush(harmless))
    if not search.harm(rushed):
        found = nearest_schedule(repricer.model, rushed)
        return Squeezed(found, found)
    harmless = search.restored(search.undercut(search.bisect(harmless, rushed)))
    found = nearest_schedule(repricer.model, harmless)
    if search.completion(harmless) <= search.completion(rushed):
        return Squeezed(found, found)
    return Squeezed(found, nearest_schedule(repricer.model, rushed))


class _Search:
    """The phases of the search for one order's place."""

    def __init__(
        self, repricer: Repricer, schedule: Schedule, order: str, deadlines: Mapping[str, float]
    ) -> None:
        self._repricer = repricer
        self._model = model = repricer.model
        plant = model.plant
        self._order = model.names.order_index[order]
        self._weights = np.maximum(model.problem.orders["weight"], _LEAST_WEIGHT)
        self._usual_weight = float(np.median(self._weights))
        self._slices_left = _SLICES_TO_MEND
        self._deadlines = np.array(
            [plant.scale.ticks(deadlines[n]) if n in deadlines else FOREVER for n in plant.orders]
        )
        self._restorer = Restorer(repricer, schedule)
        self._hurrier = Annealer(model, 0, 0, hurrying_tactics(model.problem))
        self._mender = Annealer(model, 0, 1, mending_tactics(model.problem))

    def completion(self, kept: Snapshot) -> int:
        return int(self._repricer.completions(kept)[self._order])

    def harm(self, kept: Snapshot) -> float:
        """The weighted ticks by which the other orders pass their deadlines."""
        return float(self._weights @ self._overruns(kept))

    def within_slack(self) -> Snapshot:
        """No gain for the order is worth a tick past another's deadline."""
        start = self._restorer.appended
        return self._hurry(start, self.completion(start) + 1)

    def rush(self, start: Snapshot) -> Snapshot:
        """The earliest completion first, and then the least harm with it."""
        rushed = self._hurry(start, 0)
        if self.completion(rushed) == self.completion(start):
            return start
        return self._mend(rushed, gives_way=False)

    def bisect(self, best: Snapshot, rushed: Snapshot) -> Snapshot:
        """Let the rush give way, then rush from ever other moments on. The earliest mended wins."""
        now = self._model.problem.now
        is_new = self._restorer.is_new
        releases = self._model.activities["release"]
        given = releases.copy()
        too_early = self.completion(rushed)
        lead = too_early - now
        if self._is_better(found := self._mend(rushed), best):
            best = found
        for _ in range(_PROBES):
            if not self._slices_left or self._repricer.should_stop():
                break
            # A day matters more in a short delivery time than in a long one.
            target = now + math.isqrt(max(too_early - now, 1) * (self.completion(best) - now))
            # No step may be released later than it starts.
            starts = best.nodes["start"][: len(releases)]
            releases[is_new] = np.maximum(given, np.minimum(starts, target - lead))[is_new]
            found = self._mend(self._hurry(best, 0))
            releases[:] = given
            if self._is_better(found, best):
                best = found
            else:
                too_early = target
        return best

    def undercut(self, best: Snapshot) -> Snapshot:
        """On a small plant, seek a plan that is a tick earlier: whoever is late weighs more."""
        if not is_small(self._model.problem):
            return best
        repricer = self._repricer
        self._mender.guide(self._usual_weight, 1.0)
        weights = self._weights.copy()
        found = best
        for _ in range(_SLICES_TO_UNDERCUT):
            dues = self._for_all(self._deadlines, self.completion(best) - 1)
            priced = repricer.priced(found, dues, weights)
            priced.nodes["not_before"] = 0
            found = next(repricer.slices(self._mender, priced, _MENDING_TEMPERATURE), best)
            if self._is_better(found, best):
                best = found
                weights = self._weights.copy()
            else:
                self._weigh_more(weights, repricer.completions(found) > dues)
        return best

    def restored(self, kept: Snapshot) -> Snapshot:
        """With as much of the old plan in it as the order's completion allows."""
        deadlines = self._for_all(self._deadlines, self.completion(kept))
        return self._restorer.restored(kept, deadlines, partial(self._mend, gives_way=False))

    def _is_better(self, found: Snapshot, best: Snapshot) -> bool:
        is_sound = found.rank.faults <= best.rank.faults and not self.harm(found)
        return is_sound and self.completion(found) < self.completion(best)

    def _hurry(self, start: Snapshot, others_weight: float) -> Snapshot:
        dues = self._for_all(self._deadlines, self._model.problem.now)
        weights = self._for_all(np.full_like(self._weights, others_weight), 1.0)
        priced = self._repricer.priced(start, dues, weights)
        self._hurrier.guide(1.0, 0.0)
        slices = self._repricer.slices(self._hurrier, priced, 0.0)
        return [priced, *islice(slices, _SLICES_TO_HURRY)][-1]

    def _mend(self, start: Snapshot, gives_way: bool = True) -> Snapshot:
        """Bring the others back to their deadlines. If the order `gives_way`, it may end later.

        Those that stay harmed weigh ever more, as in the breakout method (Morris 1993).
        """
        harms = [self.harm(start)]
        if not harms[0]:
            return start
        repricer = self._repricer
        due = self.completion(start)
        dues = self._for_all(self._deadlines, due)
        weight = _WEIGHT_IN_A_PROBE * self._usual_weight if gives_way else harms[0] + 1
        weights = self._for_all(self._weights, weight)
        best = repricer.priced(start, dues, weights)
        # As far as the harm reaches, steps may start earlier than they were planned to.
        reach = repricer.completions(start)[self._overruns(start) > 0].max()
        best.nodes["not_before"][best.nodes["start"] < reach] = 0
        self._mender.guide(self._usual_weight, 1.0)
        self._mender.tighten_first()
        slices = repricer.slices(self._mender, best, _MENDING_TEMPERATURE)
        for _ in range(min(self._slices_left, _MOST_FOR_ONE_MENDING)):
            if (found := next(slices, None)) is None:
                break
            self._slices_left -= 1
            if self.harm(found) <= harms[-1] and (gives_way or self.completion(found) <= due):
                best = found
            harms.append(self.harm(best))
            if not harms[-1] or self._is_stuck(best, harms):
                break
            if harms[-1] > _LEAST_PROGRESS * harms[-2]:
                self._weigh_more(weights, self._overruns(found) > 0)
                priced = repricer.priced(found, dues, weights)
                slices = repricer.slices(self._mender, priced, _MENDING_TEMPERATURE)
        return best

    def _weigh_more(self, weights: Array, is_late: Array) -> None:
        weights[is_late & (weights < _MOST_GROWTH * self._weights)] *= _WEIGHT_GROWTH

    def _is_stuck(self, best: Snapshot, harms: list[float]) -> bool:
        is_near = np.count_nonzero(self._overruns(best)) <= _FEW_HARMED
        patience = _PATIENCE_WITH_FEW if is_near else _PATIENCE
        return len(harms) > patience and harms[-1] > _LEAST_PROGRESS * harms[-1 - patience]

    def _overruns(self, kept: Snapshot) -> Array:
        return np.maximum(self._repricer.completions(kept) - self._deadlines, 0)

    def _for_all(self, others: Array, own: float) -> Array:
        """By order: these values for the others, and this one for the new order."""
        values = others.copy()
        values[self._order] = own
        return values
