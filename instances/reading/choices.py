"""What a file leaves open, and the user's answers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from instances.spelling.dates import DAY_FIRST, MONTH_FIRST
from instances.spelling.numbers import COMMA, POINT
from instances.tables.faults import Fault, InputError
from instances.tables.schema import SECONDS_PER_UNIT

AS_NUMBERS = "numbers"
AS_DATES = "dates"
UNUSED = "unused"

CHOICE_ANSWERS = {
    "dates": (DAY_FIRST, MONTH_FIRST),
    "decimal": (POINT, COMMA),
    "serials": (AS_DATES, AS_NUMBERS),
    "times": (AS_NUMBERS, AS_DATES),
    "unit": tuple(SECONDS_PER_UNIT),
}


@dataclass(frozen=True)
class Choices:
    """How to read a file. Each is a flag of the command line; what is empty is worked out."""

    dates: str = ""
    decimal: str = ""
    serials: str = ""  # whether numbers such as 46391 are Excel's dates
    times: str = ""  # which of a schedule's two pairs of time columns counts
    encoding: str = ""
    unit: str = ""  # for a plant that sets no time unit
    start: str = ""  # for a plant that sets no start
    instance: int | None = None
    tables: Mapping[str, str] = field(default_factory=dict)  # by sheet
    columns: Mapping[str, str] = field(default_factory=dict)  # by "header" or "sheet:header"
    scenario: str = ""  # of a project; by default its base plant, and the plan for that
    hours: str = ""  # such as "Mon-Fri 08:00-16:00", for a plant that has no calendars

    def __post_init__(self) -> None:
        for name, answers in CHOICE_ANSWERS.items():
            if (given := getattr(self, name)) and given not in answers:
                raise InputError(f"{name} is one of {', '.join(answers)}, not '{given}'.")

    def over(self, earlier: "Choices") -> "Choices":
        """The earlier choices, but for what these say."""
        said = {name: value for name, value in vars(self).items() if value}
        said["tables"] = {**earlier.tables, **self.tables}
        said["columns"] = {**earlier.columns, **self.columns}
        return replace(earlier, **said)

    def table_of(self, sheet: str) -> str:
        told = (table for name, table in self.tables.items() if name.casefold() == sheet.casefold())
        return self.tables.get(sheet) or next(told, "")


class Reply(NamedTuple):
    """What a header may mean: the key and value for `Choices.columns`, and the same in words."""

    header: str
    meaning: str
    words: str


class Question(NamedTuple):
    """`fault` says where and what is unclear; `choice` is the field of Choices to set."""

    choice: str
    fault: Fault
    earliest: str = ""  # for a start: the day that the input suggests
    answers: tuple[Reply, ...] = ()  # for columns
    values: tuple[str, ...] = ()  # those of the choice's values that are plausible, if not all

    def settled(self, choices: Choices) -> list[Choices]:
        """The `choices` with each of its answers; none where it asks for a date."""
        if self.answers:
            told = ({**choices.columns, reply.header: reply.meaning} for reply in self.answers)
            return [replace(choices, columns=columns) for columns in told]
        values: Iterable[Any] = self.values or CHOICE_ANSWERS.get(self.choice, ())
        return [replace(choices, **{self.choice: value}) for value in values]

    def with_flags(self) -> Fault:
        if self.answers:
            flags = " or ".join(
                f'--column "{answer.header}={answer.meaning}" ({answer.words})'
                for answer in self.answers
            )
        else:
            values = self.values or CHOICE_ANSWERS.get(self.choice, ("DATE",))
            flags = " or ".join(f"--{self.choice} {value}" for value in values)
        return replace(self.fault, message=f"{self.fault.message} Settle it with {flags}.")


class AmbiguityError(InputError):
    """Input that can be read in more than one way."""

    def __init__(self, questions: Iterable[Question]) -> None:
        self.questions = tuple(questions)
        super().__init__(question.with_flags() for question in self.questions)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return AmbiguityError, (self.questions,)
