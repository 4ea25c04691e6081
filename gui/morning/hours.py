"""The frozen span, which planners give in hours whatever the plant's unit."""

from PySide6.QtWidgets import QWidget

from gui.toolkit import DecimalBox, decimal_mark, messages
from instances import Plant
from instances.spelling import read_number
from instances.tables import SECONDS_PER_UNIT

_USUAL_HOURS = 8  # one shift
_MOST_HOURS = 9_999


class FrozenBox(DecimalBox):
    """It begins with the plant's own span."""

    def __init__(self, plant: Plant) -> None:
        super().__init__(maximum=_MOST_HOURS, decimals=1, suffix=" h")
        self._plant = plant
        self.setAccessibleName("Frozen hours")
        self.setToolTip("Work that is to start within so many hours stays as it was planned")
        self.setValue(plant.frozen / _hour(plant))
        self._first = self.value()

    @property
    def span(self) -> float | None:
        """In the plant's unit; None while it is unchanged."""
        return None if self.value() == self._first else _span(self._plant, self.value())


def ask_span(parent: QWidget, plant: Plant) -> float | None:
    """In the plant's unit; None after Cancel."""
    question = "For how many hours from now shall Solve leave the plan alone? 0 frees it."
    text = f"{plant.frozen / _hour(plant) or _USUAL_HOURS:g}"
    while text := messages.ask_text(parent, question, text):
        hours = read_number(text.removesuffix("h").strip(), lambda _digits: decimal_mark())
        if hours is not None and 0 <= hours <= _MOST_HOURS:
            return _span(plant, hours)
        question = f"'{text}' is no number of hours. Give one such as 8, or 0 to free the plan."
    return None


def _span(plant: Plant, hours: float) -> float:
    return plant.scale.rounded(hours * _hour(plant))


def _hour(plant: Plant) -> float:
    return SECONDS_PER_UNIT["hour"] / SECONDS_PER_UNIT[plant.scale.unit]
