"""Running a plan in SimPy: once, with an event log, or many times, for its risks."""

from simulation._replay import Run, replay
from simulation._risk.replicate import replicate
from simulation._risk.summary import Risk

__all__ = ["Risk", "Run", "replay", "replicate"]
