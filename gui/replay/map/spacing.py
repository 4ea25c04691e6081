"""Stretching a floor plan to fill a pane, when titles and roads must keep their size in pixels.

Each two plots stay side by side, or one above the other, as they are on the canvas. So each axis
can be worked out on its own.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

from gui.canvas.floor_plan import Box

_TIGHTEST = 0.4  # plots come at most so much closer than their contents shrink
_HALVINGS = 12


class Axis:
    """`length(plot, scale)` is a plot's extent along it, and `gap` the least room between two."""

    def __init__(
        self,
        axis: int,
        plots: Sequence[Box],
        length: Callable[[int, float], float],
        gap: Callable[[int, int], float],
    ) -> None:
        self._length = length
        self._middles = [plot.centre[axis] for plot in plots]
        order = sorted(range(len(plots)), key=self._middles.__getitem__)
        self._pairs = [
            (first, second, gap(first, second))
            for first, second in combinations(order, 2)
            if parting_axis(plots[first], plots[second]) == axis
        ]

    def largest_scale(self, room: float, least: float, most: float) -> float:
        """Of the plots' contents, such that all fit into `room`."""
        return _largest(lambda scale: self._span(scale, scale * _TIGHTEST) <= room, least, most)

    def starts(self, scale: float, room: float, most_spread: float) -> list[float]:
        """Where each plot begins. They move apart to use up the room."""
        least = scale * _TIGHTEST
        spread = _largest(lambda by: self._span(scale, by) <= room, least, scale * most_spread)
        return [start for start, _ in self._stretches(scale, spread)]

    def _span(self, scale: float, spread: float) -> float:
        stretches = self._stretches(scale, spread)
        return max(end for _, end in stretches) - min(start for start, _ in stretches)

    def _stretches(self, scale: float, spread: float) -> list[tuple[float, float]]:
        """Halfway between pushing all on and pushing all back, which keeps a symmetry."""
        halves = [self._length(plot, scale) / 2 for plot in range(len(self._middles))]
        on = [middle * spread for middle in self._middles]
        back = list(on)
        for first, second, gap in self._pairs:
            on[second] = max(on[second], on[first] + halves[first] + gap + halves[second])
        for first, second, gap in reversed(self._pairs):
            back[first] = min(back[first], back[second] - halves[first] - gap - halves[second])
        middles = ((one + other) / 2 for one, other in zip(on, back, strict=True))
        return [(mid - half, mid + half) for mid, half in zip(middles, halves, strict=True)]


def parting_axis(one: Box, other: Box) -> int:
    """0 if two boxes stand side by side, and 1 if one is above the other."""
    across, down = one.gaps(other)
    return 0 if across >= min(down, 0) else 1


def _largest(fits: Callable[[float], bool], low: float, high: float) -> float:
    if fits(high):
        return high
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if fits(middle):
            low = middle
        else:
            high = middle
    return low
