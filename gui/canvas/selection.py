"""What is selected on the canvas, kept as rows and site names so that it outlasts each drawing."""

from collections.abc import Collection, Iterable

from gui.canvas.drawing import site_place
from gui.canvas.floor_plan import CanvasLayout, Centre
from gui.canvas.items import CanvasItem
from instances import Tables
from instances.edits import Place


class Selection:
    """`places` are rows of any table but the sites', as a site may have no row yet."""

    def __init__(self, tables: Tables) -> None:
        self.places: set[Place] = set()
        self.sites: list[str] = []
        self._tables = tables

    def choose(self, places: Collection[Place], tables: Tables) -> None:
        self.places = {place for place in places if place[0] != "sites"}
        sites = (tables[table].rows[index] for table, index in places if table == "sites")
        self.sites = [row.get("site", "") for row in sites]
        self._tables = tables

    def read(self, chosen: Collection[CanvasItem]) -> None:
        self.places = {place for shape in chosen if not shape.site for place in shape.places}
        self.sites = [shape.site for shape in chosen if shape.site]

    def carry_over(self, tables: Tables, sites: Iterable[str]) -> None:
        """To new tables. Once rows have gone, the numbers of the others are not to be trusted."""
        self.places = {
            (table, index)
            for table, index in self.places
            if len(tables[table].rows) >= len(self._tables[table].rows)
        }
        self.sites = [site for site in sites if site and site in self.sites]
        self._tables = tables

    def rows(self, tables: Tables) -> list[Place]:
        return [*self.places, *(site_place(tables, site) for site in self.sites)]

    def things(self, layout: CanvasLayout) -> list[Place]:
        """The machines, vehicles and workers."""
        return [place for place in self.places if place in layout.things]

    def centre(self, layout: CanvasLayout) -> Centre | None:
        """The work centre whose machines are just what is selected."""
        found = next((each for each in layout.centres if self.places == set(each.places)), None)
        if found is None or found.is_single or found.table != "machines" or self.sites:
            return None
        return found
