"""Solving, adjusting and understanding a plan."""

from gui.plan.page import PlanPage
from gui.plan.promising import ask_for_promise
from gui.plan.solving import PlantSolving

__all__ = ["PlanPage", "PlantSolving", "ask_for_promise"]
