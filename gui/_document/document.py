"""The open project. Every change to it is a command on its undo stack."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from gui._document import edits
from instances import Activity, Fault, InputError, Plant, Schedule, Tables, build
from instances._files.project import Project, Scenario, fingerprint

_ROWS_CHECKED_AT_ONCE = 1500  # larger plants are checked once the typing pauses
_PAUSE_MS = 400
_FIRST_SCENARIO = "Plan"
_SCHEDULE_FIELDS = {
    "machine": ("resource",),
    "vehicle": ("resource",),
    "order": ("order",),
    "site": ("from_site", "to_site"),
    "step": ("step",),
}


class State(NamedTuple):
    tables: Tables
    scenarios: dict[str, Scenario]
    current: str


class Document(QObject):
    """`plant` is None while the tables have `faults`. Nothing here is ever changed in place."""

    tables_changed = Signal()
    plant_changed = Signal()
    plan_changed = Signal()
    opened = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self.settings: dict[str, Any] = {}
        self.state = State(edits.blank_tables(), {}, "")
        self._checked: tuple[Plant | None, tuple[Fault, ...], str] | None = None
        self._announce = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._announce.timeout.connect(self.plant_changed)

    @property
    def tables(self) -> Tables:
        return self.state.tables

    @property
    def plant(self) -> Plant | None:
        return self._check()[0]

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self._check()[1]

    @property
    def fingerprint(self) -> str:
        return self._check()[2]

    @property
    def name(self) -> str:
        return edits.setting(self.tables, "name") or (self.path.stem if self.path else "Plant")

    @property
    def scenario(self) -> Scenario | None:
        return self.state.scenarios.get(self.state.current)

    @property
    def stale(self) -> bool:
        """Whether the plant has changed since the current plan was made."""
        return self.scenario is not None and self.scenario.fingerprint != self.fingerprint

    def _check(self) -> tuple[Plant | None, tuple[Fault, ...], str]:
        if self._checked is None:
            try:
                self._checked = build(self.tables, self.name), (), fingerprint(self.tables)
            except InputError as error:
                self._checked = None, error.faults, fingerprint(self.tables)
        return self._checked

    def open(self, project: Project, path: Path | None) -> None:
        self.path, self.settings = path, dict(project.settings)
        self.undo_stack.clear()
        self._set(State(project.tables, project.scenarios, project.current), at_once=True)
        self.opened.emit()

    def project(self) -> Project:
        return Project(*self.state, self.settings)

    def edit(self, text: str, tables: Tables, keeps_plan: bool = False) -> None:
        """Change the tables. With `keeps_plan`, the current plan is known to suit them as well."""
        if tables == self.tables:
            return
        scenarios = self.state.scenarios
        if keeps_plan and self.scenario and not self.stale:
            kept = replace(self.scenario, fingerprint=fingerprint(tables), bound=None)
            scenarios = scenarios | {self.state.current: kept}
        self._push(text, State(tables, scenarios, self.state.current))

    def set_cell(self, table: str, row: int, column: str, text: str) -> None:
        """Edit one cell. If that renames something, every table and plan follows."""
        change = edits.renaming(self.tables, table, row, column, text)
        if change is None:
            self.edit(f"Edit {table}", edits.set_cells(self.tables, table, [(row, column, text)]))
            return
        tables = edits.rename(self.tables, change)
        scenarios = {
            name: replace(
                own,
                schedule=Schedule(
                    self._renamed(row, change) for row in own.schedule.steps + own.schedule.loads
                ),
                fingerprint=fingerprint(tables)
                if own.fingerprint == self.fingerprint and change.thing != "step"
                else own.fingerprint,
            )
            for name, own in self.state.scenarios.items()
        }
        self._push(f"Rename {change.thing}", State(tables, scenarios, self.state.current))

    def _renamed(self, row: Activity, change: edits.Rename) -> Activity:
        if change.thing == "worker":
            return row._replace(
                workers=tuple(change.new if w == change.old else w for w in row.workers)
            )
        order = self.plant.orders.get(row.order) if self.plant else None
        if change.product and (order is None or order.product != change.product):
            return row
        fields = _SCHEDULE_FIELDS.get(change.thing, ())
        changes: dict[str, Any] = {
            field: change.new for field in fields if getattr(row, field) == change.old
        }
        return row._replace(**changes)

    def set_plan(self, text: str, scenario: Scenario, name: str = "") -> None:
        """Store a plan under a name, by default the current one, and make it current."""
        name = name or self.state.current or _FIRST_SCENARIO
        self._push(text, State(self.tables, self.state.scenarios | {name: scenario}, name))

    def select_scenario(self, name: str) -> None:
        if name != self.state.current:
            self._push("Switch scenario", self.state._replace(current=name))

    def remove_scenario(self) -> None:
        rest = {
            name: own for name, own in self.state.scenarios.items() if name != self.state.current
        }
        self._push("Delete scenario", State(self.tables, rest, next(iter(rest), "")))

    def _push(self, text: str, state: State) -> None:
        self.undo_stack.push(_Change(text, self, state))

    def _set(self, state: State, at_once: bool = False) -> None:
        before, self.state = self.state, state
        if state.tables is not before.tables:
            self._checked = None
            self.tables_changed.emit()
            if at_once or sum(len(t.rows) for t in state.tables.values()) <= _ROWS_CHECKED_AT_ONCE:
                self.plant_changed.emit()
            else:
                self._announce.start()
        if state.scenarios is not before.scenarios or state.current != before.current:
            self.plan_changed.emit()


class _Change(QUndoCommand):
    def __init__(self, text: str, document: Document, state: State) -> None:
        super().__init__(text)
        self._document, self._before, self._after = document, document.state, state

    def redo(self) -> None:
        self._document._set(self._after)

    def undo(self) -> None:
        self._document._set(self._before)
