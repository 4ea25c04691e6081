"""A step before one that is reported counts as done, and so does the trip between them."""

import random

import pytest

from instances import build, check, load
from instances.model import stock_levels
from simulation import replay
from simulation.replanning import replan, tables_at
from solvers import solve
from tests.instances.shop import plant, schedule
from tests.random_plants import random_plant

TWO_SITES = {
    "settings": "key,value; now,20",
    "machines": "machine,site; M,X; N,Y",
    "lanes": "from_site,to_site,time,fleet; X,Y,5,F",
    "vehicles": "vehicle,fleet,home; T,F,X",
}
REPORT = "order,step,resource,start,end"


def best(shop):
    plan = solve(shop, iterations=20, threads=1).schedule
    assert replay(shop, plan).schedule == plan
    return plan


def test_a_load_that_one_step_has_taken_is_there_for_the_others():
    routings = "product,step,machine,duration,after; A,1,M,2,; A,2,N,2,1; A,3,N,2,1"
    shop = plant(**TWO_SITES, orders="order; A", routings=routings, actuals=f"{REPORT}; A,2,N,9,11")
    assert best(shop).step("A", "3").start == 20


def test_material_that_one_first_step_has_taken_is_there_for_the_others():
    routings = "product,step,machine,duration,after; A,1,N,2,start; A,2,N,2,start"
    orders = "order,origin; A,X"
    shop = plant(**TWO_SITES, orders=orders, routings=routings, actuals=f"{REPORT}; A,1,N,9,11")
    assert best(shop).step("A", "2").start == 20


def test_all_lots_of_a_feeding_order_are_made_and_delivered_and_their_materials_gone():
    shop = plant(
        **TWO_SITES,
        orders="order,quantity,lot_size,feeds,destination; A,4,2,B,Y; B,1,,,",
        routings="product,step,machine,duration; A,1,M,2; B,1,N,3",
        materials="product,item,quantity; A,Bar,2",
        stock="item,quantity; Bar,10",
        actuals=f"{REPORT}; B,1,N,9,12",
    )
    plan = best(shop)
    assert max(row.end for row in plan.steps + plan.loads) == 12
    assert stock_levels(shop, plan)["Bar"][-1].quantity == 2


def test_a_transfer_that_is_over_is_not_waited_for_again():
    shop = plant(
        settings="key,value; now,20",
        orders="order; A",
        routings="product,step,machine,duration,after,transfer; A,1,M,2,,9; A,2,N,1,1,; A,3,M,2,1,",
        actuals=f"{REPORT}; A,2,N,18,19",
    )
    assert best(shop).step("A", "3").start == 20


def test_replanning_drops_the_old_plans_trip_for_goods_that_have_been_used():
    shop = plant(
        **TWO_SITES,
        orders="order; A",
        routings="product,step,machine,duration; A,1,M,2; A,2,N,2",
        actuals=f"{REPORT}; A,2,N,9,11",
    )
    old = schedule("A.1 M 20 22; A.1 T 22 27 X>Y; A.2 N 27 29")
    assert replan(shop, old, iterations=5, threads=1).result.schedule.loads == ()


@pytest.mark.parametrize(
    ("states", "left"),
    [
        ("Open,Completed,Open", ["30"]),
        (",,In progress", ["30"]),
        ("In progress,In progress,", ["10", "20", "30"]),
        ("Not started,Ready to start,Cancelled", ["10", "20"]),
    ],
)
def test_an_import_leaves_out_the_steps_before_a_reported_one(tmp_path, states, left):
    rows = [f"A,{10 * at},Saw,1,{state}" for at, state in enumerate(states.split(","), 1)]
    path = tmp_path / "export.csv"
    path.write_text("\n".join(["Work order,Op no.,Work centre,Run time (h),Status", *rows]))
    assert [task.step.name for task in load(path).tasks] == left


@pytest.mark.parametrize("seed", range(12))
def test_nothing_before_a_reported_step_is_planned_again(seed):
    whole = random_plant(seed, all_rules=True)
    old = solve(whole, iterations=10, threads=1).schedule
    chance = random.Random(seed)
    now = max(whole.now, chance.choice(old.steps).end)
    tables = tables_at(whole, old.steps + old.loads, now)
    begun = {row.key for row in build(tables).actuals if row.kind == "step"}
    passed = {whole.tasks[at].key for key in begun for at in whole.by_step[key].inputs}
    names = {key[:2] for key in passed if key[:2] not in {kept[:2] for kept in begun - passed}}
    tables["actuals"].rows = [
        row for row in tables["actuals"].rows if (row["order"], row.get("step")) not in names
    ]
    shop = build(tables)
    assert {row.key for row in shop.actuals if row.kind == "step"} >= begun
    new = replan(shop, old, iterations=10, threads=1)
    assert check(build(new.tables), new.result.schedule) == []
    arrived = {
        (*shop.tasks[at].key, shop.site_of(old.by_step[key].resource))
        for key in begun - passed
        for at in shop.by_step[key].inputs
    }
    again = [row for row in new.result.schedule.loads if row not in shop.actuals]
    assert arrived.isdisjoint(row.load_key for row in again)
