"""Where an order's time goes: cases worked by hand, and sums on random plants."""

import pytest

from instances import Activity, Schedule, build, check, evaluate
from simulation.explaining import Explainer
from simulation.replanning import tables_at
from tests.simulation.shop import plan_of, plant_of
from tests.simulation.test_all_rules import CASES, plant_and_plans

MONDAY = {"start": "2027-01-04 06:00"}
DAYS = [{"calendar": "Days", "days": "Mon-Fri", "from": "06:00", "to": "14:00"}]


def parts(plant, plan, order):
    assert not check(plant, plan)
    split = Explainer(plant, plan).time_split(order)
    return {(cause, place): plant.scale.time(ticks) for cause, place, ticks in split.parts}


def headline(plant, plan, order):
    return Explainer(plant, plan).time_split(order).headline(plant.scale)


def test_queueing_and_changeovers_count_at_their_work_centre():
    plant = plant_of(
        ["Saw", {"machine": "Booth 1", "group": "Paint"}],
        [("A", "Paint", 170), ("B", "Saw", 10), ("B", "Paint", 18)],
        setups=[{"machine": "Paint", "from_family": "A", "to_family": "B", "time": 20}],
        settings=MONDAY,
    )
    plan = plan_of(
        ("A", 1, "Booth 1", 0, 170), ("B", 1, "Saw", 0, 10), ("B", 2, "Booth 1", 190, 208)
    )
    assert parts(plant, plan, "B") == {
        ("queue", "Paint"): 160,
        ("changeover", "Paint"): 20,
        ("work", ""): 28,
    }
    said = "Of 3 h 28 min from its release, most is queueing at Paint (2 h 40 min)."
    assert headline(plant, plan, "B") == said
    assert headline(plant, plan, "A") == "Of 2 h 50 min from its release, all is its own work."


def test_the_night_is_closed_time_and_a_repair_is_downtime():
    plant = plant_of(
        [{"machine": "Saw", "calendar": "Days"}],
        [("A", "Saw", 400), ("B", "Saw", 100)],
        settings=MONDAY,
        calendars=DAYS,
        downtime=[{"resource": "Saw", "start": 450, "end": 1500}],
    )
    plan = plan_of(("A", 1, "Saw", 0, 400), ("B", 1, "Saw", 400, 1550))
    assert parts(plant, plan, "B") == {
        ("queue", "Saw"): 400,
        ("work", ""): 100,
        ("downtime", "Saw"): 30 + 60,
        ("closed", ""): 960,
    }
    assert headline(plant, plan, "B").startswith(
        "Of 9 h 50 min from its release, closed time aside"
    )


def test_the_rest_of_a_shift_that_is_too_short_is_closed_time():
    oven = {"machine": "Oven", "calendar": "Days", "can_pause": False}
    orders = [{"order": "A", "release": 400}]
    plant = plant_of([oven], [("A", "Oven", 100)], orders, settings=MONDAY, calendars=DAYS)
    plan = plan_of(("A", 1, "Oven", 1440, 1540))
    assert parts(plant, plan, "A") == {("closed", ""): 1040, ("work", ""): 100}


def test_a_free_machine_waits_for_its_crew():
    welded = {"skill": "welder"}
    plant = plant_of(
        ["M1", "M2"],
        [("A", "M1", 30, welded), ("B", "M2", 5, welded), ("C", "M2", 10)],
        workers=[{"worker": "W", "skills": "welder"}],
    )
    plan = plan_of(
        ("A", 1, "M1", 0, 30, "", ("W",)), ("C", 1, "M2", 0, 10), ("B", 1, "M2", 30, 35, "", ("W",))
    )
    assert parts(plant, plan, "B") == {("queue", "M2"): 10, ("crew", "welder"): 20, ("work", ""): 5}


def test_a_tool_counts_also_before_the_work_that_fills_the_gap():
    moulded = {"needs": "Mould"}
    plant = plant_of(
        ["M1", "M2"],
        [("A", "M1", 30, moulded), ("B", "M2", 5, moulded), ("C", "M2", 10)],
        pools=[{"pool": "Mould"}],
    )
    plan = plan_of(("A", 1, "M1", 0, 30), ("C", 1, "M2", 20, 30), ("B", 1, "M2", 30, 35))
    assert parts(plant, plan, "B") == {("tool", "Mould"): 20, ("queue", "M2"): 10, ("work", ""): 5}


def test_material_counts_whatever_the_machine_does_meanwhile():
    plant = plant_of(
        ["M"],
        [("A", "M", 50), ("B", "M", 5)],
        materials=[{"product": "B", "item": "Steel"}],
        stock=[{"item": "Steel", "quantity": 1, "at": 40}],
    )
    plan = plan_of(("A", 1, "M", 0, 50), ("B", 1, "M", 50, 55))
    assert parts(plant, plan, "B") == {
        ("material", "Steel"): 40,
        ("queue", "M"): 10,
        ("work", ""): 5,
    }


def test_transport_is_the_transfer_and_the_drive_beside_the_wait_for_a_truck():
    plant = plant_of(
        [{"machine": "M1", "site": "North"}, {"machine": "M2", "site": "South"}],
        [("A", "M1", 10, {"transfer": 2}), ("A", "M2", 10)],
        lanes=[{"from_site": "North", "to_site": "South", "time": 30, "fleet": "Trucks"}],
        vehicles=[{"vehicle": "T", "fleet": "Trucks", "home": "South"}],
    )
    steps = plan_of(("A", 1, "M1", 0, 10), ("A", 2, "M2", 60, 70)).steps
    trip = Activity("trip", "A", "1", "T", 30, 60, "t", (), "North", "South")
    assert parts(plant, Schedule([*steps, trip]), "A") == {
        ("work", ""): 20,
        ("transport", "South"): 32,
        ("vehicle", "Trucks"): 18,
    }


def test_a_release_is_late_after_the_due_date_or_after_that_of_the_order_fed():
    orders = [
        {"order": "Part", "release": 50, "feeds": "Whole"},
        {"order": "Whole", "release": 20},
        {"order": "Rush", "release": 100, "due": 70},
    ]
    plant = plant_of(["M"], [("Part", "M", 10), ("Whole", "M", 5), ("Rush", "M", 1)], orders)
    plan = plan_of(("Part", 1, "M", 50, 60), ("Whole", 1, "M", 60, 65), ("Rush", 1, "M", 100, 101))
    assert parts(plant, plan, "Whole") == {("release", "Part"): 30, ("work", ""): 15}
    assert parts(plant, plan, "Part") == {("work", ""): 10}
    said = "Of 31 min from its due date, most is its late release (30 min)."
    assert headline(plant, plan, "Rush") == said


def test_a_batch_waits_for_its_last_member():
    plant = plant_of(
        ["Saw", {"machine": "Oven", "kind": "parallel_batch"}],
        [("A", "Oven", 60), ("B", "Saw", 25), ("B", "Oven", 60)],
    )
    plan = plan_of(
        ("B", 1, "Saw", 0, 25), ("A", 1, "Oven", 25, 85, "b"), ("B", 2, "Oven", 25, 85, "b")
    )
    assert parts(plant, plan, "A") == {("batch", "Oven"): 25, ("work", ""): 60}


def test_a_step_is_held_back_for_the_waiting_limit_of_the_next():
    plant = plant_of(
        ["Wash", "Paint"],
        [("A", "Paint", 50), ("B", "Wash", 10), ("B", "Paint", 5, {"max_wait": 5})],
    )
    plan = plan_of(("A", 1, "Paint", 0, 50), ("B", 1, "Wash", 35, 45), ("B", 2, "Paint", 50, 55))
    assert parts(plant, plan, "B") == {
        ("limit", "Paint"): 35,
        ("queue", "Paint"): 5,
        ("work", ""): 15,
    }


def test_steps_that_overlap_are_not_counted_twice():
    by_piece = {"unit_duration": 1}
    plant = plant_of(
        ["M1", "M2"],
        [("A", "M1", 0, by_piece | {"send_ahead": 2}), ("A", "M2", 0, by_piece)],
        [{"order": "A", "quantity": 10}],
    )
    plan = plan_of(("A", 1, "M1", 0, 10), ("A", 2, "M2", 2, 12))
    assert parts(plant, plan, "A") == {("work", ""): 12}


def test_reported_work_keeps_its_causes_and_the_rest_of_the_past_is_named():
    plant = plant_of(
        ["M"],
        [("A", "M", 10), ("B", "M", 10), ("B", "M", 10)],
        settings={"now": 30},
        actuals=[
            {"order": "A", "step": 1, "resource": "M", "start": 0, "end": 10},
            {"order": "B", "step": 1, "resource": "M", "start": 12, "end": 22},
        ],
    )
    plan = plan_of(("A", 1, "M", 0, 10), ("B", 1, "M", 12, 22), ("B", 2, "M", 30, 40))
    assert parts(plant, plan, "B") == {("queue", "M"): 10, ("past", ""): 2 + 8, ("work", ""): 20}


@pytest.mark.parametrize("case", CASES)
def test_the_parts_add_up_exactly_and_name_only_what_the_plant_has(case):
    plant, plans = plant_and_plans(case)
    halfway = evaluate(plant, plans[-1]).terms["makespan"] // 2
    begun = build(tables_at(plant, plans[-1].steps + plans[-1].loads, halfway))
    for each, plan in [*((plant, plan) for plan in plans), (begun, plans[-1])]:
        explainer = Explainer(each, plan)
        possible = {
            "changeover": each.setups or any(one.batch_setup for one in each.machines.values()),
            "crew": each.workers or each.pools,
            "tool": each.pools,
            "material": each.taken_items,
            "vehicle": each.vehicles,
            "transport": each.lanes or any(task.step.transfer for task in each.tasks),
            "closed": each.calendars or each.downtime,
            "past": each.now,
        }
        for name, done in evaluate(each, plan).completions.items():
            order = each.orders[name]
            since = order.release if order.due is None else min(order.release, max(order.due, 0))
            split = explainer.time_split(name)
            assert sum(part.ticks for part in split.parts) == each.scale.ticks(done - since)
            assert all(part.ticks > 0 and possible.get(part.cause, True) for part in split.parts)
