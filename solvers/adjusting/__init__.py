"""Changing a schedule by hand: dragged work, a chosen crew, and a new order squeezed in."""

from solvers.adjusting.adjust import Adjuster
from solvers.adjusting.assigning import MoveRefusedError
from solvers.adjusting.crews import with_crew
from solvers.adjusting.squeezing import squeeze_in

__all__ = ["Adjuster", "MoveRefusedError", "squeeze_in", "with_crew"]
