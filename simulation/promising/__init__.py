"""When a new order can be promised, how sure that date is, and what a rush would cost."""

from simulation.promising.answer import Delay, Promise, Rush
from simulation.promising.asking import promise

__all__ = ["Delay", "Promise", "Rush", "promise"]
