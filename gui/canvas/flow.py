"""Which way lanes run on the canvas, and the arrows that lead a product from step to step."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from gui.canvas.floor_plan import Box, CanvasLayout, Path, PathFinder
from instances import Tables
from instances.edits import Place

_LANE_CLEARANCE = 24  # two sites that no lane joins have room for one between them
_ARROW_CLEARANCE = 17  # an aisle has room for two arrows
_CROWDING = 6.0  # a line makes this detour rather than lie on another
_LABEL_PLACES = (0.5, 0.35, 0.65, 0.2, 0.8)
_LABEL_REACH = 30
_MOST_ARROWS = 80


class Link(NamedTuple):
    """A line from one box to another. One that `is_inner` stays within a work centre."""

    start: Box
    end: Box
    path: Path
    is_inner: bool = False
    label_at: float = 0.5  # the share of its longest stretch


class StepMark(NamedTuple):
    """Where a row of the routing is done: on a machine's card, or in a whole work centre."""

    place: Place
    step: str
    box: Box
    centre: Box
    site: str


def lanes_of(tables: Tables, layout: CanvasLayout) -> dict[tuple[str, str], Link]:
    """By their two sites. A lane and its way back share a path."""
    sites = layout.sites
    ends = [(row.get("from_site", ""), row.get("to_site", "")) for row in tables["lanes"].rows]
    ways = [way for way in ends if all(way) and way[0] != way[1] and sites.keys() >= set(way)]
    return _lanes(tuple(sites.items()), tuple(dict.fromkeys(ways)))


@lru_cache(maxsize=4)  # most edits move no site
def _lanes(
    places: tuple[tuple[str, Box], ...], ways: tuple[tuple[str, str], ...]
) -> dict[tuple[str, str], Link]:
    sites = dict(places)
    pairs = [(sites[origin], sites[goal]) for origin, goal in ways]
    finder = PathFinder(sites.values(), pairs, _LANE_CLEARANCE, _CROWDING)
    links: dict[tuple[str, str], Link] = {}
    for origin, goal in sorted(ways, key=lambda way: _distance(sites[way[0]], sites[way[1]])):
        back = links.get((goal, origin))
        path = back.path.reversed() if back else finder.find(sites[origin], sites[goal])
        links[origin, goal] = Link(sites[origin], sites[goal], path)
    for way, link in links.items():
        others = [each.path for other, each in links.items() if set(other) != set(way)]
        # A lane and its way back try the same places in the same order.
        shares = _LABEL_PLACES if way < way[::-1] else [1 - share for share in _LABEL_PLACES]
        links[way] = link._replace(label_at=_clear_place(link.path, shares, others))
    return links


def _clear_place(path: Path, shares: Sequence[float], others: Sequence[Path]) -> float:
    for share in shares:
        spot = Box(*path.middle(share), 0, 0).grown(_LABEL_REACH)
        if not any(other.crosses(spot) for other in others):
            return share
    return shares[0]


def marks_of(
    tables: Tables, layout: CanvasLayout, product: str, shelved: Mapping[Place, Box]
) -> list[StepMark]:
    """The product's steps. Those with no machine are at their cards in `shelved`."""
    spots: dict[str, dict[Box, tuple[Box, str]]] = defaultdict(dict)
    for site, places in layout.members.items():
        for place in (place for place in places if place[0] == "machines"):
            row = tables["machines"].rows[place[1]]
            centre = layout.centre_of[place].box
            spots[row["machine"]][layout.things[place]] = centre, site
            if "group" in row:
                spots[row["group"]][centre] = centre, site
    marks = []
    for index, row in enumerate(tables["routings"].rows):
        if row.get("product") == product and (step := row.get("step")):
            place = "routings", index
            if card := shelved.get(place):
                marks.append(StepMark(place, step, card, card, ""))
            for box, (centre, site) in spots[row.get("machine", "")].items():
                marks.append(StepMark(place, step, box, centre, site))
    return marks


def arrows_of(
    tables: Tables, layout: CanvasLayout, marks: Sequence[StepMark], in_the_way: Collection[Box]
) -> list[Link]:
    """One arrow from work centre to work centre, however many machines could do the steps."""
    lanes = {(row.get("from_site", ""), row.get("to_site", "")) for row in tables["lanes"].rows}
    pairs: dict[tuple[Box, Box], bool] = {}
    for earlier, later in _successions(tables, marks):
        for one, other in _nearest_pairs(earlier, later, lanes):
            is_inner = one.centre == other.centre
            start, end = (mark.box if is_inner else mark.centre for mark in (one, other))
            if not start.overlaps(end):
                pairs[start, end] = is_inner
    shown = sorted(list(pairs)[:_MOST_ARROWS], key=lambda pair: _distance(*pair))
    if not shown:
        return []
    obstacles = [*(centre.box for centre in layout.centres), *in_the_way]
    finder = PathFinder(obstacles, shown, _ARROW_CLEARANCE, _CROWDING)
    return [Link(*pair, finder.find(*pair), pairs[pair]) for pair in shown]


def _successions(
    tables: Tables, marks: Sequence[StepMark]
) -> Iterator[tuple[list[StepMark], list[StepMark]]]:
    """The marks of each step and of one that follows it."""
    steps: dict[str, list[StepMark]] = defaultdict(list)
    follows = {}
    for mark in marks:
        steps[mark.step].append(mark)
        if after := tables["routings"].rows[mark.place[1]].get("after"):
            follows[mark.step] = [name.strip() for name in after.split("|")]
    names = sorted(steps, key=int) if all(name.isdecimal() for name in steps) else list(steps)
    follows = {later: [earlier] for earlier, later in pairwise(names)} | follows
    for later, earlier_ones in follows.items():
        yield from ((steps[name], steps[later]) for name in earlier_ones if name in steps)


def _nearest_pairs(
    earlier: Sequence[StepMark], later: Sequence[StepMark], lanes: Collection[tuple[str, str]]
) -> list[tuple[StepMark, StepMark]]:
    """Just enough to leave and to reach each mark, by ways that goods can take if possible."""

    def remoteness(pair: tuple[StepMark, StepMark]) -> tuple[bool, bool, float]:
        one, other = pair
        is_away = one.site != other.site
        is_cut_off = is_away and (one.site, other.site) not in lanes
        return is_cut_off, is_away, _distance(one.box, other.box)

    onward = [min(((one, other) for other in later), key=remoteness) for one in earlier]
    reached = {other for _, other in onward}
    rest = (other for other in later if other not in reached)
    return onward + [min(((one, other) for one in earlier), key=remoteness) for other in rest]


def _distance(one: Box, other: Box) -> float:
    return math.dist(one.centre, other.centre)
