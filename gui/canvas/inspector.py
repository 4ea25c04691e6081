"""The details of the one selected thing, or else what to do next."""

from PySide6.QtCore import Signal

from gui.canvas.floor_plan import Centre
from gui.document import Document
from gui.tables import Form
from instances import Tables, edits
from instances.edits import Place
from instances.tables import PLANT_TABLES

_TITLES = {"routings": "Step", "stock": "Stock"}
# What changes nothing on a kind of machine, and so is offered only if it is filled in.
_IDLE_ON_KIND = {
    "single": ("capacity", "mix_families"),
    "shared": (
        *("batch_setup", "batch_cost", "mix_families", "holds_output", "line"),
        *("maintenance_every", "maintenance_base", "maintenance_rate"),
    ),
}


class Inspector(Form):
    """A site is shown by its name, as it may have no row yet."""

    site_renamed = Signal(str, str)
    centre_renamed = Signal(str, str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.place: Place | None = None
        self._site = ""
        self.setMinimumWidth(250)
        document.faults_changed.connect(self._mark_faults)

    def show_place(self, place: Place | None, site: str = "") -> None:
        self.place = place
        self._site = site
        tables = self._document.tables
        if place is None:
            self.show_values(_guidance(tables), (), {}, {}, None)
            return
        table, index = place
        rows = tables[table].rows
        row = rows[index] if index < len(rows) else {"site": site}
        idle = _IDLE_ON_KIND.get(row.get("kind", "single"), ()) if table == "machines" else ()
        hidden = {"x", "y", *(name for name in idle if name not in row)}
        offered = PLANT_TABLES[table].columns_for_editing
        columns = [column for column in offered if column.name not in hidden]
        title = _TITLES.get(table, table[:-1].title())
        self.show_values(title, columns, row, {}, self._store_cell, self._try_cell)
        self._mark_faults()

    def show_centre(self, centre: Centre) -> None:
        """All that its machines have in common is the name of their group."""
        self.place = None
        self._site = ""
        columns = [column for column in PLANT_TABLES["machines"].columns if column.name == "group"]

        def rename(_column: str, text: str) -> None:
            if text:
                self.centre_renamed.emit(centre.name, text)

        title = f"Work centre of {len(centre.places)} machines"
        self.show_values(title, columns, {"group": centre.name}, {}, rename)

    def start_typing(self) -> None:
        """Put the cursor into the field that is most likely to be changed."""
        wanted = {"routings": "duration", "lanes": "time"}.get(self.place[0] if self.place else "")
        if field := self.fields.get(wanted or "") or next(iter(self.fields.values()), None):
            field.setFocus()
            field.selectAll()

    def _mark_faults(self) -> None:
        faults = (f for f in self._document.shown_faults if (f.table, f.row) == self.place)
        self.show_faults({fault.column: fault.message for fault in faults})

    def _store_cell(self, column: str, text: str) -> None:
        if self._site and text:
            self.site_renamed.emit(self._site, text)
        elif self.place and not self._site:
            self._document.set_cell(*self.place, column, text)

    def _try_cell(self, column: str, text: str) -> None:
        if self.place and not self._site:
            self._document.try_cell(*self.place, column, text)


def first_steps(tables: Tables) -> dict[str, bool]:
    """What building a plant takes, and which of that is done."""
    has_steps = bool(tables["routings"].rows)
    several = len(edits.names_of(tables, ("site",))) > 1
    has_lanes = bool(tables["lanes"].rows) or not several
    return {
        "Drag sites and machines onto the canvas.": bool(tables["machines"].rows),
        "With several sites, choose Lane and drag from one to the next.": has_lanes
        and bool(tables["machines"].rows),
        "Choose Route and click the machines in the order of the work.": has_steps,
        "Set each step's duration, press Add order for more work, and Solve.": has_steps
        and len(tables["orders"].rows) > 1,
    }


def _guidance(tables: Tables) -> str:
    steps = first_steps(tables)
    if list(steps.values())[-1]:
        return (
            "Select a machine, site, lane, pool, item, step or order to see and change its details."
        )
    lines = (f"{'✓' if done else '•'} {text}" for text, done in steps.items())
    return "\n\n".join(["To build a plant:", *lines])
