"""The page with all of the plant's tables."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from gui import wording
from gui.document import Document, normalize_cell
from gui.tables.faults import FaultList
from gui.tables.folds import FoldBar
from gui.tables.form import Form
from gui.tables.matrix import ChangeoverMatrix
from gui.tables.objective import ObjectiveEditor
from gui.tables.view import TableView
from gui.tables.week import WeekEditor
from gui.toolkit import WindowPage, action, icon, label, messages, split, stacked, stretch, theme
from instances import Fault, Tables, edits
from instances.model import own_title
from instances.reading import CARRIERS, SHEET_TABLES, own_name
from instances.spelling import fold_name
from instances.studies import specs_of

_NAME = Qt.ItemDataRole.UserRole
_OVERFLOW = (
    "Some cells lay beyond the last column and were left out. "
    "Unfold more columns, or paste the block with its headings."
)
_ICONS = {
    "settings": "tune",
    "objective": "bullseye-arrow",
    "machines": "cog-outline",
    "orders": "clipboard-list-outline",
    "routings": "routes",
    "setups": "swap-horizontal",
    "sites": "map-marker-outline",
    "lanes": "road-variant",
    "vehicles": "truck-outline",
    "workers": "account-outline",
    "calendars": "calendar-clock-outline",
    "downtime": "calendar-remove-outline",
    "pins": "pin-outline",
    "actuals": "progress-check",
    "pools": "toolbox-outline",
    "materials": "file-tree-outline",
    "stock": "warehouse",
}


class TablesPage(WindowPage):
    """A list of the tables beside the chosen one, as rows or in an editor made for it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._current = "orders"
        self._afresh = True
        self._typed = ""  # the setting that is being typed
        self.names = QListWidget()
        self.view = TableView(document)
        self.folds = FoldBar()
        self.faults = FaultList(document)
        self.names.setFrameShape(QListWidget.Shape.NoFrame)
        self.names.setProperty("role", "side")
        self.settings = Form(document, roomy=True)
        self.objective = ObjectiveEditor(document)
        self.matrix = ChangeoverMatrix(document)
        self.week = WeekEditor(document)
        self._special: dict[str, QWidget] = {
            "settings": self.settings,
            "objective": self.objective,
            "setups": self.matrix,
            "calendars": self.week,
        }
        self._stack = QStackedWidget()
        for widget in (self.view, *self._special.values()):
            self._stack.addWidget(widget)
        self._build_tools()
        self.setFocusProxy(self.view)
        editors = stacked(self.folds, self._stack)
        right = split(Qt.Orientation.Vertical, (editors, 600), (self.faults, 56))
        self.column.addWidget(split(Qt.Orientation.Horizontal, (self.names, 170), (right, 1000)), 1)
        self.names.currentItemChanged.connect(self._choose)
        self.filter.textChanged.connect(self.view.source.set_filter)
        self.view.overflowed.connect(lambda: self.told.emit(_OVERFLOW))
        self.folds.toggled.connect(self.view.unfold)
        self.faults.chosen.connect(self.reveal)
        document.tables_changed.connect(self._tables_changed)
        document.faults_changed.connect(self._show_faults)
        document.plant_changed.connect(self.outdate)
        document.opened.connect(self._opened)
        theme.changed.connect(self.outdate)

    def _build_tools(self) -> None:
        self._title = label(role="heading")
        self._help = label(role="hint")
        self.filter = QLineEdit(placeholderText="Filter rows", clearButtonEnabled=True)
        self.filter.setFixedWidth(170)
        self.filter.addAction(icon("filter-outline"), QLineEdit.ActionPosition.LeadingPosition)
        self.as_rows = action(self, "As rows", self.refresh, "table")
        self.as_rows.setCheckable(True)
        self._row_actions = [
            action(self, "Add row", self.view.add_row, "table-row-plus-after"),
            action(self, "Delete rows", self.view.delete_rows, "table-row-remove"),
        ]
        self.tools.addWidget(self._title)
        self.tools.addWidget(stretch(self._help))
        self.list_sites = action(
            self, "List all sites", self._list_sites, "map-marker-plus-outline"
        )
        self.add_column = action(self, "Add column…", self._add_column, "table-column-plus-after")
        self.add_column.setToolTip("A column of your own, such as the customer")
        self.tools.addActions([self.list_sites, self.add_column, *self._row_actions, self.as_rows])
        self._row_actions.append(self.tools.addWidget(self.filter))

    def start_search(self) -> None:
        self.filter.setFocus()

    def show_table(self, name: str, as_rows: bool = False) -> None:
        self._current = name
        self.filter.clear()
        self.as_rows.setChecked(as_rows)
        self.refresh()

    def show_row(self, place: edits.Place) -> None:
        self.show_table(place[0], as_rows=True)
        self.view.go_to(place[1], focus=False)

    def reveal(self, fault: Fault) -> None:
        if not fault.table:
            return
        key = self._setting_of(fault)
        self.show_table(fault.table, as_rows=not key)
        if key:
            self.settings.fields[key].setFocus()
        else:
            self.view.go_to(fault.row or 0, fault.column)

    def _setting_of(self, fault: Fault) -> str:
        """The field of the settings form that a fault is about, if any."""
        tables = self._document.tables
        rows = tables["settings"].rows
        known = specs_of(tables)["settings"].keys
        if (fault.table, fault.column) != ("settings", "value") or fault.row is None:
            return ""
        key = rows[fault.row].get("key", "") if fault.row < len(rows) else ""
        return key if any(column.name == key for column in known) else ""

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_NAME) != self._current:
            self.show_table(item.data(_NAME))

    def _opened(self) -> None:
        self._afresh = True
        self.filter.clear()
        self.outdate()

    def _tables_changed(self) -> None:
        if self.isVisible():
            self.view.show_table(self._current)

    def refresh(self) -> None:
        tables = self._document.tables
        specs = specs_of(tables)
        names = list(dict.fromkeys([*specs, *tables]))
        name = self._current = self._current if self._current in names else names[0]
        self._list_tables(names)
        editor = self.view if self.as_rows.isChecked() else self._special.get(name, self.view)
        self._stack.setCurrentWidget(editor)
        self._title.setText(f" {wording.title(name)} ")
        self._help.setText(specs[name].help if name in specs else "This table is not used.")
        self.list_sites.setVisible(name == "sites" and bool(self._unlisted_sites()))
        self.add_column.setVisible(name in CARRIERS and name in specs)
        self.as_rows.setVisible(name in self._special)
        for command in self._row_actions:
            command.setVisible(editor is self.view)
        self.view.show_table(name, self._afresh)
        self.view.source.read_faults()
        self._afresh = False
        columns = self.view.source.all_columns if editor is self.view else []
        self.folds.show_headings(columns, self.view.unfolded[name])
        if editor is self.settings:
            self._show_settings()
        elif isinstance(editor, ObjectiveEditor | ChangeoverMatrix | WeekEditor):
            editor.refresh()

    def _unlisted_sites(self) -> list[str]:
        tables = self._document.tables
        listed = {row.get("site") for row in tables["sites"].rows}
        return [site for site in edits.names_of(tables, ("site",)) if site not in listed]

    def _list_sites(self) -> None:
        rows = ({"site": site} for site in self._unlisted_sites())
        self._document.edit("List the sites", edits.append(self._document.tables, "sites", *rows))

    def _add_column(self) -> None:
        tables = self._document.tables
        table = tables[self._current]
        if not (name := messages.ask_text(self, "The name of your column, such as Customer:", "")):
            return
        taken = {fold_name(own_title(one.name)): one.name for one in self.view.source.all_columns}
        if there := taken.get(fold_name(name)) or taken.get(fold_name(name).replace(" ", "_")):
            self.told.emit(f"There is a column '{name}' already.")
        else:
            there = own_name(name, SHEET_TABLES[table.name], ())
            wider = replace(table, columns=[*table.columns, there])
            self._document.edit("Add a column", Tables({**tables, table.name: wider}))
        self.view.go_to(0, there)

    def _list_tables(self, names: list[str]) -> None:
        tables = self._document.tables
        faulty = {fault.table for fault in self._document.faults}
        alert = icon("alert-circle", theme.colour("bad"))
        self.names.blockSignals(True)
        while self.names.count() > len(names):
            self.names.takeItem(len(names))
        for row, name in enumerate(names):
            item = self.names.item(row) or QListWidgetItem(self.names)
            count = 0 if name in ("settings", "objective") else len(tables[name].rows)
            item.setText(wording.title(name) + (f"  ({count:,})" if count else ""))
            item.setData(_NAME, name)
            item.setIcon(alert if name in faulty else icon(_ICONS.get(name, "table")))
            if name == self._current:
                self.names.setCurrentItem(item)
        self.names.blockSignals(False)

    def _show_settings(self) -> None:
        document = self._document
        tables = self._document.tables
        values = {row.get("key", ""): row.get("value", "") for row in tables["settings"].rows}

        keys = {column.name: column for column in specs_of(tables)["settings"].keys}

        def with_setting(key: str, text: str) -> Tables:
            return edits.with_setting(document.tables, key, normalize_cell(tables, keys[key], text))

        def store(key: str, text: str) -> None:
            document.edit("Change a setting", with_setting(key, text))

        def try_out(key: str, text: str) -> None:
            self._typed = key
            document.try_tables(with_setting(key, text))

        self._typed = ""
        self.settings.show_values("", list(keys.values()), values, {}, store, try_out)
        self._show_faults()

    def _show_faults(self) -> None:
        if self._stack.currentWidget() is self.settings:
            faults = (fault for fault in self._document.shown_faults if fault.table == "settings")
            # A setting that is typed for the first time has no row yet.
            named = {self._setting_of(fault) or self._typed: fault.message for fault in faults}
            self.settings.show_faults(named)
