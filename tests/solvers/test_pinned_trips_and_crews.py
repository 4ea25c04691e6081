"""Pinned trips and crews: in the tables, the checker, the search and the simulation."""

import random

import pytest

from instances import build, check, edits, evaluate
from simulation import replay
from solvers import methods, solve
from solvers.bounds import lower_bound
from tests.instances.shop import assert_twins, plant, refusal, schedule, tables
from tests.random_plants import random_plant

WORKS = {
    "machines": "machine,site; M,X; N,Y; O,X",
    "lanes": "from_site,to_site,time,fleet; X,Y,5,Vans",
    "vehicles": "vehicle,fleet,home,capacity; Van,Vans,X,2; Far,Vans,Y,2; Bike,Bikes,X,1",
    "orders": "order,product; A,P",
    "routings": "product,step,machine,duration; P,1,M,2; P,2,N,3; P,2,O,3",
}
TRIP = "order,step,to_site,vehicle,start"
CREWS = {
    "workers": "worker,skills; Ann,weld; Bob,weld; Cy,paint",
    "routings": "product,step,machine,duration,skill; A,1,M,2,weld; B,1,N,3,weld",
}
BOTH_BY_BOB = "order,step,workers; A,1,Bob; B,1,Bob"


def test_the_checker_holds_a_load_to_its_vehicle_and_its_departure():
    shop = plant(**WORKS, pins=f"{TRIP}; A,1,Y,Far,7")
    valid = "A.1 M 0 2; A.1 Far 7 12 X>Y; A.2 N 20 23"
    assert_twins(shop, valid, valid.replace("Far", "Van"), 1, "pinned to Far, but Van makes it")
    assert_twins(shop, valid, valid.replace("7 12", "8 13"), 1, "pinned to 7, but leaves at 8")


def test_the_checker_holds_a_step_to_its_crew():
    shop = plant(**CREWS, pins="order,step,workers; A,1,Bob")
    valid = "A.1 M 0 2 @Bob; B.1 N 2 5 @Ann"
    assert_twins(shop, valid, valid.replace("Bob", "Ann"), 1, "pinned to Bob, but is done by Ann")


@pytest.mark.parametrize(
    ("pin", "makespan"),
    [
        ("A,1,Y,,", 2 + 5 + 3),  # it may not stay at X any more
        ("A,1,Y,Far,", 5 + 5 + 3),  # Far has to come from Y first
        ("A,1,Y,,20", 20 + 5 + 3),
    ],
)
def test_the_search_makes_a_pinned_trip(pin, makespan):
    assert solve(plant(**WORKS), iterations=2000).objective == 5
    assert solve(plant(**WORKS, pins=f"{TRIP}; {pin}"), iterations=2000).objective == makespan


def test_the_bounds_hold_for_a_plant_with_such_pins():
    assert lower_bound(plant(**WORKS, pins=f"{TRIP}; A,1,Y,Van,")) == 2 + 5 + 3
    assert 3 <= lower_bound(plant(**CREWS, pins=BOTH_BY_BOB)) <= 2 + 3


def test_the_trip_from_an_origin_can_be_pinned():
    given = {
        "orders": "order,product,origin; A,P,X",
        "routings": "product,step,machine,duration; P,1,N,3",
    }
    shop = plant(**WORKS | given, pins=f"{TRIP}; A,start,Y,Van,4")
    assert solve(shop, iterations=2000).objective == 4 + 5 + 3


def test_one_worker_does_both_steps_that_are_pinned_to_him():
    assert solve(plant(**CREWS), iterations=2000).objective == 3
    assert solve(plant(**CREWS, pins=BOTH_BY_BOB), iterations=2000).objective == 2 + 3


@pytest.mark.parametrize(
    "given", [WORKS | {"pins": f"{TRIP}; A,1,Y,Far,7"}, CREWS | {"pins": BOTH_BY_BOB}]
)
def test_the_exact_model_stands_aside(given):
    assert "exact" not in methods(plant(**given))


@pytest.mark.parametrize("policy", ["early", "fifo"])
def test_the_floor_keeps_these_pins_when_it_leaves_the_plan(policy):
    shop = plant(**WORKS, pins=f"{TRIP}; A,1,Y,Far,7")
    run = replay(shop, schedule("A.1 M 0 2; A.1 Far 7 12 X>Y; A.2 N 20 23"), policy=policy)
    assert [(row.resource, row.start) for row in run.schedule.loads] == [("Far", 7)]
    shop = plant(**CREWS, pins=BOTH_BY_BOB)
    run = replay(shop, schedule("A.1 M 0 2 @Bob; B.1 N 2 5 @Bob"), policy=policy)
    assert {row.workers for row in run.schedule.steps} == {("Bob",)}


@pytest.mark.parametrize(
    ("given", "column", "words"),
    [
        (WORKS | {"pins": f"{TRIP}; A,1,,Van,"}, "to_site", "Say where it goes"),
        (WORKS | {"pins": f"{TRIP}; A,1,Y,Lorry,"}, "vehicle", "no vehicle 'Lorry'"),
        (WORKS | {"pins": f"{TRIP}; A,1,Y,Bike,"}, "vehicle", "does not drive the lane"),
        (WORKS | {"pins": f"{TRIP}; A,2,Y,Van,"}, "to_site", "Nothing needs"),
        (WORKS | {"pins": f"{TRIP}; A,1,X,Van,"}, "to_site", "No vehicle can take"),
        (WORKS | {"pins": f"{TRIP}; A,1,Y,,3", "settings": "key,value; now,4"}, "start", "now"),
        (WORKS | {"pins": "order,step,to_site,machine; A,1,Y,M"}, "machine", "row of its own"),
        (CREWS | {"pins": "order,step,workers; A,1,Cy"}, "workers", "lacks the skill 'weld'"),
        (CREWS | {"pins": "order,step,workers; A,1,Ann|Bob"}, "workers", "is 1, not 2"),
        (CREWS | {"pins": "order,step,workers; A,1,Dee"}, "workers", "no worker 'Dee'"),
    ],
)
def test_a_pin_that_cannot_hold_is_told_at_its_cell(given, column, words):
    table, at, message = refusal(**given)
    assert (table, at) == ("pins", column)
    assert words in message


def test_a_trip_that_has_left_is_bound_by_no_pin():
    actuals = (
        "kind,order,step,resource,start,end,from_site,to_site; "
        "step,A,1,M,0,2,,; trip,A,1,Van,3,8,X,Y"
    )
    given = {"pins": f"{TRIP}; A,1,Y,Far,7", "settings": "key,value; now,9", "actuals": actuals}
    assert solve(plant(**WORKS, **given), iterations=2000).objective == 9 + 3


def test_pins_follow_a_renamed_vehicle_site_and_worker():
    renamed = tables(**WORKS, pins=f"{TRIP}; A,1,Y,Far,7")
    for change in (edits.Rename("vehicle", "Far", "Lorry"), edits.Rename("site", "Y", "Port")):
        renamed = edits.rename(renamed, change)
    assert build(renamed).trip_pins["A", "1", "Port"].vehicle == "Lorry"
    renamed = edits.rename(tables(**CREWS, pins=BOTH_BY_BOB), edits.Rename("worker", "Bob", "Rob"))
    assert build(renamed).tasks[0].pin.workers == ("Rob",)


def pinned_as_planned(shop, plan, chance):
    """The plant with some of a plan's crews and trips pinned; None if it has neither."""
    free = [
        row for row in plan.steps if not (task := shop.by_step[row.key]).pin if not task.not_before
    ]
    rows = [(row, {"workers": row.workers}) for row in free if row.workers]
    rows += [
        (row, {"to_site": row.to_site, "vehicle": row.resource, "start": row.start})
        for row in plan.loads
        if row.step and len(shop.by_step[row.key].outputs) <= 1
    ]
    pins = [
        {"order": row.order, "step": row.step, "lot": row.lot or 1, **cells}
        for row, cells in chance.sample(rows, min(len(rows), 3))
    ]
    return build(edits.append(shop.tables, "pins", *pins)) if pins else None


def test_a_search_from_scratch_keeps_the_pins_of_random_plants():
    tried = 0
    for seed in range(70):
        shop = random_plant(seed, all_rules=True)
        if not (shop.workers or shop.vehicles):
            continue
        plan = solve(shop, iterations=300, seed=1, threads=1).schedule
        if pinned := pinned_as_planned(shop, plan, random.Random(seed)):
            assert check(pinned, plan) == [], seed
            found = solve(pinned, iterations=20_000, threads=1).schedule
            assert check(pinned, found) == [], seed
            assert lower_bound(shop) <= lower_bound(pinned) <= evaluate(pinned, plan).objective
            tried += 1
    assert tried >= 10
