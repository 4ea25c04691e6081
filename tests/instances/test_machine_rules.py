"""Rules 6 to 10: each clause has a schedule that keeps it and a twin that breaks it."""

import pytest

from instances import check
from tests.instances.shop import DAY_SHIFT, MONDAY, assert_twins, plant, schedule

VALID = "A.1 M 0 2; B.1 M 2 5"
SETUPS = "machine,from_family,to_family,time"
TWO_STEPS = "product,step,machine,duration; A,1,M,2; A,2,N,2; B,1,M,2; B,2,N,2"


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        ("A.1 M 0 2; B.1 M 1.999 4.999", "M is busy until 2"),
        ("A.1 M 1 3; B.1 M 0 3 #b", "M is busy until 3"),
        ("A.1 M 0 2; B.1 M 2 4.999", "needs 3 minutes of work, but gets 2.999"),
        ("A.1 M 0 2; B.1 M 2 6", "but gets 4"),
        ("A.1 M 0 2; B.1 M 5 2", "ends before it starts"),
        ("A.1 M 0 5 #b; B.1 M 0 5 #b", "M is busy"),
    ],
)
def test_a_single_machine_does_one_step_at_a_time_for_as_long_as_it_takes(broken, words):
    assert_twins(plant(), VALID, broken, 6, words)


def test_work_grows_with_the_quantity_and_is_rounded_half_up():
    shop = plant(
        settings="key,value; resolution,0.1",
        orders="order,quantity; A,5",
        routings="product,step,machine,duration,unit_duration; A,1,M,1,0.29",
    )
    assert_twins(shop, "A.1 M 0 2.5", "A.1 M 0 2.4", 6, "needs 2.5 minutes")


@pytest.mark.parametrize(("kind", "time", "wrong"), [("serial", 5, 3), ("parallel", 3, 5)])
def test_a_batch_takes_the_sum_or_the_longest(kind, time, wrong):
    shop, both = plant(machines=f"machine,kind; M,{kind}_batch"), "A.1 M 0 {0} #b; B.1 M 0 {0} #b"
    assert_twins(shop, both.format(time), both.format(wrong), 6, f"needs {time} minutes")


@pytest.mark.parametrize(
    ("machine", "orders", "broken", "rule", "words"),
    [
        ("9,yes", "A,1,0; B,1,0", "B.1 M 0 3 #b; A.1 M 0 2 #b", 6, "members with other times"),
        ("3,yes", "A,2,0; B,2,0", "B.1 M 0 3 #b; A.1 M 0 3 #b", 6, "size 4, but the capacity is 3"),
        ("9,no", "A,1,0; B,1,0", "B.1 M 0 3 #b; A.1 M 0 3 #b", 6, "mixes the families A, B"),
        ("9,yes", "A,1,0; B,1,1", "B.1 M 0 3 #b; A.1 M 0 3 #b", 2, "release"),
        ("9,yes", "A,1,0; B,1,0", "B.1 M 0 3 #b; A.1 M 0 2 #c", 6, "M is busy"),
    ],
)
def test_a_batch_is_one_run_of_what_fits_and_is_there(machine, orders, broken, rule, words):
    shop = plant(
        machines=f"machine,kind,capacity,mix_families; M,parallel_batch,{machine}",
        orders=f"order,size,release; {orders}",
    )
    assert_twins(shop, VALID, broken, rule, words)


def test_sizes_that_add_up_to_the_capacity_fit():
    shop = plant(
        machines="machine,kind,capacity; M,parallel_batch,0.3", orders="order,size; A,0.1; B,0.2"
    )
    assert check(shop, schedule("A.1 M 0 3 #b; B.1 M 0 3 #b")) == []


def test_none_overtakes_on_a_line():
    first, swapped = "A.1 M 0 2; B.1 M 2 4", "B.2 N 4 6; A.2 N 6 8"
    shop = plant(machines="machine,line; M,L; N,L", routings=TWO_STEPS)
    assert_twins(shop, f"{first}; A.2 N 2 4; B.2 N 4 6", f"{first}; {swapped}", 6, "on line L")
    apart = plant(machines="machine,line; M,L; N,K", routings=TWO_STEPS)
    assert check(apart, schedule(f"{first}; {swapped}")) == []


def test_a_line_may_be_joined_half_way():
    shop = plant(
        machines="machine,line; M,L; N,L",
        routings="product,step,machine,duration; A,1,M,2; A,2,N,1; B,1,N,1",
    )
    assert check(shop, schedule("A.1 M 8 10; A.2 N 10 11; B.1 N 11 12")) == []


def test_a_queue_reaches_each_machine_in_the_order_of_its_rows():
    shop = plant(orders="order,queue; B,Q; A,Q")
    assert_twins(shop, "B.1 M 0 3; A.1 M 3 5", VALID, 6, "A reaches M before B")
    assert check(plant(orders="order,queue; B,Q; A,R"), schedule(VALID)) == []


def test_a_queue_may_share_a_batch_and_binds_only_first_visits():
    shop = plant(
        machines="machine,kind; M,parallel_batch",
        orders="order,product,queue; A,P,Q; B,P,Q",
        routings="product,step,machine,duration; P,1,M,2; P,2,M,2",
    )
    assert check(shop, schedule("B.1 M 0 2 #b; A.1 M 0 2 #b; B.2 M 2 4; A.2 M 4 6")) == []


def test_a_changeover_comes_before_a_run():
    shop = plant(setups=f"{SETUPS}; M,A,B,4")
    assert_twins(shop, "A.1 M 0 2; B.1 M 6 9", "A.1 M 0 2; B.1 M 5 8", 7, "4 minutes of setup")
    assert check(shop, schedule("B.1 M 0 3; A.1 M 3 5")) == []


def test_the_first_run_has_its_changeover_too_but_not_before_now():
    shop = plant(setups=f"{SETUPS}; M,,A,4", settings="key,value; now,10")
    assert_twins(shop, "A.1 M 14 16; B.1 M 16 19", "A.1 M 13 15; B.1 M 16 19", 7, "gets 3")


def test_the_batch_setup_adds_to_the_changeover():
    shop = plant(
        machines="machine,kind,mix_families,batch_setup; M,serial_batch,no,1",
        setups=f"{SETUPS}; M,A,B,4",
    )
    assert_twins(shop, "A.1 M 1 3; B.1 M 8 11", "A.1 M 1 3; B.1 M 7 10", 7, "5 minutes of setup")


def test_a_setup_needs_neither_material_nor_crew():
    shop = plant(
        orders="order,release; A,4; B,0",
        routings="product,step,machine,duration,skill; A,1,M,2,fit; B,1,N,4,fit",
        workers="worker,skills; Ann,fit",
        setups=f"{SETUPS}; M,*,A,4",
    )
    assert check(shop, schedule("B.1 N 0 4 @Ann; A.1 M 4 6 @Ann")) == []


def blocking(lane="", transfer=0, **changes):
    given = {
        "machines": f"machine,site,holds_output; M,X,yes; N,{'Y' if lane else 'X'},no",
        "routings": "product,step,machine,duration,transfer; "
        f"A,1,M,2,{transfer}; A,2,N,2,; B,1,M,3,",
        "lanes": "from_site,to_site,time,fleet" + f"; X,Y,{lane}" * bool(lane),
        "vehicles": "vehicle,fleet,home; V,F,X",
    }
    return plant(**given | changes)


@pytest.mark.parametrize(
    ("changes", "trip", "free"),
    [
        ({}, "", 20),
        ({"transfer": 3}, "", 17),
        ({"transfer": 3, "lane": "4,"}, "", 13),
        ({"transfer": 3, "lane": "4,F"}, "A.1 V 10 14 X>Y", 7),
        ({"setups": f"{SETUPS}; M,A,B,2"}, "", 22),
    ],
)
def test_a_machine_holds_its_output_until_that_leaves_just_in_time(changes, trip, free):
    rest = f"A.1 M 0 2; A.2 N 20 22; {trip}"
    valid, broken = f"{rest}; B.1 M {free} {free + 3}", f"{rest}; B.1 M {free - 1} {free + 2}"
    assert_twins(blocking(**changes), valid, broken, 8, "M holds its last output")


def test_output_is_held_until_its_last_taker_starts():
    shop = blocking(
        routings="product,step,machine,duration,after; A,1,M,2,; A,2,N,2,1; A,3,N,2,1; B,1,M,3,"
    )
    rest = "A.1 M 0 2; A.2 N 2 4; A.3 N 4 6"
    assert_twins(shop, f"{rest}; B.1 M 4 7", f"{rest}; B.1 M 3 6", 8, "until 4")


def test_output_for_the_same_machine_is_not_held():
    shop = blocking(routings="product,step,machine,duration; A,1,M,2; A,2,M,2; B,1,M,3")
    assert check(shop, schedule("A.1 M 0 2; B.1 M 2 5; A.2 M 5 7")) == []


def shifts(can_pause="yes", **changes):
    """A takes 4 hours on M, which is open from 8 to 16 on weekdays."""
    given = {
        "settings": MONDAY,
        "calendars": DAY_SHIFT,
        "machines": f"machine,group,calendar,can_pause; M,G,Day,{can_pause}",
        "orders": "order; A",
        "routings": "product,step,machine,duration; A,1,M,4",
    }
    return plant(**given | changes)


@pytest.mark.parametrize(
    ("valid", "broken", "words"),
    [
        ("14 34", "14 18", "gets 2 hours of open time"),
        ("110 178", "110 130", "gets 2 hours of open time"),
        ("8 12", "7 12", "starts or ends in closed time"),
        ("12 16", "12 32", "starts or ends in closed time"),
        ("32 36", "16 36", "starts or ends in closed time"),
    ],
)
def test_work_advances_only_in_shifts(valid, broken, words):
    assert_twins(shifts(), f"A.1 M {valid}", f"A.1 M {broken}", 9, words)


def test_a_step_of_no_work_takes_no_time():
    shop = shifts(routings="product,step,machine,duration; A,1,M,0")
    assert_twins(shop, "A.1 M 16 16", "A.1 M 16 32", 9, "closed time")


@pytest.mark.parametrize("resource", ["M", "G", ""])
def test_work_pauses_for_downtime(resource):
    shop = shifts(downtime=f"resource,start,end; {resource},9,11")
    assert_twins(shop, "A.1 M 8 14", "A.1 M 8 12", 9, "gets 2 hours")


def test_a_machine_that_cannot_pause_needs_one_open_stretch():
    assert_twins(shifts("no"), "A.1 M 12 16", "A.1 M 14 34", 9, "pauses, which M cannot")


def test_a_setup_advances_only_in_shifts():
    shop = shifts(setups=f"{SETUPS}; M,,A,9")
    assert_twins(shop, "A.1 M 33 37", "A.1 M 32 36", 7, "gets 8 hours")


def test_work_needs_the_whole_crew_to_be_there():
    given = {
        "routings": "product,step,machine,duration,skill,crew; A,1,M,4,fit,2",
        "workers": "worker,skills,calendar; Ann,fit,; Bob,fit,Late",
        "calendars": f"{DAY_SHIFT}; Late,Mon-Fri,10:00,18:00",
        "downtime": "resource,start,end; Ann,11,12",
    }
    paused = "A.1 M 10 15 @Ann|Bob"
    assert_twins(shifts(**given), paused, "A.1 M 8 12 @Ann|Bob", 9, "gets 1 hour")
    assert_twins(shifts("no", **given), "A.1 M 12 16 @Ann|Bob", paused, 9, "pauses")


def maintained(base=2, rate=0.5, **changes):
    """M works from 0 to 4, and after A's work of 2 stops for 2 + 0.5 × 2."""
    machines = f"machine,maintenance_every,maintenance_base,maintenance_rate; M,4,{base},{rate}"
    return plant(machines=machines, **changes)


@pytest.mark.parametrize(
    ("valid", "broken"),
    [
        ("A.1 M 0 2; B.1 M 7 10", "A.1 M 0 2; B.1 M 2 5"),
        ("A.1 M 2 4; B.1 M 7 10", "A.1 M 2 4; B.1 M 6 9"),
        ("B.1 M 0 3; A.1 M 7.5 9.5", "B.1 M 0 3; A.1 M 7 9"),
        ("A.1 M 0 2; B.1 M 8 11", "A.1 M 0 2; B.1 M 9 12"),
        ("A.1 M 0 2; B.1 M 13 16", "A.1 M 0 2; B.1 M 12 15"),
        ("A.1 M 0 2; B.1 M 6000000007 6000000010", "A.1 M 0 2; B.1 M 6000000006 6000000009"),
    ],
)
def test_runs_keep_inside_maintenance_windows(valid, broken):
    assert_twins(maintained(), valid, broken, 10, "runs into a maintenance stop of M")


def test_no_run_crosses_a_stop_of_no_length():
    assert_twins(maintained(0, 0), "A.1 M 0 2; B.1 M 4 7", VALID, 10, "maintenance")


def test_a_setup_pauses_for_the_stop_and_does_not_lengthen_it():
    shop = maintained(setups=f"{SETUPS}; M,A,B,3")
    assert_twins(shop, "A.1 M 0 2; B.1 M 8 11", "A.1 M 0 2; B.1 M 7 10", 7, "gets 2 minutes")


def test_windows_and_stops_count_open_time():
    """The window runs from 8 to 15; the stop takes an hour of Monday and two of Tuesday."""
    shop = shifts(machines="machine,calendar,maintenance_every,maintenance_base; M,Day,7,3")
    assert_twins(shop, "A.1 M 11 15", "A.1 M 12 16", 10, "maintenance")
    assert_twins(shop, "A.1 M 34 38", "A.1 M 33 37", 10, "maintenance")
