"""The controls for what the floor follows and how much times vary."""

from PySide6.QtWidgets import QComboBox, QSpinBox

from gui._app.page import choice_box

FOLLOWS_PLAN = ("planned", "early")
_POLICIES = {
    "Keep to planned starts": "planned",
    "Start as early as possible": "early",
    "No plan: first come first": "fifo",
    "No plan: shortest first": "spt",
    "No plan: earliest due first": "edd",
    "No plan: critical ratio": "critical-ratio",
}
MOST_RUNS = 100_000


def policy_box() -> QComboBox:
    return choice_box(_POLICIES, "What the floor follows")


def spread_box() -> QSpinBox:
    box = QSpinBox(maximum=100, value=10, singleStep=5, prefix="± ", suffix=" %")
    box.setToolTip("How much steps and trips with no low and high values vary")
    box.setAccessibleName("Spread")
    box.setKeyboardTracking(False)
    return box


def run_box() -> QSpinBox:
    box = QSpinBox(maximum=MOST_RUNS - 1, prefix="run ")
    box.setToolTip("Each run has its own luck. They are numbered from 0.")
    box.setAccessibleName("Run")
    box.setKeyboardTracking(False)
    return box
