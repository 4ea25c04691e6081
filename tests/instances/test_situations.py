"""Plants with pools, materials, lots and the like: known best schedules, and random ones."""

import pytest

from instances import check, evaluate, load, read_schedule, write_schedule, write_tables
from solvers.bounds import lower_bound
from solvers.features import FEATURES, features
from tests.known_plants import BEST_IN_SITUATION, situation_and_best_schedule
from tests.one_at_a_time import one_at_a_time
from tests.random_plants import random_plant


@pytest.mark.parametrize(("name", "best"), BEST_IN_SITUATION.items())
def test_the_best_schedule_is_valid_has_its_value_and_survives_a_file(name, best, tmp_path):
    plant, schedule = situation_and_best_schedule(name)
    assert (plant.warnings, check(plant, schedule)) == ((), [])
    assert evaluate(plant, schedule).objective == best
    write_schedule(plant, schedule, tmp_path / "plan.csv")
    assert read_schedule(plant, tmp_path / "plan.csv") == schedule


@pytest.mark.parametrize("name", BEST_IN_SITUATION)
def test_the_plant_survives_a_workbook(name, tmp_path):
    plant, schedule = situation_and_best_schedule(name)
    write_tables(plant.tables, tmp_path / "plant.xlsx")
    again = load(tmp_path / "plant.xlsx")
    assert (features(again), check(again, schedule)) == (features(plant), [])
    assert evaluate(again, schedule) == evaluate(plant, schedule)


@pytest.mark.parametrize(("name", "best"), BEST_IN_SITUATION.items())
def test_no_bound_passes_the_best_value(name, best):
    assert (lower_bound(situation_and_best_schedule(name)[0]) or 0) <= best


def test_random_plants_draw_every_rule_and_have_a_schedule():
    drawn = set()
    for seed in range(100):
        plant = random_plant(seed, all_rules=True)
        assert one_at_a_time(plant) is not None, seed
        drawn |= features(plant)
    assert FEATURES.keys() - drawn == {"actuals", "pinned_crews", "pinned_trips"}
