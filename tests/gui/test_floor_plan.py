"""The geometry of the canvas and of the replay's map, on seeded plants."""

import random
from functools import cache
from itertools import combinations, pairwise

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPolygonF, QTransform

from gui.canvas import drawing
from gui.canvas.content import Content
from gui.canvas.floor_plan import Box, CanvasLayout, Pane, Path, PathFinder, Size, around
from gui.replay.map.geometry import best_geometry
from gui.replay.map.traffic import ROAD, TRUCK
from gui.replay.recording import FloorSnapshot
from instances import Table, Tables, edits
from tests.gui.floor_plants import floor_tables, recording_of

CANVAS = Size(800, 550)
WIDE = Size(1290, 330)
TALL = Size(500, 900)
PLANTS = [(1, 10, 1), (2, 10, 3), (3, 10, 5), (4, 30, 2), (5, 100, 1), (6, 100, 3), (7, 100, 5)]
each_plant = pytest.mark.parametrize("plant", PLANTS, ids=str)


def are_apart(boxes):
    return not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def scattered(tables, seed):
    """As someone might leave it: the sites pushed about, and some machines too."""
    chance = random.Random(seed)
    tables = drawing.fix_positions(tables)
    for site in filter(None, CanvasLayout(tables).sites):
        shift = chance.randrange(-400, 400, 10), chance.randrange(-400, 400, 10)
        tables = drawing.move(tables, [site], [], *shift)
    for row in chance.sample(range(len(tables["machines"].rows)), 3):
        layout = CanvasLayout(tables)
        box = layout.free_spot(layout.things["machines", row].shifted(chance.randint(-200, 200), 0))
        cells = [(row, "x", str(box.left)), (row, "y", str(box.top))]
        tables = edits.set_cells(tables, "machines", cells)
    return tables


@cache
def recorded(plant, is_stored):
    tables = floor_tables(*plant)
    return recording_of(scattered(tables, plant[0]) if is_stored else tables)


def test_a_path_goes_straight_if_it_can_and_else_round_the_nearer_end_of_a_wall():
    start = Box(0, 0, 100, 40)
    end = Box(400, 0, 100, 40)
    path = PathFinder([start, end], [(start, end)], 10).find(start, end)
    assert path.points == [(100, 20), (400, 20)]
    here = Box(0, 0, 0, 0)
    there = Box(400, 0, 0, 0)
    path = PathFinder([Box(200, -300, 20, 350)], [(here, there)], 10).find(here, there)
    assert path.points == [(0, 0), (0, 60), (400, 60), (400, 0)]
    assert (path.length, path.at(160)) == (520, (100, 60))


def test_a_path_keeps_to_the_right_round_a_bend():
    assert Path([(0, 0), (50, 0), (50, 50)]).aside(5).points == [(0, 5), (45, 5), (45, 50)]


def test_work_centres_stand_in_the_order_in_which_most_work_goes():
    routes = {"Short": "CB", "Short too": "CB", "Long": "AAAAC", "Other": "BD"}
    steps = [
        {"product": product, "step": number, "machine": machine}
        for product, route in routes.items()
        for number, machine in enumerate(route)
    ]
    machines = Table.of("machines", [{"machine": name} for name in "DCBA"])
    tables = Tables({"machines": machines, "routings": Table.of("routings", steps)})
    things = CanvasLayout(tables, Pane(WIDE)).things
    assert "".join("DCBA"[row] for _, row in sorted(things, key=things.get)) == "ACBD"


@each_plant
@pytest.mark.parametrize("room", [CANVAS, WIDE, TALL])
def test_an_arrangement_has_no_overlaps_and_fills_its_pane(plant, room):
    tables = floor_tables(*plant)
    layout = CanvasLayout(tables, Pane(room))
    assert are_apart(layout.things.values())
    assert are_apart(layout.sites.values())
    assert are_apart([centre.box for centre in layout.centres])
    groups = {row["group"] for row in tables["machines"].rows}
    assert sum(centre.table == "machines" for centre in layout.centres) == len(groups)
    whole = around(layout.sites.values()).size
    scale = whole.scale_to_fit(room)
    assert scale >= 1 or whole.width * whole.height * scale**2 >= 0.65 * room.width * room.height


@each_plant
def test_writing_the_places_down_moves_nothing_whatever_the_next_pane(plant):
    tables = floor_tables(*plant)
    shown = CanvasLayout(tables, Pane(WIDE))
    stored = CanvasLayout(drawing.fix_positions(tables, Pane(WIDE)), Pane(TALL))
    assert (stored.things, stored.sites) == (shown.things, shown.sites)


@each_plant
def test_lanes_have_room_and_no_line_crosses_what_it_does_not_join(plant):
    tables = floor_tables(*plant)
    content = Content(tables, "P0", CANVAS)
    layout = content.layout
    zoom = min(content.extent.size.scale_to_fit(CANVAS), 1)
    assert len(content.lanes) == len(tables["lanes"].rows)
    for link in content.lanes.values():
        assert link.path.length * zoom >= 50
        assert not any(link.path.crosses(site.grown(-1)) for site in layout.sites.values())
    steps = [row["machine"] for row in tables["routings"].rows if row["product"] == "P0"]
    names = {centre.box: centre.name for centre in layout.centres}
    joined = [(names[link.start], names[link.end]) for link in content.arrows]
    assert sorted(joined) == sorted(pairwise(steps))
    for link in content.arrows:
        assert not any(link.path.crosses(box.grown(-1)) for box in names)


def test_a_lane_goes_round_a_site_that_was_put_in_its_way():
    sites = [{"site": name, "x": 400 * index, "y": 0} for index, name in enumerate("ABC")]
    lanes = [{"from_site": "A", "to_site": "C", "time": 5}]
    tables = Tables({"sites": Table.of("sites", sites), "lanes": Table.of("lanes", lanes)})
    content = Content(tables, "", CANVAS)
    assert [box[:2] for box in content.layout.sites.values()] == [(0, 0), (400, 0), (800, 0)]
    assert not content.lanes["A", "C"].path.crosses(content.layout.sites["B"].grown(10))


@each_plant
def test_a_work_centre_never_covers_a_stranger_however_its_machines_are_strewn(plant):
    layout = CanvasLayout(scattered(floor_tables(*plant), plant[0]))
    assert sorted(layout.centre_of) == sorted(layout.things)
    for centre in (centre for centre in layout.centres if not centre.is_single):
        covered = [place for place, box in layout.things.items() if box.overlaps(centre.box)]
        assert sorted(covered) == sorted(centre.places)


@each_plant
@pytest.mark.parametrize("pane", [WIDE, TALL])
def test_the_map_fills_its_pane_without_being_scaled_down(qapp, plant, pane):
    geometry = best_geometry(recorded(plant, False), pane)
    assert are_apart([plot.box for plot in geometry.plots])
    assert are_apart([card.box for plot in geometry.plots for card in plot.cards])
    extent = geometry.extent
    assert extent.size.scale_to_fit(pane) > 0.95
    if plant[1] > 10:
        assert extent.width * extent.height > 0.75 * pane.width * pane.height


@each_plant
def test_the_map_keeps_the_order_of_stored_places(qapp, plant):
    recording = recorded(plant, True)
    layout = CanvasLayout(recording.plant.tables)
    for plot in best_geometry(recording, WIDE).plots:
        cards = [card for card in plot.cards if card.kind == "machines"]
        rows = [recording.plant.machines[(card.members or [card])[0].name].row for card in cards]
        boxes = [
            (card.box, layout.centre_of["machines", row].box)
            for card, row in zip(cards, rows, strict=True)
        ]
        for (one, was), (other, other_was) in combinations(boxes, 2):
            if was.right < other_was.left and was.gaps(other_was).height < 0:
                assert one.right <= other.left
            if was.bottom < other_was.top and was.gaps(other_was).width < 0:
                assert one.bottom <= other.top


def body_of(pose, size):
    placed = QTransform().translate(*pose.centre).rotate(pose.heading).scale(size, size)
    return placed.map(QPolygonF(QRectF(-TRUCK.width / 2, -TRUCK.height / 2, *TRUCK)))


@pytest.mark.parametrize("plant", [plant for plant in PLANTS if plant[2] > 1], ids=str)
@pytest.mark.parametrize("is_stored", [False, True])
def test_vehicles_keep_to_roads_and_bays_and_off_machines(qapp, plant, is_stored):
    recording = recorded(plant, is_stored)
    geometry = best_geometry(recording, WIDE)
    traffic = geometry.traffic
    cards = [QPolygonF(QRectF(*card.box)) for plot in geometry.plots for card in plot.cards]
    half = ROAD * traffic.size / 2
    yards = [
        around([*yard.bays, Box(*yard.gate, 0, 0).grown(half)]) for yard in traffic.yards.values()
    ]
    chance = random.Random(0)
    drives = [drive[0] for drives in recording.drives.values() for drive in drives]
    for drive in chance.choices(drives, k=150):
        moment = FloorSnapshot(recording, chance.uniform(drive.start, drive.end + 5))
        poses = traffic.poses(moment)
        bodies = {name: body_of(pose, traffic.size) for name, pose in poses.items()}
        for name, pose in poses.items():
            assert not any(map(bodies[name].intersects, cards))
            spot = Box(*pose.centre, 0, 0)
            is_on_a_road = any(road.crosses(spot.grown(half)) for road in traffic.roads.values())
            assert is_on_a_road or any(spot.overlaps(yard.grown(1)) for yard in yards)
        parked = [name for name in poses if moment.state(name) == "idle"]
        assert not any(bodies[a].intersects(bodies[b]) for a, b in combinations(parked, 2))
        for name in parked:
            done = [d[0].to_site for d in recording.drives[name] if d[0].end <= moment.time]
            site = [recording.plant.vehicles[name].home, *done][-1]
            (plot,) = (plot for plot in geometry.plots if plot.site == site)
            assert QRectF(*plot.box).contains(bodies[name].boundingRect())
