"""A promise in words."""

from typing import TYPE_CHECKING

from gui.wording.names import counted
from instances.model import format_duration

if TYPE_CHECKING:
    from simulation.promising import Promise

DELAY_HEADINGS = ("Order", "Due", "Was complete", "Would be complete", "Lateness added")


def earliest_text(answer: "Promise") -> str:
    """What the earliest harmless completion means for the plan."""
    if not answer.moved_steps:
        return "It fits into the gaps: no other step moves."
    moved = counted(answer.moved_steps, "planned step")
    return f"It makes no order late, or later if it is late. Making room moves {moved}."


def safe_text(answer: "Promise") -> str:
    """Where the safe completion comes from."""
    if not answer.replications:
        return "Nothing varies in this plant, so the plan's date is sure. Set a spread to doubt it."
    return f"The same plan kept this date in 9 of 10 runs, of {answer.replications} simulated."


def rush_text(answer: "Promise") -> str:
    """What a rush gains, and what it costs."""
    rush = answer.rush
    if not rush.delays:
        return "A rush gains nothing: no earlier place was found at any cost to the others."
    gain = format_duration(answer.scale, answer.completion - rush.completion)
    cost = format_duration(answer.scale, sum(delay.lateness for delay in rush.delays))
    orders = counted(len(rush.delays), "order")
    return f"It gains {gain}, and makes {orders} late or later, by {cost} in all."


def delay_rows(answer: "Promise") -> list[tuple[str, ...]]:
    """The cells under `DELAY_HEADINGS`."""
    scale = answer.scale
    when = scale.describe
    return [
        (order, scale.describe_due(due), when(was), when(done), format_duration(scale, lateness))
        for order, was, done, due, lateness in answer.rush.delays
    ]
