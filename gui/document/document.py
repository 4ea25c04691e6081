"""The open plant or study. Every change to it is a command on its undo stack."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack

from gui.document import what_ifs
from gui.document.renaming import is_name_taken, renamed_state
from gui.document.spelling import normalize_cell
from gui.document.state import Checked, DocumentState, check_tables, name_of
from gui.document.undoing import StateChange
from gui.wording import counted
from instances import Fault, Plant, Tables, edits
from instances.files import Project, Scenario
from instances.model import differ_only_in_own_cells
from instances.studies import SolvedStudy, Study

_ROWS_CHECKED_AT_ONCE = 1500  # larger plants are checked once the typing pauses
_PAUSE_MS = 400  # longer than between two keys
_LAST_PLAN = "Not done: the base plant needs a plan for its what-ifs to be compared with."


class Document(QObject):
    """It holds a `plant`, or given a `study_kind` a `study`: None while the tables have `faults`.

    All is as it is shown: in a what-if, `tables` have its changes, and an edit adds to these.
    Nothing here is ever changed in place.
    """

    tables_changed = Signal()
    plant_changed = Signal()  # or the study; on large tables, once the typing pauses
    plan_changed = Signal()  # or the study's answer
    faults_changed = Signal()  # of `shown_faults`
    opened = Signal()
    told = Signal(str)

    def __init__(self, parent: QObject | None = None, study_kind: str = "") -> None:
        super().__init__(parent)
        self.study_kind = study_kind
        self.subject = "study" if study_kind else "plant"
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self.settings: dict[str, Any] = {}
        blank = edits.blank_tables()
        self.state = DocumentState(blank, blank, {}, "")
        self._checked: Checked | None = None
        self._announce = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._announce.timeout.connect(self.plant_changed)
        self._draft: Tables | None = None
        self._draft_faults: tuple[Fault, ...] | None = None
        self._typing = QTimer(self, singleShot=True)
        self._typing.timeout.connect(self._examine_draft)
        self.plant_changed.connect(self.faults_changed)

    @property
    def tables(self) -> Tables:
        return self.state.tables

    @property
    def plant(self) -> Plant | None:
        return self._check().plant

    @property
    def study(self) -> Study | None:
        return self._check().study

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self._check().faults

    @property
    def shortages(self) -> tuple[Fault, ...]:
        """The items that can never suffice."""
        return self._check().shortages

    @property
    def shown_faults(self) -> tuple[Fault, ...]:
        """The faults, counting what is being typed as if it had been entered."""
        return self.faults if self._draft_faults is None else self._draft_faults

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return self._check().warnings

    @property
    def summary(self) -> str:
        if plant := self.plant:
            size = f"{counted(len(plant.orders), 'order')}, {counted(len(plant.tasks), 'step')}"
        elif study := self.study:
            size = study.size
        else:
            return ""
        return f"The {self.subject} is ready to solve: {size}."

    @property
    def fingerprint(self) -> str:
        return self._check().fingerprint

    @property
    def name(self) -> str:
        return name_of(self.tables, self.path, self.subject.title())

    @property
    def scenario(self) -> Scenario | None:
        return self.state.scenario

    @property
    def solved(self) -> SolvedStudy | None:
        return self.state.solved

    @property
    def stale(self) -> bool:
        """Whether the tables have changed since the current plan or answer was made."""
        if self.solved:
            return not self.solved.suits(self.tables)
        return self.scenario is not None and self.scenario.fingerprint != self.fingerprint

    def _check(self) -> Checked:
        if self._checked is None:
            self._checked = check_tables(self.tables, self.path, self.study_kind)
        return self._checked

    def try_cell(self, table: str, row: int, column: str, text: str) -> None:
        """Show the faults that there would be if this text were entered."""
        text = normalize_cell(self.tables, edits.column_of(self.tables, table, column), text)
        change = edits.renaming(self.tables, table, row, column, text)
        self.try_tables(
            edits.rename(self.tables, change)
            if change
            else edits.set_cells(self.tables, table, [(row, column, text)])
        )

    def try_tables(self, draft: Tables | None) -> None:
        """Show the faults of a draft; with None, those of the real tables again."""
        self._draft = draft
        self._typing.start(_PAUSE_MS if draft and _is_large(draft) else 0)

    def _examine_draft(self) -> None:
        before = self._draft_faults
        self._draft_faults = None
        if self._draft:
            self._draft_faults = check_tables(self._draft, self.path, self.study_kind).faults
        if self._draft_faults != before:
            self.faults_changed.emit()

    def open(self, project: Project, path: Path | None, checked: Checked | None = None) -> None:
        """Replace all that it holds. `checked` saves the work of checking the tables again."""
        self.path = path
        self.settings = dict(project.settings)
        solved = SolvedStudy.take_from(self.settings) if self.study_kind else None
        self.undo_stack.clear()
        base = project.tables
        state = DocumentState(base, base, project.scenarios, "", solved)
        state = what_ifs.showing(state, project.current)
        self._set(state, at_once=True, checked=checked if state.tables is base else None)
        self.opened.emit()

    def project(self) -> Project:
        state = self.state
        answer = state.solved.as_settings() if state.solved else {}
        return Project(state.base, state.scenarios, state.current, self.settings | answer)

    def edit(self, text: str, tables: Tables, keeps_plan: bool = False) -> None:
        """Change the tables. With `keeps_plan`, the current plan is known to suit them as well."""
        if tables == self.tables:
            return
        keeps_plan = keeps_plan or differ_only_in_own_cells(self.tables, tables)
        state = what_ifs.edited(self.state, tables, keeps_plan and not self.stale)
        is_changed = state.in_what_if and state.scenarios is not self.state.scenarios
        self._push(f"{text} in '{state.current}'" if is_changed else text, state)

    def set_cell(self, table: str, row: int, column: str, text: str) -> None:
        """Edit one cell. If that renames something, every table and plan follows."""
        tables = self.tables
        text = normalize_cell(tables, edits.column_of(tables, table, column), text)
        if change := edits.renaming(tables, table, row, column, text):
            self.rename(change)
        elif self._would_merge(table, row, column, text.strip()):
            self.told.emit(f"Not renamed: the name '{text.strip()}' is taken.")
        else:
            self.edit(f"Edit {table}", edits.set_cells(tables, table, [(row, column, text)]))

    def _would_merge(self, table: str, row: int, column: str, text: str) -> bool:
        """Whether a thing that others refer to would get the name of another."""
        spec = edits.column_of(self.tables, table, column)
        rows = self.tables[table].rows
        return bool(
            spec
            and spec.defines in edits.SINGULAR
            and any(other.get(column) == text for other in rows[:row] + rows[row + 1 :])
            and edits.dependants(self.tables, {(table, row)})
        )

    def rename(self, change: edits.Rename, settled: Tables | None = None) -> None:
        """Change a name in every table and plan. The plans stay as fresh as they were.

        `settled` stands in for the tables, and differs from them only in places on the canvas.
        """
        if is_name_taken(self.state, change):
            self.told.emit(f"Not renamed: the name '{change.new}' is taken.")
            return
        before = self.state
        state = what_ifs.edited(before, settled) if settled else before
        self._push(f"Rename {change.thing}", renamed_state(state, change, self.plant))
        if before.in_what_if and self.state.base is not state.base:
            self.told.emit("Renamed in the base plant too: all scenarios share their names.")

    def set_answer(self, text: str, solved: SolvedStudy) -> None:
        self._push(text, self.state._replace(solved=solved))

    def set_plan(self, text: str, scenario: Scenario, name: str = "") -> None:
        """Store a plan under a name, by default the current one, and make it current.

        A plan made in a what-if has that one's changes, under whatever name.
        """
        self._push(text, what_ifs.with_plan(self.state, scenario, name, self.fingerprint))

    def keep_scenario(self, name: str) -> bool:
        """Put a copy of the current plan aside, and go on with the original. Whether it did."""
        scenarios = self.state.scenarios
        kept = scenarios | {name: scenarios[self.state.current]}
        return self._push("Keep scenario", self.state._replace(scenarios=kept))

    def put_aside(self, title: str, scenario: Scenario) -> None:
        """Store a scenario as it is, under a free name, and go on with the current one."""
        kept = self.state.scenarios | {what_ifs.free_name(self.state, title): scenario}
        self._push("Keep scenario", self.state._replace(scenarios=kept))

    def begin_what_if(self, name: str) -> bool:
        """Go on in a copy of the current scenario, whose edits are its own. Whether it did."""
        return self._push("New what-if", what_ifs.branched(self.state, name))

    def add_what_if(self, title: str, tables: Tables, plan: Scenario) -> str:
        """Show a plan for other tables as a new what-if. Gives its name, which was free."""
        name = what_ifs.free_name(self.state, title)
        self._push("New what-if", what_ifs.with_what_if(self.state, name, tables, plan))
        return name

    def drop_changes(self, dropped: list[edits.RowChange]) -> None:
        """Take changes out of the current what-if."""
        self._push("Drop change", what_ifs.without_changes(self.state, dropped))

    def adopt_scenario(self) -> None:
        """Make the current what-if's changes in the base plant."""
        self._push(f"Adopt '{self.state.current}'", what_ifs.adopted(self.state))

    def select_scenario(self, name: str) -> None:
        if name != self.state.current:
            self._push("Switch scenario", what_ifs.showing(self.state, name))

    def rename_scenario(self, new: str) -> None:
        renamed = {
            new if name == self.state.current else name: scenario
            for name, scenario in self.state.scenarios.items()
            if name != new
        }
        self._push("Rename scenario", self.state._replace(scenarios=renamed, current=new))

    def remove_scenario(self) -> None:
        rest = dict(self.state.scenarios)
        rest.pop(self.state.current, None)
        plans = (name for name, scenario in rest.items() if not scenario.is_what_if)
        state = what_ifs.showing(self.state._replace(scenarios=rest), next(plans, ""))
        self._push("Delete scenario", state)

    def _push(self, text: str, state: DocumentState) -> bool:
        before = self.state
        if state.scenarios and all(scenario.is_what_if for scenario in state.scenarios.values()):
            self.told.emit(_LAST_PLAN)
            return False
        self.undo_stack.push(StateChange(text, self._set, before, state))
        if news := what_ifs.newly_lapsed(before, state):
            self.told.emit(news)
        return True

    def _set(
        self, state: DocumentState, at_once: bool = False, checked: Checked | None = None
    ) -> None:
        before = self.state
        self.state = state
        if state.tables is not before.tables:
            self._checked = checked
            self._draft = None
            self._draft_faults = None
            self.tables_changed.emit()
            if at_once or not _is_large(state.tables):
                self.plant_changed.emit()
            else:
                self._announce.start()
        if (
            state.scenarios is not before.scenarios
            or state.current != before.current
            or state.solved is not before.solved
        ):
            self.plan_changed.emit()


def _is_large(tables: Tables) -> bool:
    return sum(len(table.rows) for table in tables.values()) > _ROWS_CHECKED_AT_ONCE
