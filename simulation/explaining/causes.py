"""What an order's time can go into, and the sum of it in words."""

from collections.abc import Mapping
from typing import NamedTuple

from instances.model import format_duration
from instances.tables import TimeScale

# Each cause in words, with its place and without.
_WORDS = {
    "work": ("its own work", "its own work"),
    "queue": ("queueing at {}", "queueing"),
    "changeover": ("changeovers at {}", "changeovers"),
    "maintenance": ("maintenance at {}", "maintenance"),
    "closed": ("closed time", "closed time"),
    "downtime": ("downtime at {}", "downtime"),
    "crew": ("waiting for people ({})", "waiting for people"),
    "tool": ("waiting for {}", "waiting for a tool"),
    "material": ("waiting for material ({})", "waiting for material"),
    "batch": ("waiting for its batch to fill at {}", "waiting for its batch to fill"),
    "vehicle": ("waiting for a vehicle ({})", "waiting for a vehicle"),
    "transport": ("transport to {}", "transport"),
    "release": ("the late release of {}", "its late release"),
    "limit": ("being held back for the waiting limit at {}", "being held back for a waiting limit"),
    "pin": ("waiting for its pin at {}", "waiting for its pin"),
    "held": ("being held back by the plan at {}", "being held back by the plan"),
    "past": ("time before the plan begins", "time before the plan begins"),
}


class Part(NamedTuple):
    """A time that went into one cause at one place: a work centre, skill, pool, item or site."""

    cause: str
    place: str
    ticks: int

    @property
    def words(self) -> str:
        placed, plain = _WORDS[self.cause]
        return placed.format(self.place) if self.place else plain


class TimeSplit(NamedTuple):
    """An order's time from `since` to its completion, in `parts` that add up to it, largest first.

    `since` is its release or, if it is due even earlier, its due date. Times are ticks.
    """

    since: int
    until: int
    parts: tuple[Part, ...]
    is_from_due: bool = False

    def headline(self, scale: TimeScale) -> str:
        """The largest part, leaving aside closed time, about which little can be done."""

        def length(ticks: int) -> str:
            return in_hours(scale, ticks)

        if not self.parts:
            return "It takes no time."
        whole = self.until - self.since
        beginning = "its due date" if self.is_from_due else "its release"
        parts = [part for part in self.parts if part.cause != "closed"] or list(self.parts)
        rest = sum(part.ticks for part in parts)
        aside = ", closed time aside" if rest < whole else ""
        opening = f"Of {length(rest)} from {beginning}{aside}"
        largest = parts[0]
        if largest.ticks == rest:
            return f"{opening}, all is {largest.words}."
        share = "most" if 2 * largest.ticks > rest else "the largest part"
        text = f"{opening}, {share} is {largest.words} ({length(largest.ticks)})"
        if largest.cause == "work":  # which tells a planner nothing that could be changed
            text += f", and then {parts[1].words} ({length(parts[1].ticks)})"
        return f"{text}."


def in_hours(scale: TimeScale, ticks: int) -> str:
    """A length that is never rounded to whole hours, so that the parts add up as they are read."""
    minutes = ticks * scale.tick_seconds / 60
    if scale.start is None or minutes < 60:
        return format_duration(scale, scale.time(ticks))
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:,} h {rest} min" if rest else f"{hours:,} h"


def in_order(totals: Mapping[tuple[str, str], int]) -> tuple[Part, ...]:
    """The parts that took any time, the largest first."""
    parts = (Part(cause, place, ticks) for (cause, place), ticks in totals.items() if ticks)
    return tuple(sorted(parts, key=lambda part: (-part.ticks, part.cause, part.place)))
