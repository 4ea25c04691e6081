import pytest

import instances
from tests.known_plants import BEST, plant_and_best_schedule


@pytest.mark.parametrize("name", BEST)
def test_best_schedules_have_their_known_values(name):
    plant, schedule = plant_and_best_schedule(name)
    assert instances.evaluate(plant, schedule).objective == BEST[name]
