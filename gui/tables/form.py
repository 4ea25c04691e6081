"""A form for one row of a table, or for the settings."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QScrollArea, QWidget

from gui import wording
from gui.document import Document
from gui.tables.fields import DropDown, mark_faulty
from gui.tables.folds import FoldButton
from gui.tables.model import default_text, explanation, has_list, offered, readable, time_unit
from gui.toolkit import label, tip
from instances.tables import Column, Kind

Store = Callable[[str, str], None]


class Form(QScrollArea):
    """The common fields and those that are filled in come first, and the rest under headings.

    Fields do not change places while the focus is among them.
    A `roomy` form has each field's help beside it.
    """

    def __init__(self, document: Document, roomy: bool = False) -> None:
        super().__init__()
        self._document = document
        self._roomy = roomy
        self._columns: Sequence[Column] | None = None
        self._values: Mapping[str, str] = {}
        self._store: Store | None = None
        self._try: Store | None = None
        self.fields: dict[str, QLineEdit] = {}
        self.folds: dict[str, FoldButton] = {}
        self._folded: list[Column] = []
        self._unfolded: set[str] = set()  # headings
        self._faults: Mapping[str, str] = {}
        self._captions: dict[str, QLabel] = {}
        self._complaints: dict[str, QLabel] = {}
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_values(
        self,
        title: str,
        columns: Sequence[Column],
        values: Mapping[str, str],
        faults: Mapping[str, str],
        store: Store | None,
        try_out: Store | None = None,
    ) -> None:
        """`store` gets a column and its new text; `try_out` gets the same while it is typed."""
        self._store = None
        by_name = {column.name: column for column in columns}
        values = {name: readable(by_name.get(name), text) for name, text in values.items()}
        folded = [column for column in columns if column.heading and not values.get(column.name)]
        if columns != self._columns or (folded != self._folded and not self._has_focus()):
            self._build(columns, folded)
        self._title.setText(title)
        self._title.setVisible(bool(title))
        unit = time_unit(self._document)
        for column in columns:
            field = self.fields[column.name]
            suffix = f" ({unit})" if unit and column.kind is Kind.DURATION else ""
            self._captions[column.name].setText(wording.title(column.name) + suffix)
            if field.hasFocus() and field.isModified():
                continue
            if isinstance(box := field.parent(), DropDown):
                box.offer(["", *offered(self._document, column, dict(values))])
            if field.text() != values.get(column.name, ""):
                field.setText(values.get(column.name, ""))
                field.setCursorPosition(0)
        self._values = values
        self._store = store
        self._try = try_out
        self.show_faults(faults)

    def show_faults(self, faults: Mapping[str, str]) -> None:
        for name, field in self.fields.items():
            mark_faulty(field, name in faults)
            self._complaints[name].setText(faults.get(name, ""))
            self._complaints[name].setVisible(name in faults)
        self._faults = faults
        self._fold()

    def _has_focus(self) -> bool:
        focused = self.window().focusWidget()
        return focused is not None and self.isAncestorOf(focused)

    def _unfold(self, heading: str, unfolded: bool) -> None:
        if unfolded:
            self._unfolded.add(heading)
        else:
            self._unfolded.discard(heading)
        self._fold()

    def _fold(self) -> None:
        """A field with a value or a fault is never hidden."""
        for column in self._folded:
            name = column.name
            field = self.fields[name]
            is_shown = (
                column.heading in self._unfolded or bool(field.text()) or name in self._faults
            )
            box = field.parent()
            (box if isinstance(box, DropDown) else field).setVisible(is_shown)
            self._captions[name].setVisible(is_shown)

    def _build(self, columns: Sequence[Column], folded: list[Column]) -> None:
        self._columns = columns
        self._folded = folded
        self.fields = {}
        self.folds = {}
        self._complaints = {}
        content = QWidget()
        grid = QGridLayout(content)
        grid.setVerticalSpacing(5)
        self._title = label(role="heading" if columns else "muted", wrap=True)
        grid.addWidget(self._title, 0, 0, 1, 2)
        for column in (column for column in columns if column not in folded):
            self._add_field(grid, column)
        for heading, group in groupby(folded, lambda column: column.heading):
            button = self.folds[heading] = FoldButton(heading, heading in self._unfolded)
            button.toggled.connect(partial(self._unfold, heading))
            grid.addWidget(button, grid.rowCount(), 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
            for column in group:
                self._add_field(grid, column)
        grid.setRowStretch(grid.rowCount(), 1)
        grid.setColumnMinimumWidth(0, 105)
        grid.setColumnStretch(2 if self._roomy else 1, 1)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(content)

    def _add_field(self, grid: QGridLayout, column: Column) -> None:
        name = column.name
        row = grid.rowCount()
        caption = self._captions[name] = label(wording.title(name), wrap=not self._roomy)
        widget = self._field(column)
        caption.setToolTip(tip(explanation(column)))
        caption.setMaximumWidth(160 if self._roomy else 112)
        self._complaints[name] = label(role="fault", wrap=True)
        grid.addWidget(caption, row, 0)
        grid.addWidget(widget, row, 1)
        grid.addWidget(self._complaints[name], row + 1, 0, 1, -1)
        if self._roomy:
            widget.setFixedWidth(260)
            grid.addWidget(label(column.help, "muted", wrap=True), row, 2)

    def _field(self, column: Column) -> QWidget:
        box = DropDown(several=column.kind is Kind.NAMES) if has_list(column) else None
        field = self.fields[column.name] = box.line if box is not None else QLineEdit()
        field.setPlaceholderText(default_text(column))
        field.setToolTip(tip(explanation(column)))
        field.setAccessibleName(wording.title(column.name))
        field.editingFinished.connect(partial(self._commit, column.name))
        field.textEdited.connect(partial(self._typed, column.name))
        if box is None:
            return field
        box.activated.connect(partial(self._commit, column.name))
        return box

    def _typed(self, name: str, text: str) -> None:
        if self._try:
            self._try(name, text)

    def _commit(self, name: str, *_: object) -> None:
        if not (self._store and name in self.fields):
            return
        field = self.fields[name]
        old = self._values
        field.setModified(False)
        self._document.try_tables(None)
        if (text := field.text().strip()) != old.get(name, ""):
            before = self._document.state
            self._store(name, text)
            if self._document.state is before:  # refused
                field.setText(old.get(name, ""))
            elif self._values is old:  # a large plant's change is announced later
                self._values = {**old, name: text}
