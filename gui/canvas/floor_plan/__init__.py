"""Where things stand and which way lines go, on the canvas and on the replay's map. No Qt."""

from gui.canvas.floor_plan.arrange import MEMBERS, CanvasLayout, Pane, box_of
from gui.canvas.floor_plan.boxes import (
    CARD_GAP,
    EMPTY_SITE,
    GRID,
    HEIGHT,
    MARGIN,
    TITLE,
    WIDTH,
    Box,
    Point,
    Size,
    around,
)
from gui.canvas.floor_plan.centres import FEW_MACHINES, Centre
from gui.canvas.floor_plan.paths import Path, PathFinder

__all__ = [
    "CARD_GAP",
    "EMPTY_SITE",
    "FEW_MACHINES",
    "GRID",
    "HEIGHT",
    "MARGIN",
    "MEMBERS",
    "TITLE",
    "WIDTH",
    "Box",
    "CanvasLayout",
    "Centre",
    "Pane",
    "Path",
    "PathFinder",
    "Point",
    "Size",
    "around",
    "box_of",
]
