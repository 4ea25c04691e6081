"""A form for one row of a table, or for the settings."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QScrollArea, QWidget

from gui._app.messages import label, tip
from gui._app.theme import theme
from gui._document.document import Document
from gui._tables.model import default_text, offered
from gui._tables.view import drop_down
from instances._tables.columns import Column


class Form(QScrollArea):
    """It is rebuilt only for other columns, so that an edit does not take the focus away."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._columns: Sequence[Column] | None = None
        self._values: Mapping[str, str] = {}
        self._store: Callable[[str, str], None] | None = None
        self.fields: dict[str, QLineEdit] = {}
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)

    def show_values(
        self,
        title: str,
        columns: Sequence[Column],
        values: Mapping[str, str],
        faults: Mapping[str, str],
        store: Callable[[str, str], None] | None,
    ) -> None:
        self._store = None
        if columns != self._columns:
            self._build(columns)
        self._title.setText(title)
        for column in columns:
            field, fault = self.fields[column.name], faults.get(column.name, "")
            if isinstance(box := field.parent(), QComboBox):
                box.clear()
                box.addItems(["", *offered(self._document, column)])
            field.setText(values.get(column.name, ""))
            field.setCursorPosition(0)
            field.setToolTip(tip(fault or column.help))
            field.setStyleSheet(f"background: {theme.colour('fault').name()}" if fault else "")
        self._values, self._store = values, store

    def _build(self, columns: Sequence[Column]) -> None:
        self._columns, self.fields, content = columns, {}, QWidget()
        layout = QFormLayout(content)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._title = label(role="heading" if columns else "muted", wrap=True)
        layout.addRow(self._title)
        for column in columns:
            listed = column.choices or column.refers_to or offered(self._document, column)
            box = drop_down([]) if listed else None
            field = self.fields[column.name] = (box and box.lineEdit()) or QLineEdit()
            field.setPlaceholderText(default_text(column))
            field.editingFinished.connect(partial(self._commit, column.name))
            if box:
                box.activated.connect(partial(self._commit, column.name))
            layout.addRow(label(column.name.replace("_", " ")), box or field)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(content)

    def _commit(self, name: str, *_: object) -> None:
        if (
            self._store
            and name in self.fields
            and (text := self.fields[name].text().strip()) != self._values.get(name, "")
        ):
            self._store(name, text)
