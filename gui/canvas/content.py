"""All that the canvas shows of a plant, worked out once for every zoom."""

from collections import defaultdict
from collections.abc import Iterator

from gui.canvas import flow
from gui.canvas.floor_plan import MARGIN, TITLE, Box, CanvasLayout, Pane, Size, around
from gui.canvas.flow import StepMark
from gui.canvas.shelves import place_shelves, shelf_area, shelves_of, supplies_of_steps
from instances import Tables, edits
from instances.edits import Place
from instances.model import unit_symbol

_LANE_LABELS = Size(70, 14)  # pixels, for a lane and its way back; arrows keep their distance too
_LETTER = 7  # pixels


class Content:
    """`shelved` has the cards of pools, items and the product's steps with no machine."""

    def __init__(self, tables: Tables, product: str, room: Size) -> None:
        self.tables = tables
        self.unit = unit_symbol(edits.setting(tables, "time_unit") or "minute")
        # The product's own shelf is left out, so that choosing another moves no machine.
        spare = shelf_area([len(shelf.cards) for shelf in shelves_of(tables, "")])
        self.pane = Pane(room, spare=spare)
        self.layout = layout = CanvasLayout(tables, self.pane)
        self.lanes = flow.lanes_of(tables, layout)
        shelves = shelves_of(tables, product)
        taken = [*layout.sites.values()]
        taken += [Box(*point, 0, 0) for link in self.lanes.values() for point in link.path.points]
        placed = place_shelves([len(shelf.cards) for shelf in shelves], taken, room)
        self.grounds: dict[str, Box] = {}
        self.cards = [card for shelf in shelves for card in shelf.cards]
        self.shelved: dict[Place, Box] = {}
        for shelf, (ground, boxes) in zip(shelves, placed, strict=True):
            self.grounds[shelf.title] = ground
            self.shelved.update(zip((card.place for card in shelf.cards), boxes, strict=True))
        steps = flow.marks_of(tables, layout, product, self.shelved)
        zoom = min(around(taken).size.scale_to_fit(room), 1) if taken else 1
        in_the_way = [*self.shelved.values(), *self._writing(zoom)]
        self.arrows = flow.arrows_of(tables, layout, steps, in_the_way)
        self.marks = [mark for mark in steps if mark.place not in self.shelved]
        self.marks += self._supply_marks(product)
        taken += self.grounds.values()
        taken += [Box(*point, 0, 0) for link in self.arrows for point in link.path.points]
        self.extent = around(taken) if taken else Box(0, 0, 0, 0)

    def _writing(self, zoom: float) -> Iterator[Box]:
        """Where the names of sites and the times of lanes are in a view of it all."""
        for site, box in self.layout.sites.items():
            width = min(MARGIN + _LETTER * len(site) / zoom, box.width)
            yield Box(box.left, box.top + TITLE / 4, width, TITLE / 4)
        width, height = (length / zoom for length in _LANE_LABELS)
        for link in self.lanes.values():
            yield Box(*link.path.middle(link.label_at), width, height).shifted(
                -width / 2, -height / 2
            )

    def _supply_marks(self, product: str) -> list[StepMark]:
        boxes = defaultdict(list)
        for card in self.cards:
            boxes[card.place[0], card.name].append(self.shelved[card.place])
        return [
            StepMark(place, step, box, box, "")
            for place, step, supply in supplies_of_steps(self.tables, product)
            for box in boxes[supply]
        ]
