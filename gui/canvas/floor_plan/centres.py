"""Work centres: the machines of a group that stand together, and so can be drawn as one thing."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gui.canvas.floor_plan.boxes import CARD_GAP, Box, around
from instances.edits import Place

FEW_MACHINES = 12  # so few are shown one by one wherever they can be read
_LOOSEST = 1.5  # cards whose box is at most so much larger than they are surely stand together
_NEAR = 70  # cards that are further apart do not stand together


class Centre(NamedTuple):
    """A work centre, a fleet or a team; or a single card that stands alone."""

    name: str
    places: tuple[Place, ...]
    box: Box

    @property
    def table(self) -> str:
        return self.places[0][0]

    @property
    def is_single(self) -> bool:
        return len(self.places) == 1


def find_centres(
    groups: Sequence[tuple[str, Sequence[Place]]], things: Mapping[Place, Box]
) -> list[Centre]:
    """Each named group in as few parts as will do: no part's box covers anything else."""
    parts = [[Centre(name, (place,), things[place]) for place in places] for name, places in groups]
    for index, cards in enumerate(parts):
        if len(cards) > 1:
            others = [part.box for group in parts if group is not cards for part in group]
            parts[index] = _gathered(cards, others)
    return [centre for group in parts for centre in group]


def _gathered(parts: list[Centre], others: Sequence[Box]) -> list[Centre]:
    whole = around([part.box for part in parts])
    cards = sum((part.box.width + CARD_GAP) * (part.box.height + CARD_GAP) for part in parts)
    if whole.width * whole.height <= _LOOSEST * cards and not any(map(whole.overlaps, others)):
        return [Centre(parts[0].name, tuple(part.places[0] for part in parts), whole)]
    waiting = list(parts)
    while waiting:
        part = waiting.pop(0)
        if part not in parts:
            continue
        for neighbour in parts:
            if neighbour is part or max(part.box.gaps(neighbour.box)) > _NEAR:
                continue
            inside = _with_all_covered([part, neighbour], parts)
            box = around([each.box for each in inside])
            if not any(map(box.overlaps, others)):
                places = tuple(sorted(place for each in inside for place in each.places))
                joined = Centre(part.name, places, box)
                parts = [joined, *(each for each in parts if each not in inside)]
                waiting.insert(0, joined)
                break
    return parts


def _with_all_covered(inside: list[Centre], parts: Sequence[Centre]) -> list[Centre]:
    box = around([part.box for part in inside])
    covered = [part for part in parts if part.box.overlaps(box)]
    return inside if len(covered) == len(inside) else _with_all_covered(covered, parts)
