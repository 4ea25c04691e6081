"""Opening, saving and exporting, and never losing work on the way."""

import gc
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from gui._app import messages
from gui._app.places import preferences
from gui._document import edits
from gui._document.document import Document
from gui._document.recovery import ORIGINAL_PATH, Recovery
from instances import InputError, check, read_schedule, read_tables, write_schedule, write_tables
from instances._files.project import SUFFIX, Project, Scenario, read_project, write_project

_MOST_RECENT = 8
_PROJECTS = f"Shopwright projects (*{SUFFIX})"
_CSV = "CSV files (*.csv)"


class Files(QObject):
    told = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.recovery = Recovery(document)
        self.recovery.failed.connect(self.told)

    def start(self, path: str | None) -> None:
        """Offer what a crash left unsaved, or else open `path`."""
        for orphan in self.recovery.orphans():
            if self._recover(orphan):
                return
        if path:
            self.open(Path(path))

    def _recover(self, orphan: Path) -> bool:
        try:
            project = read_project(orphan)
        except InputError:
            return False
        original = project.settings.pop(ORIGINAL_PATH, "")
        name = edits.setting(project.tables, "name") or "a plant"
        text = f"Shopwright ended with unsaved work on {name}. Recover it?"
        answer = messages.ask(self._window, text, "Recover", "Discard")
        if answer == "Recover":
            self._document.open(project, Path(original) if original else None)
            self._document.undo_stack.resetClean()
        if answer == "Discard" or (answer and self.recovery.refresh()):
            orphan.unlink(missing_ok=True)
        return answer == "Recover"

    def recent(self) -> list[Path]:
        stored = str(preferences().value("recent", ""))
        return [Path(line) for line in stored.splitlines() if Path(line).exists()]

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        preferences().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))

    def may_discard(self) -> bool:
        if self._document.undo_stack.isClean():
            return True
        answer = messages.ask(
            self._window, f"Save the changes to {self._document.name}?", "Save", "Discard"
        )
        return answer == "Discard" or (answer == "Save" and self.save())

    def new(self) -> None:
        if self.may_discard():
            self._document.open(Project(edits.blank_tables()), None)

    def choose_and_open(self) -> None:
        kinds = f"Plants (*{SUFFIX} *.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"
        if name := QFileDialog.getOpenFileName(self._window, "Open", self._folder(), kinds)[0]:
            self.open(Path(name))

    def choose_and_import(self) -> None:
        if name := QFileDialog.getExistingDirectory(
            self._window, "Import a folder of tables", self._folder()
        ):
            self.open(Path(name))

    def open(self, path: Path, remember: bool = True) -> None:
        if path.name.lower() in ("machines.csv", "orders.csv", "routings.csv"):
            path = path.parent
        is_project = path.suffix.lower() == SUFFIX
        try:
            project = read_project(path) if is_project else Project(read_tables(path))
        except InputError as error:
            messages.warn(self._window, str(error))
            return
        if not self.may_discard():
            return
        if not is_project and not edits.setting(project.tables, "name"):
            project.tables = edits.with_setting(project.tables, "name", path.resolve().stem)
        if remember:
            self._remember(path)
        self._document.open(project, path if is_project else None)
        # A large plant is many objects that live long. Collections that visit them all are felt.
        gc.freeze()

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.choose_target("Save", _PROJECTS, SUFFIX)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        if not self.write(path, lambda: write_project(self._document.project(), path)):
            return False
        self._document.path = path
        self._document.undo_stack.setClean()
        self._remember(path)
        return True

    def export_schedule(self) -> None:
        plant, scenario = self._document.plant, self._document.scenario
        if plant and scenario and (path := self.choose_target("Export the schedule", _CSV, ".csv")):
            self.write(path, lambda: write_schedule(plant, scenario.schedule, path))

    def export_tables(self) -> None:
        if name := QFileDialog.getExistingDirectory(
            self._window, "Export the tables to a folder", self._folder()
        ):
            taken = [
                table for table in self._document.tables if Path(name, f"{table}.csv").exists()
            ]
            if not taken or messages.ask(
                self._window, f"Replace {', '.join(taken)} there?", "Replace"
            ):
                self.write(Path(name), lambda: write_tables(self._document.tables, name))

    def import_schedule(self) -> None:
        document, plant = self._document, self._document.plant
        if plant and (
            name := QFileDialog.getOpenFileName(
                self._window, "Import a schedule", self._folder(), _CSV
            )[0]
        ):
            try:
                schedule = read_schedule(plant, name)
            except InputError as error:
                messages.warn(self._window, str(error))
                return
            violations = check(plant, schedule)
            scenario = Scenario(schedule, "" if violations else document.fingerprint)
            document.set_plan("Import schedule", scenario, Path(name).stem)
            if violations:
                messages.warn(
                    self._window,
                    "\n".join(["It breaks rules. Solve mends it.", *map(str, violations)]),
                )

    def choose_target(self, title: str, kinds: str, suffix: str) -> Path | None:
        """Ask where to write. The dialog itself asks before replacing a file."""
        stem = "".join(
            letter if letter.isalnum() or letter in " -_" else "_" for letter in self._document.name
        )
        name = QFileDialog.getSaveFileName(
            self._window, title, str(Path(self._folder(), stem + suffix)), kinds
        )[0]
        if not name or f"*{Path(name).suffix.lower() or '?'}" in kinds:
            return Path(name) if name else None
        path = Path(name + suffix)
        return (
            path
            if not path.exists() or messages.ask(self._window, f"Replace {path.name}?", "Replace")
            else None
        )

    def write(self, path: Path, writer: Callable[[], None]) -> bool:
        try:
            writer()
        except InputError as error:
            messages.warn(self._window, str(error))
            return False
        self.told.emit(f"Written: {path}")
        return True

    def _folder(self) -> str:
        recent = self.recent()
        return str(recent[0].parent if recent else Path.cwd())
