"""Which rows of an old plan are frozen, and how far they may slip."""

from instances import Activity, Plant

# A frozen step may slip by this share of the span and keep its turn. One that is later steps
# aside, or all the frozen work behind it would be as late.
_MOST_SLIP = 0.1


def is_frozen(plant: Plant, row: Activity) -> bool:
    """Whether a row of the old plan is to start within the plant's frozen span."""
    ticks = plant.scale.ticks
    return ticks(plant.now) <= ticks(row.start) < ticks(plant.now + plant.frozen)


def stays_frozen(plant: Plant, was: Activity, row: Activity) -> bool:
    """Whether a frozen row has kept its resource, and its start or nearly."""
    return was.resource == row.resource and 0 <= row.start - was.start <= _MOST_SLIP * plant.frozen
