"""Someone at the mouse and keyboard."""

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QDialogButtonBox,
    QLineEdit,
    QMessageBox,
    QProgressDialog,
    QToolButton,
)

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
PATIENCE = 400_000  # milliseconds; the search may have to be compiled


class User:
    """Dialogs get the answers given to `will_answer`, in turn. `read` has what they said."""

    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.answers = []
        self.read = []
        self.surprises = []
        self.watch = QTimer(interval=10)
        self.watch.timeout.connect(self._answer_dialog)
        self.watch.start()
        self.leaves_open = ()

    def will_answer(self, *answers):
        """The text of a button, or what to type into a dialog that asks for text or a file."""
        self.answers += answers

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, (QProgressDialog, self.leaves_open)):
            return
        is_box = isinstance(dialog, QMessageBox)
        self.read.append(dialog.text() if is_box else dialog.windowTitle())
        if not self.answers:
            self.surprises.append(self.read[-1])
            dialog.reject()
        elif is_box:
            assert dialog.textFormat() == Qt.TextFormat.PlainText
            buttons = {button.text().replace("&", ""): button for button in dialog.buttons()}
            QTest.mouseClick(buttons[self.answers.pop(0)], LEFT)
        else:
            field = dialog.findChild(QLineEdit, "fileNameEdit") or dialog.findChild(QLineEdit)
            field.selectAll()
            QApplication.clipboard().setText(str(self.answers.pop(0)))
            QTest.keyClick(field, "v", CTRL)
            if popup := QApplication.activePopupWidget():
                popup.hide()
            box = dialog.findChild(QDialogButtonBox)
            agree = next(b for b in box.buttons() if box.buttonRole(b) == box.ButtonRole.AcceptRole)
            QTest.mouseClick(agree, LEFT)

    def look_at(self, widget):
        self.widget = widget
        widget.show()
        self.settle()

    def settle(self):
        """Let pending events pass, and come back to the window after a dialog."""
        QApplication.processEvents()
        if not QApplication.activeModalWidget() and not self.widget.isActiveWindow():
            self.widget.activateWindow()
            QTest.qWaitForWindowActive(self.widget)
        QApplication.processEvents()

    def wait_until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def click(self, widget, point=None, modifier=PLAIN):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, modifier, point or widget.rect().center())
        self.settle()

    def press_button(self, action):
        """Click the tool button that shows an action."""
        buttons = (
            widget for widget in action.associatedObjects() if isinstance(widget, QToolButton)
        )
        self.click(next(button for button in buttons if button.isVisible()))

    def hold(self, widget, start, end, modifier=PLAIN):
        QTest.mousePress(widget, LEFT, modifier, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(widget, point)

    def drag(self, widget, start, end, modifier=PLAIN):
        self.hold(widget, start, end, modifier)
        QTest.mouseRelease(widget, LEFT, modifier, end)
        self.settle()

    def key(self, key, modifier=PLAIN):
        target = QApplication.activePopupWidget() or QApplication.focusWidget() or self.widget
        QTest.keyClick(target, key, modifier)
        self.settle()

    def type(self, text):
        for letter in text:
            self.key(letter)

    def enter(self, text):
        self.type(text)
        if popup := QApplication.activePopupWidget():  # suggestions
            popup.hide()
        self.key(Qt.Key.Key_Return)

    def fill(self, field, text):
        self.click(field)
        self.key("a", CTRL)
        self.enter(text)

    def choose(self, box, text):
        """Pick from a drop-down list."""
        if not box.view().isVisible():
            self.click(box)
        entry = box.model().index(box.findText(text), 0)
        box.view().setCurrentIndex(entry)
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()

    def click_item(self, listing, start):
        items = (listing.item(row) for row in range(listing.count()))
        item = next(item for item in items if item.text().startswith(start))
        listing.scrollToItem(item)
        self.click(listing.viewport(), listing.visualItemRect(item).center())

    def click_cell(self, grid, row, column, modifier=PLAIN):
        if isinstance(column, str):
            column = [spec.name for spec in grid.source.columns].index(column)
        index = grid.model().index(row, column)
        grid.scrollTo(index)
        self.click(grid.viewport(), grid.visualRect(index).topLeft() + QPoint(8, 8), modifier)

    def put_down(self, page, kind, x, y):
        """Drag a thing from the palette to a point of the canvas's viewport."""
        button = page.tray.buttons[kind]
        goal = button.mapFromGlobal(page.canvas.viewport().mapToGlobal(QPoint(x, y)))
        self.drag(button, button.rect().center(), goal)


def thing_at(page, table, index):
    """Where a machine, vehicle or worker is on the canvas."""
    return page.canvas.mapFromScene(QPointF(*page.scene.layout.things[table, index].centre))


def site_at(page, name):
    """Where a site's title is on the canvas."""
    box = page.scene.layout.sites[name]
    return page.canvas.mapFromScene(QPointF(box.left + 40, box.top + 15))


def bar_at(gantt, activity):
    gantt.reveal(activity)
    return gantt.picture.rectangle(*gantt.picture.find(activity)).center().toPoint()


def chart_point(gantt, row, time):
    picture = gantt.picture
    index = [shown.name for shown in picture.rows].index(row)
    return QPoint(round(picture.x(time)), round(picture.top(index + 0.5)))


def texts(listing):
    return [listing.item(row).text() for row in range(listing.count())]
