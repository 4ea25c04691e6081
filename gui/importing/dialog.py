"""The import dialog: a preview, what each sheet and column means, and what will come of it."""

import re
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gui.importing import memory
from gui.importing.answers import AnswerBar
from gui.importing.attempt import ImportAttempt, Purpose, attempt, preview
from gui.importing.fields import OPTIONS, choice_field, field_row, titled
from gui.importing.questions import without_flags
from gui.importing.sheet_view import NOT_USED, SheetView
from gui.importing.summary_view import SummaryView
from gui.importing.waiting import reading
from gui.toolkit import icon, messages, theme
from instances import InputError, Plant, Tables
from instances.files import ExportSource
from instances.reading import (
    IMPORT_SPECS,
    UNUSED,
    USUAL_HOURS,
    Choices,
    SheetLayout,
    Source,
    read_source,
)

_MOST_FINDINGS = 200


class ImportDialog(QDialog):
    """Once accepted, `outcome.tables` is the new plant, or for an update the changed one."""

    def __init__(
        self,
        parent: QWidget,
        path: Path,
        source: Source,
        plant: Tables,
        purpose: Purpose,
        under_way: Plant | None = None,
        choices: Choices | None = None,
    ) -> None:
        """With the plant `under_way`, it only settles how a morning's export is read."""
        super().__init__(parent)
        self._path = path
        self._source = source
        self._plant = plant
        self._under_way = under_way
        recalled, self._earlier_answers = memory.recall(source.sheets)
        self._choices = choices or recalled
        self.outcome = ImportAttempt([])
        self.setWindowTitle(f"Import {path.name}")
        self.resize(1040, 660)
        self._purposes = [one for one in Purpose if not (under_way and one is Purpose.NEW)]
        self.purposes = choice_field({choice: choice.value for choice in self._purposes}, "Purpose")
        self.purposes.setCurrentIndex(self._purposes.index(purpose))
        self.sheets = QListWidget()
        self.view = SheetView()
        self.findings = QListWidget()
        self.understood = SummaryView()
        tables = {UNUSED: NOT_USED} | {spec.name: spec.name for spec in IMPORT_SPECS}
        self.table = choice_field(tables, "What the sheet holds")
        self._table_help = messages.label(role="muted")
        self.options = {
            name: choice_field(words, title) for name, (title, words) in OPTIONS.items()
        }
        self.start = QLineEdit(placeholderText="2027-01-04 06:00")
        self.start.setAccessibleName("The plan starts")
        self._fields = {name: titled(OPTIONS[name][0], box) for name, box in self.options.items()}
        self._fields["start"] = titled("The plan starts", self.start)
        self.hours = QLineEdit(placeholderText=f"such as {USUAL_HOURS}")
        self.hours.setAccessibleName("Working hours")
        self._fields["hours"] = titled("Working hours", self.hours)
        self.banner = messages.label(role="banner", wrap=True)
        self.answers = AnswerBar()
        self.summary = messages.label(role="heading")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._arrange(buttons)
        self._connect(buttons)
        self._refresh()

    @property
    def purpose(self) -> Purpose:
        return self._purposes[self.purposes.currentIndex()]

    @property
    def export_source(self) -> ExportSource:
        """The file and how it is read, for a plant that has its start by then."""
        return ExportSource(
            self._path, replace(self._choices, start="", hours=""), self.purpose is Purpose.ADD
        )

    def accept(self) -> None:
        self._choose_typed()  # on macOS, a click on a button does not end the typing
        if self.outcome.tables is not None:
            memory.remember(self._source.sheets, self._choices)
            super().accept()

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        self.sheets.setFixedWidth(220)
        self.start.setFixedWidth(160)
        self.hours.setFixedWidth(230)
        self.sheets.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.findings.setFixedHeight(100)
        self.findings.setWordWrap(True)
        holds = field_row(messages.label("This sheet holds"), self.table, self._table_help)
        sheet = QVBoxLayout()
        middle = QHBoxLayout()
        sheet.addLayout(holds)
        sheet.addWidget(self.view)
        middle.addWidget(self.sheets)
        middle.addLayout(sheet)
        last = field_row(self.summary)
        last.addWidget(self.purposes)
        last.addWidget(buttons)
        whole = QVBoxLayout(self)
        whole.addLayout(middle, 1)
        whole.addWidget(self.banner)
        whole.addWidget(self.answers)
        whole.addLayout(field_row(*self._fields.values()))
        whole.addWidget(self.findings)
        whole.addWidget(self.understood)
        whole.addLayout(last)
        self.sheets.setVisible(len(self._source.sheets) > 1)
        self.purposes.setVisible(bool(self._plant["machines"].rows or self._plant["orders"].rows))
        self._fields["encoding"].setVisible(any(sheet.separator for sheet in self._source.sheets))

    def _connect(self, buttons: QDialogButtonBox) -> None:
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.purposes.activated.connect(self._refresh)
        self.sheets.currentRowChanged.connect(self._show_sheet)
        self.table.activated.connect(self._choose_table)
        self.view.mapped.connect(self._choose_column)
        self.answers.answered.connect(self._answer)
        self.start.editingFinished.connect(self._choose_typed)
        self.hours.editingFinished.connect(self._choose_typed)
        for name, box in self.options.items():
            box.activated.connect(partial(self._choose_option, name))

    def _layout(self) -> SheetLayout:
        return self.outcome.layouts[max(self.sheets.currentRow(), 0)]

    def _choose(self, **changes: Any) -> None:
        self._choices = replace(self._choices, **changes)
        self._refresh()

    def _choose_typed(self) -> None:
        typed = {"start": self.start.text().strip(), "hours": self.hours.text().strip()}
        if any(text != getattr(self._choices, name) for name, text in typed.items()):
            self._choose(**typed)

    def _choose_option(self, name: str, _index: int) -> None:
        value = self.options[name].currentData()
        self._earlier_answers.pop(name, None)
        if name != "encoding":
            self._choose(**{name: value})
            return
        read = partial(
            read_source, self._path, IMPORT_SPECS, replace(self._choices, encoding=value)
        )
        try:
            self._source = reading(self, self._path, read)
        except InputError as error:
            messages.warn(self, without_flags(error))
            value = self._choices.encoding
        self._choose(encoding=value, columns={})  # the headers may be spelt differently now

    def _choose_table(self) -> None:
        name = self._layout().sheet.name
        table = self.table.currentData()
        tables = {
            sheet: held
            for sheet, held in self._choices.tables.items()
            if held != table or held == UNUSED
        }
        columns = {h: c for h, c in self._choices.columns.items() if not h.startswith(f"{name}:")}
        self._choose(tables=tables | {name: table}, columns=columns)

    def _choose_column(self, label: str, column: str) -> None:
        """A meaning belongs to one column, so whichever had it gives it up."""
        layout = self._layout()
        assert layout.spec is not None
        name = layout.sheet.name
        columns = dict(self._choices.columns)
        for place, other in layout.columns.items():
            if other.name == column and not layout.repeats:
                columns[f"{name}:{layout.labels[place]}"] = UNUSED
        tables = {**self._choices.tables, name: layout.spec.name}
        self._choose(tables=tables, columns=columns | {f"{name}:{label}": column})

    def _answer(self, header: str, column: str) -> None:
        sheets = self._source.sheets
        prefix = f"{sheets[0].name}:" if len(sheets) == 1 else ""  # as it is to be remembered
        self._choose(columns={**self._choices.columns, prefix + header: column})

    def _refresh(self) -> None:
        read = partial(
            attempt, self._source, self._choices, self.purpose, self._plant, self._under_way
        )
        self.outcome = reading(self, self._path, read)
        if answers := self._known_answers():
            self._choose(**answers)
            return
        self._show_options()
        self._show_findings()
        with QSignalBlocker(self.sheets):
            current = max(self.sheets.currentRow(), 0)
            self.sheets.clear()
            for layout in self.outcome.layouts:
                item = QListWidgetItem(layout.sheet.name, self.sheets)
                is_used = layout.spec or layout.joined_to
                item.setIcon(icon("table" if is_used else "table-off"))
                item.setForeground(theme.colour("text" if is_used else "muted"))
            self.sheets.setCurrentRow(current)
        self._show_sheet()

    def _known_answers(self) -> dict[str, str]:
        """Last time's answers. A plan begins today, unless it has earlier dates."""
        answers = {}
        for question in self.outcome.questions:
            if question.choice == "start":
                answers["start"] = min(question.earliest, date.today().isoformat())
            elif question.choice in self._earlier_answers:
                answers[question.choice] = self._earlier_answers[question.choice]
        return answers

    def _show_options(self) -> None:
        for name, box in self.options.items():
            box.setCurrentIndex(box.findData(getattr(self._choices, name)))
        asked = {question.choice for question in self.outcome.questions}
        self._fields["serials"].setVisible("serials" in asked or bool(self._choices.serials))
        has_unit = "unit" in asked or bool(self._choices.unit)
        self._fields["unit"].setVisible(self.purpose is Purpose.NEW or has_unit)
        self._fields["start"].setVisible(bool(self._choices.start))
        self.start.setText(self._choices.start)
        self._fields["hours"].setVisible(self._asks_hours())
        self.hours.setText(self._choices.hours)
        self.banner.setVisible(bool(asked))
        lines = [
            f"{question.fault} Say which under “{OPTIONS[question.choice][0]}”."
            for question in self.outcome.questions
            if not question.answers
        ]
        about_columns = [question for question in self.outcome.questions if question.answers]
        self.banner.setText("\n".join(lines + [str(one.fault) for one in about_columns[:1]]))
        self.answers.offer(about_columns[0].answers if about_columns else ())

    def _asks_hours(self) -> bool:
        tables = self.outcome.tables
        lacks_them = tables is not None and not tables["calendars"].rows
        return self.purpose is Purpose.NEW and (lacks_them or bool(self._choices.hours))

    def _show_findings(self) -> None:
        outcome = self.outcome
        self.findings.clear()
        file_prefix = rf"^{re.escape(self._path.name)}[,:] "  # the title has it already
        for faults, symbol in (
            (outcome.faults, icon("alert-circle-outline", theme.colour("bad"))),
            (outcome.warnings, icon("alert-outline", theme.colour("bad"))),
            (outcome.notes, icon("information-outline")),
        ):
            for fault in faults[:_MOST_FINDINGS]:
                text = re.sub(file_prefix, "", without_flags(fault))
                QListWidgetItem(symbol, text, self.findings)
        self.findings.setVisible(self.findings.count() > 0)
        self.understood.show_summary(outcome.understood)
        mend = " The faults can be mended in the tables." if outcome.faults else ""
        ready = outcome.tables is not None
        self.summary.setText(outcome.summary + mend if ready else "It cannot be imported yet.")
        self.import_button.setEnabled(ready)
        update = "Read it so" if self._under_way else "Update"
        self.import_button.setText("Import" if self.purpose is Purpose.NEW else update)

    def _show_sheet(self) -> None:
        layout = self._layout()
        self.table.setCurrentIndex(self.table.findData(layout.spec.name if layout.spec else UNUSED))
        joined = f"Its columns are joined to “{layout.joined_to}”." if layout.joined_to else ""
        self._table_help.setText(layout.spec.help if layout.spec else joined)
        self.view.show_sheet(layout, preview(self.outcome, layout, self._choices))
