"""The published methods, one module or folder for each system. Importing this compiles nothing."""

from instances import Plant
from solvers._methods import (
    batch_truck_oven,
    differentiation,
    maintenance,
    parallel_factories,
    service_grades,
)
from solvers._methods.protocol import HeadStart, Method

_SYSTEMS = (
    differentiation,
    batch_truck_oven,
    parallel_factories,
    maintenance,
    service_grades,
)
_WITH_HEAD_START = (
    differentiation,
    batch_truck_oven,
    parallel_factories,
    maintenance,
    service_grades,
)

METHODS: dict[str, Method] = {
    method.name: method for system in _SYSTEMS for method in system.METHODS
}


def head_start(plant: Plant) -> HeadStart:
    """What the exact and the quick methods, and the published bounds, give the default search."""
    for system in _WITH_HEAD_START:
        if any(not method.objection(plant) for method in system.METHODS):
            return system.head_start(plant)
    return HeadStart()
