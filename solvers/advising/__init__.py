"""Which change to the plant would help most, found by trying each against a control."""

from solvers.advising.advice import Advice, Remedy
from solvers.advising.contest import DEFAULT_TIME_LIMIT, advise

__all__ = ["DEFAULT_TIME_LIMIT", "Advice", "Remedy", "advise"]
