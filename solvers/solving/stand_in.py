"""What a search does when it finds that a kernel must be compiled first."""

from solvers.general import drafts
from solvers.general.schedules import to_schedule
from solvers.general.sites import choose_modes
from solvers.shapes.case import Case
from solvers.solving.session import Session

# Steps for which a plan is made without the compiler: at all, by a dispatch rule, and by both.
_MOST_INTERPRETED = 10_000
_MOST_DISPATCHED = 2_000
_MOST_DISPATCHED_TWICE = 100


class NothingToGainError(Exception):
    """Ends a search instead of compiling, as its plan is proved best or it is told to stop."""


def before_compiling(session: Session, case: Case) -> None:
    """Compiling takes long, so first get a plan without it, for the user to see or stop at."""
    steps = len(session.plant.tasks)
    if not (session.best or session.stand_in) and steps <= _MOST_INTERPRETED:
        if steps > _MOST_DISPATCHED_TWICE:
            session.report("compiling")  # the plan itself takes seconds
        _make_stand_in(session, case)
    if _is_settled(session):
        raise NothingToGainError
    session.report("compiling")


def _make_stand_in(session: Session, case: Case) -> None:
    model = case.model
    steps = len(session.plant.tasks)
    timer = drafts.Timer(model, compiled=False)
    if steps > _MOST_DISPATCHED:
        timer.time(drafts.blank_draft(model, choose_modes(model, {})), mends=True)
        session.offer_stand_in(to_schedule(model, timer.table.nodes))
        return
    dispatcher = case.dispatcher
    for dials in dispatcher.opening_dials():
        if not session.stand_in or steps <= _MOST_DISPATCHED_TWICE:
            made = dispatcher.plan(dispatcher.policy(dials), timer)
            session.offer_stand_in(to_schedule(model, made.nodes))


def _is_settled(session: Session) -> bool:
    options = session.options
    if not (session.best or session.stand_in):
        return False
    if options.should_stop and options.should_stop():
        session.stopped = True
        return True
    # A count of iterations promises the same plan whatever the cache holds.
    if options.iterations is not None or options.stability:
        return False
    return session.meets_bound(min(session.objective, session.stand_in_objective))
