"""Which table a sheet holds, where its header is, and what each of its columns means."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from instances.model.own_columns import CARRIERS, OWN_MARK
from instances.reading.choices import UNUSED, Choices, Question, Reply
from instances.reading.contents import Contents, contents_of
from instances.reading.evidence import Key
from instances.reading.headers import match_columns, match_table
from instances.reading.judging import judge_columns
from instances.reading.meanings import IMPORT_SPECS, MINUTE_CLOCKS
from instances.reading.own_labels import describes_whole_jobs, may_bear_on_plan
from instances.reading.patterns import LIKELY, header_score, subject_of
from instances.reading.reported import ReportedRow
from instances.reading.sheet import Cell, Sheet, cell_text
from instances.reading.wide import Repeat
from instances.spelling.formulas import unescape_formula
from instances.spelling.words import fold_name
from instances.tables.columns import Column, TableSpec
from instances.tables.faults import Fault, InputError, did_you_mean
from instances.tables.schema import PLANT_TABLES

_MOST_TITLE_ROWS = 50
_MOST_HEADERS_JUDGED = 120  # of a row, to tell whether it is the header


@dataclass(eq=False)
class SheetLayout:
    """`labels` are the headers, made distinct. `columns` gives meanings by place among them."""

    sheet: Sheet
    spec: TableSpec | None
    header_row: int
    labels: list[str]
    columns: dict[int, Column]
    contents: list[Contents] = field(default_factory=list)
    told: set[str] = field(default_factory=set)  # the meanings that the user has given
    told_places: set[int] = field(default_factory=set)  # those told to be unused too
    minute_clocks: set[str] = field(default_factory=set)  # the times told to be minutes:seconds
    repeats: list[Repeat] = field(default_factory=list)  # if a row holds several steps
    questions: list[Question] = field(default_factory=list)
    joined_to: str = ""  # the sheet that has taken in its columns
    reported: list[ReportedRow] | None = None  # if a list, progress goes here and shortens nothing

    @cached_property
    def names(self) -> set[str]:
        implied = (name for repeat in self.repeats for name in repeat.implied)
        return {*(column.name for column in self.columns.values()), *implied}

    @cached_property
    def has_own_names(self) -> bool:
        """Whether each column that is used is one of the schema's, under its own name."""
        known = PLANT_TABLES.get(self.spec.name) if self.spec else None
        return not self.repeats and all(
            self.labels[place] == column.name and (known is None or column.name in known.by_name)
            for place, column in self.columns.items()
        )

    @property
    def is_plain(self) -> bool:
        """Whether nothing is guessed: all goes by its own name, or is clearly the user's own."""
        if self.spec is None or self.sheet.name != self.spec.name or not self.has_own_names:
            return False
        return all(
            self.spec.name in CARRIERS and not may_bear_on_plan(label, self.contents[place])
            for place, label in enumerate(self.labels)
            if place not in self.columns
        )

    @property
    def is_whole(self) -> bool:
        """Whether it has all the columns that its table requires."""
        columns = self.spec.columns if self.spec else ()
        return all(column.name in self.names for column in columns if column.required)

    def label_of(self, meaning: str) -> str:
        """The first header with this meaning; empty if there is none."""
        places = [place for place, column in self.columns.items() if column.name == meaning]
        return self.labels[min(places)] if places else ""

    def place_of(self, meaning: str) -> int:
        """The place of the first column with this meaning, which there must be."""
        return self.labels.index(self.label_of(meaning))

    def key(self, place: int, meaning: str) -> Key:
        """A column's names, by which a column with `meaning` in another sheet may be known."""
        subject = subject_of(self.labels[place], self.sheet.name)
        return Key(meaning, self.contents[place].items, subject)

    def question(
        self, label: str, message: str, *answers: tuple[str, str, str], line: int | None = None
    ) -> Question:
        """A question on a column. Each answer is a header, its meaning, and that in words."""
        prefix = "" if self.sheet.is_alone else f"{self.sheet.name}:"
        told = tuple(Reply(prefix + header, meaning, words) for header, meaning, words in answers)
        return Question("columns", self.sheet.fault(message, line, label), answers=told)


def lay_out(
    sheet: Sheet, spec: TableSpec | None, choices: Choices, keys: Sequence[Key] = ()
) -> SheetLayout:
    """A sheet as the table `spec`. `keys` are names from other sheets that it may refer to."""
    header_row = _header_row(sheet, spec, choices)
    labels = _labels(sheet.rows[header_row], sheet) if sheet.rows else []
    layout = SheetLayout(sheet, spec, header_row, labels, {})
    if spec is None or not labels:
        return layout
    told = _told(labels, sheet, spec, choices)
    layout.minute_clocks = {MINUTE_CLOCKS[name] for name in told.values() if name in MINUTE_CLOCKS}
    told = {place: MINUTE_CLOCKS.get(name, name) for place, name in told.items()}
    layout.told = set(told.values())
    layout.told_places = set(told)
    if not _is_plants(spec):
        layout.columns = _by_name(labels, told, spec)
        return layout
    layout.contents = contents_of(sheet.rows, header_row, len(labels))
    headers = [cell_text(cell) for cell in sheet.rows[header_row][: len(labels)]]
    meanings, layout.repeats, rivals = judge_columns(headers, layout.contents, spec, told, keys)
    layout.columns = {place: spec.by_name[name] for place, name in sorted(meanings.items())}
    _spare_descriptions(layout)
    if rivals:
        answers = [(labels[place], name, _in_words(labels[place], name)) for place, name in rivals]
        message = "The sheet can be read in two ways, which give different plans."
        layout.questions.append(layout.question(answers[0][0], message, *answers))
    return layout


def _spare_descriptions(layout: SheetLayout) -> None:
    """Taken for its operation, an order's description would make all its steps one."""
    job = next((name for name in ("order", "product") if layout.label_of(name)), "")
    if not (job and layout.label_of("operation")) or "operation" in layout.told:
        return
    place = layout.place_of("operation")
    if any(place in repeat.meanings for repeat in layout.repeats):
        return
    jobs = layout.contents[layout.place_of(job)]
    if layout.repeats or describes_whole_jobs(layout.labels[place], layout.contents[place], jobs):
        del layout.columns[place]


def _in_words(label: str, meaning: str) -> str:
    return f"'{label}' is {'not used' if meaning == UNUSED else 'the ' + meaning.replace('_', ' ')}"


def _is_plants(spec: TableSpec) -> bool:
    return any(spec is other for other in IMPORT_SPECS)


def _header_row(sheet: Sheet, spec: TableSpec | None, choices: Choices) -> int:
    """The row near the top that names most columns, or else the first with most words."""
    scores = []
    for row in sheet.rows[:_MOST_TITLE_ROWS]:
        labels = _labels(row, sheet)
        texts = [text for cell in row if (text := cell_text(cell))]
        words = sum(any(map(str.isalpha, text)) for text in texts)
        named = set(_by_name(labels, _told(labels, sheet, spec, choices), spec) if spec else ())
        if spec and _is_plants(spec) and words == len(texts) > 1:
            named.update(
                place
                for place, label in enumerate(labels[:_MOST_HEADERS_JUDGED])
                if place not in named
                and any(header_score(label, one, spec.name) > LIKELY for one in spec.columns)
            )
        # A corner left empty, as in a matrix, counts for its header.
        scores.append((len(named), words + (words > 1 and not cell_text(row[0]))))
        if len(named) == len(labels) > 2:
            break
    return scores.index(max(scores)) if scores else 0


def _labels(row: list[Cell], sheet: Sheet) -> list[str]:
    texts = [
        unescape_formula(cell_text(cell)) if sheet.separator else cell_text(cell) for cell in row
    ]
    while texts and not texts[-1]:
        texts.pop()
    labels: dict[str, None] = {}
    for place, text in enumerate(texts):
        label = text or placeholder_label(place)
        while label in labels:
            label = f"{label} ({place + 1})"
        labels[label] = None
    return list(labels)


def placeholder_label(place: int) -> str:
    """The label of a column that has no header."""
    return f"(column {place + 1})"


def _told(labels: list[str], sheet: Sheet, spec: TableSpec, choices: Choices) -> dict[int, str]:
    given = {fold_name(header): name for header, name in choices.columns.items()}
    told = {place: UNUSED for place, label in enumerate(labels) if label.endswith(OWN_MARK)}
    for place, label in enumerate(labels if given else ()):
        name = given.get(fold_name(f"{sheet.name}:{label}"), given.get(fold_name(label), ""))
        if name == UNUSED or name in spec.by_name:
            told[place] = name
    return told


def _by_name(labels: list[str], told: dict[int, str], spec: TableSpec) -> dict[int, Column]:
    chosen: dict[int, Column] = {}
    for place, name in told.items():
        if name != UNUSED and spec.by_name[name] not in chosen.values():
            chosen[place] = spec.by_name[name]
    open_labels = ["" if place in told else label for place, label in enumerate(labels)]
    rest = [column for column in spec.columns if column not in chosen.values()]
    return chosen | match_columns(open_labels, rest)


def name_tables(
    sheets: Sequence[Sheet], specs: Collection[TableSpec], choices: Choices
) -> dict[Sheet, TableSpec | None]:
    """The table of each sheet that `choices` or its name settles. None is 'unused, as told'."""
    by_name = {spec.name: spec for spec in specs}
    named: dict[Sheet, TableSpec | None] = {}
    claims: dict[str, list[tuple[int, Sheet]]] = {}
    for sheet in sheets:
        if (table := choices.table_of(sheet.name)) and table not in by_name:
            named[sheet] = None
        elif match := (-1, by_name[table]) if table else match_table(sheet.name, specs):
            claims.setdefault(match[1].name, []).append((match[0], sheet))
    for table, rivals in claims.items():
        (rank, best), *others = sorted(rivals, key=lambda rival: rival[0])
        if others and others[0][0] == rank and (rank <= 0 or by_name[table].required):
            message = f"{others[0][1].source} holds the {table} too. Remove or rename one of them"
            raise InputError([best.fault(f"{message}, or give --table SHEET={UNUSED}.")])
        named[best] = by_name[table]
    return named


def check_chosen(
    layouts: Sequence[SheetLayout], specs: Collection[TableSpec], choices: Choices
) -> None:
    """Refuse `choices` that name a sheet, header, table or column that does not exist."""
    sheets = [layout.sheet.name for layout in layouts]
    _check_known("sheet", choices.tables, sheets, (*(spec.name for spec in specs), UNUSED))
    headers = [
        prefix + label
        for layout in layouts
        for label in layout.labels
        for prefix in ("", f"{layout.sheet.name}:")
    ]
    names = dict.fromkeys(name for spec in specs for name in spec.by_name)
    _check_known("header", choices.columns, headers, (*names, UNUSED))


def _check_known(
    what: str, told: Mapping[str, str], present: Collection[str], meanings: Collection[str]
) -> None:
    """A choice that would have no effect is a slip of the pen."""
    there = set(map(fold_name, present)) if told else set()
    faults = []
    for name, meaning in told.items():
        if fold_name(name) not in there:
            faults.append(Fault(f"There is no {what} '{name}'.{did_you_mean(name, present)}"))
        if meaning not in meanings:
            hint = did_you_mean(meaning, meanings) or f" Choose from: {', '.join(meanings)}."
            faults.append(Fault(f"'{name}' cannot be read as '{meaning}'.{hint}"))
    if faults:
        raise InputError(faults)
