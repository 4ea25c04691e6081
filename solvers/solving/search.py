"""The default search: special kernels where they suit the plant, and the general search.

A kernel may leave out some of the plant's rules, or reach only some kinds of plan. Then a broader
search goes on from its best plan, and a short race decides which of the two gets most of the time.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial

from instances import Schedule
from solvers.general import drafts, timetables
from solvers.general.dispatcher import MOST_DISPATCHED_IN_A_SLICE
from solvers.general.schedules import nearest_schedule
from solvers.general.searcher import GeneralSearcher
from solvers.general.timetables import Snapshot
from solvers.kernel_tools.compiling import watch_compiling
from solvers.shapes import suited_shapes
from solvers.shapes.case import Case
from solvers.shapes.protocol import Searcher, Shape
from solvers.solving.session import Session
from solvers.solving.stand_in import NothingToGainError, before_compiling
from solvers.solving.team import Team

# On few steps the general search finds the best plan too, and no other need be compiled. On some
# more it still has most of the time.
_FEW_STEPS = 30
_FEW_STEPS_WITH_POOLS = 15
_SOME_STEPS = 50
_KERNELS_SHARE_OF_SOME_STEPS = 0.3
_NO_HELP_ON_SOME_STEPS = {"machine-shop"}
_MOST_RULES_IGNORED = 2
_MINOR_RULES = {"now", "no_pause", "batch_setups", "calendars", "delays", "transfers"}
_HEAT = 0.08  # of the budget, for each side of the race
_WINNERS_SHARE = 0.8
_CLEAR_GAIN = 0.97
_PATIENCE_WITH_PINS = 0.3  # of a kernel's share: it has no sure way to a plan that keeps all pins
_MEETINGS = 0.15, 0.3, 0.5, 0.75  # of its share, at which the general threads swap their best
_WORTH_TIDYING = {"setups", "batch_setups", "batches", "trucks"}
_TIDYING_SHARE = 0.1
_MOST_TIDYING_SECONDS_A_STEP = 0.005


def search(session: Session, use_shapes: bool) -> None:
    """Search until the session's budget is spent, or its plan is proved best."""
    with suppress(NothingToGainError):
        _Search(session).run(use_shapes)


def _best_of(searchers: list[GeneralSearcher]) -> Snapshot:
    return min((searcher.best for searcher in searchers), key=lambda found: found.rank)


class _Search:
    """Shares the budget out among the searches. A shape of None stands for the general search."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._plant = session.plant
        self._options = session.options
        self._case = Case(session.plant, session.options.stability)
        self._retimed: tuple[Snapshot, Schedule] | None = None  # the best draft, valid or not

    def run(self, use_shapes: bool) -> None:
        steps = len(self._plant.tasks)
        few = _FEW_STEPS_WITH_POOLS if self._plant.pools else _FEW_STEPS
        narrow, broad = self._choose() if use_shapes and steps > few else (None, None)
        tidying = self._tidying_share()
        budget = 1 - tidying
        on_compile = partial(before_compiling, self._session, self._case)
        with watch_compiling(on_compile) as self._compile_timer:
            if steps <= _SOME_STEPS and (shape := narrow or broad):
                self._run(shape, budget * _KERNELS_SHARE_OF_SOME_STEPS)
                self._run(None, budget * (1 - _KERNELS_SHARE_OF_SOME_STEPS))
            elif narrow:
                self._race(narrow, broad, budget)
            else:
                self._run(broad, budget)
            if tidying and self._session.best and not self._session.stopped:
                self._tidy(tidying)

    def _choose(self) -> tuple[Shape | None, Shape | None]:
        """A kernel that needs a broader search behind it, and that one."""
        narrow = None
        for shape in suited_shapes(self._case):
            if len(self._plant.tasks) <= _SOME_STEPS and shape.name in _NO_HELP_ON_SOME_STEPS:
                continue
            if not shape.ignored and shape.exhaustive:
                return narrow, shape
            ignored = len(shape.ignored - _MINOR_RULES)
            fewer = narrow is None or ignored < len(narrow.ignored - _MINOR_RULES)
            if fewer and ignored <= _MOST_RULES_IGNORED:
                narrow = shape
        return narrow, None

    def _race(self, narrow: Shape, broad: Shape | None, budget: float) -> None:
        session = self._session
        team = self._team(narrow)
        self._drive(team, budget * _WINNERS_SHARE, _HEAT / _WINNERS_SHARE)
        before = session.objective
        self._run(broad, budget * _HEAT)
        if session.best and session.objective >= _CLEAR_GAIN * before:
            self._drive(team, budget * _WINNERS_SHARE)
            self._run(broad, budget * (1 - _WINNERS_SHARE - _HEAT))
        else:
            self._run(broad, budget * (1 - 2 * _HEAT))

    def _run(self, shape: Shape | None, share: float) -> None:
        """Run one search. The general one takes over from a kernel that has no valid plan."""
        session = self._session
        if session.finished and (session.best or session.stand_in):
            return
        if shape is None:
            self._run_general(share)
            return
        team = self._team(shape)
        patience = _PATIENCE_WITH_PINS if self._case.pins else 1.0
        self._drive(team, share, patience)
        if session.best is None:
            self._run(None, share * (1 - patience))
        elif patience < 1:
            self._drive(team, share)

    def _run_general(self, share: float) -> None:
        searchers = self._general_searchers([*self._given_starts(), self._opening])
        team = self._team_of("general", searchers)
        for until in _MEETINGS:
            self._drive(team, share, until, harvests=False)
            best = _best_of(searchers)
            for searcher in searchers:
                searcher.adopt(best)
        self._drive(team, share)

    def _tidying_share(self) -> float:
        """With no objective of the user's, some time goes to changeovers, batches and trips."""
        is_wanted = self._plant.objective_is_default and not self._options.stability
        if not (is_wanted and self._case.features & _WORTH_TIDYING):
            return 0.0
        longest = _MOST_TIDYING_SECONDS_A_STEP * len(self._plant.tasks)
        limit = self._options.time_limit
        return min(_TIDYING_SHARE, longest / limit) if limit else _TIDYING_SHARE

    def _tidy(self, share: float) -> None:
        session = self._session
        assert session.best is not None
        start = self._time(drafts.draft_of(self._case.model, session.best))
        searchers = self._general_searchers([start], tidies=True)
        team = self._team_of("general", searchers)
        team.run(share, harvests=False, stops_at_bound=False)
        best = _best_of(searchers)
        if best.rank < start.rank:
            session.offer_as_good(nearest_schedule(self._case.model, best))

    def _drive(self, team: Team, share: float, until: float = 1.0, harvests: bool = True) -> None:
        is_quick = len(self._plant.tasks) <= MOST_DISPATCHED_IN_A_SLICE
        if self._options.on_progress and self._session.best is None and is_quick:
            team.harvest()
        self._session.report("searching")
        team.run(share, until, harvests)

    def _team(self, shape: Shape) -> Team:
        options = self._options
        session = self._session
        if options.start_from and session.best is None:
            session.offer(self._retime(options.start_from), "general")
        start = session.best or (self._retimed[1] if self._retimed else None)
        searchers = [shape.searcher(options.seed, w, start) for w in range(options.threads)]
        return self._team_of(shape.name, searchers, self._retime if shape.ignored else None)

    def _team_of(
        self,
        name: str,
        searchers: Sequence[Searcher],
        finish: Callable[[Schedule], Schedule] | None = None,
    ) -> Team:
        for searcher in searchers:
            searcher.advance(1, 0.0)  # loads or compiles its kernels before the clock runs
        return Team(self._session, self._compile_timer, name, searchers, finish)

    def _retime(self, schedule: Schedule) -> Schedule:
        """A schedule's sequences, timed under all the plant's rules."""
        timed = self._time(drafts.draft_of(self._case.model, schedule))
        retimed = nearest_schedule(self._case.model, timed)
        if self._retimed is None or timed.rank < self._retimed[0].rank:
            self._retimed = timed, retimed
        return retimed

    def _time(self, draft: drafts.Draft) -> Snapshot:
        self._timer.time(draft, mends=True)
        return timetables.snapshot(self._case.model, self._timer.table)

    @cached_property
    def _timer(self) -> drafts.Timer:
        return drafts.Timer(self._case.model)

    def _given_starts(self) -> list[Snapshot]:
        options = self._options
        model = self._case.model
        given = dict.fromkeys(filter(None, [options.start_from, self._session.best]))
        made = [drafts.draft_of(model, schedule) for schedule in given]
        if options.stability and options.start_from:
            drafts.anchor(model, made[0], options.moves_from or options.start_from)
        starts = [self._time(draft) for draft in made]
        return [*starts, self._retimed[0]] if self._retimed else starts

    def _general_searchers(
        self, starts: list[Snapshot], tidies: bool = False
    ) -> list[GeneralSearcher]:
        options = self._options
        return [
            GeneralSearcher(self._case.dispatcher, starts, options.seed, worker, tidies)
            for worker in range(options.threads)
        ]

    @cached_property
    def _opening(self) -> Snapshot:
        """The better plan of the two ways to dispatch. A very large plant tries the likelier."""
        dispatcher = self._case.dispatcher
        likelier, other = dispatcher.opening_dials()
        made = dispatcher.plan(dispatcher.policy(likelier), self._timer)
        if made.rank.faults or len(self._case.model.activities) <= MOST_DISPATCHED_IN_A_SLICE:
            second = dispatcher.plan(dispatcher.policy(other), self._timer)
            made = min(made, second, key=lambda found: found.rank)
        return made
