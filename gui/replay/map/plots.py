"""The sites and shelves of the map, with their cards where the canvas would have them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gui.canvas import ANY_SITE, MOST_CARDS, place_shelves, shelf_area, shelf_title
from gui.canvas.floor_plan import FEW_MACHINES, Box, CanvasLayout, Pane, Size, around
from gui.replay.recording import Recording
from instances import Plant

_WIDER = 1.15  # a card holds more words here than on the canvas
_ROAD = Size(200, 50)  # the pixels between two sites, with their bays
_PLAIN_LANE = Size(80, 50)
_EMPTY_SITE = Size(170, 50)
_MOST_LEVELLING = 3.5  # times its own height
_TEAMS = Size(0.7, 0.65)  # figures need less room than the cards that they stand for
_GROWTH = 20  # the map has no arrows, so cards grow by this much into the aisles
_LEAST_GAP = 10


class Card(NamedTuple):
    """A machine, worker, pool or item, or the plain delays; or, with `members`, a work centre."""

    kind: str  # the name of its table, or "delays"
    name: str
    box: Box
    members: tuple["Card", ...] = ()

    def moved(self, source: Box, target: Box) -> "Card":
        """As it stands in `source`, so in `target`."""
        wider = target.width / source.width
        higher = target.height / source.height
        left = target.left + (self.box.left - source.left) * wider
        top = target.top + (self.box.top - source.top) * higher
        box = Box(left, top, self.box.width * wider, self.box.height * higher)
        members = tuple(member.moved(source, target) for member in self.members)
        return self._replace(box=box, members=members)


@dataclass
class Plot:
    """A site, or with `site` None a shelf. `floor` is the box round its cards."""

    title: str
    site: str | None
    box: Box
    cards: list[Card]
    floor: Box = field(init=False)

    def __post_init__(self) -> None:
        self.floor = around([card.box for card in self.cards]) if self.cards else Box(0, 0, 0, 0)


def arrangements(recording: Recording, room: Size) -> Iterator[list[Plot]]:
    """In the canvas's units. What has no stored place is set out in ways that suit the `room`."""
    plant = recording.plant
    room = Size(room.width / _WIDER, room.height)
    shelves = _shelves(recording)
    sizes = [len(names) for _, _, names in shelves]
    road = _ROAD if plant.vehicles else _PLAIN_LANE
    pane = Pane(room, road, shelf_area(sizes), _EMPTY_SITE, ("machines", "workers"))
    for layout in CanvasLayout(plant.tables, pane).alternatives():
        plots = _sites(plant, layout)
        placed = place_shelves(sizes, layout.sites.values(), room)
        for (title, kind, shown), (ground, boxes) in zip(shelves, placed, strict=True):
            cards = [Card(kind, name, box) for name, box in zip(shown, boxes, strict=True)]
            plots.append(Plot(title, None, ground, cards))
        yield plots or [Plot(plant.name, "", Box(0, 0, *_EMPTY_SITE), [])]


def _sites(plant: Plant, layout: CanvasLayout) -> list[Plot]:
    names = {("machines", machine.row): name for name, machine in plant.machines.items()}
    names |= {("workers", worker.row): name for name, worker in plant.workers.items()}

    is_crowded = len(plant.machines) > FEW_MACHINES
    plots = []
    for site, ground in layout.sites.items():
        centres = list(dict.fromkeys(layout.centre_of[place] for place in layout.members[site]))
        boxes = [centre.box for centre in centres]
        cards = []
        for centre, box in zip(centres, _levelled(boxes) if is_crowded else boxes, strict=True):
            members = [Card(centre.table, names[at], layout.things[at]) for at in centre.places]
            card = Card(centre.table, centre.name, centre.box, tuple(members))
            cards.append((members[0] if centre.is_single else card).moved(centre.box, box))
        boxes = [card.box for card in cards]
        cards = [card.moved(card.box, _grown(card.box, boxes)) for card in cards]
        if is_crowded and cards and all(card.kind == "workers" for card in cards):
            smaller = ground._replace(
                width=ground.width * _TEAMS.width, height=ground.height * _TEAMS.height
            )
            smaller = smaller.shifted(0, (ground.height - smaller.height) / 2)
            cards = [card.moved(ground, smaller) for card in cards]
            ground = smaller
        title = site or (ANY_SITE if len(layout.sites) > 1 else plant.name)
        plots.append(Plot(title, site, ground, cards))
    return plots


def _shelves(recording: Recording) -> list[tuple[str, str, list[str]]]:
    """The title, the kind of card and the names on each shelf that has any."""
    steps = recording.run.schedule.steps
    has_delays = any(not step.resource and not step.workers for step in steps)
    return [
        (shelf_title(title, len(names[:MOST_CARDS]), len(names)), kind, names[:MOST_CARDS])
        for title, kind, names in (
            ("No machine", "delays", [""] if has_delays else []),
            ("Pools", "pools", list(recording.plant.pools)),
            ("Store", "stock", list(recording.plant.taken_items)),
        )
        if names
    ]


def _levelled(boxes: Sequence[Box]) -> list[Box]:
    """Boxes that begin at one height end at one height, if nothing is in the way."""
    levelled = []
    for box in boxes:
        height = max(other.height for other in boxes if other.top == box.top)
        taller = box._replace(height=min(height, box.height * _MOST_LEVELLING))
        is_free = not any(taller.overlaps(other) for other in boxes if other is not box)
        levelled.append(taller if is_free else box)
    return levelled


def _grown(box: Box, boxes: Sequence[Box]) -> Box:
    growth: list[float] = [_GROWTH, _GROWTH]
    reach = box.grown(2 * _GROWTH + _LEAST_GAP)
    for other in (other for other in boxes if other is not box):
        if reach.overlaps(other):
            gaps = box.gaps(other)
            axis = 0 if gaps.width >= gaps.height else 1
            growth[axis] = min(growth[axis], max(gaps[axis] - _LEAST_GAP, 0) / 2)
    across, down = growth
    return Box(box.left - across, box.top - down, box.width + 2 * across, box.height + 2 * down)
