"""The marks on a time axis."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

from instances._model.time_scale import TimeScale
from instances._tables.schema import SECONDS_PER_UNIT

_HOUR, _DAY = 3600, 86400
_STEPS = (
    1,
    5,
    15,
    60,
    300,
    900,
    1800,
    *(n * _HOUR for n in (1, 2, 3, 6, 12)),
    *(n * _DAY for n in (1, 2, 7, 14, 28, 91, 364)),
)
_A_MONDAY = datetime(2001, 1, 1)


class Mark(NamedTuple):
    time: float
    text: str
    major: bool


def marks(scale: TimeScale, since: float, until: float, least_gap: float) -> list[Mark]:
    """Round times or dates, at least `least_gap` apart."""
    unit = SECONDS_PER_UNIT[scale.unit]
    step = next((step for step in _STEPS if step >= least_gap * unit), None)
    first = scale.date(since)
    if first is None or step is None or scale.date(until + 400 * _DAY / unit) is None:
        power = 10.0 ** math.floor(math.log10(least_gap))
        gap = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least_gap)
        return [
            Mark(n * gap, f"{n * gap:,.10g}", False)
            for n in range(math.ceil(since / gap), math.floor(until / gap) + 1)
        ]
    moment = _A_MONDAY + timedelta(
        seconds=math.ceil((first - _A_MONDAY).total_seconds() / step) * step
    )
    found = []
    while (time := scale.time_of(moment)) <= until:
        midnight = moment.time() == datetime.min.time()
        pattern = (
            "%d %b %Y"
            if step > 14 * _DAY
            else "%a %d %b"
            if midnight
            else "%H:%M"
            if step >= 60
            else "%H:%M:%S"
        )
        found.append(Mark(time, f"{moment:{pattern}}", midnight))
        moment += timedelta(seconds=step)
    return found
