"""Luck goes by what it strikes, and a run's figures are those of its schedule."""

import numpy as np
import pytest

from instances import build, evaluate
from instances.tables import TERMS
from simulation import replay
from simulation.work.draws import key_of, uniform_draws
from tests.simulation.shop import plan_of, plant_of, random_case, spans

FAILING = {"machine": "M", "mtbf": 4, "mttr": 1}


def test_an_order_and_a_machine_put_first_leave_the_luck_of_the_others():
    slow_transfer = {"transfer": 2, "transfer_low": 1, "transfer_high": 5}
    routings = [("A", "M", 10, slow_transfer), ("A", "N", 7, {"duration_high": 12})]
    steps = ("A", 1, "M", 0, 10), ("A", 2, "N", 12, 19)
    small = plant_of([FAILING, "N"], routings)
    large = plant_of([FAILING | {"machine": "L"}, FAILING, "N"], [("B", "L", 9), *routings])
    for replication in range(5):
        luck = {"seed": 3, "replication": replication, "spread": 0.4, "policy": "early"}
        before = replay(small, plan_of(*steps), **luck)
        after = replay(large, plan_of(("B", 1, "L", 0, 9), *steps), **luck)
        assert set(before.schedule.steps) < set(after.schedule.steps)
        assert set(spans(before, "broken")) <= set(spans(after, "broken"))


def test_draws_are_uniform_and_independent_between_like_names_and_replications():
    keys = np.array([key_of(f"Order {number}", 1, "10") for number in range(400)], dtype=np.uint64)
    streams = (np.random.SeedSequence(0, spawn_key=(number, 0)) for number in range(400))
    draws = np.array([uniform_draws(keys, stream) for stream in streams])
    counts, _ = np.histogram(draws, 10, (0, 1))
    assert counts == pytest.approx(16_000, abs=480)  # four standard errors
    for table in (draws, draws.T):
        correlations = np.corrcoef(table)[np.triu_indices(400, 1)]
        assert correlations.std() == pytest.approx(1 / 20, rel=0.05)
        assert np.abs(correlations).max() < 0.3


@pytest.mark.parametrize("seed", range(40))
def test_the_figures_read_off_the_floor_are_those_of_its_schedule(seed):
    plant, plan = random_case(seed)
    tables = plant.tables.copy()
    tables["objective"].rows[:] = [{"term": term, "weight": "1"} for term in TERMS]
    plant = build(tables)
    for policy in ("planned", "edd"):
        run = replay(plant, plan, seed=seed, spread=0.5, policy=policy)
        expected = evaluate(plant, run.schedule)
        assert run.completions == expected.completions
        assert run.terms == pytest.approx(expected.terms)
        assert run.objective == pytest.approx(expected.objective)
