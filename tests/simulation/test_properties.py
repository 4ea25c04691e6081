"""Random plants with any mix of features: the checker judges their runs and their replans."""

import random
from collections import defaultdict
from itertools import pairwise

import pytest

from instances import build, check
from simulation import replay
from simulation.replanning import Breakdown, LateDelivery, Pause, RushOrder, replan
from tests.simulation.shop import disturbed, random_case, unreported

SEEDS = range(40)


@pytest.mark.parametrize("seed", SEEDS)
def test_nominal_times_reproduce_the_plan_and_an_early_start_keeps_all_rules(seed):
    plant, plan = random_case(seed)
    assert replay(plant, plan).schedule == plan
    assert not check(plant, replay(plant, plan, policy="early").schedule)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rules_hold_when_times_are_not_as_planned(seed):
    plant, plan = random_case(seed)
    changed = disturbed(plant, seed)
    for policy in ("planned", "early", "flexible", "fifo", "critical-ratio"):
        assert not unreported(changed, replay(changed, plan, policy=policy))
    actual = replay(changed, plan).schedule
    assert all(actual.step(row.order, row.step).start >= row.start for row in plan.steps)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_log_of_a_run_with_breakdowns_has_no_resource_in_two_places(seed):
    plant, plan = random_case(seed)
    tables = plant.tables.copy()
    for row in tables["machines"].rows:
        row.update(mtbf="6", mttr="1")
    tables["machines"].columns += ["mtbf", "mttr"]
    plant = build(tables)
    run = replay(plant, plan, seed=seed, spread=0.5, policy=("planned", "early", "edd")[seed % 3])
    uses = defaultdict(set)
    for event in run.events:
        if event.kind in ("step", "setup", "maintenance", "trip", "empty_trip"):
            for name in filter(None, (event.resource, *event.workers)):
                uses[name].add((event.start, event.end, event.kind, event.batch or event.order))
    for spans in uses.values():
        assert all(first[1] <= second[0] for first, second in pairwise(sorted(spans)))
    # The lengths are not the nominal ones, and so neither are the maintenance stops.
    of_lengths = ("of work", "must take", "pauses", "maintenance", "of setup")
    assert not [v for v in unreported(plant, run) if not any(w in v.message for w in of_lengths)]


def random_replan(seed):
    plant, plan = random_case(seed)
    rng = random.Random(seed)
    run = replay(plant, plan, seed=seed, spread=rng.choice([0, 0.3]))
    pause = Pause.of(plant, run, rng.uniform(0, run.terms["makespan"]))
    begun = {row.order for row in run.schedule.steps + run.schedule.loads if row.start <= pause.now}
    driving = {row.resource for row in run.schedule.loads if row.start < pause.now < row.end}
    disruptions = [
        Breakdown(rng.choice(list(plant.machines)), rng.randint(1, 9)),
        RushOrder("Rush", rng.choice(list(plant.orders)), 1, pause.now + 10, 5),
        *(LateDelivery(name, 4) for name in sorted(plant.orders.keys() - begun)[:1]),
        *(LateDelivery(name, 2, is_vehicle=True) for name in sorted(driving)),
    ]
    disruptions = [disruption for disruption in disruptions if rng.random() < 0.6]
    return pause, disruptions, replan(plant, plan, pause, disruptions, iterations=600, threads=1)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replan_with_no_disruption_and_no_gain_changes_nothing(seed):
    plant, plan = random_case(seed)
    run = replay(plant, plan)
    drives = [event for event in run.events if event.kind == "empty_trip"]
    moment = (drives[0].start + drives[0].end) / 2 if drives else run.terms["makespan"] / 2
    pause = Pause.of(plant, run, moment)
    new = replan(plant, plan, pause, stability=1e6, iterations=100, threads=1)
    assert new.result.schedule == plan


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replan_keeps_the_past_and_all_rules(seed):
    pause, _, new = random_replan(seed)
    later = build(new.tables)
    schedule = new.result.schedule
    assert not check(later, schedule)
    for row in pause.actual.steps + pause.actual.loads:
        again = schedule.by_step.get((row.order, row.step))
        if row.kind == "trip":
            again = schedule.by_load.get((row.order, row.step, row.to_site))
        if row.start < pause.now:
            assert (again.resource, again.start) == (row.resource, row.start)
            assert again.end == row.end if row.end <= pause.now else again.end >= row.end
        elif again and row.end > pause.now:
            assert again.start >= pause.now
    assert replay(later, schedule).schedule == schedule
    assert replay(later, schedule, policy="flexible").schedule == schedule
    for policy in ("early", "edd"):
        assert not unreported(later, replay(later, schedule, policy=policy))
    assert new.carrying_on is None or new.result.objective <= new.carrying_on + 1e-9
