"""`solve`: choosing searches, running them on threads, and keeping the best checked plan."""

from solvers.solving.ahead import compile_ahead
from solvers.solving.frozen import carried_over, frozen_notes, pinned_plant
from solvers.solving.results import COMPILING
from solvers.solving.seeds import solve_seeds
from solvers.solving.solve import LONGEST_DEFAULT, default_time_limit, method_summaries, warm_up
from solvers.solving.stability import is_under_way, sensible_stability

__all__ = [
    "COMPILING",
    "LONGEST_DEFAULT",
    "carried_over",
    "compile_ahead",
    "default_time_limit",
    "frozen_notes",
    "is_under_way",
    "method_summaries",
    "pinned_plant",
    "sensible_stability",
    "solve_seeds",
    "warm_up",
]
