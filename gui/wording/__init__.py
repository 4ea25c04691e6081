"""Figures as text, alike in the window and on the terminal. It loads no Qt."""

from gui.wording.answers import cell, figure, verdict
from gui.wording.experiments import STANDING_HEADINGS, percent, seconds, standing_cells, tally
from gui.wording.names import counted, title
from gui.wording.promises import DELAY_HEADINGS, delay_rows, earliest_text, rush_text, safe_text

__all__ = [
    "DELAY_HEADINGS",
    "STANDING_HEADINGS",
    "cell",
    "counted",
    "delay_rows",
    "earliest_text",
    "figure",
    "percent",
    "rush_text",
    "safe_text",
    "seconds",
    "standing_cells",
    "tally",
    "title",
    "verdict",
]
