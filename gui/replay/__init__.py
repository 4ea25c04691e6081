"""Watching a plan run."""

from gui.replay.conditions import MOST_RUNS, POLICY_NAMES, SpreadBox, policy_box, run_box
from gui.replay.page import ReplayPage

__all__ = ["MOST_RUNS", "POLICY_NAMES", "ReplayPage", "SpreadBox", "policy_box", "run_box"]
