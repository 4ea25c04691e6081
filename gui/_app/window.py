"""The main window: menus, and a side bar that switches between the pages."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
)
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QStackedWidget, QToolBar, QWidget

from gui._app.files import Files
from gui._app.places import preferences
from gui._app.start_page import StartPage
from gui._app.theme import action, icon, theme
from gui._canvas.page import LayoutPage
from gui._document.document import Document
from gui._gantt.export import save_gantt
from gui._plan.page import PlanPage
from gui._plan.solving import Solving
from gui._replay.page import ReplayPage
from gui._replay.risk_page import RiskPage
from gui._tables.page import TablesPage
from gui._work.worker import Worker
from instances import Fault

_Key = QKeySequence.StandardKey
_PICTURES = "PDF for printing (*.pdf);;PNG picture (*.png);;SVG drawing (*.svg)"


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._theme_choice = str(preferences().value("theme", "system"))
        theme.apply(self._theme_choice)
        document = self.document = Document(self)
        self.files, self._worker = Files(self, document), Worker(self)
        self.solving = Solving(self, document, self._worker)
        self.start_page = StartPage(self.files)
        self.layout_page, self.tables_page = LayoutPage(document), TablesPage(document)
        self.plan_page = PlanPage(document, self.solving)
        self.replay_page = ReplayPage(document)
        self.risk_page = RiskPage(document, self._worker, self.files)
        self._stack = QStackedWidget()
        self.setCentralWidget(self._stack)
        self.page_actions: dict[QWidget, QAction] = {}
        self._build_side_bar()
        self._build_menus()
        self._connect()
        self.setWindowIcon(icon("factory", theme.colour("accent")))
        self.setAcceptDrops(True)
        self.resize(1320, 720)
        if isinstance(geometry := preferences().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self._is_open = False
        self._refresh()
        self.show_page(self.start_page)

    def show_page(self, page: QWidget) -> None:
        self._stack.setCurrentWidget(page)
        self.page_actions[page].setChecked(True)

    def _build_side_bar(self) -> None:
        bar = self.side_bar = QToolBar("Pages")
        bar.setObjectName("pages")
        bar.setMovable(False)
        bar.setIconSize(QSize(24, 24))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        bar.toggleViewAction().setVisible(False)
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, bar)
        group = QActionGroup(self)
        pages = (
            (self.start_page, "Start", "home-outline"),
            (self.layout_page, "Layout", "factory"),
            (self.tables_page, "Tables", "table"),
            (self.plan_page, "Plan", "chart-gantt"),
            (self.replay_page, "Replay", "motion-play-outline"),
            (self.risk_page, "Risk", "dice-multiple-outline"),
        )
        for number, (page, text, symbol) in enumerate(pages):
            own = self.page_actions[page] = action(
                self, text, partial(self.show_page, page), symbol, f"Ctrl+{number}"
            )
            own.setCheckable(True)
            bar.addAction(group.addAction(own))
            self._stack.addWidget(page)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        bar.addWidget(spacer)
        bar.addAction(self.solving.solve_action)

    def _build_menus(self) -> None:
        files, stack, menus = self.files, self.document.undo_stack, self.menuBar()
        file = self.file_menu = menus.addMenu("&File")
        file.addAction(action(self, "&New", files.new, "file-plus-outline", "Ctrl+N"))
        file.addAction(
            action(self, "&Open…", files.choose_and_open, "folder-open-outline", "Ctrl+O")
        )
        file.addAction(action(self, "&Import a folder of tables…", files.choose_and_import))
        recent = file.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        self._need_document = [
            action(self, "&Save", files.save, "content-save-outline", "Ctrl+S"),
            action(self, "Save &as…", files.save_as, keys="Ctrl+Shift+S"),
            action(self, "Export the &tables…", files.export_tables),
        ]
        self.export_action = action(
            self, "&Export the schedule…", files.export_schedule, "export", "Ctrl+E"
        )
        self.export_action.setIconText("Export")
        self._need_plan = [
            self.export_action,
            action(self, "Export the &Gantt chart…", self._export_gantt, keys="Ctrl+P"),
        ]
        self._need_plant = action(self, "Import a s&chedule…", files.import_schedule)
        for section in (
            self._need_document,
            [self._need_plant, *self._need_plan],
            [action(self, "&Quit", self.close, keys="Ctrl+Q")],
        ):
            file.addSeparator()
            file.addActions(section)
        self.plan_page.tools.addAction(self.export_action)

        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        undo.setShortcuts(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        menus.addMenu("&Edit").addActions([undo, redo])
        menus.addMenu("&Plan").addActions(
            [self.solving.solve_action, self.solving.stop_action, *self.plan_page.menu_actions]
        )
        view = menus.addMenu("&View")
        view.addActions(list(self.page_actions.values()))
        view.addSeparator()
        themes = QActionGroup(self)
        for choice in ("system", "light", "dark"):
            own = themes.addAction(
                action(self, f"{choice.title()} theme", partial(self._set_theme, choice))
            )
            own.setCheckable(True)
            own.setChecked(choice == self._theme_choice)
            view.addAction(own)

    def _connect(self) -> None:
        document = self.document
        document.opened.connect(self._opened)
        for signal in (
            document.plant_changed,
            document.plan_changed,
            document.undo_stack.cleanChanged,
        ):
            signal.connect(self._refresh)
        for told in (self.files.told, self.solving.told, self.layout_page.told):
            told.connect(self._tell)
        self.solving.started.connect(partial(self.show_page, self.plan_page))
        self.solving.blocked.connect(self._show_fault)
        self.layout_page.faults.chosen.connect(self._show_fault)
        self.risk_page.replay_asked.connect(self._replay)
        self.risk_page.measured.connect(self.plan_page.show_risk)

    def _tell(self, text: str) -> None:
        self.statusBar().showMessage(text, 12_000)

    def _opened(self) -> None:
        self._is_open = True
        self._refresh()
        document = self.document
        sound = document.plant is not None
        self.show_page(
            self.plan_page
            if sound
            else self.tables_page
            if document.tables["orders"].rows
            else self.layout_page
        )

    def _refresh(self) -> None:
        document = self.document
        name = document.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Shopwright" if self._is_open else "Shopwright[*]")
        self.setWindowModified(not document.undo_stack.isClean())
        for own in (*self._need_document, *list(self.page_actions.values())[1:]):
            own.setEnabled(self._is_open)
        self._need_plant.setEnabled(document.plant is not None)
        for own in self._need_plan:
            own.setEnabled(document.plant is not None and document.scenario is not None)

    def _show_fault(self, fault: Fault) -> None:
        self.show_page(self.tables_page)
        self.tables_page.reveal(fault)

    def _replay(self, options: dict[str, object]) -> None:
        self.replay_page.set_luck(options)
        self.show_page(self.replay_page)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self.files.recent():
            menu.addAction(
                action(menu, str(path).replace("&", "&&"), partial(self.files.open, path))
            )

    def _set_theme(self, choice: str) -> None:
        preferences().setValue("theme", choice)
        theme.apply(choice)

    def _export_gantt(self) -> None:
        plant, scenario = self.document.plant, self.document.scenario
        if (
            plant
            and scenario
            and (path := self.files.choose_target("Export the Gantt chart", _PICTURES, ".pdf"))
        ):
            self.files.write(path, lambda: save_gantt(plant, scenario.schedule, path))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(
            next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.isVisible() and not self.files.may_discard():
            event.ignore()
            return
        preferences().setValue("geometry", self.saveGeometry())
        self._worker.kill()
        self.files.recovery.close()
