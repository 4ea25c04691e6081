"""How long a search from an old plan takes, and how much of that it may change."""

from PySide6.QtWidgets import QComboBox

from gui.toolkit import DecimalBox, choice_box

_FIRMNESS = {"Move little": 1.0, "Move only for large gains": 10.0, "Move freely": 0.0}
_USUAL_SECONDS = 3  # the search starts from the old plan, and so needs little


def firmness_box() -> QComboBox:
    """Its data are what `replan` takes as the firmness."""
    return choice_box(_FIRMNESS, "How much a change to the plan must gain")


def seconds_box() -> DecimalBox:
    """The search's time limit."""
    box = DecimalBox(minimum=0.1, maximum=3600, decimals=1, prefix="search ", suffix=" s")
    box.setAccessibleName("Seconds of search")
    box.setValue(_USUAL_SECONDS)
    return box
