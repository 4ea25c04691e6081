"""What every page is made of: the theme, actions, labels, dialogs and layouts."""

from gui.toolkit import messages
from gui.toolkit.actions import DRAG_THRESHOLD, action, finish_typing, modifiers_of, shown_keys
from gui.toolkit.layouts import Listing, beside, stacked
from gui.toolkit.messages import ask, label, tip, warn
from gui.toolkit.page import WindowPage, choice_box, split, stretch
from gui.toolkit.pixmaps import painted
from gui.toolkit.places import error_log, preferences, state_folder
from gui.toolkit.spin_boxes import DecimalBox, IntegerBox, decimal_mark
from gui.toolkit.style import SERIES, icon, ink_on, large_icon, theme
from gui.toolkit.waiting import StoppedError, progress_shown

__all__ = [
    "DRAG_THRESHOLD",
    "SERIES",
    "DecimalBox",
    "IntegerBox",
    "Listing",
    "StoppedError",
    "WindowPage",
    "action",
    "ask",
    "beside",
    "choice_box",
    "decimal_mark",
    "error_log",
    "finish_typing",
    "icon",
    "ink_on",
    "label",
    "large_icon",
    "messages",
    "modifiers_of",
    "painted",
    "preferences",
    "progress_shown",
    "shown_keys",
    "split",
    "stacked",
    "state_folder",
    "stretch",
    "theme",
    "tip",
    "warn",
]
