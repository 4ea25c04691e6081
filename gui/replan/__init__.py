"""The dialog that plans again from a moment of a run, or from the actuals."""

from gui.replan.dialog import ReplanDialog
from gui.replan.search_boxes import firmness_box, seconds_box

__all__ = ["ReplanDialog", "firmness_box", "seconds_box"]
