"""The controls for what the floor follows and how much times vary."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox

from gui.document import Document
from gui.toolkit import IntegerBox, choice_box
from instances import edits

FOLLOWS_PLAN = ("planned", "early", "flexible")
_POLICIES = {
    "Keep to planned starts": "planned",
    "Start as early as possible": "early",
    "Let ready work go ahead": "flexible",
    "No plan: first come first": "fifo",
    "No plan: shortest first": "spt",
    "No plan: earliest due first": "edd",
    "No plan: critical ratio": "critical-ratio",
}
POLICY_NAMES = {policy: name for name, policy in _POLICIES.items()}
MOST_RUNS = 100_000
_USUAL_SPREAD = 0.1  # for a plant that sets none, so that a first simulation shows something


def policy_box() -> QComboBox:
    """A list whose data are the simulation's names for its policies."""
    return choice_box(_POLICIES, "What the floor follows")


class SpreadBox(IntegerBox):
    """Shows and edits the plant's setting `spread`, so that all pages agree and it is saved."""

    def __init__(self, document: Document) -> None:
        super().__init__(maximum=100, singleStep=5, prefix="± ", suffix=" %")
        self._document = document
        self.setToolTip("How much steps and trips with no low and high values vary")
        self.setAccessibleName("Spread")
        self.setKeyboardTracking(False)
        self.valueChanged.connect(self._store)
        document.plant_changed.connect(self._show)
        self._show()

    @property
    def share(self) -> float:
        plant = self._document.plant
        is_set = plant and edits.setting(plant.tables, "spread")
        return plant.spread if plant and is_set else _USUAL_SPREAD

    def _show(self) -> None:
        with QSignalBlocker(self):
            self.setValue(round(100 * self.share))

    def _store(self, percent: int) -> None:
        tables = edits.with_setting(self._document.tables, "spread", f"{percent / 100:g}")
        self._document.edit("Change the spread", tables, keeps_plan=True)


def run_box() -> IntegerBox:
    """A field for the number of a replication."""
    box = IntegerBox(maximum=MOST_RUNS - 1, prefix="run ")
    box.setToolTip("Each run draws its own times and breakdowns. They are numbered from 0.")
    box.setAccessibleName("Run")
    box.setKeyboardTracking(False)
    return box
