"""The edits that are made by drawing, as functions from tables to tables."""

from collections.abc import Collection

from gui._canvas.arrange import GRID, HEIGHT, MARGIN, MEMBERS, TITLE, WIDTH, Layout
from gui._document import edits
from gui._document.edits import Place
from instances import Tables
from instances._tables.table import to_text

# What the palette offers: its table, its icon, and the cells that a new one starts with.
PALETTE: dict[str, tuple[str, str, dict[str, object]]] = {
    "Site": ("sites", "map-marker-outline", {}),
    "Machine": ("machines", "cog-outline", {}),
    "Oven": ("machines", "fire", {"kind": "parallel_batch", "capacity": 4}),
    "Batch machine": ("machines", "layers-outline", {"kind": "serial_batch", "capacity": 4}),
    "Vehicle": ("vehicles", "truck-outline", {"fleet": "Trucks", "capacity": 4}),
    "Worker": ("workers", "account-outline", {"skills": "operator"}),
}
_FIRST_DURATION, _FIRST_LANE_TIME = 10, 30


def snap(value: float) -> int:
    return round(value / GRID) * GRID


def site_place(tables: Tables, site: str) -> Place:
    """A site's row; the one after the last if it has none yet."""
    names = [row.get("site") for row in tables["sites"].rows]
    return "sites", names.index(site) if site in names else len(names)


def settle(tables: Tables) -> Tables:
    """Write down where everything is, so that changing one thing does not shift the others."""
    layout = Layout(tables)
    for site, box in layout.sites.items():
        if site:
            tables = _set(tables, site_place(tables, site), site=site, x=box.left, y=box.top)
    for name, (_, column) in MEMBERS.items():
        cells = []
        for site, places in layout.members.items():
            for place in (place for place in places if place[0] == name):
                box = layout.things[place]
                cells += [(place[1], "x", to_text(box.left)), (place[1], "y", to_text(box.top))]
                cells += [(place[1], column, site)] * (name == "machines")
        tables = edits.set_cells(tables, name, cells) if cells else tables
    return tables


def arrange(tables: Tables) -> Tables:
    for name in (name for name in ("sites", *MEMBERS) if tables[name].rows):
        tables = edits.set_cells(
            tables, name, [(row, key, "") for row in range(len(tables[name].rows)) for key in "xy"]
        )
    return tables


def add(tables: Tables, kind: str, x: float, y: float) -> tuple[Tables, Place]:
    """Put a new thing of the palette down, at the site nearest to it."""
    table, _, cells = PALETTE[kind]
    name = edits.fresh_name(tables, kind)
    corner = {"x": snap(x - WIDTH / 2), "y": snap(y - HEIGHT / 2)}
    if table == "sites":
        tables = settle(tables)
        if not tables["sites"].rows and tables["machines"].rows:
            # The machines that were there before need a site of their own.
            tables = settle(edits.append(tables, "sites", {"site": name}))
            name = edits.fresh_name(tables, kind)
        tables = edits.append(
            tables, table, {"site": name, "x": corner["x"] - MARGIN, "y": corner["y"] - TITLE}
        )
        return tables, (table, len(tables[table].rows) - 1)
    tables = settle(tables)
    name_column, site_column = MEMBERS[table]
    row = {name_column: name, site_column: Layout(tables).site_near(x, y), **cells, **corner}
    if table == "vehicles" and tables["vehicles"].rows:
        row["fleet"] = tables["vehicles"].rows[-1].get("fleet")
    elif table == "vehicles" and (lanes := tables["lanes"].rows):
        # The first vehicle is there to drive the lanes that were drawn before it.
        tables = edits.set_cells(
            tables,
            "lanes",
            [(i, "fleet", lane.get("fleet", str(row["fleet"]))) for i, lane in enumerate(lanes)],
        )
    tables = edits.append(tables, table, row)
    return tables, (table, len(tables[table].rows) - 1)


def move(
    tables: Tables, sites: Collection[str], things: Collection[Place], right: float, down: float
) -> Tables:
    """Shift sites with all that is in them, and things. A thing dropped in another site joins it."""
    tables = settle(tables)
    layout, right, down = Layout(tables), snap(right), snap(down)
    for site in sites:
        box = layout.sites[site]
        tables = _set(tables, site_place(tables, site), x=box.left + right, y=box.top + down)
    carried = {place for site in sites for place in layout.members[site]}
    for place in carried.union(things):
        box = layout.things[place]
        tables = _set(tables, place, x=box.left + right, y=box.top + down)
        x, y = box.centre[0] + right, box.centre[1] + down
        site = layout.site_near(x, y)
        if place not in carried and site and not layout.sites[site].distance(x, y):
            tables = _set(tables, place, **{MEMBERS[place[0]][1]: site})
    return tables


def duplicate(tables: Tables, sites: Collection[str], things: Collection[Place]) -> Tables:
    """Copy things, and sites with their members and lanes. A copied machine does the same steps."""
    tables = settle(tables)
    layout = Layout(tables)
    bottom = max((box.top + box.height for box in layout.sites.values()), default=0)
    for site in sites:
        box, name = layout.sites[site], edits.fresh_name(tables, site)
        down = bottom + 40 - box.top
        bottom += box.height + 40
        tables = edits.append(tables, "sites", {"site": name, "x": box.left, "y": box.top + down})
        for place in layout.members[site]:
            tables = _copy(tables, place, name, down)
        for lane in tables["lanes"].rows:
            if ends := {key: name for key in ("from_site", "to_site") if lane.get(key) == site}:
                tables = edits.append(tables, "lanes", lane | ends)
    for place in sorted(set(things) - {place for site in sites for place in layout.members[site]}):
        tables = _copy(tables, place, "", layout.things[place].height + 20)
    return tables


def _copy(tables: Tables, place: Place, site: str, down: float) -> Tables:
    table, index = place
    row, (name_column, site_column) = tables[table].rows[index], MEMBERS[table]
    name = edits.fresh_name(tables, row[name_column])
    copy: dict[str, object] = {**row, name_column: name, "y": float(row["y"]) + down}
    if site:
        copy |= {site_column: site, "line": row.get("line") and f"{row['line']} {site}"}
    for other in ("routings", "setups") if table == "machines" else ():
        if own := [
            use | {"machine": name}
            for use in tables[other].rows
            if use.get("machine") == row["machine"]
        ]:
            tables = edits.append(tables, other, *own)
    return edits.append(
        tables, table, {key: value for key, value in copy.items() if value is not None}
    )


def add_lane(tables: Tables, origin: str, goal: str) -> tuple[Tables, Place]:
    ends = [(row.get("from_site"), row.get("to_site")) for row in tables["lanes"].rows]
    if (origin, goal) in ends:
        return tables, ("lanes", ends.index((origin, goal)))
    fleet = next(iter(edits.names_of(tables, ("fleet",))), None)
    lane = {"from_site": origin, "to_site": goal, "time": _FIRST_LANE_TIME, "fleet": fleet}
    return edits.append(settle(tables), "lanes", lane), ("lanes", len(ends))


def add_step(tables: Tables, product: str, machine: str) -> tuple[Tables, Place]:
    """Lengthen a product's routing. A new product gets an order, so that there is work to plan."""
    steps = [
        row.get("step", "") for row in tables["routings"].rows if row.get("product") == product
    ]
    number = 10 + max((int(step) for step in steps if step.isdecimal()), default=0)
    tables = settle(tables)
    if not steps and all(
        row.get("product", row.get("order")) != product for row in tables["orders"].rows
    ):
        tables = edits.append(
            tables, "orders", {"order": edits.fresh_name(tables, "Order"), "product": product}
        )
    tables = edits.append(
        tables,
        "routings",
        {"product": product, "step": number, "machine": machine, "duration": _FIRST_DURATION},
    )
    return tables, ("routings", len(tables["routings"].rows) - 1)


def _set(tables: Tables, place: Place, **cells: object) -> Tables:
    return edits.set_cells(
        tables, place[0], [(place[1], key, to_text(value)) for key, value in cells.items()]
    )
