"""The main window: the pages of a plant, and what joins them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
)
from PySide6.QtWidgets import QSplitter, QWidget

from gui.canvas import LayoutPage
from gui.morning import MorningCommands
from gui.plan import PlanPage, PlantSolving
from gui.replay import ReplayPage
from gui.risk import RiskPage
from gui.start import StartPage
from gui.stock import StockPage
from gui.toolkit import WindowPage, preferences, theme
from gui.windows.menus import Menus
from gui.windows.shell import Shell
from gui.work import WorkerProcess
from instances.edits import Place
from instances.files import Project

_FIRST_SIZE = QSize(1500, 900)


class MainWindow(Shell):
    """A plant's window. Its theme, size and splitters are remembered."""

    solving: PlantSolving

    def __init__(self) -> None:
        theme_choice = str(preferences().value("theme", "system"))
        theme.apply(theme_choice)
        super().__init__()
        self.theme_choice = theme_choice
        document = self.document
        simulation_worker = WorkerProcess(self)
        self.solving = PlantSolving(self, document)
        self.mornings = MorningCommands(
            self, document, self.files, self.solving, lambda: self.solving.time_limit
        )
        self.menus = Menus(self)
        self.start_page = StartPage(self.files, self.menus.beginnings)
        self.layout_page = LayoutPage(document)
        self.plan_page = PlanPage(document, self.solving)
        self.replay_page = ReplayPage(document, simulation_worker, self.files)
        self.risk_page = RiskPage(document, simulation_worker, self.files)
        self.stock_page = StockPage(document)
        self._pages: dict[str, tuple[QWidget, str]] = {
            "Start": (self.start_page, "home-outline"),
            "Layout": (self.layout_page, "factory"),
            "Tables": (self.tables_page, "table"),
            "Plan": (self.plan_page, "chart-gantt"),
            "Replay": (self.replay_page, "motion-play-outline"),
            "Risk": (self.risk_page, "dice-multiple-outline"),
            "Stock": (self.stock_page, "warehouse"),
        }
        self._row_in_hand: Place | None = None
        self.assemble(self._pages, first_number=0)
        self.menus.build()
        self.plan_page.scenarios.show_in(self)
        self.plan_page.tools.addSeparator()
        self.plan_page.tools.addAction(self.menus.export)
        self._connect()
        self.setAcceptDrops(True)
        self._restore()
        self.refresh()
        self.show_page(self.start_page)

    def _connect(self) -> None:
        self.files.shown_rows = self.plan_page.shown_rows
        self.files.study_found.connect(self._open_study)
        self.files.study_recovered.connect(self._recover_study)
        self.solving.started.connect(partial(self.show_page, self.plan_page))
        self.mornings.moved_on.connect(self._show_today)
        self.mornings.step_chosen.connect(partial(self.plan_page.gantt.select, reveal=True))
        self.layout_page.fault_elsewhere.connect(self.show_fault)
        self.tables_page.view.row_entered.connect(self._take_row)
        self.solving.short.connect(partial(self.show_page, self.stock_page))
        self.plan_page.controls.weights_wanted.connect(partial(self._show_table, "objective"))
        self.plan_page.fault_chosen.connect(self.show_fault)
        self.stock_page.table_wanted.connect(self._show_table)
        self.risk_page.replay_asked.connect(self._replay)
        self.risk_page.measured.connect(self.plan_page.show_risk)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)

    def refresh(self) -> None:
        super().refresh()
        self.menus.enable(self.is_open)

    def _opened(self) -> None:
        super()._opened()
        self._row_in_hand = None
        document = self.document
        if document.plant:
            self.show_page(self.plan_page if document.scenario else self.layout_page)
        else:
            self.show_page(self.tables_page if document.tables["orders"].rows else self.layout_page)
        if document.plant and not document.scenario and not document.shortages:
            advice = "Read the warnings above, then press" if document.warnings else "Press"
            self.tell(f"{advice} Solve (F5) to plan the orders.")

    def show_page(self, page: QWidget) -> None:
        left = self.page
        selected = self.layout_page.inspector.place
        super().show_page(page)
        if page is not left:
            page.setFocus()
        # The canvas and the tables show the same thing as selected.
        if (left, page) == (self.layout_page, self.tables_page) and selected:
            self.tables_page.show_row(selected)
        elif (left, page) == (self.tables_page, self.layout_page) and self._row_in_hand:
            self.layout_page.select(self._row_in_hand)
        self._row_in_hand = None

    def start_search(self) -> None:
        if isinstance(page := self.page, WindowPage):
            page.start_search()

    # The other windows are imported when they are asked for, so that this one opens sooner.

    def new_study(self, kind: str) -> None:
        from gui.windows.study_window import new_study

        new_study(self, kind)

    def _open_study(self, path: Path) -> None:
        from gui.windows.study_window import open_study

        open_study(self, path)

    def _recover_study(self, project: Project, path: Path | None) -> None:
        from gui.windows.study_window import show_study

        show_study(self, project, path, unsaved=True)

    def compare_methods(self) -> None:
        from gui.experiments import open_experiments

        open_experiments(self, self.document)

    def new_from_template(self) -> None:
        from gui.experiments import choose_template

        if (tables := choose_template(self)) is not None and self.files.may_discard():
            self.document.open(Project(tables), None)

    def set_theme(self, choice: str) -> None:
        self.theme_choice = choice
        preferences().setValue("theme", choice)
        theme.apply(choice)

    def _follow_system_theme(self) -> None:
        theme.apply(self.theme_choice)

    def _show_today(self) -> None:
        self.show_page(self.plan_page)
        self.plan_page.forget_changes()
        self.plan_page.gantt.go_to_now()

    def _take_row(self, place: Place) -> None:
        self._row_in_hand = place

    def _show_table(self, name: str) -> None:
        self.show_page(self.tables_page)
        self.tables_page.show_table(name)

    def _replay(self, options: dict[str, object]) -> None:
        self.replay_page.play_replication(options)
        self.show_page(self.replay_page)

    def _splitters(self) -> dict[str, QSplitter]:
        return {
            f"splitters/{name}-{number}": splitter
            for name, (page, _) in self._pages.items()
            for number, splitter in enumerate(page.findChildren(QSplitter))
        }

    def _restore(self) -> None:
        stored = preferences()
        self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() * 0.96))
        if isinstance(geometry := stored.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self._kept_splitters = self._splitters()
        for key, splitter in self._kept_splitters.items():
            if isinstance(state := stored.value(key), QByteArray):
                splitter.restoreState(state)

    def _remember(self) -> None:
        stored = preferences()
        stored.setValue("geometry", self.saveGeometry())
        for key, splitter in self._kept_splitters.items():
            stored.setValue(key, splitter.saveState())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            event.acceptProposedAction()
            # Later, or the program that the file came from would hang while a dialog is open.
            QTimer.singleShot(0, self, partial(self.files.open, paths[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        super().closeEvent(event)
        if event.isAccepted():
            self._remember()
