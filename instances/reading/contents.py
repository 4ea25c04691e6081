"""What the cells of a column look like, whatever its header says."""

import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import islice

from instances.reading.sheet import Cell, FormattedNumber, cell_text
from instances.spelling.dates import DAY_FIRST, read_date
from instances.spelling.durations import read_seconds
from instances.spelling.numbers import POINT, read_amount
from instances.spelling.phrases import read_phrase
from instances.spelling.statuses import read_status
from instances.spelling.words import BLANKS, fold_name
from instances.tables.columns import Kind

MOSTLY = 0.5  # the share of a column's values that must suit its meaning
_MOST_ROWS = 5000  # that are looked at to judge a sheet
_MOST_VALUES = 60  # distinct ones of a column, to judge its kind
_LONGEST = 60  # letters: a longer cell is no number, date or unit
_SERIALS = range(43_831, 54_789)  # the years 2020 to 2049
_STEP_CODE = re.compile(r"([^\W\d]*)[\W_]*(\d+(?:[.,]\d+)?)(?:[\W_]+([^\W\d_])?(\d+))?")
_NUMBERED_NAME = re.compile(r"(?:op\W{0,2}|step )?(\d+)(?: |\W{2,3})[^\W\d].*")
_NAME_AND_NUMBER = re.compile(r"\D+\((\d+)\)|第(\d+)\D+")
_LETTERED = re.compile(r"(?:op\W?)?(\d+)([a-f])")  # a step that was put in later
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


class Contents:
    """The cells of one column, with a text for each row."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._cells = cells

    @cached_property
    def texts(self) -> list[str]:
        return [fold_name(cell_text(cell)) for cell in self._cells]

    @cached_property
    def values(self) -> set[str]:
        return set(self.texts) - BLANKS

    @cached_property
    def items(self) -> set[str]:
        """Its values and, where these may be lists, their parts."""
        return self.values | {
            part.strip() for text in self.values for part in re.split("[|;,]", text)
        }

    @cached_property
    def filled_down(self) -> list[str]:
        """The texts, with that of the row above where there is none."""
        texts = []
        last = ""
        for text in self.texts:
            last = text or last
            texts.append(last)
        return texts

    @cached_property
    def partition(self) -> tuple[int, ...]:
        """Which rows have the same text. It is equal for a code and the name that goes with it."""
        numbers: dict[str, int] = {}
        return tuple(numbers.setdefault(text, len(numbers)) for text in self.filled_down)

    @property
    def is_unique(self) -> bool:
        return len(self.values) == len(self.texts)

    @cached_property
    def numbers(self) -> float:
        """The share of its values that are numbers. Those below are shares too."""
        return self._share(lambda cell, text: read_amount(text, lambda _: POINT) is not None)

    @cached_property
    def amounts(self) -> list[float]:
        """A number for each row, 0 where there is none."""
        found = {text: read_amount(text[:_LONGEST], lambda _: POINT) for text in self.values}
        return [found.get(text) or 0.0 for text in self.texts]

    @cached_property
    def lengths(self) -> float:
        """Lengths of time that show their unit."""
        return self._share(
            lambda cell, text: (
                isinstance(cell, timedelta)
                or (isinstance(cell, date) and cell.year <= 1900)
                or read_seconds(text, lambda _: POINT) is not None
            )
        )

    @cached_property
    def dates(self) -> float:
        return self._share(lambda cell, text: read_date(text, lambda *_: DAY_FIRST) is not None)

    @cached_property
    def serials(self) -> float:
        """Numbers that may be Excel's dates, which have lost their format."""
        return self._share(lambda _, text: text.isdecimal() and int(text) in _SERIALS)

    @cached_property
    def statuses(self) -> float:
        return self._share(lambda cell, text: read_status(text) is not None)

    @cached_property
    def time_units(self) -> float:
        """Units such as 'H' and 'min/pc'."""
        return self._share(lambda _, text: not text[0].isdigit() and read_unit(text) is not None)

    @cached_property
    def step_numbers(self) -> list[tuple[float, ...] | None]:
        numbers = {text: step_number(text) for text in set(self.texts)}
        return [numbers[text] for text in self.texts]

    @cached_property
    def share_of_steps(self) -> float:
        """The share of its values that give a place in a routing."""
        return self._share(lambda _, text: step_number(text) is not None)

    @cached_property
    def suffixes(self) -> list[str]:
        """What a workbook's number formats show beside its numbers."""
        return sorted({cell.suffix for cell in self._cells if isinstance(cell, FormattedNumber)})

    @cached_property
    def are_percentages(self) -> bool:
        return "%" in self.suffixes or any(value.endswith("%") for value in self.values)

    def share_of(self, kind: Kind) -> float:
        """The share of its values that a column of this kind could hold."""
        if kind in (Kind.NUMBER, Kind.COUNT):
            return self.numbers
        if kind is Kind.DURATION:
            return self.numbers + self.lengths
        if kind in (Kind.MOMENT, Kind.DEADLINE):
            return self.numbers + self.lengths + self.dates
        return 1.0

    def _share(self, holds: Callable[[Cell, str], bool]) -> float:
        pairs = dict(zip(self.texts, self._cells, strict=True)).items()
        sample = list(islice((pair for pair in pairs if pair[0] not in BLANKS), _MOST_VALUES))
        held = sum(len(text) <= _LONGEST and holds(cell, text) for text, cell in sample)
        return held / max(len(sample), 1)


def contents_of(rows: Sequence[list[Cell]], header_row: int, width: int) -> list[Contents]:
    """Each column below a header. Titles, totals and the like, with few cells, are passed over."""
    header = rows[header_row] if rows else []
    below = rows[header_row + 1 : header_row + 1 + _MOST_ROWS]
    fewest = 1 if width < 3 else 2
    body = [row for row in below if row != header and sum(cell != "" for cell in row) >= fewest]
    return [
        Contents([row[place] if place < len(row) else "" for row in body]) for place in range(width)
    ]


def read_unit(text: str) -> float | None:
    """The seconds in the unit that a cell names, as in 'MIN' or 'h/100 pcs'."""
    phrase = read_phrase(f"time {text}")
    is_unit = phrase.terms <= {"time", "piece", "fixed"} and not (phrase.unknown or phrase.is_rate)
    return phrase.unit if is_unit else None


@lru_cache(4096)
def step_number(text: str) -> tuple[float, ...] | None:
    """The place in a routing that '20', 'OP20', 'J1-2' or '20 Drill' gives; None for 'Drill 8'."""
    if len(text) > _LONGEST:
        return None
    if code := _STEP_CODE.fullmatch(text):
        word = code[1].strip("_")
        if len(word) <= 2 or read_phrase(word).terms & {"operation", "sequence", "job"}:
            return tuple(float(part.replace(",", ".")) for part in (code[2], code[4]) if part)
    if lettered := _LETTERED.fullmatch(text):
        return float(lettered[1]), float(ord(lettered[2]))
    if named := _NUMBERED_NAME.fullmatch(text) or _NAME_AND_NUMBER.fullmatch(text):
        return (float("".join(named.groups(""))),)
    return (_ROMAN.index(text) + 1.0,) if text in _ROMAN else None


def step_prefix(text: str) -> str:
    """The 'op' of 'op20'. Codes that begin differently, as 'S1' and 'M2', are in no one series."""
    code = _STEP_CODE.match(text)
    return code[1].strip("_") if code and not _NAME_AND_NUMBER.fullmatch(text) else ""
