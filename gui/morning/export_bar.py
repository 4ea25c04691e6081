"""The line of the morning's dialog that says which export is read."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QWidget

from gui.files import FileCommands
from gui.importing import choose_reading, reading, without_flags
from gui.toolkit import label, messages, tip
from instances import InputError, Plant
from instances.files import ExportSource, OrderExport, read_order_export
from instances.reading import AmbiguityError

_STALE = (
    "{} has not changed since it was last taken in, so it is not read. "
    "Export it anew and tick the box, or go on without it."
)


class ExportBar(QWidget):
    """`export` is what the `source` holds while its box is ticked. `trouble` says why it is not."""

    changed = Signal()

    def __init__(self, files: FileCommands, plant: Plant, source: ExportSource | None) -> None:
        super().__init__()
        self._files = files
        self._plant = plant
        self.source = source
        self.export: OrderExport | None = None
        self.trouble = ""
        self.box = QCheckBox("Read the export")
        self._name = label(role="hint")
        self.choose_button = QPushButton("Choose…", autoDefault=False)
        self.reading_button = QPushButton("How it is read…", autoDefault=False)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.box)
        row.addWidget(self._name, 1)
        row.addWidget(self.choose_button)
        row.addWidget(self.reading_button)
        self.box.clicked.connect(self._toggle)
        self.choose_button.clicked.connect(self._choose)
        self.reading_button.clicked.connect(self._change_reading)

    def read(self, even_if_stale: bool = True) -> None:
        """Read the source, if there is one."""
        self.export = None
        self.trouble = ""
        try:
            if self.source and not even_if_stale and self.source.is_stale(self._plant.now):
                self.trouble = _STALE.format(self.source.path.name)
            elif self.source:
                self._read(self.source)
        except AmbiguityError as error:
            self.trouble = f"{error.questions[0].fault} Press “How it is read…” to say which."
        except InputError as error:
            self.trouble = without_flags(error.faults[0])
            if len(error.faults) > 1:
                self.trouble += f" “How it is read…” lists all {len(error.faults)} faults."
        self._show()

    def _read(self, source: ExportSource) -> None:
        self.source = replace(source, digest=source.present_digest())
        read = partial(
            read_order_export, self._plant, source.path, source.choices, source.keep_others
        )
        self.export = reading(self, source.path, read)

    def _toggle(self, is_ticked: bool) -> None:
        if is_ticked and self.source is None:
            self._choose()
        elif is_ticked:
            self.read()
        else:
            self.export = None
            self.trouble = ""
        self._show()

    def _choose(self) -> None:
        if path := self._files.choose_export(self):
            self._settle(path, self.source if self.source and self.source.path == path else None)

    def _change_reading(self) -> None:
        if self.source:
            self._settle(self.source.path, self.source)

    def _settle(self, path: Path, known: ExportSource | None) -> None:
        try:
            source = choose_reading(self, path, self._plant, known)
        except InputError as error:
            messages.warn(self, "\n".join(map(without_flags, error.faults)))
            return
        if source:
            self.source = source
            self.read()

    def _show(self) -> None:
        source = self.source
        self.box.setChecked(self.export is not None)
        self.reading_button.setEnabled(source is not None and source.path.exists())
        self._name.setText(_name_and_age(source.path) if source else "none chosen yet")
        self._name.setToolTip(tip(str(source.path)) if source else "")
        self.changed.emit()


def _name_and_age(path: Path) -> str:
    try:
        return f"{path.name}, written {datetime.fromtimestamp(path.stat().st_mtime):%a %d %b %H:%M}"
    except OSError:
        return path.name
