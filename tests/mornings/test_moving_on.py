"""A morning's facts, its frozen span and its news, on small plants worked by hand."""

import random
from datetime import datetime

import pytest

import shopwright
from instances import InputError, build, check
from instances.model import stock_levels
from shopwright import StepReport
from shopwright.cli.entry import main
from simulation import replay
from simulation.replanning import likely_now
from solvers import solve
from solvers.solving import frozen_notes
from tests.instances.shop import DAY_SHIFT, MONDAY, plant, schedule, write_folder
from tests.random_plants import random_plant

TWO_STEPS = {
    "orders": "order,product,quantity,due; A,P,10,20; B,P,10,30; C,P,10,40",
    "routings": "product,step,machine,duration; P,1,M,10; P,2,N,10",
}
PLAN = "A.1 M 0 10; A.2 N 10 20; B.1 M 10 20; B.2 N 20 30; C.1 M 20 30; C.2 N 30 40"


def morning(shop, plan, now, *reports, **options):
    plan = schedule(plan) if isinstance(plan, str) else plan
    options = {"iterations": 2000, "threads": 1} | options
    moved = shopwright.next_morning(shop, plan, now, reports=reports, **options)
    after = build(moved.tables)
    assert check(after, moved.result.schedule) == []
    return after, moved.result.schedule, moved


def times(plan, name):
    row = plan.step(*name.split("."))
    return row.start, row.end


def test_with_no_exception_the_plan_stays_and_nothing_is_printed_again():
    after, plan, moved = morning(plant(**TWO_STEPS), PLAN, 25)
    assert plan == schedule(PLAN)
    assert (after.now, len(after.actuals)) == (25, 5)
    assert [(entry.order, entry.news) for entry in moved.outlook.orders] == [("A", "done")]
    assert moved.outlook.lists == moved.notes == []


def test_what_follows_a_step_that_has_not_begun_has_not_begun_either():
    after, plan, moved = morning(plant(**TWO_STEPS), PLAN, 25, StepReport("B", "1", "not begun"))
    assert {row.key for row in after.actuals} == {("A", "1"), ("A", "2"), ("C", "1")}
    assert (times(plan, "B.1"), times(plan, "B.2")) == ((30, 40), (40, 50))
    assert moved.outlook.named("became late") == ["B"]
    assert moved.outlook.orders[0][2:] == (30, 30, 50)
    assert sorted(moved.outlook.reprint) == ["M", "N"]


def test_a_step_done_early_has_the_one_before_it_done():
    after, _, moved = morning(plant(**TWO_STEPS), PLAN, 15, StepReport("C", "2"))
    done = {row.key for row in after.actuals if row.end <= 15}
    assert done == {("A", "1"), ("C", "1"), ("C", "2")}
    assert moved.outlook.named("done") == ["C"]


@pytest.mark.parametrize(("times_of_step", "end"), [("10,0", 18), ("5,0.5", 16.5)])
def test_pieces_made_leave_the_work_of_the_others(times_of_step, end):
    header = "product,step,machine,duration,unit_duration"
    shop = plant(**TWO_STEPS | {"routings": f"{header}; P,1,M,{times_of_step}; P,2,N,10,0"})
    _, plan, _ = morning(shop, PLAN, 15, StepReport("B", "1", pieces=7))
    assert times(plan, "B.1") == (10, end)


def test_pieces_fill_the_lots_in_turn():
    shop = plant(
        orders="order,quantity,lot_size; A,10,4",
        routings="product,step,machine,duration,unit_duration; A,1,M,0,1",
    )
    plan = "A/1.1 M 0 4; A/2.1 M 4 8; A/3.1 M 8 10"
    after, plan, _ = morning(shop, plan, 9, StepReport("A", "1", pieces=5))
    assert [(row.lot, row.end) for row in after.actuals] == [(1, 4), (2, 12)]
    assert plan.step("A", "1", 3).end == 14


def test_an_overdue_step_keeps_its_machine_from_the_next():
    _, plan, _ = morning(plant(**TWO_STEPS), PLAN, 25, StepReport("B", "1", pieces=8))
    assert (times(plan, "B.1")[1], times(plan, "C.1")) == (27, (27, 37))


def test_two_steps_under_way_on_one_machine_lose_no_work():
    _, plan, moved = morning(plant(**TWO_STEPS), PLAN, 15, StepReport("C", "1", "begun"))
    assert (times(plan, "B.1")[1], times(plan, "C.1")[1]) == (20, 30)
    assert "one after the other, at: M" in moved.notes[0]


def test_the_trip_of_goods_that_are_not_made_has_not_left():
    shop = plant(
        **TWO_STEPS | {"orders": "order,product; A,P"},
        machines="machine,site; M,X; N,Y",
        lanes="from_site,to_site,time,fleet; X,Y,5,F",
        vehicles="vehicle,fleet,home; T,F,X",
    )
    plan = "A.1 M 0 10; A.1 T 10 15 X>Y; A.2 N 15 25"
    _, plan, _ = morning(shop, plan, 20, StepReport("A", "1", pieces=0.5))
    assert (plan.loads[0].start, times(plan, "A.2")) == (25, (30, 40))


def test_yesterdays_assumption_can_be_corrected_today():
    first, plan, _ = morning(plant(**TWO_STEPS), PLAN, 25)
    _, plan, moved = morning(first, plan, 40, StepReport("A", "2", "not begun"))
    assert times(plan, "A.2") == (40, 50)
    assert moved.outlook.named("became late") == ["A"]


def test_a_pinned_start_that_was_missed_is_lifted_and_other_old_pins_go():
    shop = plant(**TWO_STEPS, pins="order,step,start; A,1,0; B,1,10")
    after, plan, moved = morning(shop, PLAN, 25, StepReport("B", "1", "not begun"))
    assert times(plan, "B.1")[0] == 30
    assert after.tables["pins"].rows == [{"order": "B", "step": "1"}]
    assert "pinned start of step 1 of B" in moved.notes[0]


def test_a_pinned_trip_that_cannot_leave_then_is_lifted():
    shop = plant(
        **TWO_STEPS | {"orders": "order,product; A,P"},
        machines="machine,site; M,X; N,Y",
        lanes="from_site,to_site,time,fleet; X,Y,5,F",
        vehicles="vehicle,fleet,home; T,F,X",
        pins="order,step,start,to_site; A,1,12,Y",
    )
    plan = "A.1 M 0 10; A.1 T 12 17 X>Y; A.2 N 17 27"
    assert morning(shop, plan, 11)[1] == schedule(plan)
    _, plan, moved = morning(shop, plan, 11, StepReport("A", "1", pieces=0.5))
    assert plan.loads[0].start == 16
    assert "the trip to Y from step 1 of A" in moved.notes[0]


def test_a_changeover_under_way_is_not_begun_again():
    shop = plant(setups="machine,from_family,to_family,time; M,A,B,4")
    _, plan, _ = morning(shop, "A.1 M 0 2; B.1 M 6 9", 5)
    assert times(plan, "B.1") == (6, 9)


@pytest.mark.parametrize(
    ("now", "report", "words"),
    [
        ("soon", StepReport("A", "1"), "neither a number nor a date"),
        (-1, StepReport("A", "1"), "negative"),
        (5, StepReport("a", "1"), "Did you mean 'A'"),
        (5, StepReport("A", "9"), "It has: 1, 2"),
        (5, StepReport("A", "1", "late"), "done, begun or not begun"),
        (5, StepReport("A", "1", pieces=11), "has 10 pieces"),
        (5, StepReport("A", "1", lot=2), "no lot 2"),
    ],
)
def test_what_cannot_be_is_refused(now, report, words):
    with pytest.raises(InputError, match=words):
        morning(plant(**TWO_STEPS), PLAN, now, report)


def test_the_likely_now_is_the_clock_or_else_the_next_working_morning():
    shop = plant(
        settings=f"{MONDAY}; now,2027-01-08 08:00",
        machines="machine,calendar; M,Day",
        calendars=DAY_SHIFT,
    )
    plan = schedule("A.1 M 104 106; B.1 M 176 179")
    assert likely_now(shop, plan, datetime(2020, 1, 1)) == 7 * 24 + 8
    assert likely_now(shop, plan, datetime(2027, 1, 9, 7, 30, 20)) == 5 * 24 + 7.5


# The frozen span.

QUEUE = {
    "orders": "order,product,due; A,P,99; B,P,99; C,P,99; D,P,10",
    "routings": "product,step,machine,duration; P,1,M,10",
}
LAZY = "A.1 M 0 10; B.1 M 10 20; C.1 M 20 30; D.1 M 30 40"


@pytest.mark.parametrize(("frozen", "start"), [(0, 0), (5, 10), (15, 20), (35, 30)])
def test_solve_leaves_the_frozen_span_alone(frozen, start):
    search = {"start_from": schedule(LAZY), "iterations": 2000, "threads": 1}
    result = shopwright.solve(plant(**QUEUE), frozen=frozen, **search)
    assert times(result.schedule, "D.1")[0] == start
    assert result.bound == pytest.approx(0.001 * 40)  # that of the plant with nothing frozen
    assert result.status == ("feasible" if frozen else "optimal")


def test_the_command_takes_a_frozen_span(tmp_path):
    folder = write_folder(tmp_path, **QUEUE)
    path = tmp_path / "plans" / "plan.csv"
    path.parent.mkdir()
    shopwright.write_schedule(plant(**QUEUE), schedule(LAZY), path)
    flags = "--start-from", path, "--frozen", 15, "--iterations", 2000, "--out", path
    assert main(["solve", folder, *map(str, flags)]) == 0
    assert times(shopwright.read_schedule(plant(**QUEUE), path), "D.1")[0] == 20


def test_the_span_rolls_on_with_now():
    after, plan, _ = morning(plant(**QUEUE), LAZY, 5, frozen=10)
    assert (after.frozen, times(plan, "B.1")[0], times(plan, "D.1")[0]) == (10, 10, 20)
    _, plan, _ = morning(after, schedule(LAZY), 15)
    assert (times(plan, "C.1")[0], times(plan, "D.1")[0]) == (20, 30)


def test_new_work_stays_out_of_the_span_though_a_machine_is_idle():
    shop = plant(**QUEUE, settings="key,value; frozen,25")
    old = schedule("A.1 M 0 10; B.1 M 50 60; C.1 M 60 70")
    assert times(solve(shop, start_from=old, iterations=2000).schedule, "D.1")[0] == 25


def test_a_small_overrun_shifts_frozen_work_and_says_so():
    _, plan, moved = morning(plant(**QUEUE), LAZY, 5, StepReport("A", "1", pieces=0.3), frozen=30)
    assert [times(plan, f"{name}.1")[0] for name in "BCD"] == [12, 22, 32]
    assert "up to 2 min later: step 1 of B, step 1 of C, step 1 of D" in moved.notes[1]


def test_after_a_large_overrun_one_step_gives_way_and_the_others_stay():
    _, plan, moved = morning(plant(**QUEUE), LAZY, 9, StepReport("A", "1", pieces=0.1), frozen=30)
    assert [times(plan, f"{name}.1")[0] for name in "BCD"] == [40, 20, 30]
    assert moved.notes == [
        "The frozen span could not be kept whole: 2 of its 3 steps stay.",
        "Planned anew: step 1 of B.",
    ]


def test_overdue_work_does_not_push_frozen_work():
    report = StepReport("B", "1", "not begun")
    _, plan, moved = morning(plant(**TWO_STEPS), PLAN, 18, report, frozen=15)
    assert (times(plan, "C.1"), times(plan, "C.2")) == ((20, 30), (30, 40))
    assert moved.notes[-1] == "Planned anew: step 2 of B."


# Day after day.


def test_dropping_complete_orders_leaves_stock_vehicles_and_last_families():
    shop = plant(
        orders="order,product,origin,destination; A,P,,Y; B,P,,; C,P,,Y",
        routings="product,step,machine,duration; P,1,M,10",
        machines="machine,site; M,X",
        setups="machine,from_family,to_family,time; M,,P,3",
        lanes="from_site,to_site,time,fleet; X,Y,20,F",
        vehicles="vehicle,fleet,home; T,F,X",
        materials="product,item,quantity; P,Bar,2",
        stock="item,quantity,at; Bar,3,0; Bar,4,5",
    )
    plan = "A.1 M 3 13; A.1 T 13 33 X>Y; B.1 M 13 23; C.1 M 90 100; C.1 T 100 120 X>Y"
    first, plan, _ = morning(shop, plan, 40, frozen=99)
    after, plan, moved = morning(first, plan, 41, drop_done=True)
    assert list(after.orders) == ["B", "C"]  # B is the machine's last family
    assert after.whereabouts["T"][0] == "Y"
    assert stock_levels(after, plan)["Bar"][-1].quantity == 1
    assert moved.outlook.orders == []


@pytest.mark.parametrize("seed", range(10))
def test_mornings_on_any_plant(seed):
    """Reports hold, facts are never planned again, and frozen work moves only with a word."""
    chance = random.Random(seed)
    shop = random_plant(seed, all_rules=True)
    plan = solve(shop, iterations=100, threads=1).schedule
    for day in range(3):
        now = max(shop.now, chance.choice(plan.steps).end) + day % 2
        row = chance.choice(plan.steps)
        state = chance.choice(["done", "begun", "not begun"])
        report = StepReport(row.order, row.step, state, lot=row.lot)
        frozen = chance.choice([0, 3, 10])
        old = plan
        shop, plan, moved = morning(
            shop, old, now, report, frozen=frozen, drop_done=day == 2, iterations=100
        )
        facts = {fact.key: fact for fact in shop.actuals if fact.kind == "step"}
        if row.key in shop.by_step:
            fact = facts.get(row.key)
            assert state == ("not begun" if fact is None else "begun" if fact.end > now else "done")
        assert all(step.start >= now for step in plan.steps if step.key not in facts)
        changed = [
            was
            for was in old.steps
            if now <= was.start < now + frozen and was.key in shop.by_step and was.key not in facts
            if plan.by_step[was.key][:5] != was[:5]
        ]
        assert bool(changed) == bool(frozen_notes(shop, old, plan))
        assert set(frozen_notes(shop, old, plan)) <= set(moved.notes)
        assert replay(shop, plan).objective == pytest.approx(moved.result.objective)
