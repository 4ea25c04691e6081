"""The picture of the cards, kept from frame to frame. Few change, and only those are painted."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPixmap

from instances import Activity


class MapItem(NamedTuple):
    """What can be clicked and followed: an order, an item of stock, or any resource.

    A work centre or a team has `members`.
    """

    name: str
    is_order: bool
    is_item: bool = False
    members: tuple[str, ...] = ()


@dataclass
class Notes:
    """What was drawn and where, the topmost last."""

    things: list[tuple[MapItem, QRectF]] = field(default_factory=list)
    # Orders with no square of their own, and where they are counted.
    unseen: list[tuple[Sequence[Activity], QRectF]] = field(default_factory=list)
    # Bars of progress, each with its machine's state and event. They are filled in every frame.
    bars: list[tuple[QRectF, str, Activity]] = field(default_factory=list)

    def add(self, other: "Notes") -> None:
        self.things += other.things
        self.unseen += other.unseen
        self.bars += other.bars


class Layer:
    """`pixmap` is the ground with patches painted on it, none of them outside the `stage`."""

    def __init__(self, ground: QPixmap, stage: QRectF) -> None:
        self._stage = stage
        self._ground = ground
        self.pixmap = ground.copy()
        self._patches: dict[Hashable, tuple[object, Notes]] = {}

    def patch(
        self, painter: QPainter, area: QRectF, name: str, shown: object, paint: Callable[[], Notes]
    ) -> Notes:
        """Paint an area anew, unless what it is to show equals what it has `shown`."""
        key = name, area.x(), area.y()
        last = self._patches.get(key)
        if last is None or last[0] != shown:
            painter.setClipRect(area.intersected(self._stage).toRect())
            painter.drawPixmap(0, 0, self._ground)
            last = self._patches[key] = shown, paint()
        return last[1]
