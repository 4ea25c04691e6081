"""Random numbers that go by the name of what they strike, and not by its place in a table.

So two plants that differ by an order, a machine or a shift have the same luck in all that they
share: they are compared on common random numbers.
"""

from hashlib import blake2b
from weakref import WeakKeyDictionary

import numpy as np

from instances import Plant

# The multipliers and shifts of SplitMix64's finaliser (Steele, Lea and Flood 2014).
_MIXING = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB))
_LAST_SHIFT = 31
_FLOAT_BITS = 53
_task_keys: WeakKeyDictionary[Plant, np.ndarray] = WeakKeyDictionary()


def key_of(*names: object) -> int:
    """64 bits that stand for these names in any process, which `hash` does not promise."""
    return int.from_bytes(blake2b(repr(names).encode(), digest_size=8).digest(), "little")


def task_keys(plant: Plant) -> np.ndarray:
    """A key for each task. An order that is not split has those of a first lot."""
    if plant not in _task_keys:
        keys = [
            key_of(task.order.name, task.order.lot or 1, task.step.name) for task in plant.tasks
        ]
        _task_keys[plant] = np.array(keys, dtype=np.uint64)
    return _task_keys[plant]


def uniform_draws(keys: np.ndarray, stream: np.random.SeedSequence) -> np.ndarray:
    """A number from 0 up to 1 for each key, which depends on that key and the stream alone."""
    bits = keys ^ stream.generate_state(1, np.uint64)
    for shift, multiplier in _MIXING:
        bits = (bits ^ bits >> np.uint64(shift)) * np.uint64(multiplier)
    bits ^= bits >> np.uint64(_LAST_SHIFT)
    return (bits >> np.uint64(64 - _FLOAT_BITS)) / 2.0**_FLOAT_BITS
