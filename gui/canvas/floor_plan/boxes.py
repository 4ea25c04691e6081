"""Rectangles, and the measures of what stands on the canvas."""

import math
from collections.abc import Collection
from typing import NamedTuple

Point = tuple[float, float]


class Size(NamedTuple):
    """A width and a height."""

    width: float
    height: float

    def scale_to_fit(self, room: "Size") -> float:
        return min(room.width / max(self.width, 1), room.height / max(self.height, 1))


GRID = 10
WIDTH = 130
HEIGHT = 50
SMALL_HEIGHT = 30
MARGIN = 20
TITLE = 40
CARD_GAP = 10  # between the machines of a work centre
AISLE = 50  # between work centres: two arrows can pass
EMPTY_SITE = Size(WIDTH + 2 * MARGIN, TITLE + HEIGHT + MARGIN)


class Box(NamedTuple):
    """A rectangle on the canvas. Unlike Qt's, it can be a key."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def centre(self) -> Point:
        return self.left + self.width / 2, self.top + self.height / 2

    @property
    def size(self) -> Size:
        return Size(self.width, self.height)

    def shifted(self, right: float, down: float) -> "Box":
        return Box(self.left + right, self.top + down, self.width, self.height)

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.width + 2 * by, self.height + 2 * by)

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )

    def gaps(self, other: "Box") -> Size:
        """The free room between two boxes along each axis; negative where they share a stretch."""
        return Size(
            max(other.left - self.right, self.left - other.right),
            max(other.top - self.bottom, self.top - other.bottom),
        )

    def distance(self, x: float, y: float) -> float:
        across = max(self.left - x, x - self.right, 0)
        return math.hypot(across, max(self.top - y, y - self.bottom, 0))


def around(boxes: Collection[Box]) -> Box:
    """The least box that holds them all."""
    left = min(box.left for box in boxes)
    top = min(box.top for box in boxes)
    right = max(box.right for box in boxes)
    return Box(left, top, right - left, max(box.bottom for box in boxes) - top)


def between(start: Point, end: Point, share: float) -> Point:
    """The point at a share of the way."""
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def snapped(length: float) -> float:
    """The nearest multiple of the grid."""
    return float(round(length / GRID) * GRID)
