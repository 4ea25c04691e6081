"""Roads and arrows that run at right angles and go round what is in their way.

They are found by A* on the lines that pass the obstacles' edges, with a price on each bend, after
Wybrow, Marriott and Stuckey (2009). Crossing an obstacle is dear but allowed, so a path is
always found.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from gui.canvas.floor_plan.boxes import Box, Point, between

_Node = tuple[int, int, int]  # a column, a row, and the heading in which it was reached
_HEADINGS = ((1, 0), (0, 1), (-1, 0), (0, -1))
# What costs as much as such a length.
_BEND = 30.0
_CROSSING = 70.0
_SHARED_END = 200.0
_OFF_CENTRE = 0.2  # for each unit by which a path starts or ends beside the middle of a side
# How many times dearer it is to go near an obstacle, too close to it, and through it.
_NEAR = 1.15
_CLOSE = 12.0
_THROUGH = 100.0
_PORTS = 0.75  # the share of a side, around its middle, where paths may begin
_ELBOW_ROOM = 0.85  # of the clearance, between two paths
_HAIR = 0.01  # coordinates that differ by less are the same


class Path:
    """A line of straight stretches."""

    def __init__(self, points: Iterable[Point]) -> None:
        self.points: list[Point] = []
        for point in points:
            if len(self.points) > 1 and _are_in_line(*self.points[-2:], point):
                self.points.pop()
            if not self.points or math.dist(self.points[-1], point) > _HAIR:
                self.points.append(point)
        if len(self.points) == 1:
            self.points.append(self.points[0])
        self._reached = [0.0, *accumulate(math.dist(*ends) for ends in pairwise(self.points))]
        self.length = self._reached[-1]

    def at(self, distance: float) -> Point:
        """The point so far along it, but not beyond its ends."""
        distance = min(max(distance, 0), self.length)
        index = min(bisect_right(self._reached, distance), len(self.points) - 1)
        before, after = self._reached[index - 1 : index + 1]
        share = (distance - before) / (after - before or 1)
        return between(self.points[index - 1], self.points[index], share)

    def longest_stretch(self) -> tuple[Point, Point]:
        return max(pairwise(self.points), key=lambda ends: math.dist(*ends))

    def middle(self, share: float = 0.5) -> Point:
        """A point of its longest stretch, where a label has room."""
        return between(*self.longest_stretch(), share)

    def reversed(self) -> "Path":
        return Path(self.points[::-1])

    def aside(self, by: float) -> "Path":
        """The same way, keeping to the right."""
        rights = []
        for start, end in pairwise(self.points):
            length = math.dist(start, end) or 1
            rights.append(((start[1] - end[1]) / length * by, (end[0] - start[0]) / length * by))
        corners = zip(self.points, [(0, 0), *rights], [*rights, (0, 0)], strict=True)
        return Path((x + a[0] + b[0], y + a[1] + b[1]) for (x, y), a, b in corners)

    def crosses(self, box: Box) -> bool:
        return any(
            box.overlaps(Box(min(x, to_x), min(y, to_y), abs(to_x - x), abs(to_y - y)))
            for (x, y), (to_x, to_y) in pairwise(self.points)
        )


class PathFinder:
    """Finds paths between the `pairs` of ends, which are boxes or, with no size, points.

    A stretch that a path has taken costs the later ones `crowding` times as much.
    """

    def __init__(
        self,
        obstacles: Collection[Box],
        pairs: Collection[tuple[Box, Box]],
        clearance: float,
        crowding: float = 1.0,
    ) -> None:
        self._clearance = clearance
        self._crowding = crowding
        self._crossings: set[tuple[int, int]] = set()  # that paths pass, and that others avoid
        self._ends: list[Point] = []
        passing = [box.grown(clearance) for box in obstacles]
        marks = [_halfway(*pair) for pair in pairs]
        for box in (box for pair in pairs for box in pair):
            passing.append(box.grown(clearance) if box.width else box)
            corners = (box.left, box.top), (box.right, box.bottom)
            marks += [between(*corners, share) for share in (0.25, 0.5, 0.75)]
        marks += [at for box in passing for at in ((box.left, box.top), (box.right, box.bottom))]
        self._xs = sorted({round(x, 2) for x, _ in marks})
        self._ys = sorted({round(y, 2) for _, y in marks})
        # The price of the stretch from each crossing to the right, and of that downwards.
        prices = np.ones((2, len(self._xs), len(self._ys)))
        for price, margin in ((_NEAR, clearance + 1), (_CLOSE, clearance), (_THROUGH, 0)):
            for box in (box.grown(margin) for box in obstacles):
                columns = _inside(self._xs, box.left, box.right)
                rows = _inside(self._ys, box.top, box.bottom)
                prices[0, max(columns.start - 1, 0) : columns.stop, rows] = price
                prices[1, columns, max(rows.start - 1, 0) : rows.stop] = price
        self._prices: list[list[list[float]]] = prices.tolist()

    def find(self, start: Box, end: Box) -> Path:
        """From the edge of one of the ends to the edge of another."""
        starts = dict(self._ports(start, is_goal=False))
        goals = dict(self._ports(end, is_goal=True))
        nodes = self._search(
            {node: self._price_of_end(start, point) for node, point in starts.items()},
            {node: self._price_of_end(end, point) for node, point in goals.items()},
            end.grown(self._clearance if end.width else 0),
        )
        for one, other in pairwise(nodes):
            if one[2] == other[2]:
                self._take(*min(one, other))
        if self._crowding > 1:
            self._crossings.update(node[:2] for node in nodes)
            self._ends += [starts[nodes[0]], goals[nodes[-1]]]
        crossings = [(self._xs[column], self._ys[row]) for column, row, _ in nodes]
        return Path([starts[nodes[0]], *crossings, goals[nodes[-1]]])

    def _price_of_end(self, box: Box, edge: Point) -> float:
        is_taken = any(math.dist(edge, end) < self._clearance for end in self._ends)
        return _off_centre(box, edge) + _SHARED_END * is_taken

    def _take(self, column: int, row: int, heading: int) -> None:
        """A path that is to be kept clear of also takes the stretches close beside it."""
        reach = _ELBOW_ROOM * self._clearance if self._crowding > 1 else 4 * _HAIR
        if heading % 2:
            for near in _within(self._xs, self._xs[column], reach):
                self._prices[1][near][row] *= self._crowding
        else:
            for near in _within(self._ys, self._ys[row], reach):
                self._prices[0][column][near] *= self._crowding

    def _ports(self, box: Box, is_goal: bool) -> Iterator[tuple[_Node, Point]]:
        """Where a path may begin or end, each with its point on the box's edge."""
        x, y = box.centre
        clearance = self._clearance if box.width else 0
        for side, (right, down) in enumerate(_HEADINGS):
            heading = (side + 2) % 4 if is_goal else side
            edge_x = x + right * box.width / 2
            edge_y = y + down * box.height / 2
            if right:
                column = _within(self._xs, edge_x + right * clearance, _HAIR)[0]
                for row in _within(self._ys, y, box.height * _PORTS / 2 + _HAIR):
                    yield (column, row, heading), (round(edge_x, 2), self._ys[row])
            else:
                row = _within(self._ys, edge_y + down * clearance, _HAIR)[0]
                for column in _within(self._xs, x, box.width * _PORTS / 2 + _HAIR):
                    yield (column, row, heading), (self._xs[column], round(edge_y, 2))

    def _search(
        self, starts: dict[_Node, float], goals: dict[_Node, float], target: Box
    ) -> list[_Node]:
        across = [max(target.left - x, x - target.right, 0) for x in self._xs]
        down = [max(target.top - y, y - target.bottom, 0) for y in self._ys]
        costs = dict(starts)
        before: dict[_Node, _Node] = {}
        frontier = [(cost + across[n[0]] + down[n[1]], cost, n) for n, cost in starts.items()]
        heapq.heapify(frontier)
        best = math.inf, frontier[0][2]
        while frontier and frontier[0][0] < best[0]:
            _, cost, node = heapq.heappop(frontier)
            if cost > costs[node]:
                continue
            if node in goals:
                best = min(best, (cost + goals[node], node))
            for following, price in self._moves(node):
                if (total := cost + price) < costs.get(following, math.inf):
                    costs[following] = total
                    before[following] = node
                    estimate = total + across[following[0]] + down[following[1]]
                    heapq.heappush(frontier, (estimate, total, following))
        nodes = [best[1]]
        while nodes[-1] in before:
            nodes.append(before[nodes[-1]])
        return nodes[::-1]

    def _moves(self, node: _Node) -> Iterator[tuple[_Node, float]]:
        """Turning on the spot, and going on to the next crossing."""
        column, row, heading = node
        yield (column, row, (heading + 1) % 4), _BEND
        yield (column, row, (heading - 1) % 4), _BEND
        to_column = column + _HEADINGS[heading][0]
        to_row = row + _HEADINGS[heading][1]
        if 0 <= to_column < len(self._xs) and 0 <= to_row < len(self._ys):
            length = abs(self._xs[to_column] - self._xs[column] + self._ys[to_row] - self._ys[row])
            price = self._prices[heading % 2][min(column, to_column)][min(row, to_row)]
            yield (
                (to_column, to_row, heading),
                length * price + _CROSSING * ((to_column, to_row) in self._crossings),
            )


def _halfway(one: Box, other: Box) -> Point:
    """Along each axis, the middle of two boxes' gap, or of the stretch that they share."""
    across = max(one.left, other.left) + min(one.right, other.right)
    return across / 2, (max(one.top, other.top) + min(one.bottom, other.bottom)) / 2


def _within(lines: Sequence[float], middle: float, reach: float) -> range:
    return range(bisect_left(lines, middle - reach), bisect_right(lines, middle + reach))


def _inside(lines: Sequence[float], low: float, high: float) -> slice:
    return slice(bisect_right(lines, low + 2 * _HAIR), bisect_left(lines, high - 2 * _HAIR))


def _off_centre(box: Box, edge: Point) -> float:
    x, y = box.centre
    is_on_a_side = abs(abs(edge[0] - x) - box.width / 2) < 2 * _HAIR
    return _OFF_CENTRE * abs(edge[1] - y if is_on_a_side else edge[0] - x)


def _are_in_line(*points: Point) -> bool:
    return any(max(values) - min(values) < 2 * _HAIR for values in zip(*points, strict=True))
