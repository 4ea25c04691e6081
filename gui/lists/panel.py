"""What the lists beside the chart share: sorting, filtering, selecting and printing."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLineEdit,
    QTableView,
    QToolButton,
)

from gui.gantt import Chart
from gui.lists.contents import Printout, is_text
from gui.lists.model import ListModel
from gui.lists.printing import send_to_printer, write_pdf
from gui.toolkit import StoppedError, action, beside, icon, label, messages
from gui.wording import counted
from instances import Activity, InputError, check
from instances.spelling import escape_formula
from instances.writing import ListColumn

_ROWS_MEASURED = 40  # spread over the list, to find the columns' widths
_WIDEST_COLUMN = 280
_COLUMN_MARGIN = 30  # has room for the mark of the sorted column
_ROW_MARGIN = 6
_BROKEN = "This plan breaks rules of the plant as it is now."


class ListPanel(QTableView):
    """A list that does no work while it is hidden. Its `tools` are for its owner to place."""

    pointed_at = Signal(object)  # an activity of the chart
    opened = Signal(str)  # an order, by a double click or Enter
    told = Signal(str)

    def __init__(self, name: str, *choices: QComboBox) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.source = ListModel()
        self._is_outdated = False
        self._is_behind = False  # with its rows or its selection
        self._is_following = False
        self._selected: Activity | None = None
        self._measured: list[str] = []
        self.setAccessibleName(name)
        self.setModel(self.source)
        self._set_looks()
        self.count = label(role="muted")
        self.search = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.search.setToolTip("Keeps the rows that have all these words")
        self.search.addAction(icon("filter-outline"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setFixedWidth(150)
        self.print_action = action(self, "Print this list…", self.print, "printer-outline")
        self.pdf_action = action(self, "Save this list as PDF…", self.save, "file-pdf-box")
        buttons = [QToolButton(), QToolButton()]
        buttons[0].setDefaultAction(self.print_action)
        buttons[1].setDefaultAction(self.pdf_action)
        self.tools = beside(self.count, *choices, self.search, *buttons)
        copy = action(self, "Copy", self._copy, keys="Ctrl+C")
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(copy)
        for box in choices:
            box.activated.connect(self.outdate)
        self.search.textChanged.connect(self._filter)
        self.horizontalHeader().sortIndicatorChanged.connect(self._sort)
        # Not the current row, which Qt sets by itself when the list gets the focus.
        self.selectionModel().selectionChanged.connect(self._choose)
        self.clicked.connect(self._choose)
        self.activated.connect(self._open)

    def _set_looks(self) -> None:
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        rows = self.verticalHeader()
        rows.hide()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.fontMetrics().height() + _ROW_MARGIN)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setHighlightSections(False)
        self.setStyleSheet("QTableView::item { padding: 0 4px; }")

    def contents(self, chart: Chart) -> tuple[Sequence[ListColumn], Sequence[Any]]:
        """The columns, and the entries that the choices leave."""
        raise NotImplementedError

    def printout(self, chart: Chart, note: str) -> Printout:
        """The rows that are shown, for paper."""
        raise NotImplementedError

    def activity_of(self, chart: Chart, entry: Any) -> Activity | None:
        """What stands for an entry in the chart."""
        raise NotImplementedError

    def stands_for(self, entry: Any, activity: Activity) -> bool:
        """Whether an entry is the one to select with an activity of the chart."""
        raise NotImplementedError

    @property
    def is_on_display(self) -> bool:
        """A panel that is folded away still counts as visible for Qt."""
        return self.isVisible() and not self.viewport().visibleRegion().isEmpty()

    def show_chart(self, chart: Chart | None) -> None:
        self.chart = chart
        self.outdate()

    def outdate(self) -> None:
        self._is_outdated = True
        self._is_behind = True
        if self.is_on_display:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._is_behind and self.is_on_display:
            self.refresh()

    def refresh(self) -> None:
        """Catch up with the chart and what is selected in it."""
        self._is_behind = False
        if self._is_outdated:
            self._is_outdated = False
            chart = self.chart
            scrolled = self.verticalScrollBar().value()
            columns, entries = self.contents(chart) if chart else ((), ())
            self.source.show(chart.plant if chart else None, columns, entries)
            self._fit_columns()
            self.updateGeometries()
            self.verticalScrollBar().setValue(scrolled)
        self._show_rows()

    def follow(self, activity: Activity | None) -> None:
        """Select the row of what has been selected in the chart."""
        self._selected = activity
        self._is_behind = not self.is_on_display
        if self.is_on_display and not self._is_following:
            self._select()

    def _select(self) -> None:
        chosen = self._selected
        rows = enumerate(self.source.rows if chosen else ())
        row = next((row for row, entry in rows if chosen and self.stands_for(entry, chosen)), -1)
        self._is_following = True
        self.setCurrentIndex(self.source.index(row, max(self.columnAt(0), 0)))
        self._is_following = False

    def _show_rows(self) -> None:
        shown = len(self.source.rows)
        whole = len(self.source.entries)
        self.count.setText(f"{shown:,} of {whole:,}" if shown < whole else counted(whole, "row"))
        for command in (self.print_action, self.pdf_action):
            command.setEnabled(bool(shown))
        self._select()

    def _fit_columns(self) -> None:
        """Widths that the user has set stay as long as the columns do."""
        source = self.source
        if source.headings == self._measured or not source.rows:
            return
        self._measured = source.headings
        self.horizontalHeader().setStretchLastSection(False)
        rows = range(0, len(source.rows), len(source.rows) // _ROWS_MEASURED + 1)
        for place, name in enumerate(source.headings):
            texts = [name, *(source.text(row, place) for row in rows)]
            width = max(map(self.fontMetrics().horizontalAdvance, texts)) + _COLUMN_MARGIN
            self.setColumnWidth(place, min(width, _WIDEST_COLUMN))
        header = self.horizontalHeader()
        # A figure stands on the right, and would be far from its heading and its row's name.
        header.setStretchLastSection(is_text(source.columns[-1]))
        is_sorted = source.sorted_by in source.headings
        header.blockSignals(True)
        header.setSortIndicator(
            source.headings.index(source.sorted_by) if is_sorted else -1,
            Qt.SortOrder.DescendingOrder if source.descending else Qt.SortOrder.AscendingOrder,
        )
        header.blockSignals(False)

    def _filter(self, text: str) -> None:
        self.source.filter(text)
        self._fit_columns()
        self._show_rows()

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        name = self.source.headings[column] if 0 <= column < len(self.source.columns) else ""
        self.source.sort_by(name, order == Qt.SortOrder.DescendingOrder)
        self._show_rows()
        self.scrollToTop()

    def _activity_at(self, index: QModelIndex) -> Activity | None:
        if self.chart and index.isValid():
            return self.activity_of(self.chart, self.source.rows[index.row()])
        return None

    def _choose(self) -> None:
        rows = self.selectionModel().selection().toList()
        if self._is_following or len(rows) != 1 or rows[0].height() != 1:
            return
        if activity := self._activity_at(self.source.index(rows[0].top(), 0)):
            self._selected = activity
            self._is_following = True
            self.pointed_at.emit(activity)
            self._is_following = False

    def _open(self, index: QModelIndex) -> None:
        if activity := self._activity_at(index):
            self.opened.emit(activity.order)

    def _copy(self) -> None:
        """The selected rows under their headings, to paste into a spreadsheet or a message."""
        source = self.source
        spans = self.selectionModel().selection().toList()
        rows = sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})
        places = range(len(source.columns))
        lines = [source.headings, *([source.text(row, at) for at in places] for row in rows)]
        if rows:
            texts = ("\t".join(map(escape_formula, line)) for line in lines)
            QApplication.clipboard().setText("\n".join(texts))

    def left_out(self) -> list[str]:
        """What narrows the list, for the paper to say."""
        words = self.search.text().strip()
        return [f"only rows with “{words}”"] if words else []

    def _for_paper(self) -> Printout | None:
        self.refresh()
        chart = self.chart
        if chart is None:
            return None
        notes = self.left_out()
        if check(chart.plant, chart.schedule):
            if not messages.ask(self, _BROKEN, "Print it all the same"):
                return None
            notes.append(_BROKEN)
        return self.printout(chart, " · ".join(notes))

    def print(self) -> None:
        if (printout := self._for_paper()) and send_to_printer(self, printout):
            self.told.emit(f"Printed the {printout.name}.")

    def save(self) -> None:
        if not (printout := self._for_paper()):
            return
        offered = re.sub(r"[^\w -]", "_", f"{printout.plant.name} {printout.name}")
        dialog = QFileDialog(self, "Save the list", f"{offered}.pdf", "PDF (*.pdf)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("pdf")
        is_agreed = dialog.exec()
        dialog.deleteLater()
        if not is_agreed:
            return
        path = Path(dialog.selectedFiles()[0])
        try:
            write_pdf(printout, path)
        except StoppedError:
            self.told.emit("Stopped. Nothing was written.")
        except InputError as error:
            messages.warn(self, str(error))
        else:
            self.told.emit(f"Written: {path}")
