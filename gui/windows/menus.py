"""The main window's menus, and which of their entries can be used when."""

import sys
from functools import partial
from importlib import metadata
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from gui import desktop
from gui.files import recent_files
from gui.plan import ask_for_promise
from gui.toolkit import action, error_log, messages, shown_keys
from gui.windows.guide import show_guide
from instances import InputError
from instances.studies import STUDY_KINDS

if TYPE_CHECKING:
    from gui.windows.main_window import MainWindow

_EDITING_KEYS = (
    ("Cu&t", "Ctrl+X", "content-cut"),
    ("&Copy", "Ctrl+C", "content-copy"),
    ("&Paste", "Ctrl+V", "content-paste"),
    ("Dupl&icate", "Ctrl+D", "content-duplicate"),
    ("&Delete", "Del", "delete-outline"),
    ("Select &all", "Ctrl+A", ""),
)


class Menus(QObject):
    """`beginnings` are the ways to start on a plant, which the start page offers too."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        files = window.files
        self.new = action(self, "&New plant", files.new, "file-plus-outline", "Ctrl+N")
        self.beginnings = [
            self.new,
            action(self, "New from a &template…", window.new_from_template, "shape-outline"),
            action(
                self,
                "&Open or import a file…",
                files.choose_and_open,
                "folder-open-outline",
                "Ctrl+O",
            ),
            action(
                self,
                "&Import a folder of tables…",
                files.choose_and_import,
                "table-arrow-left",
                "Ctrl+I",
            ),
        ]
        self.export = action(
            self, "&Export the schedule…", files.export_schedule, "export", "Ctrl+E"
        )
        self.export.setIconText("Export")
        self._need_document: list[QAction] = []
        self._need_plant: list[QAction] = []
        self._need_plan: list[QAction] = []

    def build(self) -> None:
        """Once the window has its pages."""
        bar = self._window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._view(bar.addMenu("&View"))
        self._plan(bar.addMenu("&Plan"))
        self._scenario(bar.addMenu("&Scenario"))
        self._help(bar.addMenu("&Help"))

    def enable(self, is_open: bool) -> None:
        document = self._window.document
        has_plant = is_open and document.plant is not None
        for actions, enabled in (
            (self._need_document, is_open),
            (self._need_plant, has_plant),
            (self._need_plan, has_plant and document.scenario is not None),
        ):
            for command in actions:
                command.setEnabled(enabled)

    def _file(self, menu: QMenu) -> None:
        window = self._window
        files = self._window.files
        menu.addActions(self.beginnings[:2])
        studies = menu.addMenu("New stud&y")
        for kind, spec in STUDY_KINDS.items():
            studies.addAction(action(self, spec.title, partial(window.new_study, kind)))
        menu.addActions(self.beginnings[2:])
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        saving = window.save_actions
        plant = action(self, "Export the p&lant…", files.export_plant)
        tables = action(self, "Export the ta&bles to a folder…", files.export_tables)
        update = action(self, "&Update the orders…", files.update_orders, "table-refresh")
        blank = action(self, "Save a blank &workbook…", files.save_template)
        schedule = action(self, "Import a s&chedule…", files.import_schedule)
        gantt = action(
            self, "Export the &Gantt chart…", files.export_gantt, "printer-outline", "Ctrl+P"
        )
        self._need_document += [*saving, plant, tables, update]
        self._need_plant.append(schedule)
        lists = action(self, "Print the &dispatch lists…", self._print_lists, keys="Ctrl+Shift+P")
        self._need_plan += [self.export, gantt, lists]
        leave = action(self, "&Quit", window.close, keys="Ctrl+Q")
        leave.setMenuRole(QAction.MenuRole.QuitRole)
        _add_sections(
            menu,
            saving,
            [update, schedule],
            [self.export, gantt, lists],
            [plant, tables, blank],
            [leave],
        )

    def _print_lists(self) -> None:
        self._window.show_page(self._window.plan_page)
        self._window.plan_page.answers.print_dispatch_lists()

    def _list_recent(self, menu: QMenu) -> None:
        files = self._window.files
        menu.clear()
        for path in recent_files():
            menu.addAction(action(menu, str(path).replace("&", "&&"), partial(files.open, path)))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _edit(self, menu: QMenu) -> None:
        editing = [
            shown_keys(action(self, text, partial(_press, keys), symbol), keys)
            for text, keys, symbol in _EDITING_KEYS
        ]
        find = action(self, "&Find", self._window.start_search, "magnify", "Ctrl+F")
        self._need_document += [*editing, find]
        _add_sections(menu, self._window.undo_actions, editing, [find])

    def _view(self, menu: QMenu) -> None:
        window = self._window
        themes = QActionGroup(self)
        for choice in ("system", "light", "dark"):
            command = action(themes, f"&{choice.title()} theme", partial(window.set_theme, choice))
            command.setCheckable(True)
            command.setChecked(choice == window.theme_choice)
        zooms = window.plan_page.display.view_actions
        zooming = [
            shown_keys(action(self, zoom.text(), partial(self._zoom, number)), zoom.shortcut())
            for number, zoom in enumerate(zooms)
        ]
        pages = list(window.page_actions.values())
        self._need_document += [*pages[1:], *zooming]
        full = action(self, "&Full screen", self._toggle_full_screen, keys="F11")
        chart = [*window.plan_page.display.arranging.actions, window.plan_page.drawer.toggle]
        _add_sections(menu, pages, zooming, chart, themes.actions(), [full])

    def _zoom(self, number: int) -> None:
        window = self._window
        for owner in (window.plan_page.display, window.layout_page):
            if owner.isVisible():
                owner.view_actions[number].trigger()

    def _toggle_full_screen(self) -> None:
        self._window.setWindowState(self._window.windowState() ^ Qt.WindowState.WindowFullScreen)

    def _plan(self, menu: QMenu) -> None:
        window = self._window
        page = self._window.plan_page
        ask = partial(ask_for_promise, window, window.document, window.solving)
        promise = action(self, "When can &I promise it?…", ask, "calendar-check-outline", "Ctrl+R")
        self._need_plan.append(promise)
        _add_sections(
            menu,
            [window.solving.solve_action, window.solving.stop_action],
            [*window.mornings.actions, window.replay_page.actuals_action],
            [promise, window.stock_page.explode],
            page.pins.actions,
            [action(self, "Compare &methods…", window.compare_methods, "chart-box-outline")],
        )
        self._need_plant.append(window.stock_page.explode)
        for command in page.pins.actions:
            command.setEnabled(False)

    def _scenario(self, menu: QMenu) -> None:
        scenarios = self._window.plan_page.scenarios
        _add_sections(menu, *scenarios.sections)
        for command in scenarios.actions:
            command.setEnabled(False)

    def _help(self, menu: QMenu) -> None:
        guide = partial(show_guide, self._window)
        menu.addAction(action(self, "&Mouse and keys", guide, "keyboard-outline", "F1"))
        if sys.platform != "darwin":
            menu.addAction(action(self, "Add to my &programs", self._register))
        about = action(self, "&About Shopwright", self._about)
        about.setMenuRole(QAction.MenuRole.AboutRole)
        menu.addAction(about)

    def _register(self) -> None:
        try:
            messages.inform(self._window, desktop.register())
        except InputError as error:
            messages.warn(self._window, str(error))

    def _about(self) -> None:
        try:
            name = f"Shopwright {metadata.version('shopwright')}"
        except metadata.PackageNotFoundError:  # it is run from its sources
            name = "Shopwright"
        lines = (
            name,
            "Draw a plant, schedule its orders, adjust the plan and watch it run.",
            "Free software under the MIT licence.",
            f"Errors are logged in {error_log()}",
        )
        messages.inform(self._window, "\n\n".join(lines))


def _add_sections(menu: QMenu, *sections: list[QAction]) -> None:
    for section in sections:
        menu.addSeparator()
        menu.addActions(section)


def _press(keys: str) -> None:
    """Each widget knows what these keys mean in it; the menu only presses them."""
    if widget := QApplication.focusWidget():
        combination = QKeySequence(keys)[0]  # type: ignore[index]
        event = QKeyEvent(QEvent.Type.KeyPress, combination.key(), combination.keyboardModifiers())
        command = next(
            (
                candidate
                for candidate in widget.actions()
                if QKeySequence(keys) in candidate.shortcuts()
            ),
            None,
        )
        if command:
            command.trigger()
        else:
            QApplication.sendEvent(widget, event)
