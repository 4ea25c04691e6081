"""What `solve` needs of a published method."""

from collections.abc import Callable
from typing import NamedTuple

from instances import Plant, Schedule


class Budget(NamedTuple):
    """What a method may spend. One that ends by its own rule may ignore all but `seed`.

    `used(done)` is the share of the time or iterations that is gone after `done` iterations, and
    1 or more when the user stops. Time spent compiling does not count.
    """

    seed: int
    used: Callable[[int], float]
    report: Callable[[float], None]  # the best objective so far, for the progress display


class Method(NamedTuple):
    """`objection` says in a sentence why it does not suit a plant, and is "" if it does."""

    name: str
    summary: str
    objection: Callable[[Plant], str]
    run: Callable[[Plant, Budget], Schedule]
