"""Opening, saving and exporting, and never losing work on the way."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from gui.document import ORIGINAL_PATH, Document, Recovery, check_tables
from gui.export import HIDES_CLOSED
from gui.export.gantt import write_gantt
from gui.files.recent import add_recent, last_folder
from gui.files.schedules import ask_and_read_schedule
from gui.gantt import ShownRows
from gui.importing import (
    Purpose,
    import_tables,
    reading,
    whole_plant,
    without_flags,
)
from gui.toolkit import messages
from instances import InputError, check, edits, write_schedule, write_tables
from instances.files import (
    PROJECT_SUFFIX,
    ExportSource,
    Project,
    Scenario,
    dates_differ,
    is_project,
    is_schedule,
    moved_settings,
    plant_name,
    read_project,
    set_aside,
    stray_tables,
    write_project,
)
from instances.reading import (
    IMPORT_SPECS,
    READABLE_SUFFIXES,
    Choices,
    read_source,
    study_kind_in,
)
from instances.studies import study_kind_of
from instances.writing import folder_files, write_template

_PROJECTS = f"Shopwright projects (*{PROJECT_SUFFIX})"
_SHEETS = " ".join(f"*{suffix}" for suffix in READABLE_SUFFIXES)
_WORKBOOKS = "Excel workbook (*.xlsx);;OpenDocument workbook (*.ods)"
_EUROPEAN = "CSV for European Excel, with ; and decimal commas (*.csv)"
_TABLES = f"{_WORKBOOKS};;CSV (*.csv);;{_EUROPEAN}"
_PICTURES = "Gantt chart to print (*.pdf);;Gantt picture (*.png);;Gantt drawing (*.svg)"


class FileCommands(QObject):
    """The commands of the File menu for one document. A study is left to whoever listens."""

    told = Signal(str)
    study_found = Signal(object)  # at this path
    study_recovered = Signal(object, object)  # its project, and the path that it had, if any

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window = window
        self.shown_rows: Callable[[], ShownRows | None] = lambda: None  # of the chart to export
        self._document = document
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
        if answer == "Recover" and study_kind_of(project.tables):
            self.study_recovered.emit(project, Path(original) if original else None)
        elif answer == "Recover":
            self._document.open(project, Path(original) if original else None)
            self._document.undo_stack.resetClean()
        if answer == "Discard" or (answer and self.recovery.refresh()):
            orphan.unlink(missing_ok=True)
        return answer == "Recover"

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
        if path := self._choose_source("Open", f"Plants (*{PROJECT_SUFFIX} {_SHEETS} *.fjs *.jsp)"):
            self.open(path)

    def choose_and_import(self) -> None:
        title = "Import a folder of tables"
        if name := QFileDialog.getExistingDirectory(self._window, title, last_folder()):
            self.open(Path(name))

    def update_orders(self) -> None:
        if path := self.choose_export(self._window):
            self._reporting(lambda: self._import(path, Purpose.UPDATE, remember=False))

    def choose_export(self, parent: QWidget) -> Path | None:
        """Ask for an export of the orders, beginning where the project's last one was."""
        known = ExportSource.of(self._document.settings, self._document.path)
        folder = str(known.path.parent) if known and known.path.parent.is_dir() else last_folder()
        kinds = f"Spreadsheets ({_SHEETS});;All files (*)"
        name = QFileDialog.getOpenFileName(parent, "Read the orders from", folder, kinds)[0]
        return Path(name) if name else None

    def open(self, path: Path, remember: bool = True) -> None:
        """Open a project or a study, or import a plant, or a schedule for the open plant."""
        if is_project(path):
            self._reporting(lambda: self._show(read_project(path), path, remember))
        else:
            self._reporting(lambda: self._import(whole_plant(path), Purpose.NEW, remember))

    def _import(self, path: Path, purpose: Purpose, remember: bool) -> None:
        source = reading(self._window, path, lambda: read_source(path, IMPORT_SPECS, Choices()))
        if purpose is Purpose.NEW and study_kind_in(source.sheets):
            self.study_found.emit(path)
        elif path.is_file() and any(map(is_schedule, source.sheets[:1])):
            self._import_schedule(path)
        elif taken := import_tables(self._window, path, source, self._document.tables, purpose):
            if taken.purpose is not Purpose.NEW:
                self._document.edit("Update orders", taken.tables)
                self._document.settings |= _remembered(taken.source, self._document)
            else:
                name = edits.setting(taken.tables, "name") or plant_name(path)
                named = edits.with_setting(taken.tables, "name", name)
                self._show(Project(named, settings=_remembered(taken.source)), path, remember)
            if taken.summary:  # or else the advice given on opening would be wiped
                self.told.emit(taken.summary)

    def _show(self, project: Project, path: Path, remember: bool) -> None:
        if study_kind_of(project.tables):
            self.study_found.emit(path)
        elif self.may_discard():
            if remember:
                add_recent(path)
            project_path = path if is_project(path) else None
            checked = reading(
                self._window, path, lambda: check_tables(project.tables, project_path)
            )
            self._document.open(project, project_path, checked)

    def import_schedule(self) -> None:
        if path := self._choose_source("Import a schedule", f"Schedules ({_SHEETS})"):
            self._import_schedule(path)

    def _import_schedule(self, path: Path) -> None:
        document = self._document
        plant = self._document.plant
        if plant is None:
            messages.warn(self._window, f"{path.name} is a schedule. Open its plant first.")
            return
        read = ask_and_read_schedule(self._window, plant, path)
        if read is None:
            return
        schedule, notes = read
        violations = check(plant, schedule)
        scenario = Scenario(schedule, "" if violations else document.fingerprint)
        document.set_plan("Import schedule", scenario, path.stem)
        self.told.emit(" ".join(without_flags(note) for note in notes if not dates_differ([note])))
        if violations:
            lines = ["It breaks rules. Solve mends it.", *map(str, violations)]
            messages.warn(self._window, "\n".join(lines))

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.choose_target("Save", _PROJECTS, PROJECT_SUFFIX)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        document = self._document
        document.settings = moved_settings(document.settings, document.path, path)
        if not self.write(path, lambda: write_project(document.project(), path)):
            return False
        self._document.path = path
        self._document.undo_stack.setClean()
        add_recent(path)
        return True

    def export_schedule(self) -> None:
        self._export_plan("Export the plan", f"{_TABLES};;{_PICTURES}", ".xlsx")

    def export_gantt(self) -> None:
        self._export_plan("Export the Gantt chart", _PICTURES, ".pdf")

    def _export_plan(self, title: str, kinds: str, suffix: str) -> None:
        plant = self._document.plant
        scenario = self._document.scenario
        if not (plant and scenario):
            return
        text = "This plan breaks rules of the plant as it is now."
        broken = self._document.stale and check(plant, scenario.schedule)
        if broken and not messages.ask(self._window, text, "Export it all the same"):
            return
        path, kind = self.choose_target_and_kind(title, kinds, suffix, " plan")
        if path and f"*{path.suffix.lower()})" in _PICTURES:
            hides = self._document.settings.get(HIDES_CLOSED)
            rows = self.shown_rows()
            self.write(path, lambda: write_gantt(plant, scenario.schedule, path, hides, rows))
        elif path:
            options = {"european": kind == _EUROPEAN, "excel": True}
            self.write(path, lambda: write_schedule(plant, scenario.schedule, path, **options))

    def export_plant(self) -> None:
        path, kind = self.choose_target_and_kind("Export the plant", _TABLES, ".xlsx")
        if path:
            tables = self._document.tables
            self.write(
                path,
                lambda: write_tables(
                    tables, path, european=kind == _EUROPEAN, excel=True, keep_others=True
                ),
            )

    def export_tables(self) -> None:
        title = "Export the tables to a folder"
        if name := QFileDialog.getExistingDirectory(self._window, title, last_folder()):
            self._reporting(lambda: self._export_folder(Path(name)))

    def _export_folder(self, folder: Path) -> None:
        tables = self._document.tables
        strays = stray_tables(tables, folder)
        lines = []
        if taken := [file.name for file in folder_files(tables, folder) if file.exists()]:
            lines.append(f"Replace {', '.join(taken)} there?")
        if strays:
            names = ", ".join(file.name for file in strays)
            lines.append(f"{names} would be read as part of this plant. Add .old to such names?")
        if lines and not messages.ask(
            self._window, "\n".join(lines), "Replace" if taken else "Rename"
        ):
            return
        write_tables(tables, folder, excel=True, keep_others=True)
        set_aside(strays)
        self.told.emit(f"Written: {folder}")

    def save_template(self) -> None:
        path = self.choose_target_and_kind(
            "Save a blank workbook", _WORKBOOKS, ".xlsx", stem="Plant"
        )[0]
        if path:
            self.write(path, lambda: write_template(path))

    def _choose_source(self, title: str, kinds: str) -> Path | None:
        every = f"{kinds};;All files (*)"
        name = QFileDialog.getOpenFileName(self._window, title, last_folder(), every)[0]
        return Path(name) if name else None

    def choose_target(self, title: str, kinds: str, suffix: str) -> Path | None:
        """Ask where to write, and whether to replace a file that is there."""
        return self.choose_target_and_kind(title, kinds, suffix)[0]

    def choose_target_and_kind(
        self, title: str, kinds: str, suffix: str, ending: str = "", stem: str = ""
    ) -> tuple[Path | None, str]:
        """The path, and which of the `kinds` was chosen. That kind sets the name's suffix."""
        stem = stem or re.sub(r"[^\w -]", "_", self._document.name) + ending
        offered = Path(last_folder(), stem + suffix)
        name, kind = QFileDialog.getSaveFileName(self._window, title, str(offered), kinds)
        if not name:
            return None, kind
        path = Path(name)
        wanted = re.findall(r"\*(\.\w+)", kind) or [suffix]
        if path.suffix.lower() not in re.findall(r"\*(\.\w+)", kinds):
            path = Path(name + wanted[0])
        elif path.suffix == suffix and suffix not in wanted:
            path = path.with_suffix(wanted[0])  # not every system's dialog does so itself
        # The dialog has asked about the name that it gave, but not about a changed one.
        replaces = path != Path(name) and path.exists()
        if replaces and not messages.ask(self._window, f"Replace {path.name}?", "Replace"):
            return None, kind
        return path, kind

    def write(self, path: Path, writer: Callable[[], None]) -> bool:
        if done := self._reporting(writer):
            self.told.emit(f"Written: {path}")
        return done

    def _reporting(self, action: Callable[[], None]) -> bool:
        """Whether it went well. If not, the user has been told why."""
        try:
            action()
        except InputError as error:
            messages.warn(self._window, "\n".join(map(without_flags, error.faults)))
            return False
        return True


def _remembered(source: ExportSource | None, document: Document | None = None) -> dict[str, Any]:
    """The settings by which a project finds its export again, and knows a new one from this."""
    if source is None:
        return {}
    now = document.plant.now if document and document.plant else 0.0
    read = replace(source, digest=source.present_digest(), read_at=now)
    return read.as_settings(document.path if document else None)
