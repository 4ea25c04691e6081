"""The default search: a special kernel where one suits the plant, and the general search."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from importlib import import_module

from instances import Schedule
from solvers._general import plans
from solvers._general.arrays import Model
from solvers._general.dispatcher import Dispatcher
from solvers._general.kernel.records import Plan
from solvers._general.searcher import GeneralSearcher
from solvers._shapes.protocol import Searcher, Shape
from solvers._solve.compiling import watch_compiling
from solvers._solve.session import Session
from solvers._solve.team import Team

# The narrowest first: of two that suit equally well, the narrower is the quicker.
_SHAPES = ()
# A kernel may search only some kinds of plan, while on few steps the general search covers all.
_FEW_STEPS, _SOME_STEPS = 30, 60
_MOST_STEPS_INTERPRETED = 12_000
_SHARE_WHEN_ALMOST_SUITED = 0.6
_TRIAL = 0.2  # of that share, after which a kernel that ignores rules must have proved its worth
_TRIAL_TOLERANCE = 1.15


def search(session: Session, use_shapes: bool) -> None:
    _Search(session).run(use_shapes)


class _Search:
    def __init__(self, session: Session) -> None:
        self._session, self._plant, self._options = session, session.plant, session.options
        self._drafts: list[Schedule] = []  # the best that had to be timed again, if any
        self._draft_rank = math.inf, math.inf

    def run(self, use_shapes: bool) -> None:
        steps = len(self._plant.tasks)
        shape = self._best_shape() if use_shapes and steps > _FEW_STEPS else None
        with watch_compiling(self._before_compiling) as self._watch:
            left = 1.0
            if shape and shape.ignored:
                left -= self._try_shape(shape)
            elif shape:
                left = 0.7 if steps <= _SOME_STEPS else 0.0
                self._run(self._shape_team(shape, None), 1 - left)
            if self._session.best is None or (left and not self._session.finished):
                self._run(self._general_team(), left)

    def _best_shape(self) -> Shape | None:
        best = None
        for name in _SHAPES:
            shape = import_module(f"solvers._shapes.{name}").fit(self._plant)
            if shape and (best is None or len(shape.ignored) < len(best.ignored)):
                best = shape
            if best and not best.ignored:
                break
        return best

    def _before_compiling(self) -> None:
        """Compiling takes long, so first get a plan without it, for the user to see or stop at."""
        session = self._session
        shown = session.best or session.stand_in
        if not shown and len(self._plant.tasks) <= _MOST_STEPS_INTERPRETED:
            for policy in self._dispatcher.opening_policies():
                plan, timeline = self._dispatcher.plan(policy, compiled=False)
                session.offer_stand_in(plans.to_schedule(self._model, plan, timeline))
                if session.stand_in:
                    break
        session.report("compiling")

    def _run(self, team: Team, share: float, until: float = 1.0) -> None:
        if self._options.on_progress and self._session.best is None:
            team.harvest()
        self._session.report("searching")
        team.run(share, until)

    def _try_shape(self, shape: Shape) -> float:
        """Search with a kernel that ignores some rules, if that pays. Gives the share used."""
        rival = self._opening[0]
        team = self._shape_team(shape, self._retime)
        self._run(team, _SHARE_WHEN_ALMOST_SUITED, _TRIAL)
        faults, objective = self._draft_rank
        if self._session.finished or (faults, objective / _TRIAL_TOLERANCE) > rival:
            return _SHARE_WHEN_ALMOST_SUITED * _TRIAL
        team.run(_SHARE_WHEN_ALMOST_SUITED)
        return _SHARE_WHEN_ALMOST_SUITED

    def _retime(self, draft: Schedule) -> Schedule:
        plan, timeline = plans.from_schedule(self._model, draft), plans.new_timeline(self._model)
        rank = plans.time_plan(self._model, plan, timeline)
        schedule = plans.to_schedule(self._model, plan, timeline)
        if rank < self._draft_rank:
            self._draft_rank, self._drafts = rank, [schedule]
        return schedule

    def _shape_team(self, shape: Shape, finish: Callable[[Schedule], Schedule] | None) -> Team:
        options, session = self._options, self._session
        if options.start_from and session.best is None:
            session.offer(self._retime(options.start_from), "general")
        start = session.best
        searchers = [
            shape.searcher(options.seed, worker, start) for worker in range(options.threads)
        ]
        return self._team(shape.name, searchers, finish)

    def _general_team(self) -> Team:
        options, model = self._options, self._model
        given = dict.fromkeys(filter(None, [options.start_from, self._session.best, *self._drafts]))
        starts = [plans.from_schedule(model, schedule) for schedule in given]
        if options.stability and options.start_from:
            plans.anchor(model, starts[0], options.start_from)
        starts.append(self._opening[1])
        workers = range(options.threads)
        searchers = [GeneralSearcher(self._dispatcher, starts, options.seed, w) for w in workers]
        return self._team("general", searchers, None)

    def _team(
        self,
        name: str,
        searchers: Sequence[Searcher],
        finish: Callable[[Schedule], Schedule] | None,
    ) -> Team:
        for searcher in searchers:
            searcher.advance(1, 0.0)  # loads or compiles its kernels before the clock runs
        return Team(self._session, self._watch, name, searchers, finish)

    @cached_property
    def _model(self) -> Model:
        return Model(self._plant, self._options.stability)

    @cached_property
    def _dispatcher(self) -> Dispatcher:
        return Dispatcher(self._model)

    @cached_property
    def _opening(self) -> tuple[tuple[float, float], Plan]:
        """The best plan of a few dispatch rules, after its rank."""
        timed = (self._dispatcher.plan(policy) for policy in self._dispatcher.opening_policies())
        ranked = ((plans.rank_of(self._model, timeline), plan) for plan, timeline in timed)
        return min(ranked, key=lambda entry: entry[0])
