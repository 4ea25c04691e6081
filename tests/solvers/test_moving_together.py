"""Moving several steps at once, choosing a crew, and the reasons given for a later start."""

import contextlib
import random

import pytest

from instances import check
from solvers import solve
from solvers.adjusting import Adjuster, MoveRefusedError, with_crew
from tests.instances.shop import DAY_SHIFT, MONDAY, plant, schedule
from tests.random_plants import random_plant

FOUR = {
    "machines": "machine,group; M,G; N,G",
    "orders": "order,product; A,P; B,P; C,P; D,P",
    "routings": "product,step,machine,duration; P,1,G,10",
}
ROW = schedule("A.1 M 0 10; B.1 M 10 20; C.1 M 20 30; D.1 M 30 40")
WELDERS = {
    "workers": "worker,skills; Ann,weld; Bob,weld",
    "routings": "product,step,machine,duration,skill; A,1,M,2,weld; B,1,N,3,weld",
}


def adjuster_for(shop, plan):
    adjuster = Adjuster(shop)
    adjuster.begin(plan)
    return adjuster


def shifted(shop, plan, orders, by, resource=None):
    rows = [row for row in plan.steps + plan.loads if row.order in orders]
    aims = [(row, resource or row.resource, row.start + by) for row in rows]
    proposal = adjuster_for(shop, plan).propose_together(aims)
    assert check(shop, proposal.schedule) == []
    return proposal


def test_neighbours_stay_together():
    later = shifted(plant(**FOUR), ROW, "AB", 26).schedule
    assert later == schedule("C.1 M 0 10; A.1 M 26 36; B.1 M 36 46; D.1 M 46 56")
    first = shifted(plant(**FOUR), ROW, "CD", -20).schedule
    assert first == schedule("C.1 M 0 10; D.1 M 10 20; A.1 M 20 30; B.1 M 30 40")


def test_several_change_their_machine_and_the_rest_closes_up():
    moved = shifted(plant(**FOUR), ROW, "AC", 0, "N").schedule
    assert moved == schedule("B.1 M 0 10; D.1 M 10 20; A.1 N 0 10; C.1 N 20 30")


def test_a_whole_order_leaves_its_batch_and_its_trip():
    shop = plant(
        machines="machine,site,kind; Oven,X,parallel_batch; N,Y,",
        lanes="from_site,to_site,time,fleet; X,Y,5,Vans",
        vehicles="vehicle,fleet,home; Van,Vans,X",
        orders="order,product; A,P; B,P",
        routings="product,step,machine,duration; P,1,Oven,10; P,2,N,1",
    )
    plan = schedule(
        "A.1 Oven 0 10 #1; B.1 Oven 0 10 #1; A.1 Van 10 15 X>Y #2; B.1 Van 10 15 X>Y #2; "
        "A.2 N 15 16; B.2 N 16 17"
    )
    moved = shifted(shop, plan, "A", 30).schedule
    starts = {
        name: [r.start for r in moved.steps + moved.loads if r.order == name] for name in "AB"
    }
    assert starts == {"A": [30, 45, 40], "B": [0, 15, 10]}


def test_a_step_that_must_wait_for_its_input_lets_others_go_first():
    """Shifted into the night, A would otherwise keep N idle for the first 4 hours of Tuesday."""
    shop = plant(
        settings=MONDAY,
        calendars=DAY_SHIFT,
        machines="machine,calendar; M,Day; N,Day",
        routings="product,step,machine,duration; A,1,M,4; A,2,N,1; B,1,N,3",
        orders="order,release; A,0; B,32",
    )
    moved = shifted(shop, schedule("A.1 M 8 12; A.2 N 12 13; B.1 N 32 35"), "A", 10).schedule
    assert moved == schedule("A.1 M 32 36; A.2 N 36 37; B.1 N 32 35")


def test_the_remark_names_the_first_that_starts_later_and_a_pin_refuses_all():
    shop = plant(**FOUR | {"orders": "order,product,release; A,P,; B,P,; C,P,4; D,P,"})
    remark = shifted(shop, ROW, "CD", -20).remark
    assert remark.startswith("2 of the 2 cannot start so soon. The first, step 1 of C, starts at 4")
    with pytest.raises(MoveRefusedError, match="pin on step 1 of B"):
        shifted(plant(**FOUR, pins="order,step,start; B,1,10"), ROW, "AB", 26)


@pytest.mark.parametrize(
    ("given", "start", "remark"),
    [
        ({}, 20, "It starts at Tue 05 Jan 08:00: M is closed at Mon 04 Jan 20:00."),
        (
            {"downtime": "resource,start,end,reason; M,12,14,Audit"},
            13,
            "It starts at Mon 04 Jan 14:00: M is closed at Mon 04 Jan 13:00 (Audit).",
        ),
        (
            {"machines": "machine,calendar,can_pause; M,Day,no"},
            15,
            "It starts at Tue 05 Jan 08:00: M cannot pause, and would close before it is done.",
        ),
    ],
)
def test_a_drag_into_closed_time_says_what_is_closed(given, start, remark):
    days = {"settings": MONDAY, "calendars": DAY_SHIFT, "machines": "machine,calendar; M,Day"}
    plan = schedule("A.1 M 8 10; B.1 M 56 59")
    adjuster = adjuster_for(plant(**days | given), plan)
    assert adjuster.propose(plan.step("A", "1"), "M", start).remark == remark


def test_a_drag_to_where_the_only_worker_is_busy_names_her():
    shop = plant(**WELDERS | {"workers": "worker,skills; Ann,weld"})
    plan = schedule("B.1 N 0 3 @Ann; A.1 M 9 11 @Ann")
    remark = adjuster_for(shop, plan).propose(plan.step("A", "1"), "M", 1).remark
    assert remark == "It starts at 3: that is when Ann is free."


@pytest.mark.parametrize(
    ("pins", "expected"),
    [
        ("A,1,Bob", "A.1 M 0 2 @Bob; B.1 N 0 3 @Ann"),
        ("A,1,Bob; B,1,Bob", "A.1 M 0 2 @Bob; B.1 N 2 5 @Bob"),
    ],
)
def test_a_chosen_worker_is_swapped_out_of_other_work_or_else_that_waits(pins, expected):
    shop = plant(**WELDERS, pins=f"order,step,workers; {pins}")
    plan = schedule("A.1 M 0 2 @Ann; B.1 N 0 3 @Bob")
    sketch = with_crew(shop, plan, plan.step("A", "1"))
    assert adjuster_for(shop, sketch).timed_again() == schedule(expected)


def test_orders_shifted_in_random_plants_keep_all_rules_and_start_no_earlier():
    made = 0
    for seed in range(25):
        shop = random_plant(seed, all_rules=True)
        plan = solve(shop, iterations=100, threads=1).schedule
        chance = random.Random(seed)
        order = chance.choice(list(shop.orders))
        by = chance.randint(1, 30)
        with contextlib.suppress(MoveRefusedError):
            moved = shifted(shop, plan, [order], by).schedule
            for row in (row for row in plan.steps if row.order == order):
                assert moved.by_step[row.key].start >= row.start + by - 1e-9, seed
                assert moved.by_step[row.key].resource == row.resource, seed
            made += 1
    assert made >= 15
