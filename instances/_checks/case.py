"""A schedule under examination, and the violations found in it."""

from dataclasses import dataclass

from instances._model.parts import Task
from instances._model.plant import Plant
from instances._model.schedule import Activity, Schedule


@dataclass(frozen=True)
class Violation:
    """A broken rule, by its number in the table reference, and what it concerns."""

    rule: int
    message: str
    order: str = ""
    step: str = ""
    resource: str = ""

    def __str__(self) -> str:
        return f"Rule {self.rule}: {self.message}"


class Case:
    """`rows`, `starts`, `ends` and `sites` go by task index; times are ticks."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant, self.schedule = plant, schedule
        self.ticks = plant.scale.ticks
        self.now = self.ticks(plant.now)
        self.violations: list[Violation] = []
        self.rows: list[Activity] = []
        self.starts: list[int] = []
        self.ends: list[int] = []
        self.sites: list[str] = []
        self.started = {(row.order, row.step) for row in plant.actuals if row.kind == "step"}
        self.sent = {(r.order, r.step, r.to_site) for r in plant.actuals if r.kind == "trip"}
        self.output_leaves: dict[tuple[str, str], int] = {}

    def broken(self, rule: int, about: Activity | Task | None, message: str) -> None:
        if isinstance(about, Task):
            about = self.schedule.by_step.get(about.key) or Activity("step", *about.key, "", 0, 0)
        place = (about.order, about.step, about.resource) if about else ()
        self.violations.append(Violation(rule, message[0].upper() + message[1:], *place))

    def at(self, ticks: int) -> str:
        return self.plant.scale.describe(self.plant.scale.time(ticks))

    def length(self, ticks: int) -> str:
        return self.plant.scale.describe_length(self.plant.scale.time(ticks))


def name_of(row: Activity) -> str:
    return f"step {row.step} of {row.order}"
