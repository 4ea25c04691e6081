"""What `solve` gives, on the way and at the end."""

from dataclasses import dataclass

from instances import Schedule

COMPILING = "Compiling the search for this computer. This happens once and takes up to a minute."


class NoScheduleError(RuntimeError):
    """No schedule that keeps all rules was found. The message says which rules stood in the way."""


@dataclass(frozen=True)
class Result:
    """A checked schedule. No schedule has an objective below `bound`.

    `status` is "optimal" when the objective meets the bound, else "feasible". `method` names what
    found the schedule, and `seconds` is the time of the search, without start-up and compiling.
    """

    schedule: Schedule
    objective: float
    terms: dict[str, float]
    bound: float
    status: str
    method: str
    seconds: float


@dataclass(frozen=True)
class Progress:
    """`phase` is "compiling" or "searching". Now and then `schedule` is the best so far."""

    phase: str
    seconds: float
    objective: float | None
    bound: float
    schedule: Schedule | None = None
