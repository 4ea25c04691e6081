"""The policy that follows the plan, but lets ready work go before a step that is late.

Each plan was made for a plant in which A's first step took 2. It now takes 10.
"""

import pytest

from instances import Activity, Schedule
from simulation import replay
from tests.simulation.shop import plan_of, plant_of, times, unreported
from tests.simulation.test_all_rules import CASES, is_bent, plant_and_plans, with_other_times

PLAN = plan_of(("A", 1, "Saw", 0, 2), ("A", 2, "Mill", 2, 5), ("B", 1, "Mill", 5, 9))
PASSED = {("A", 1): (0, 10), ("A", 2): (10, 13), ("B", 1): (2, 6)}
KEPT = {("A", 1): (0, 10), ("A", 2): (10, 13), ("B", 1): (13, 17)}


def shop(mill="Mill", saw=10, a=None, b=None, work=4, **tables):
    routings = [("A", "Saw", saw), ("A", "Mill", 3, a or {}), ("B", "Mill", work, b or {})]
    return plant_of(["Saw", mill], routings, **tables)


def flexible(plant, plan=PLAN):
    run = replay(plant, plan, policy="flexible")
    assert not unreported(plant, run)
    return times(run.schedule)


def test_ready_work_goes_before_a_late_step_but_not_before_one_that_is_on_time():
    assert times(replay(shop(), PLAN).schedule) == KEPT
    assert flexible(shop()) == PASSED
    roomy = plan_of(("A", 1, "Saw", 0, 10), ("A", 2, "Mill", 10, 13), ("B", 1, "Mill", 13, 17))
    assert flexible(shop(), roomy) == KEPT


def test_work_that_becomes_ready_during_the_wait_goes_then():
    assert flexible(shop(orders=[{"order": "A"}, {"order": "B", "release": 5}]))["B", 1] == (5, 9)


@pytest.mark.parametrize(("work", "start"), [(11, 2), (13, 13)])
def test_it_may_hold_the_late_step_up_by_half_of_the_time_gained(work, start):
    """The mill would wait for 8, so B may end up to 4 after A is there."""
    plan = plan_of(("A", 1, "Saw", 0, 2), ("A", 2, "Mill", 2, 5), ("B", 1, "Mill", 5, 5 + work))
    assert flexible(shop(work=work), plan)["B", 1] == (start, start + work)


def test_it_does_not_hold_up_a_step_with_a_waiting_limit_at_all():
    plan = plan_of(("A", 1, "Saw", 0, 2), ("A", 2, "Mill", 2, 5), ("B", 1, "Mill", 5, 14))
    assert flexible(shop(work=9, a={"max_wait": 0}), plan)["B", 1] == (13, 22)


def test_it_does_not_make_output_early_that_may_not_wait():
    routings = [
        ("A", "Saw", 10),
        ("A", "Mill", 3),
        ("B", "Mill", 4),
        ("B", "Saw", 1, {"max_wait": 0}),
    ]
    plan = Schedule([*PLAN.steps, *plan_of(("B", 2, "Saw", 9, 10)).steps])
    assert flexible(plant_of(["Saw", "Mill"], routings), plan) == KEPT | {("B", 2): (17, 18)}


def test_it_does_not_pass_if_the_changeovers_cost_more_than_the_wait():
    setups = [{"machine": "Mill", "from_family": "B", "to_family": "A", "time": 6}]
    assert flexible(shop(setups=setups)) == KEPT


@pytest.mark.parametrize(
    "plant",
    [
        shop(mill={"machine": "Mill", "line": "L"}),
        shop(orders=[{"order": name, "queue": "Q"} for name in "AB"]),
    ],
    ids=["line", "queue"],
)
def test_nothing_overtakes_on_a_line_or_in_a_queue(plant):
    assert flexible(plant) == KEPT


@pytest.mark.parametrize(("on_hand", "start"), [(2, 2), (1, 20)])
def test_it_leaves_the_late_step_its_material(on_hand, start):
    materials = [{"product": "A", "step": 2, "item": "Bar"}, {"product": "B", "item": "Bar"}]
    stock = [{"item": "Bar", "quantity": on_hand}, {"item": "Bar", "quantity": 1, "at": 20}]
    done = flexible(shop(materials=materials, stock=stock))
    assert (done["A", 2], done["B", 1]) == ((10, 13), (start, start + 4))


def test_a_worker_does_not_wait_for_a_late_step_either():
    routings = [
        ("A", "Saw", 10),
        ("A", "Mill", 3, {"skill": "s"}),
        ("B", "Drill", 4, {"skill": "s"}),
    ]
    plant = plant_of(["Saw", "Mill", "Drill"], routings, workers=[{"worker": "W", "skills": "s"}])
    rows = [("A", 1, "Saw", 0, 2), ("A", 2, "Mill", 2, 5, "", ("W",))]
    plan = plan_of(*rows, ("B", 1, "Drill", 5, 9, "", ("W",)))
    assert times(replay(plant, plan).schedule) == KEPT
    assert flexible(plant, plan) == KEPT | {("B", 1): (5, 9)}


def test_a_tool_is_kept_for_a_step_that_is_only_a_little_late():
    """B could have the tool at 5 as planned, but A, which is due at 6, would then wait until 9."""
    needs = {"needs": "Tool"}
    routings = [("A", "Saw", 6), ("A", "Mill", 3, needs), ("B", "Drill", 4, needs)]
    routings.append(("C", "Mill", 6))
    plant = plant_of(["Saw", "Mill", "Drill"], routings, pools=[{"pool": "Tool"}])
    rows = [("A", 1, "Saw", 0, 2), ("C", 1, "Mill", 0, 2), ("A", 2, "Mill", 2, 5)]
    done = flexible(plant, plan_of(*rows, ("B", 1, "Drill", 5, 9)))
    assert (done["A", 2], done["B", 1]) == ((6, 9), (9, 13))


@pytest.mark.parametrize(
    "limit",
    [{"maintenance_every": 10, "maintenance_base": 5}, {"can_pause": False}],
    ids=["window", "shift"],
)
def test_short_work_fills_the_time_that_a_step_no_longer_fits_into(limit):
    """The mill stops from 10 to 15. A has grown from 2 to 7 and cannot start before 4."""
    stop = [{"resource": "Mill", "start": 10, "end": 15}] if "can_pause" in limit else []
    routings = [("A", "Saw", 4), ("A", "Mill", 7), ("B", "Mill", 4)]
    plant = plant_of(["Saw", {"machine": "Mill"} | limit], routings, downtime=stop)
    plan = plan_of(("A", 1, "Saw", 0, 4), ("A", 2, "Mill", 4, 6), ("B", 1, "Mill", 6, 10))
    assert flexible(plant, plan) == {("A", 1): (0, 4), ("A", 2): (15, 22), ("B", 1): (4, 8)}


def test_a_truck_takes_another_load_first():
    machines = [{"machine": name, "site": "Works"} for name in ("Saw", "Mill")]
    plant = plant_of(
        machines,
        [("A", "Saw", 10), ("B", "Mill", 1)],
        [{"order": name, "destination": "Shop"} for name in "AB"],
        lanes=[{"from_site": "Works", "to_site": "Shop", "time": 2, "fleet": "F"}],
        vehicles=[{"vehicle": "T", "fleet": "F", "home": "Works"}],
    )
    trips = [
        Activity("trip", order, "1", "T", start, start + 2, order, (), "Works", "Shop")
        for order, start in (("A", 2), ("B", 6))
    ]
    plan = Schedule([*plan_of(("A", 1, "Saw", 0, 2), ("B", 1, "Mill", 0, 1)).steps, *trips])
    assert replay(plant, plan).completions == {"A": 12, "B": 16}
    assert replay(plant, plan, policy="flexible").completions == {"A": 12, "B": 4}


@pytest.mark.parametrize("case", CASES)
def test_it_reproduces_any_plan_and_keeps_all_rules_with_other_times(case):
    plant, plans = plant_and_plans(case)
    for seed, plan in enumerate(plans):
        run = replay(plant, plan, policy="flexible")
        assert (run.schedule, run.warnings) == (plan, ())
        changed = with_other_times(plant, seed)
        run = replay(changed, plan, policy="flexible")
        assert is_bent(run) or not unreported(changed, run)
