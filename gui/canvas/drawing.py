"""The edits that are made by drawing, as functions from tables to tables."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from gui.canvas.floor_plan import EMPTY_SITE, MEMBERS, Box, CanvasLayout, Pane, box_of
from instances import Tables, edits
from instances.edits import Place
from instances.tables import to_text

_STEP_NUMBERS_APART = 10  # leaves room for steps in between


class Stencil(NamedTuple):
    """A kind of thing in the palette, and the row that it adds."""

    table: str
    symbol: str
    help: str
    cells: dict[str, object]  # what a new one starts with


PALETTE = {
    "Site": Stencil("sites", "map-marker-outline", "A works, a supplier or a customer.", {}),
    "Machine": Stencil("machines", "cog-outline", "Does one step at a time.", {}),
    "Oven": Stencil(
        "machines",
        "fire",
        "Takes several orders at once, for as long as the longest needs.",
        {"kind": "parallel_batch", "capacity": 4},
    ),
    "Batch machine": Stencil(
        "machines",
        "layers-outline",
        "Works through a batch one by one; all leave together.",
        {"kind": "serial_batch", "capacity": 4},
    ),
    "Shared machine": Stencil(
        "machines",
        "view-grid-outline",
        "A drying room or a subcontractor: several orders come and go on their own.",
        {"kind": "shared", "capacity": 4},
    ),
    "Vehicle": Stencil(
        "vehicles",
        "truck-outline",
        "Carries goods along its fleet's lanes.",
        {"fleet": "Trucks", "capacity": 4},
    ),
    "Worker": Stencil(
        "workers", "account-outline", "Does the steps that ask for a skill.", {"skills": "operator"}
    ),
    "Pool": Stencil(
        "pools",
        "toolbox-outline",
        "Moulds, fixtures, or people who are counted and not named. Route gives it to a step.",
        {"amount": 1},
    ),
    "Item": Stencil(
        "stock",
        "warehouse",
        "Something in the store. Route lets a step take it.",
        {"quantity": 100},
    ),
}
_FIRST_DURATION = 10
_FIRST_LANE_TIME = 30
_GAP = 40


def outline(kind: str, x: float, y: float) -> Box:
    """Where a new thing of the palette would stand if it were put down with its middle here."""
    table = PALETTE[kind].table
    box = Box(x, y, *EMPTY_SITE) if table == "sites" else box_of(table, x, y)
    return box.shifted(-box.width / 2, -box.height / 2)


def site_place(tables: Tables, site: str) -> Place:
    """A site's row; the one after the last if it has none yet."""
    names = [row.get("site") for row in tables["sites"].rows]
    return "sites", names.index(site) if site in names else len(names)


def fix_positions(tables: Tables, pane: Pane | None = None) -> Tables:
    """Write down where everything is, so that changing one thing does not shift the others."""
    layout = CanvasLayout(tables, pane)
    placed = {row.get("site") for row in tables["sites"].rows if "x" in row and "y" in row}
    for site, box in layout.sites.items():
        if site and site not in placed:
            tables = _set(tables, site_place(tables, site), site=site, x=box.left, y=box.top)
    for name in MEMBERS:
        cells = [
            (index, key, to_text(value))
            for (table, index), box in layout.things.items()
            for key, value in (("x", box.left), ("y", box.top))
            if table == name
        ]
        tables = edits.set_cells(tables, name, cells) if cells else tables
    return tables


def _name_sites(tables: Tables) -> Tables:
    """Machines at the only site need not name it, until there is a second."""
    cells = [
        (index, "site", site)
        for site, places in CanvasLayout(tables).members.items()
        for table, index in places
        if table == "machines"
    ]
    return edits.set_cells(tables, "machines", cells) if cells else tables


def arrange(tables: Tables) -> Tables:
    for name in (name for name in ("sites", *MEMBERS) if tables[name].rows):
        cells = [(row, key, "") for row in range(len(tables[name].rows)) for key in "xy"]
        tables = edits.set_cells(tables, name, cells)
    return tables


def add(tables: Tables, kind: str, box: Box) -> tuple[Tables, Place]:
    """Put a new thing of the palette down, at the site nearest to it."""
    table = PALETTE[kind].table
    tables = fix_positions(tables)
    if table == "sites":
        return _add_site(tables, box)
    if table not in MEMBERS:  # it goes onto its shelf
        name = edits.fresh_name(tables, kind)
        return _appended(tables, table, {kind.lower(): name, **PALETTE[kind].cells})
    layout = CanvasLayout(tables)
    (name_column, site_column) = MEMBERS[table]
    row = {name_column: edits.fresh_name(tables, kind), **PALETTE[kind].cells}
    row[site_column] = layout.site_near(*box.centre)
    box = layout.free_spot(box)
    if table == "vehicles" and tables["vehicles"].rows:
        row["fleet"] = tables["vehicles"].rows[-1].get("fleet")
    elif table == "vehicles" and (lanes := tables["lanes"].rows):
        # The first vehicle is there to drive the lanes that were drawn before it.
        fleets = [
            (i, "fleet", lane.get("fleet", str(row["fleet"]))) for i, lane in enumerate(lanes)
        ]
        tables = edits.set_cells(tables, "lanes", fleets)
    return _appended(tables, table, row | {"x": box.left, "y": box.top})


def _add_site(tables: Tables, box: Box) -> tuple[Tables, Place]:
    layout = CanvasLayout(tables)
    if list(layout.sites) == [""]:
        # What was drawn before the first site needs one: this one, if it is dropped there.
        name = edits.fresh_name(tables, "Site")
        tables, place = _appended(tables, "sites", {"site": name})
        for member in layout.members[""]:
            tables = _set(tables, member, **{MEMBERS[member[0]][1]: name})
        tables = fix_positions(tables)
        if layout.sites[""].overlaps(box):
            return tables, place
    row = {"site": edits.fresh_name(tables, "Site"), "x": box.left, "y": box.top}
    return _appended(_name_sites(tables), "sites", row)


def move(
    tables: Tables, sites: Collection[str], things: Collection[Place], right: float, down: float
) -> Tables:
    """Shift sites with all that is in them, and things, which join the site they land in.

    A work centre that is moved as a whole lands as a whole.
    """
    tables = fix_positions(tables)
    layout = CanvasLayout(tables)
    for site in sites:
        box = layout.sites[site].shifted(right, down)
        tables = _set(tables, site_place(tables, site), x=box.left, y=box.top)
    carried = {place for site in sites for place in layout.members[site]}
    for place in carried.union(things):
        box = layout.things[place].shifted(right, down)
        tables = _set(tables, place, x=box.left, y=box.top)
        centre = layout.centre_of[place]
        if all(member in things for member in centre.places):
            box = centre.box.shifted(right, down)
        if place not in carried and (site := new_site(layout, place, box)):
            tables = _set(tables, place, **{MEMBERS[place[0]][1]: site})
    return tables


def new_site(layout: CanvasLayout, place: Place, box: Box) -> str:
    """The other site that a thing would join by being moved to `box`, if any."""
    inside = [
        site for site, area in layout.sites.items() if site and not area.distance(*box.centre)
    ]
    others = [site for site in inside if place not in layout.members[site]]
    return others[0] if others and others == inside else ""


def duplicate(
    tables: Tables, sites: Collection[str], things: Collection[Place]
) -> tuple[Tables, list[Place]]:
    """Copy things, and sites with their members and lanes. A copied machine does the same steps."""
    tables = _name_sites(fix_positions(tables)) if sites else fix_positions(tables)
    layout = CanvasLayout(tables)
    copies = []
    bottom = max((box.top + box.height for box in layout.sites.values()), default=0)
    for site in sites:
        box = layout.sites[site]
        name = edits.fresh_name(tables, site)
        down = bottom + _GAP - box.top
        bottom += box.height + _GAP
        tables, copy = _appended(
            tables, "sites", {"site": name, "x": box.left, "y": box.top + down}
        )
        copies.append(copy)
        for place in layout.members[site]:
            tables = _copy(tables, place, name, layout.things[place].shifted(0, down))[0]
        for lane in tables["lanes"].rows:
            if ends := {key: name for key in ("from_site", "to_site") if lane.get(key) == site}:
                tables = edits.append(tables, "lanes", lane | ends)
    for place in sorted(set(things) - {place for site in sites for place in layout.members[site]}):
        tables, copy = _copy(
            tables, place, "", CanvasLayout(tables).free_spot(layout.things[place])
        )
        copies.append(copy)
    return tables, copies


def _copy(tables: Tables, place: Place, site: str, box: Box) -> tuple[Tables, Place]:
    table, index = place
    row = tables[table].rows[index]
    (name_column, site_column) = MEMBERS[table]
    name = edits.fresh_name(tables, row[name_column])
    copy: dict[str, object] = {**row, name_column: name, "x": box.left, "y": box.top}
    if site:
        copy[site_column] = site
    if site and "line" in row:
        copy["line"] = f"{row['line']} {site}"
    for other in ("routings", "setups") if table == "machines" else ():
        uses = [use for use in tables[other].rows if use.get("machine") == row["machine"]]
        if uses:
            tables = edits.append(tables, other, *(use | {"machine": name} for use in uses))
    return _appended(tables, table, copy)


def add_lane(tables: Tables, origin: str, goal: str) -> tuple[Tables, Place]:
    ends = [(row.get("from_site"), row.get("to_site")) for row in tables["lanes"].rows]
    if (origin, goal) in ends:
        return tables, ("lanes", ends.index((origin, goal)))
    fleet = next(iter(edits.names_of(tables, ("fleet",))), None)
    lane = {"from_site": origin, "to_site": goal, "time": _FIRST_LANE_TIME, "fleet": fleet}
    return _appended(fix_positions(tables), "lanes", lane)


def add_step(
    tables: Tables, product: str, machine: str, alternative: bool = False
) -> tuple[Tables, Place]:
    """Lengthen a product's routing, or give its last step an `alternative` machine.

    With no `machine`, the step is a plain delay.
    A new product gets an order, so that there is work to plan.
    """
    rows = [row for row in tables["routings"].rows if row.get("product") == product]
    tables = fix_positions(tables)
    if alternative and rows:
        return _appended(tables, "routings", {**rows[-1], "machine": machine})
    if not rows and not orders_of(tables, product):
        tables = add_order(tables, product)[0]
    steps = (row.get("step", "") for row in rows)
    number = _STEP_NUMBERS_APART + max((int(step) for step in steps if step.isdecimal()), default=0)
    step = {"product": product, "step": number, "machine": machine, "duration": _FIRST_DURATION}
    return _appended(tables, "routings", step)


def add_need(tables: Tables, step: Place, supply: Place) -> tuple[Tables, Place]:
    """Let a step need a pool, or take an item of stock."""
    routing = tables["routings"].rows[step[1]]
    row = tables[supply[0]].rows[supply[1]]
    if supply[0] == "stock":
        cells = {"product": routing["product"], "step": routing.get("step"), "item": row["item"]}
        return _appended(tables, "materials", cells | {"quantity": 1})
    needs = list(filter(None, routing.get("needs", "").split("|")))
    if not any(edits.is_need_of(entry, row["pool"]) for entry in needs):
        needs.append(row["pool"])
    return _set(tables, step, needs=needs), step


def orders_of(tables: Tables, product: str) -> list[int]:
    rows = enumerate(tables["orders"].rows)
    return [index for index, row in rows if row.get("product", row.get("order")) == product]


def add_order(tables: Tables, product: str) -> tuple[Tables, Place]:
    """Another order like the product's last one."""
    if rows := orders_of(tables, product):
        return edits.duplicate(tables, "orders", rows[-1:]), ("orders", len(tables["orders"].rows))
    order = {"order": edits.fresh_name(tables, "Order"), "product": product}
    return _appended(tables, "orders", order)


def _appended(tables: Tables, name: str, row: Mapping[str, object]) -> tuple[Tables, Place]:
    return edits.append(tables, name, row), (name, len(tables[name].rows))


def _set(tables: Tables, place: Place, **cells: object) -> Tables:
    texts = [(place[1], key, to_text(value)) for key, value in cells.items()]
    return edits.set_cells(tables, place[0], texts)
