"""What `advise` gives."""

from dataclasses import dataclass, field

from instances import Schedule, Tables


@dataclass(frozen=True)
class Remedy:
    """A change that helps: the plant's `tables` with it, and a checked `schedule` for those.

    `kind` is machine, shift, person, pool, vehicle or delivery. `resource` is the machine's group
    or name, or the skill, pool, fleet or item. `title` says what changes, `gain` to what end.
    """

    kind: str
    resource: str
    title: str
    gain: str
    objective: float
    late_orders: int
    tables: Tables = field(repr=False)
    schedule: Schedule = field(repr=False)

    @property
    def description(self) -> str:
        """Such as "A third Oven: 9 fewer late orders"."""
        return f"{self.title}: {self.gain}"


@dataclass(frozen=True)
class Advice:
    """The `changes` that help, best first, and the titles of the `others` that were tried.

    Gains are against the control: `schedule`, the best plan found for the unchanged plant, with its
    `objective` and `late_orders`. The plan given had `given_objective`: None if it breaks a rule.
    Each final search had `iterations`. `untried` changes found no time, and after a Stop the
    others may not be `confirmed` by further seeds. The `busiest` work centres, skills, pools and
    fleets come with the share of their time that the control takes.
    """

    changes: tuple[Remedy, ...]
    others: tuple[str, ...]
    untried: int
    confirmed: bool
    iterations: int
    given_objective: float | None
    objective: float
    late_orders: int
    schedule: Schedule = field(repr=False)
    busiest: tuple[tuple[str, float], ...] = ()

    def headline(self) -> str:
        """The upshot in a sentence."""
        tried = len(self.changes) + len(self.others)
        count = "the one change" if tried == 1 else f"the {tried} changes"
        if self.changes:
            return f"What helps most, of {count} tried:"
        if self.objective <= 0:
            return "Nothing can help: the plant as it is has a plan with an objective of 0."
        if tried:
            verdict = "Nothing has helped so far" if self.untried else "Nothing helps"
            return f"{verdict}: {count} tried gained no more than luck in the search can."
        if self.untried:
            return "No change was tried."
        return "Nothing helps: the plan uses nothing that there could be more of."

    def notes(self) -> list[str]:
        """What else a reader of the ranking should know, a sentence or two each."""
        notes = []
        if self.given_objective is None:
            notes.append("The plan given breaks rules, so it was mended first.")
        elif self.objective < self.given_objective:
            notes.append(
                f"With no change at all, more search takes the objective from "
                f"{self.given_objective:,.10g} to {self.objective:,.10g}. That counts as no gain."
            )
        if not self.confirmed:
            notes.append("It was stopped early. These gains are from one short search each.")
        if self.busiest and not self.changes:
            loads = ", ".join(f"{name} {share:.0%}" for name, share in self.busiest)
            notes.append(f"Busiest, as a share of their open time: {loads}.")
        if self.untried:
            notes.append(f"There was no time for {self.untried} more, on less busy resources.")
        return notes
