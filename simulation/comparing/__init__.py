"""Two plans side by side, each for its own plant."""

from simulation.comparing.comparison import Comparison, Odds, OrderComparison, compare

__all__ = ["Comparison", "Odds", "OrderComparison", "compare"]
