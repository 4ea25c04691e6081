"""Setting sites out in rows or columns, so that they fill a pane and their roads are short.

Each site can take several shapes. For each way to cut the sites into lines, the best shapes follow
from adding up their staircases of sizes, as in Stockmeyer's (1983) sizing of slicing floor plans.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from gui.canvas.floor_plan.boxes import Box, Size, around, between, snapped

Line = tuple[str, ...]
_SITE_GAP = 50  # between sites that no lane joins
_ALL_CUTS_UP_TO = 6  # sites; more are cut into lines of equal length
_MOST_LEVELS = 6  # it ends the count on lanes that form a ring
_WORTH_OF_SPARE_ROOM = 0.1  # of a scale above 1, at which nothing is drawn any larger
# What a plan loses if all its roads must go round a site, and if they are as long as it is wide.
_COST_OF_DETOURS = 0.3
_COST_OF_LENGTH = 0.2
_PROBES = 8  # points on a road at which it is tested for a site in its way


class _Shape(NamedTuple):
    """Of a line of sites: its length and thickness, and theirs."""

    along: float
    across: float
    sites: list[tuple[float, float]]


class SitePlanner:
    """`shapes` are each site's sizes, and `spare` is an area to be left free beside them all."""

    def __init__(
        self,
        shapes: Mapping[str, Sequence[Size]],
        lanes: Collection[tuple[str, str]],
        room: Size,
        road: Size,
        spare: float,
    ) -> None:
        self._shapes = shapes
        self._lanes = {(a, b) for a, b in lanes if a != b and a in shapes and b in shapes}
        self._roads = sorted({(min(lane), max(lane)) for lane in self._lanes})
        self._room = room
        self._road = road
        self._spare = spare
        self._known: dict[tuple[Line, bool], list[_Shape]] = {}

    def plans(self) -> list[dict[str, Box]]:
        """Each site's box in each of the plans that were tried, the best first."""
        plans = (self._plan(lines, in_rows) for lines in self._cuts() for in_rows in (False, True))
        different = dict.fromkeys(tuple(_from_origin(plan).items()) for plan in plans)
        return sorted(map(dict, different), key=self._merit, reverse=True)

    def _in_flow_order(self) -> Line:
        depth = dict.fromkeys(self._shapes, 0)
        onward = sorted(lane for lane in self._lanes if lane[::-1] not in self._lanes)
        for _ in range(_MOST_LEVELS):
            for origin, goal in onward:
                depth[goal] = min(max(depth[goal], depth[origin] + 1), _MOST_LEVELS)
        return tuple(sorted(depth, key=lambda site: (not site, depth[site])))

    def _cuts(self) -> Iterator[list[Line]]:
        """Ways to cut the sites into lines: as goods travel, or around the busiest site."""
        order = self._in_flow_order()
        yield from _cuts_of(order)
        for hub, roads in Counter(site for road in self._roads for site in road).most_common(1):
            if roads > 1:
                others = tuple(site for site in order if site != hub)
                half = (sum(map(bool, others)) + 1) // 2
                yield from _cuts_of((*others[:half], hub, *others[half:]))
                for length in _line_lengths(half):
                    yield [*_lines(others[:half], length), (hub,), *_lines(others[half:], length)]

    def _gap(self, one: Line, other: Line, is_sideways: bool) -> float:
        if any((a, b) in self._lanes or (b, a) in self._lanes for a in one for b in other):
            return self._road.width if is_sideways else self._road.height
        return _SITE_GAP

    def _line_shapes(self, line: Line, in_rows: bool) -> list[_Shape]:
        """From thin to thick."""
        if (line, in_rows) not in self._known:
            choices = [
                [(w, h) if in_rows else (h, w) for w, h in self._shapes[site]] for site in line
            ]
            gaps = sum(self._gap((a,), (b,), in_rows) for a, b in pairwise(line))
            least = max(min(across for _, across in sizes) for sizes in choices)
            limits = {across for sizes in choices for _, across in sizes if across >= least}
            shapes = self._known[line, in_rows] = []
            for limit in sorted(limits):
                sites = [min(size for size in sizes if size[1] <= limit) for sizes in choices]
                thickness = max(across for _, across in sites)
                shapes.append(_Shape(gaps + sum(along for along, _ in sites), thickness, sites))
        return self._known[line, in_rows]

    def _plan(self, lines: Sequence[Line], in_rows: bool) -> dict[str, Box]:
        gaps = [self._gap(one, other, not in_rows) for one, other in pairwise(lines)]
        chosen = self._best_shapes(lines, sum(gaps), in_rows)
        boxes = {}
        offset = 0.0
        for line, shape, gap in zip(lines, chosen, [*gaps, 0], strict=True):
            reached = snapped(-shape.along / 2)
            for index, (along, across) in enumerate(shape.sites):
                inset = offset + snapped((shape.across - across) / 2)
                boxes[line[index]] = (
                    Box(reached, inset, along, across)
                    if in_rows
                    else Box(inset, reached, across, along)
                )
                reached += along + self._gap((line[index],), line[index + 1 : index + 2], in_rows)
            offset += shape.across + gap
        return boxes

    def _best_shapes(self, lines: Sequence[Line], gaps: float, in_rows: bool) -> list[_Shape]:
        choices = [self._line_shapes(line, in_rows) for line in lines]
        least = max(shapes[-1].along for shapes in choices)
        limits = {shape.along for shapes in choices for shape in shapes if shape.along >= least}

        def within(limit: float) -> list[_Shape]:
            return [next(shape for shape in shapes if shape.along <= limit) for shapes in choices]

        def merit(limit: float) -> tuple[float, float]:
            """Where there is room to spare, the lowest wins: its work flows in fewer bands."""
            across = gaps + sum(shape.across for shape in within(limit))
            size = Size(limit, across) if in_rows else Size(across, limit)
            return min(self._scale(size), 1), -size.height

        return within(max(sorted(limits), key=merit))

    def _scale(self, size: Size) -> float:
        below = Size(size.width, size.height + self._spare / size.width)
        beside = Size(size.width + self._spare / size.height, size.height)
        return max(below.scale_to_fit(self._room), beside.scale_to_fit(self._room))

    def _merit(self, boxes: Mapping[str, Box]) -> float:
        whole = around(boxes.values())
        scale = self._scale(whole.size)
        merit = min(scale, 1 + _WORTH_OF_SPARE_ROOM * (scale - 1))
        cost = 0.0
        for road in self._roads:
            one, other = (boxes[site] for site in road)
            others = [box for site, box in boxes.items() if site not in road]
            cost += _COST_OF_LENGTH * math.dist(one.centre, other.centre) / math.hypot(*whole.size)
            cost += _COST_OF_DETOURS * _is_blocked(one, other, others)
        return merit * (1 - cost / max(len(self._roads), 1))


def _from_origin(plan: Mapping[str, Box]) -> dict[str, Box]:
    whole = around(plan.values())
    return {site: plan[site].shifted(-whole.left, -whole.top) for site in sorted(plan)}


def _is_blocked(one: Box, other: Box, others: Sequence[Box]) -> bool:
    span = around([one, other])
    shares = [(number + 0.5) / _PROBES for number in range(_PROBES)]
    return any(
        not box.distance(*between(one.centre, other.centre, share))
        for box in others
        if box.overlaps(span)
        for share in shares
    )


def _cuts_of(order: Line) -> Iterator[list[Line]]:
    if len(order) > _ALL_CUTS_UP_TO:
        yield from (_lines(order, length) for length in _line_lengths(len(order)))
        return
    for count in reversed(range(len(order))):
        for cuts in combinations(range(1, len(order)), count):
            yield [order[first:last] for first, last in pairwise((0, *cuts, len(order)))]


def _line_lengths(sites: int) -> list[int]:
    return sorted({math.ceil(sites / lines) for lines in range(1, sites + 1)})


def _lines(order: Line, length: int) -> list[Line]:
    return [order[first : first + length] for first in range(0, len(order), length)]
