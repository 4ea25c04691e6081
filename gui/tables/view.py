"""A table of the document on the screen: drop-downs, faults as they are typed, and its menu."""

from collections import defaultdict
from functools import partial

from PySide6.QtCore import QAbstractItemModel, QRect, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from gui import wording
from gui.document import Document, localize_cell, normalize_cells
from gui.tables.deleting import delete_rows
from gui.tables.fields import DropDown, mark_faulty
from gui.tables.grid import Cell, Grid
from gui.tables.model import Index, TableModel, default_text, has_list, offered
from gui.toolkit import action, icon, messages, modifiers_of
from instances import edits
from instances.reading import match_columns
from instances.tables import Kind

_ARROW = 18
_WIDEST = 260


class _Editors(QStyledItemDelegate):
    """Gives a cell a field or a drop-down, and has its text checked while it is typed."""

    def __init__(self, view: "TableView") -> None:
        super().__init__(view)
        self._view = view
        self._source = view.source
        self.line: QLineEdit | None = None
        self._filled = False

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        source = self._source
        column = self._source.columns[index.column()]
        editor: QLineEdit | DropDown
        if has_list(column):
            editor = DropDown(parent, several=column.kind is Kind.NAMES)
            editor.offer(["", *offered(source.document, column, source.cells(index.row()))])
            editor.activated.connect(partial(self._picked, editor))
        else:
            editor = QLineEdit(parent)
        self.line = editor.line if isinstance(editor, DropDown) else editor
        self._filled = False
        self.line.setPlaceholderText(default_text(column))
        cell = source.table.name, source.row_behind(index.row()), column.name
        self.line.textEdited.connect(partial(source.document.try_cell, *cell))
        return editor

    def _picked(self, editor: QWidget, _index: int) -> None:
        if self._view.indexWidget(self._view.currentIndex()) is editor:
            self.commitData.emit(editor)

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if self.line is editor or self.line is getattr(editor, "line", None):
            self.line = None
        self._source.document.try_tables(None)
        super().destroyEditor(editor, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt asks again after every change to the table, which would wipe what is being typed.
        if self.line and not self._filled:
            self._filled = True
            self.line.setText(index.data())
            self.line.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        text = editor.property("currentText" if isinstance(editor, DropDown) else "text")
        model.setData(index, text)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if index == self._view.currentIndex() and has_list(self._source.columns[index.column()]):
            icon("menu-down").paint(painter, _arrow(self._view.visualRect(index)))


def _arrow(cell: QRect) -> QRect:
    return QRect(cell.right() - _ARROW, cell.top(), _ARROW, cell.height())


class TableView(Grid):
    """Shows one table at a time. Every change is an edit of the document."""

    row_entered = Signal(object)  # the place of the row that the cursor is in

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.source = TableModel(document)
        self.unfolded: dict[str, set[str]] = defaultdict(set)  # each table's open headings
        self._editors = _Editors(self)
        self.setModel(self.source)
        self.setItemDelegate(self._editors)
        self.setAlternatingRowColors(True)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setMinimumSectionSize(56)
        header.setResizeContentsPrecision(30)
        self.verticalHeader().setResizeContentsPrecision(30)
        self.verticalHeader().setMinimumWidth(34)
        self.setSortingEnabled(True)
        document.faults_changed.connect(self._show_faults)

    def show_table(self, name: str, afresh: bool = False) -> None:
        """With `afresh`, or for another table, forget the sorting and fit the columns."""
        afresh |= name != self.source.table.name
        here = self.currentIndex()
        row, column = here.row(), here.column()
        before = self.source.columns
        self.source.show(name, self.unfolded[name], afresh)
        columns = self.source.columns
        if columns != before and not afresh:
            column = columns.index(before[column]) if before[column] in columns else 0
            self._mark_sorted_column()
            self._fit_columns()
        if afresh:
            self.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
            self._fit_columns()
        elif row >= 0 and not self.currentIndex().isValid():
            self.setCurrentIndex(self.source.index(min(row, len(self.source.order)), column))

    def _mark_sorted_column(self) -> None:
        header = self.horizontalHeader()
        names = [column.name for column in self.source.columns]
        number = names.index(self.source.sorted_by) if self.source.sorted_by in names else -1
        header.setSortIndicator(number, header.sortIndicatorOrder())

    def unfold(self, heading: str, unfolded: bool) -> None:
        """Show or hide the empty columns under a heading."""
        name = self.source.table.name
        if not unfolded:
            self.unfolded[name].discard(heading)
            self.show_table(name)
            return
        self.unfolded[name].add(heading)
        self.show_table(name)
        columns = enumerate(self.source.columns)
        last = max(number for number, column in columns if column.heading == heading)
        self.scrollTo(self.source.index(max(self.rowAt(0), 0), last))

    def _fit_columns(self) -> None:
        metrics = self.fontMetrics()
        rows = self.source.table.rows
        sample = rows[:: len(rows) // 100 + 1]
        for number, column in enumerate(self.source.columns):
            cells = {*column.choices, *(row.get(column.name, "") for row in sample)}
            texts = [f"{wording.title(column.name)} *", *(localize_cell(column, c) for c in cells)]
            least = 120 if column.kind in (Kind.NAME, Kind.DEADLINE) and not rows else 0
            widest = max(map(metrics.horizontalAdvance, texts)) + 30
            self.setColumnWidth(number, max(min(widest, _WIDEST), least))

    def _show_faults(self) -> None:
        self.source.read_faults()
        if (line := self._editors.line) and self.currentIndex().isValid():
            mark_faulty(line, bool(self.source.fault_at(self.currentIndex())))
        self.viewport().update()

    def go_to(self, row: int, column: str = "", focus: bool = True) -> None:
        self._bring_out([column])
        names = [spec.name for spec in self.source.columns]
        order = self.source.order
        index = self.source.index(
            order.index(row) if row in order else len(order),
            names.index(column) if column in names else 0,
        )
        self.setCurrentIndex(index)
        self.scrollTo(index)
        if focus:
            self.setFocus()

    def _bring_out(self, names: list[str]) -> None:
        """Show these columns, even if they are empty and folded."""
        self.source.filled.update(names)
        self.show_table(self.source.table.name)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if 0 <= current.row() < len(self.source.order):
            self.row_entered.emit((self.source.table.name, self.source.order[current.row()]))

    def store(self, text: str, cells: list[Cell]) -> None:
        source = self.source
        document = self._document
        placed = [
            (source.row_behind(row), source.columns[column].name, cell)
            for row, column, cell in cells
            if cell.strip() or row < len(source.order)
        ]
        if len(placed) == 1:
            document.set_cell(source.table.name, *placed[0])
        elif placed:
            tables = document.tables
            for column in source.columns:
                if in_column := [cell for cell in placed if cell[1] == column.name]:
                    texts = normalize_cells(tables, column, [cell[2] for cell in in_column])
                    plain = [(*cell[:2], new) for cell, new in zip(in_column, texts, strict=True)]
                    tables = edits.set_cells(tables, source.table.name, plain)
            document.edit(text, tables)
            self._fit_columns()

    def columns_named(self, cells: list[str]) -> list[int] | None:
        matched = match_columns([cell.strip(" *") for cell in cells], self.source.all_columns)
        if len(matched) < len(cells):
            return None
        self._bring_out([column.name for column in matched.values()])
        return [self.source.columns.index(matched[number]) for number in range(len(cells))]

    def _selected_rows(self) -> list[int]:
        order = self.source.order
        return [order[row] for row in self._selected()[0] if row < len(order)]

    def clear_cells(self) -> None:
        if len(self._selected()[1]) == len(self.source.columns):
            self.delete_rows()
        else:
            super().clear_cells()

    def delete_rows(self) -> None:
        name = self.source.table.name
        delete_rows(self, self._document, {(name, row) for row in self._selected_rows()})

    def add_row(self) -> None:
        self.go_to(len(self.source.table.rows))
        self.edit(self.currentIndex())

    def duplicate_rows(self) -> None:
        if rows := self._selected_rows():
            table = self.source.table
            tables = edits.duplicate(self._document.tables, table.name, rows)
            self._document.edit("Duplicate", tables)
            self.go_to(len(table.rows))

    def _renaming(self) -> edits.Rename | None:
        """The name in the current cell, and what kind of thing bears it."""
        index = self.currentIndex()
        if not index.isValid():
            return None
        column, row = self.source.columns[index.column()], self.source.cells(index.row())
        old = row.get(column.name, "")
        tables = self._document.tables
        things = (column.defines,) if column.defines else column.refers_to
        thing = next((kind for kind in things if old in edits.names_of(tables, (kind,))), "")
        product = edits.product_of(tables, row) if thing == "step" else ""
        return edits.Rename(thing, old, old, product) if thing else None

    def rename_everywhere(self) -> None:
        if change := self._renaming():
            new = messages.ask_text(self, f"New name of this {change.thing}:", change.old)
            if new and new != change.old:
                self._document.rename(change._replace(new=new))

    def _drop_down(self) -> None:
        index = self.currentIndex()
        self.edit(index)
        if isinstance(editor := self.indexWidget(index), DropDown):
            editor.showPopup()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.currentIndex()
        point = event.position().toPoint()
        on_arrow = index.isValid() and _arrow(self.visualRect(index)).contains(point)
        if on_arrow and has_list(self.source.columns[index.column()]):
            self._drop_down()
        else:
            super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = modifiers_of(event), event.key()
        if keys == (Qt.KeyboardModifier.AltModifier, Qt.Key.Key_Down):
            self._drop_down()
        elif keys == (Qt.KeyboardModifier.ControlModifier, Qt.Key.Key_D):
            self.duplicate_rows()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(action(menu, "Cut", self.cut, "content-cut"))
        menu.addAction(action(menu, "Copy", self.copy, "content-copy"))
        menu.addAction(action(menu, "Paste", self.paste, "content-paste"))
        menu.addSeparator()
        rename = action(menu, "Rename everywhere…", self.rename_everywhere, "rename-outline")
        rename.setEnabled(self._renaming() is not None)
        menu.addAction(rename)
        menu.addAction(action(menu, "Duplicate rows", self.duplicate_rows, "content-duplicate"))
        menu.addAction(action(menu, "Delete rows", self.delete_rows, "table-row-remove"))
        menu.popup(event.globalPos())
