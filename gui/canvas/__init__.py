"""Editing the plant as a drawing."""

from gui.canvas import shapes
from gui.canvas.page import LayoutPage
from gui.canvas.scene import ANY_SITE, picture
from gui.canvas.shelves import MOST_CARDS, place_shelves, shelf_area, shelf_title

__all__ = [
    "ANY_SITE",
    "MOST_CARDS",
    "LayoutPage",
    "picture",
    "place_shelves",
    "shapes",
    "shelf_area",
    "shelf_title",
]
