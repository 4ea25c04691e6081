"""Where things are on the canvas: where their x and y say, or else where they fill the pane."""

import copy
import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple

from gui.canvas.floor_plan.boxes import (
    EMPTY_SITE,
    GRID,
    HEIGHT,
    MARGIN,
    SMALL_HEIGHT,
    TITLE,
    WIDTH,
    Box,
    Point,
    Size,
    around,
    snapped,
)
from gui.canvas.floor_plan.centres import FEW_MACHINES, find_centres
from gui.canvas.floor_plan.ordering import WorkOrder
from gui.canvas.floor_plan.packing import Block, Packing, packings
from gui.canvas.floor_plan.siting import SitePlanner
from instances import Tables, edits
from instances.edits import Place
from instances.tables import Row

# The tables whose rows stand on the canvas, with the columns for their name and their site.
MEMBERS = {
    "machines": ("machine", "site"),
    "vehicles": ("vehicle", "home"),
    "workers": ("worker", "site"),
}
_Group = tuple[str, list[Place]]
_FARTHEST = 1e6
_LETTER = 8.5  # pixels in the name of a folded work centre
_LONGEST_NAME = 18  # letters of it that widen the work centre
_LONGEST_TITLE = 28  # letters of a site's name that widen its box
_MOST_TEAMS = 4  # at a site; so few workers, or more sets of skills than this, make one team
_MANY_MACHINES = 50  # from here on a work centre needs three rows to have room for its name
_FLOOR_TO_CARDS = 3.0  # a plant's area to that of its cards, for a first guess of the scale


class Pane(NamedTuple):
    """What a layout is made for. `room` and `road`, the length of a lane, are in pixels."""

    room: Size = Size(800, 550)
    road: Size = Size(120, 80)
    spare: float = 0.0  # the area that shelves will take
    empty_site: Size = EMPTY_SITE
    tables: Collection[str] = tuple(MEMBERS)  # those whose rows are shown


class CanvasLayout:
    """A site's box is drawn round its members. Things with no site belong to the site ""."""

    def __init__(self, tables: Tables, pane: Pane | None = None) -> None:
        self._tables = tables
        self._pane = pane or Pane()
        named = edits.names_of(tables, ("site",))
        only = named[0] if len(named) == 1 else ""
        self.members: dict[str, list[Place]] = {site: [] for site in named}
        for table in self._pane.tables:
            name, site = MEMBERS[table]
            for index, row in enumerate(tables[table].rows):
                if name in row:
                    self.members.setdefault(row.get(site, only), []).append((table, index))
        self.things: dict[Place, Box] = {}
        self.sites: dict[str, Box] = {}
        corners = {row.get("site"): _given(row) for row in tables["sites"].rows}
        loose = []
        for site, places in self.members.items():
            given = [(place, point) for place in places if (point := _given(self._row(place)))]
            self.things |= {place: box_of(place[0], *point) for place, point in given}
            corner = corners.get(site)
            if given:
                occupied = self._around([place for place, _ in given])
                self._fill(site, Box(occupied.left, occupied.bottom - MARGIN, occupied.width, 0))
                # A site stays where it was put for as long as its members are near.
                if corner and (plot := Box(*corner, *EMPTY_SITE)).overlaps(occupied):
                    self.sites[site] = around([self.sites[site], plot])
            elif corner:
                self._fill(site, Box(*corner, self._pane.room.width, 0))
            else:
                loose.append(site)
        self._plans = self._site_plans(loose) if loose else [{}]
        self._follow(self._plans[0])

    def alternatives(self) -> Iterator["CanvasLayout"]:
        """This layout, and then the next best ways to set out the sites that have no place."""
        yield self
        for plan in self._plans[1:]:
            other = copy.copy(self)
            loose = {place for site in plan for place in self.members[site]}
            other.things = {place: box for place, box in self.things.items() if place not in loose}
            other.sites = {site: box for site, box in self.sites.items() if site not in plan}
            other._follow(plan)
            yield other

    def site_near(self, x: float, y: float) -> str:
        return min(
            (site for site in self.sites if site),
            key=lambda site: self.sites[site].distance(x, y),
            default="",
        )

    def free_spot(self, box: Box) -> Box:
        """The box itself, or the first place below it that covers nothing else."""
        while covered := [other for other in self.things.values() if other.overlaps(box)]:
            box = box._replace(top=max(other.bottom for other in covered) + MARGIN)
        return box

    def _row(self, place: Place) -> Row:
        return self._tables[place[0]].rows[place[1]]

    def _groups(self, places: list[Place]) -> list[_Group]:
        """By name: machines by their group, vehicles by their fleet and workers by their skills."""
        skills = [self._row(place).get("skills") for place in places if place[0] == "workers"]
        has_teams = len(set(skills)) <= _MOST_TEAMS < len(skills)
        groups = defaultdict(list)
        for place in places:
            table = place[0]
            row = self._row(place)
            if table == "machines":
                name = row.get("group", row["machine"])
            elif table == "workers" and "skills" in row and has_teams:
                name = row["skills"][0].upper() + row["skills"][1:].replace("|", ", ")
            else:
                name = row.get("fleet", table.title())
            is_alone = table == "machines" and "group" not in row
            groups[name, place if is_alone else table].append(place)
        return [(name, members) for (name, _), members in groups.items()]

    def _unplaced(self, site: str) -> list[_Group]:
        """The groups of members that have no place yet, machines first and as work flows."""
        groups = self._groups([place for place in self.members[site] if place not in self.things])
        centres = [name for name, places in groups if places[0][0] == "machines"]
        order = self._work_order.sorted(centres) if centres else []
        return [groups[index] for index in (*order, *range(len(centres), len(groups)))]

    @cached_property
    def _work_order(self) -> WorkOrder:
        return WorkOrder(self._tables)

    def _packings(self, groups: list[_Group]) -> list[Packing]:
        machines = len(self._tables["machines"].rows)
        least_rows = 1 + (machines > FEW_MACHINES) + (machines >= _MANY_MACHINES)
        return packings(tuple(map(self._block, groups)), least_rows) if groups else []

    def _block(self, group: _Group) -> Block:
        name, places = group
        columns = math.ceil(min(len(name), _LONGEST_NAME) * _LETTER / (WIDTH * self._likely_scale))
        return Block(len(places), box_of(places[0][0], 0, 0).height, columns)

    @cached_property
    def _likely_scale(self) -> float:
        """At which the pane will show it all."""
        pane = self._pane
        cards = sum(max(len(places), 2) for places in self.members.values())
        floor = _FLOOR_TO_CARDS * cards * WIDTH * HEIGHT + pane.spare
        return min(math.sqrt(pane.room.width * pane.room.height / floor), 1)

    def _fill(self, site: str, plot: Box) -> None:
        """Lay out the members that have no place yet from a plot's corner, within its width."""
        if groups := self._unplaced(site):
            narrowest, *wider = self._packings(groups)
            fitting = [each for each in wider if each.size.width + 2 * MARGIN <= plot.width]
            for group, box in zip(groups, [narrowest, *fitting][-1].boxes, strict=True):
                cards = self._block(group).cards_in(
                    box.shifted(plot.left + MARGIN, plot.top + TITLE)
                )
                self.things.update(zip(group[1], cards, strict=True))
        members = self.members[site]
        box = self._around(members) if members else Box(plot.left, plot.top, *self._pane.empty_site)
        self.sites[site] = box._replace(width=max(box.width, _title_width(site)))

    def _around(self, places: list[Place]) -> Box:
        left, top, width, height = around([self.things[place] for place in places])
        return Box(left - MARGIN, top - TITLE, width + 2 * MARGIN, height + TITLE + MARGIN)

    def _shapes(self, site: str) -> list[Size]:
        sizes = [
            Size(packing.size.width + 2 * MARGIN, packing.size.height + TITLE + MARGIN)
            for packing in self._packings(self._unplaced(site))
        ]
        return [
            Size(max(width, _title_width(site)), height)
            for width, height in sizes or [self._pane.empty_site]
        ]

    def _site_plans(self, sites: list[str]) -> list[dict[str, Box]]:
        """Ways to set them out, to the right of the sites that have a place."""
        pane = self._pane
        scale = self._likely_scale
        road = Size(snapped(pane.road.width / scale), snapped(pane.road.height / scale))
        rows = self._tables["lanes"].rows
        lanes = [(row.get("from_site", ""), row.get("to_site", "")) for row in rows]
        shapes = {site: self._shapes(site) for site in sites}
        left = max((box.right + road.width for box in self.sites.values()), default=0.0)
        top = min((box.top for box in self.sites.values()), default=0.0)
        plans = SitePlanner(shapes, lanes, pane.room, road, pane.spare).plans()
        return [{site: plan[site].shifted(left, top) for site in sites} for plan in plans]

    def _follow(self, plan: dict[str, Box]) -> None:
        for site, plot in plan.items():
            self._fill(site, plot)
        groups = [group for places in self.members.values() for group in self._groups(places)]
        self.centres = find_centres(groups, self.things)  # every thing is in exactly one
        self.centre_of = {place: centre for centre in self.centres for place in centre.places}


def box_of(table: str, x: float, y: float) -> Box:
    """The card of a row of this table, with its corner here."""
    return Box(x, y, WIDTH, HEIGHT if table == "machines" else SMALL_HEIGHT)


def _title_width(site: str) -> float:
    return min(len(site) + 3, _LONGEST_TITLE) * GRID


def _given(row: Row) -> Point | None:
    try:
        x, y = float(row["x"]), float(row["y"])
    except (KeyError, ValueError):
        return None
    return (x, y) if abs(x) < _FARTHEST and abs(y) < _FARTHEST else None
