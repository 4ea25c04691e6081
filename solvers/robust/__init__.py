"""Searching for plans that hold up when times vary and machines break down.

The general search anneals a padded copy of the plant. Its plans are timed anew in the real plant,
and judged by timing them again and again on random durations.
"""

from solvers.robust.budget import LONGEST_DEFAULT
from solvers.robust.search import CURRENT, Choice, default_goal_limit, search_robust, solve_robust

__all__ = [
    "CURRENT",
    "LONGEST_DEFAULT",
    "Choice",
    "default_goal_limit",
    "search_robust",
    "solve_robust",
]
