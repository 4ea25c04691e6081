"""Remedies and their gains in plain words."""

import re
from collections.abc import Sequence

from instances import Evaluation, Plant
from instances.model import format_duration

_ORDINALS = (
    *("A second", "A third", "A fourth", "A fifth", "A sixth", "A seventh", "An eighth"),
    *("A ninth", "A tenth"),
)
_NOUN_AND_NUMBER = re.compile(r"([^\W\d_]{3,})[ _-]?\d*")
_TERM_WORDS = {
    "completion": "total completion time",
    "step_completion": "total completion time of steps",
    "late_orders": "weight of late orders",
    "max_tardiness": "worst tardiness",
    "setup_time": "changeover time",
    "setup_count": "changing over",
}


def ordinal(number: int) -> str:
    """What comes before the noun for the second or any later one: "A third"."""
    return _ORDINALS[number - 2] if number - 2 < len(_ORDINALS) else "One more"


def noun_for(names: Sequence[str]) -> str:
    """The word Oven for Oven 1 and Oven 2. Empty unless the names are one word and a number."""
    stems = {match[1] if (match := _NOUN_AND_NUMBER.fullmatch(name)) else "" for name in names}
    return stems.pop() if len(stems) == 1 else ""


def late_count(plant: Plant, evaluation: Evaluation) -> int:
    """How many orders are late, whatever their weights."""
    dues = ((plant.orders[name].due, done) for name, done in evaluation.completions.items())
    return sum(due is not None and plant.scale.rounded(done - due) > 0 for due, done in dues)


def gain_in_words(plant: Plant, before: Evaluation, after: Evaluation) -> str:
    """The change in late orders and in each term of the objective, for better or worse."""
    parts = []
    if fewer := late_count(plant, before) - late_count(plant, after):
        noun = "late order" if abs(fewer) == 1 else "late orders"
        parts.append(f"{abs(fewer):,} {'fewer' if fewer > 0 else 'more'} {noun}")
    for term, weight in plant.objective.items():
        old = before.terms[term]
        saved = old - after.terms[term]
        if not (weight and saved) or (term == "late_orders" and fewer):
            continue
        words = _TERM_WORDS.get(term, term.replace("_", " "))
        if term == "makespan":
            length = format_duration(plant.scale, saved)
            parts.append(f"all done {length} {'sooner' if saved > 0 else 'later'}")
        elif saved == old:
            parts.append(f"no {words.removeprefix('worst ')} at all")
        else:
            share = f"{_percent(abs(saved) / old)} " if old else ""
            parts.append(f"{share}{'less' if saved > 0 else 'more'} {words}")
    # What is gained comes first.
    return ", ".join(sorted(parts, key=lambda part: "more" in part or "later" in part))


def _percent(share: float) -> str:
    return f"{share:.0%}" if 0.02 <= share <= 0.98 or share > 1 else f"{share:.1%}"
