"""Why an order is complete when it is."""

from simulation.explaining.causes import Part, TimeSplit, in_hours
from simulation.explaining.explain import Explainer

__all__ = ["Explainer", "Part", "TimeSplit", "in_hours"]
