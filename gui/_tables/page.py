"""The page with all of the plant's tables."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from gui._app.messages import label
from gui._app.page import Page, split
from gui._app.theme import action, icon, theme
from gui._document import edits
from gui._document.document import Document
from gui._tables.faults import FaultList
from gui._tables.form import Form
from gui._tables.matrix import ChangeoverMatrix
from gui._tables.objective import ObjectiveEditor
from gui._tables.view import TableView
from gui._tables.week import WeekEditor
from instances import Fault
from instances._tables.schema import PLANT_TABLES

_NAME = Qt.ItemDataRole.UserRole


class TablesPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.names, self.view, self.faults = QListWidget(), TableView(document), FaultList(document)
        self.names.setFrameShape(QListWidget.Shape.NoFrame)
        self.settings, self.objective = Form(document), ObjectiveEditor(document)
        self.matrix, self.week = ChangeoverMatrix(document), WeekEditor(document)
        self._special: dict[str, QWidget] = {
            "settings": self.settings,
            "objective": self.objective,
            "setups": self.matrix,
            "calendars": self.week,
        }
        self._stack = QStackedWidget()
        for widget in (self.view, *self._special.values()):
            self._stack.addWidget(widget)
        self.filter = QLineEdit(placeholderText="Filter rows", clearButtonEnabled=True)
        self.filter.setMaximumWidth(200)
        self._help = label(role="muted")
        self.as_rows = action(self, "As rows", self.refresh, "table")
        self.as_rows.setCheckable(True)
        self._delete = action(self, "Delete rows", self.view.delete_rows, "table-row-remove")
        self.tools.addWidget(self.filter)
        self.tools.addActions([self._delete, self.as_rows])
        self.tools.addWidget(self._help)
        right = split(Qt.Orientation.Vertical, (self._stack, 560), (self.faults, 100))
        self.column.addWidget(split(Qt.Orientation.Horizontal, (self.names, 160), (right, 1000)), 1)
        self._current = "orders"
        self.names.currentItemChanged.connect(self._choose)
        self.filter.textChanged.connect(self.view.order.set_filter)
        self.faults.chosen.connect(self.reveal)
        document.tables_changed.connect(self._tables_changed)
        document.plant_changed.connect(self.outdate)
        theme.changed.connect(self.outdate)

    def reveal(self, fault: Fault) -> None:
        if fault.table:
            self._current = fault.table
            self.filter.clear()
            self.as_rows.setChecked(fault.table != "settings")
            self.refresh()
            self.view.go_to(fault.row or 0, fault.column)

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_NAME) != self._current:
            self._current = item.data(_NAME)
            self.filter.clear()
            self.as_rows.setChecked(False)
            self.refresh()

    def _tables_changed(self) -> None:
        if self.isVisible():
            self.view.show_table(self._current)

    def refresh(self) -> None:
        self._list_tables()
        name, spec = self._current, PLANT_TABLES.get(self._current)
        editor = self.view if self.as_rows.isChecked() else self._special.get(name, self.view)
        self._stack.setCurrentWidget(editor)
        self._help.setText(f"  {spec.help}" if spec else "  This table is not used in planning.")
        self.as_rows.setEnabled(name in self._special)
        self._delete.setEnabled(editor is self.view)
        self.filter.setEnabled(editor is self.view)
        self.view.show_table(name)
        self.view.source.show_faults()
        if editor is self.settings:
            self._show_settings()
        elif isinstance(editor, ObjectiveEditor | ChangeoverMatrix | WeekEditor):
            editor.refresh()

    def _list_tables(self) -> None:
        tables, faulty = self._document.tables, {fault.table for fault in self._document.faults}
        names = list(dict.fromkeys([*PLANT_TABLES, *tables]))
        self.names.blockSignals(True)
        while self.names.count() > len(names):
            self.names.takeItem(len(names))
        for row, name in enumerate(names):
            item = self.names.item(row) or QListWidgetItem(self.names)
            count = len(tables[name].rows)
            item.setText(f"{name.title()}  ({count:,})" if count else name.title())
            item.setData(_NAME, name)
            item.setIcon(
                icon("alert-circle", theme.colour("bad")) if name in faulty else icon("table")
            )
            if name == self._current:
                self.names.setCurrentItem(item)
        self.names.blockSignals(False)

    def _show_settings(self) -> None:
        document, rows = self._document, self._document.tables["settings"].rows
        values = {row.get("key", ""): row.get("value", "") for row in rows}
        faults = {
            rows[f.row].get("key", ""): f.message
            for f in document.faults
            if f.table == "settings" and f.row is not None
        }

        def store(key: str, text: str) -> None:
            document.edit("Change a setting", edits.with_setting(document.tables, key, text))

        self.settings.show_values("Settings", PLANT_TABLES["settings"].keys, values, faults, store)
