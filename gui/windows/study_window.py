"""A study's window: its tables, its answer, and the menus for both."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QWidget

from gui.export import save_answer
from gui.importing import read_with_questions
from gui.studies import AnswerPage, StudySolving
from gui.toolkit import action, messages
from gui.windows.shell import Shell
from instances import Tables, edits
from instances.files import Project, import_plant, is_project, plant_name, read_project
from instances.reading import Choices
from instances.studies import STUDY_KINDS, study_kind_of
from instances.tables import file_error

_EUROPEAN = "The table shown, for European Excel (*.csv)"
_EXPORTS = (
    f"The table shown (*.csv);;{_EUROPEAN};;All tables (*.xlsx);;All tables (*.ods);;"
    "The charts, to print (*.pdf);;The charts (*.png);;The charts (*.svg)"
)
_open_windows: set["StudyWindow"] = set()  # they have no parent to keep them alive


def open_study(parent: QWidget, path: Path) -> "StudyWindow | None":
    """Show the study in a file or folder; None if it could not be read, which the user is told."""

    def read(choices: Choices) -> Project:
        project = (
            read_project(path) if is_project(path) else Project(import_plant(path, choices).tables)
        )
        if not study_kind_of(project.tables):
            raise file_error(path, "This is no planning study. Give it the setting 'study'.")
        return project

    if (project := read_with_questions(parent, read)) is None:
        return None
    if not is_project(path) and not edits.setting(project.tables, "name"):
        project.tables = edits.with_setting(project.tables, "name", plant_name(path))
    return show_study(parent, project, path if is_project(path) else None)


def new_study(parent: QWidget, kind: str) -> "StudyWindow":
    tables = Tables.of(settings={"name": STUDY_KINDS[kind].title, "study": kind})
    return show_study(parent, Project(tables), None)


def show_study(
    parent: QWidget, project: Project, path: Path | None, unsaved: bool = False
) -> "StudyWindow":
    window = StudyWindow(project, path)
    if unsaved:
        window.document.undo_stack.resetClean()
        window.files.recovery.refresh()
    _open_windows.add(window)
    window.resize(QSize(1240, 780).boundedTo(parent.screen().availableSize()))
    window.show()
    return window


class StudyWindow(Shell):
    """It opens beside the main window, and holds one study for as long as it lives."""

    solving: StudySolving

    def __init__(self, project: Project, path: Path | None) -> None:
        kind = study_kind_of(project.tables)
        super().__init__(kind)
        document = self.document
        self.solving = StudySolving(self, document)
        self.answer_page = AnswerPage(document, self.solving)
        self.export_action = action(self, "&Export the answer…", self._export, "export", "Ctrl+E")
        self.export_action.setIconText("Export")
        self.answer_page.tools.addAction(self.export_action)
        pages: dict[str, tuple[QWidget, str]] = {
            "Tables": (self.tables_page, "table"),
            "Answer": (self.answer_page, "chart-bar"),
        }
        self.assemble(pages, first_number=1)
        self._build_menus()
        self.solving.started.connect(partial(self.show_page, self.answer_page))
        # Named outright, the kind does not hang on a table or setting that may be deleted.
        tables = edits.with_setting(project.tables, "study", kind)
        document.open(Project(tables, settings=project.settings), path)
        self.tables_page.show_table(next(iter(STUDY_KINDS[kind].specs)))
        self.show_page(self.answer_page if document.solved else self.tables_page)

    def _build_menus(self) -> None:
        files = self.files
        bar = self.menuBar()
        bar.addMenu("&File").addActions(
            [
                *self.save_actions,
                self.export_action,
                action(self, "Export the ta&bles…", files.export_tables),
                action(self, "&Close", self.close, keys="Ctrl+W"),
            ]
        )
        bar.addMenu("&Edit").addActions(self.undo_actions)
        bar.addMenu("&View").addActions(list(self.page_actions.values()))
        bar.addMenu("&Study").addActions([self.solving.solve_action, self.solving.stop_action])

    def refresh(self) -> None:
        super().refresh()
        self.export_action.setEnabled(self.document.solved is not None)

    def _export(self) -> None:
        solved = self.document.solved
        text = "The tables have changed since this answer."
        if not solved or (self.document.stale and not messages.ask(self, text, "Export it")):
            return
        table = self.answer_page.results.current
        path, kind = self.files.choose_target_and_kind(
            "Export the answer", _EXPORTS, ".csv", f" {table}"
        )
        if path:
            self.files.write(
                path, partial(save_answer, solved, path, kind == _EUROPEAN, table, excel=True)
            )

    def closeEvent(self, event: QCloseEvent) -> None:
        super().closeEvent(event)
        if event.isAccepted():
            _open_windows.discard(self)
