"""Running a plan in SimPy: once, with an event log, or many times, for its risks."""

from simulation._replay import Run, replay
from simulation._risk import Risk, replicate

__all__ = ["Risk", "Run", "replay", "replicate"]
