"""Numbers and lengths of time as people say them."""

from collections.abc import Sequence

from instances.tables.schema import SECONDS_PER_UNIT
from instances.tables.time_scale import TimeScale

_UNITS = (("d", 86400), ("h", 3600), ("min", 60), ("s", 1))
_DECIMALS = ((100_000, 0), (100, 2))  # from each size on
_MOST_DECIMALS = 3


def format_number(value: float) -> str:
    """With separators of thousands, and no more decimals than matter beside its size."""
    decimals = next((count for size, count in _DECIMALS if abs(value) >= size), _MOST_DECIMALS)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def format_duration(scale: TimeScale, time: float) -> str:
    """A length of time in its two largest units, such as "3 h 20 min".

    A plant with no dates is read off an axis of numbers, so its lengths stay in its own unit.
    """
    unit = SECONDS_PER_UNIT[scale.unit]
    seconds = round(abs(time) * unit)
    if scale.start is None or seconds < 60:
        return f"{format_number(abs(time))} {unit_symbol(scale.unit)}"
    return format_seconds(seconds)


def format_seconds(seconds: float) -> str:
    """Seconds in their two largest units, such as "3 h 20 min"."""
    if seconds < 60:
        return f"{format_number(seconds)} s"
    first = next(index for index, (_, size) in enumerate(_UNITS) if seconds >= size)
    (large, large_size), (small, small_size) = _UNITS[first : first + 2]
    whole, rest = divmod(round(seconds / small_size), large_size // small_size)
    return f"{whole:,} {large} {rest} {small}" if rest else f"{whole:,} {large}"


def unit_symbol(unit: str) -> str:
    """The sign of a time unit, such as "min"; empty for what is none."""
    return next((sign for sign, size in _UNITS if size == SECONDS_PER_UNIT.get(unit)), "")


def some_of(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
