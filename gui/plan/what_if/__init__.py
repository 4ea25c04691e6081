"""Scenarios that change the plant: choosing them, their changes, their odds, and advice."""

from gui.plan.what_if.controls import ScenarioControls

__all__ = ["ScenarioControls"]
