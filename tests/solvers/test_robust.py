"""The robust search, on cases worked by hand and on random plants with every rule."""

import json
from dataclasses import replace

import pytest

import shopwright
from instances import InputError, build, check, evaluate, generate
from instances.model import FOREVER, OpenTime
from main import main
from simulation import replay
from simulation.replanning import Pause, replan
from solvers.general.arrays import Model
from solvers.general.drafts import Timer, draft_of
from solvers.general.schedules import to_schedule
from solvers.robust import CURRENT, search_robust
from solvers.robust.judging import Judge, planned_starts
from solvers.robust.padding import Recipe, padded_model
from solvers.robust.retiming import Retimer
from solvers.robust.shift_ends import ShiftEnds, with_ends_moved
from solvers.robust.variation import Variation
from tests.random_plants import random_plant
from tests.simulation.shop import plan_of, plant_of, times

DAY = 1440
DAY_SHIFT = {
    "settings": {"start": "2027-01-04T08:00", "resolution": 1},
    "calendars": [{"calendar": "Day", "days": "Mon-Fri", "from": "08:00", "to": "16:00"}],
    "objective": {"tardiness": 1},
}
OVEN = {"machine": "Oven", "calendar": "Day", "can_pause": False}
JUST_FITS = plan_of(("B", 1, "Oven", 0, 235), ("A", 1, "Oven", 235, 475))


def oven_plant(**tables):
    """A is due as Monday's 480 minutes end, and B a day later."""
    orders = [{"order": "A", "due": 480}, {"order": "B", "due": DAY + 480}]
    return plant_of([OVEN], [("A", "Oven", 240), ("B", "Oven", 235)], orders, **DAY_SHIFT | tables)


def estimate(plant, plan, spread, samples):
    return Judge(plant, Variation(Model(plant), spread)).estimate(plan, samples, seed=0)


def test_the_judge_has_the_tail_of_the_triangle():
    """Of 80 to 120, an eighth is past 110, and by 10/3 on average."""
    orders = [{"order": "A", "due": 110}]
    plant = plant_of(["M"], [("A", "M", 100)], orders, objective={"tardiness": 1})
    found = estimate(plant, plan_of(("A", 1, "M", 0, 100)), 0.2, 3000)
    assert found.late[0] == pytest.approx(1 / 8, abs=0.02)
    assert found.objective == pytest.approx(10 / 3 / 8, abs=0.08)


def test_the_judge_counts_repairs_and_transfers_and_starts_nothing_early():
    """From 5 on: 10 of work with two repairs of 3, a transfer of (0 + 1 + 11) / 3, and 2 more."""
    transfer = {"transfer": 1, "transfer_low": 0, "transfer_high": 11}
    machines = [{"machine": "M", "mtbf": 5, "mttr": 3}, "N"]
    plant = plant_of(machines, [("A", "M", 10, transfer), ("A", "N", 2)])
    found = estimate(plant, plan_of(("A", 1, "M", 5, 15), ("A", 2, "N", 16, 18)), 0.0, 2000)
    assert found.objective == pytest.approx(5 + 16 + 4 + 2, abs=0.5)


def test_an_urgent_oven_run_that_only_just_fits_its_shift_goes_first():
    """The two runs have a deviation of 27.4, so they pass 480 in 43% of the replications."""
    offer = shopwright.make_robust(oven_plant(), JUST_FITS, spread=0.2, iterations=500, processes=1)
    assert offer.current.orders["A"].on_time == pytest.approx(0.57, abs=0.1)
    assert offer.is_better
    assert times(offer.schedule)["A", 1] == (0, 240)
    assert offer.risk.objective.mean == 0
    assert offer.trials[CURRENT] == pytest.approx(0.43 * 1200, rel=0.25)


def test_a_pinned_run_stays_though_it_is_in_the_way():
    plant = oven_plant(pins=[{"order": "B", "step": 1, "start": 0}])
    assert search_robust(plant, JUST_FITS, 0.2, iterations=500).schedule == JUST_FITS


def test_the_frozen_span_stays():
    plant = replace(oven_plant(), frozen=100.0)
    assert search_robust(plant, JUST_FITS, 0.2, iterations=500).schedule == JUST_FITS


def test_what_has_begun_stays_and_nothing_else_starts_before_now():
    begun = [{"kind": "step", "order": "X", "step": 1, "resource": "M", "start": 0, "end": 10}]
    dues = {"X": 10, "Urgent": 221, "Easy": 1000}
    plant = plant_of(
        ["M"],
        [("X", "M", 10), ("Urgent", "M", 100), ("Easy", "M", 100)],
        [{"order": name, "due": due} for name, due in dues.items()],
        actuals=begun,
        settings={"now": 20},
        objective={"tardiness": 1},
    )
    plan = plan_of(("X", 1, "M", 0, 10), ("Easy", 1, "M", 20, 120), ("Urgent", 1, "M", 120, 220))
    found = times(search_robust(plant, plan, 0.2, iterations=500).schedule)
    assert found == {("X", 1): (0, 10), ("Urgent", 1): (20, 120), ("Easy", 1): (120, 220)}


def test_a_step_is_held_back_so_that_part_of_a_waiting_limit_is_free():
    """N is taken until 100. With a quarter of the limit of 20 kept free, step 1 ends at 85."""
    routings = [("A", "M", 50), ("A", "N", 50, {"max_wait": 20}), ("B", "N", 100)]
    plant = plant_of(["M", "N"], routings)
    plan = plan_of(("A", 1, "M", 30, 80), ("B", 1, "N", 0, 100), ("A", 2, "N", 100, 150))
    timed = Retimer(plant, Variation(Model(plant), 0.2)).nominal(plan)
    assert times(timed) == times(plan) | {("A", 1): (35, 85)}


def test_a_step_whose_output_cannot_last_the_night_ends_well_after_it():
    """At its quickest it takes 80, so it leaves 21 of its 100 minutes to the morning."""
    machines = [{"machine": name, "calendar": "Day"} for name in "MN"]
    routings = [("A", "M", 100), ("A", "N", 50, {"max_wait": 60})]
    plant = plant_of(machines, routings, [{"order": "A", "release": 385}], **DAY_SHIFT)
    plan = plan_of(("A", 1, "M", 385, DAY + 5), ("A", 2, "N", DAY + 5, DAY + 55))
    timed = Retimer(plant, Variation(Model(plant), 0.2)).nominal(plan)
    assert times(timed) == {("A", 1): (401, DAY + 21), ("A", 2): (DAY + 21, DAY + 71)}


def test_the_ends_of_shifts_move_in_every_week():
    hours = oven_plant().open_time("Oven")
    for change, length in ((-30, 450), (-400, 320), (60, 540)):
        friday_and_monday = with_ends_moved(hours, change).stretches(74 * DAY, 78 * DAY)
        assert list(friday_and_monday) == [(day * DAY, day * DAY + length) for day in (74, 77)]
    breaks = with_ends_moved(OpenTime([(0, 90), (100, FOREVER)]), 60)
    assert list(breaks.stretches()) == [(0, 95), (100, FOREVER)]


def test_a_crowded_shift_is_priced_and_relieved_of_the_run_that_can_wait():
    """Each run is padded by 0.3 of its deviation: 6. The margin is 1.5 × 19.4 × √(480 / 243.5)."""
    plant = oven_plant()
    variation = Variation(Model(plant), 0.2)
    model = padded_model(plant, variation, 1.0, JUST_FITS)
    ends = ShiftEnds(model, variation, Recipe(1.0, 0.0, overtime=1.0, start="best"))
    assert ends.margin == 41
    ends.set_price(41.0**2)
    timer = Timer(model)
    crowded = ends.time(timer, draft_of(model, JUST_FITS), planned_starts(model, JUST_FITS))
    assert crowded.rank.objective == pytest.approx(7 + (487 - 439) ** 2)
    crowded = ends.repriced(crowded, 2 * 41.0**2)
    assert crowded.rank.objective == pytest.approx(7 + 2 * (487 - 439) ** 2)
    relieved = to_schedule(model, ends.relieve(timer, crowded).nodes)
    assert times(relieved) == {("A", 1): (0, 246), ("B", 1): (DAY, DAY + 241)}


def random_case(seed):
    plant = random_plant(seed, 5, all_rules=True)
    plan = shopwright.solve(plant, iterations=200, threads=1, method="general").schedule
    if seed % 3:
        return plant, plan
    now = plant.scale.rounded(max(row.end for row in plan.steps) / 3)
    pause = Pause.of(plant, replay(plant, plan), max(now, plant.now))
    replanned = replan(plant, plan, pause, iterations=200, threads=1, method="general")
    return build(replanned.tables), replanned.result.schedule


@pytest.mark.parametrize("seed", range(18))
def test_any_rules_give_a_valid_plan_and_a_true_judge(seed):
    plant, plan = random_case(seed)
    choice = search_robust(plant, plan, 0.3, iterations=300, seed=seed)
    assert not check(plant, choice.schedule)
    assert choice.trials[choice.name] <= choice.trials[CURRENT]
    variation = Variation(Model(plant), 0.0)
    if variation.is_nil:
        nominal = Judge(plant, variation).estimate(plan, 1, seed)
        assert nominal.objective == pytest.approx(evaluate(plant, plan).objective)


def test_a_working_plant_has_far_fewer_late_orders_and_the_same_plan_each_time():
    rules = dict.fromkeys(("ovens", "crews", "trucks", "waits"), "yes")
    plant = build(generate("working-plant", orders=60, **rules))
    plan = shopwright.solve(plant, iterations=20_000, threads=1).schedule
    options = {"spread": 0.2, "iterations": 40_000, "processes": 1}
    offer = shopwright.make_robust(plant, plan, 30, **options)
    before, after = (
        sum(1 - order.on_time for order in risk.orders.values())
        for risk in (offer.current, offer.risk)
    )
    assert after < before / 4
    assert not check(plant, offer.schedule)
    assert search_robust(plant, plan, 0.2, iterations=40_000).schedule == offer.schedule


def test_solve_has_it_as_a_goal_with_progress_and_stop():
    seen = []
    options = {"robust": True, "spread": 0.2, "start_from": JUST_FITS, "iterations": 500}
    result = shopwright.solve(oven_plant(), **options, on_progress=seen.append)
    assert times(result.schedule)["A", 1] == (0, 240)
    assert (result.method, result.objective, result.status) == ("robust", 0, "optimal")
    assert seen[-1].phase == "searching"
    assert shopwright.solve(oven_plant(), **options, should_stop=lambda: True).schedule == JUST_FITS


def test_a_stop_in_the_middle_ends_a_search_that_would_go_on_for_long():
    shares = []
    plant = build(generate("working-plant", orders=60))
    plant = replace(plant, objective={"completion": 1.0})
    plan = shopwright.solve(plant, iterations=1, threads=1, method="general").schedule
    choice = search_robust(
        plant,
        plan,
        0.2,
        iterations=10**9,
        on_progress=lambda _phase, share: shares.append(share),
        should_stop=lambda: shares[-1] > 0,
    )
    assert not check(plant, choice.schedule)
    assert not any("search 3" in name for name in choice.trials)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"robust": True}, "Nothing varies"),
        ({"robust": True, "spread": 2}, "from 0 to 1"),
        ({"robust": True, "spread": 0.1, "stability": 1}, "Leave out the stability"),
        ({"robust": True, "spread": 0.1, "time_limit": -1}, "0 or more"),
        ({"spread": 0.1}, "Add robust=True"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        shopwright.solve(oven_plant(), **options)


def test_the_command_writes_a_robust_plan(tmp_path, capsys):
    plant = oven_plant()
    shopwright.write_tables(plant.tables, tmp_path / "plant.shopwright")
    shopwright.write_schedule(plant, JUST_FITS, tmp_path / "plan.csv")
    words = ["solve", str(tmp_path / "plant.shopwright"), "--spread", "0.2", "--iterations", "500"]
    assert main(words) == 2
    assert "Add --robust" in capsys.readouterr().err
    files = ["--start-from", str(tmp_path / "plan.csv"), "--out", str(tmp_path / "robust.csv")]
    assert main([*words, *files, "--robust", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["method"] == "robust"
    assert times(shopwright.read_schedule(plant, tmp_path / "robust.csv"))["A", 1] == (0, 240)
