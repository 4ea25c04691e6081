"""The tactics that move one order forward in a plan, and those that mend what this has delayed."""

import math
from dataclasses import replace

from solvers.general.repertoire import is_small, repertoire
from solvers.general.state.problem import Problem
from solvers.general.tactics import Tactic

_EVERYWHERE = 1e6  # typical works
_LEAST_REACH = 100  # runs that a move may pull up: the time that it saves is the slack wanted

_INTO_GAPS = Tactic(
    size=1,
    blames=1.0,
    whole_orders=1.0,
    reach=50,
    forbids=0.0,
    look_behind=_EVERYWHERE,
    look_back=0,
    most_visited=200,
    tolerance=0.0,
    push_aversion=0.0,
    busy_aversion=0.0,
    yields=1.0,
    fits_chains=True,
    noise=0.1,
    price=1.0,
    most_misses=40,
)
_PUSHING = replace(
    _INTO_GAPS,
    look_back=2,
    most_visited=24,
    tolerance=math.inf,
    yields=0.3,
    jostles=1.0,
    fits_chains=False,
    noise=0.5,
    most_trials=2,
    most_effort=150_000,
)
_CREEPING = replace(_PUSHING, look_behind=4.0, whole_orders=0.5, most_misses=15, most_effort=10_000)
_MAKING_ROOM = replace(
    _CREEPING, size=4, adjacent=0.6, anywhere=0.0, postpones=0.3, push_aversion=0.5, price=0.3
)


def hurrying_tactics(problem: Problem) -> list[tuple[float, Tactic]]:
    """They take out the one costly order, or what holds it up, and put it back earlier."""
    aimed = [(0.15, _INTO_GAPS), (0.45, _PUSHING), (0.2, _CREEPING), (0.2, _MAKING_ROOM)]
    return aimed + repertoire(problem) if is_small(problem) else aimed


def mending_tactics(problem: Problem) -> list[tuple[float, Tactic]]:
    """The usual ones. On a large plant they go only for what holds up a late order."""
    if is_small(problem):
        return repertoire(problem)
    return [
        (share, replace(tactic, blames=1.0, keeps_starts=0.0, reach=_LEAST_REACH))
        for share, tactic in repertoire(problem)
    ]
