"""Finding good schedules."""

from solvers._solve.results import NoScheduleError, Progress, Result
from solvers._solve.solve import methods, solve

__all__ = ["NoScheduleError", "Progress", "Result", "methods", "solve"]
