"""How an answer reads, alike in the window and on the terminal."""

from instances._studies.answer import Answer


def cell(value: object) -> str:
    if isinstance(value, float):
        digits = 2 if abs(value) >= 1000 else 4
        return f"{round(value, digits) + 0.0:,.{digits}f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value)


def verdict(answer: Answer) -> str:
    if answer.status == "optimal":
        return "proved best"
    return "not proved best" if answer.bound is None else f"none beats {cell(answer.bound)}"
