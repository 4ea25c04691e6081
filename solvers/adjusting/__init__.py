"""Changing a schedule by hand: dragged steps, batches and trips, and a new order squeezed in."""

from solvers.adjusting.adjust import Adjuster, MoveRefusedError
from solvers.adjusting.squeezing import squeeze_in

__all__ = ["Adjuster", "MoveRefusedError", "squeeze_in"]
