"""What the window of a plant and that of a study share."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QToolBar, QWidget

from gui.document import Document
from gui.files import FileCommands
from gui.tables import TablesPage
from gui.toolkit import WindowPage, action, finish_typing, icon, stretch
from gui.work import SolveController, WorkerProcess
from instances import Fault

_MESSAGE_MS = 15_000  # how long the status bar keeps a message


class Shell(QMainWindow):
    """A document's window: pages behind a side bar, saving, undo, Solve and a safe close.

    A subclass makes `solving` and its own pages, and then calls `assemble`.
    """

    solving: SolveController

    def __init__(self, study_kind: str = "") -> None:
        super().__init__()
        self.document = Document(self, study_kind)
        self.files = FileCommands(self, self.document)
        self.tables_page = TablesPage(self.document)
        self.page_actions: dict[QWidget, QAction] = {}
        self.is_open = False
        self._stack = QStackedWidget()
        self._make_actions()
        self.setCentralWidget(self._stack)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.statusBar().setSizeGripEnabled(False)

    def _make_actions(self) -> None:
        stack = self.document.undo_stack
        undo = stack.createUndoAction(self, "&Undo")
        redo = stack.createRedoAction(self, "&Redo")
        undo.setShortcuts(QKeySequence.StandardKey.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        for command, text in ((undo, "Undo"), (redo, "Redo")):
            command.setIcon(icon(text.lower()))
            command.setIconText(text)
        self.undo_actions = [undo, redo]
        self.save_actions = [
            action(self, "&Save", self.files.save, "content-save-outline", "Ctrl+S"),
            action(self, "Save &as…", self.files.save_as, keys="Ctrl+Shift+S"),
        ]

    def assemble(self, pages: dict[str, tuple[QWidget, str]], first_number: int) -> None:
        """Take the pages, each with its icon, by title. Ctrl and a number leads to each."""
        group = QActionGroup(self)
        for number, (title, (page, symbol)) in enumerate(pages.items(), first_number):
            command = action(group, title, partial(self.show_page, page), symbol, f"Ctrl+{number}")
            command.setCheckable(True)
            self.page_actions[page] = command
            self._stack.addWidget(page)
            if isinstance(page, WindowPage):
                page.told.connect(self.tell)
        self._build_side_bar()
        document = self.document
        document.opened.connect(self._opened)
        for signal in (document.plant_changed, document.plan_changed):
            signal.connect(self.refresh)
        for signal in (document.undo_stack.cleanChanged, self.files.told):
            signal.connect(self._show_title)
        for signal in (document.told, self.files.told, self.solving.told):
            signal.connect(self.tell)
        self.solving.blocked.connect(self.show_fault)

    def _build_side_bar(self) -> None:
        bar = QToolBar("Pages", movable=False)
        bar.setObjectName("pages")
        bar.setIconSize(QSize(22, 22))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        bar.addActions(list(self.page_actions.values()))
        bar.addWidget(stretch())
        bar.addActions([*self.undo_actions, self.solving.solve_action])
        bar.widgetForAction(self.solving.solve_action).setProperty("role", "primary")
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, bar)

    @property
    def page(self) -> QWidget | None:
        return self._stack.currentWidget()

    def show_page(self, page: QWidget) -> None:
        self._stack.setCurrentWidget(page)
        self.page_actions[page].setChecked(True)

    def show_fault(self, fault: Fault) -> None:
        self.show_page(self.tables_page)
        self.tables_page.reveal(fault)

    def tell(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MS)

    def refresh(self) -> None:
        """Follow a change of the document. A subclass also enables its commands here."""
        self._show_title()

    def _opened(self) -> None:
        self.is_open = True
        self.refresh()

    def _show_title(self) -> None:
        document = self.document
        names = (document.name, document.path.name if document.path else "")
        title = " – ".join(filter(None, names)).replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] – Shopwright" if self.is_open else "Shopwright[*]")
        self.setWindowModified(not document.undo_stack.isClean())

    def closeEvent(self, event: QCloseEvent) -> None:
        finish_typing()
        self.solving.keep_best_so_far()
        if self.isVisible() and not self.files.may_discard():
            event.ignore()
            return
        for worker in self.findChildren(WorkerProcess):
            worker.kill()
        self.files.recovery.close()
