"""Rules 1, 2, 5 and 11: each clause has a schedule that keeps it and a twin that breaks it."""

import pytest

from instances import check
from tests.instances.shop import assert_twins, plant, schedule

VALID = "A.1 M 0 2; B.1 M 2 5"
EITHER = "product,step,machine,duration; A,1,M,2; A,1,N,2; B,1,M,3"
FOLLOWING = "product,step,machine,duration,transfer,max_wait; A,1,M,2,1,; A,2,N,2,,3"


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        ("A.1 M 0 2", "Step 1 of B is missing"),
        (f"{VALID}; B.1 M 5 8", "runs 2 times"),
        (f"{VALID}; C.1 M 5 8", "no step 1 of C"),
        (f"{VALID}; B.2 M 5 8", "no step 2 of B"),
        ("A.1 N 0 2; B.1 M 2 5", "cannot run on 'N'"),
        ("A.1 Z 0 2; B.1 M 2 5", "cannot run on 'Z'"),
        ("A.1 - 0 2; B.1 M 2 5", "cannot run on ''"),
        ("A.1 M -1 1; B.1 M 2 5", "before now"),
    ],
)
def test_every_step_runs_once_on_one_of_its_machines(broken, words):
    assert check(plant(), schedule(VALID)) == []
    first = check(plant(), schedule(broken))[0]
    assert first.rule == 1
    assert words in first.message


def test_a_group_stands_for_its_machines_only():
    shop = plant(
        machines="machine,group; M,G; N,G; O,",
        routings="product,step,machine,duration; A,1,G,2; B,1,G,3",
    )
    assert_twins(shop, "A.1 M 0 2; B.1 N 0 3", "A.1 M 0 2; B.1 O 0 3", 1, "It can use: M, N")


def test_an_order_keeps_to_its_sites():
    shop = plant(machines="machine,site; M,X; N,Y", orders="order,sites; A,Y; B,", routings=EITHER)
    assert_twins(shop, "A.1 N 0 2; B.1 M 2 5", VALID, 1, "cannot run on 'M'")


def test_a_pin_fixes_the_machine():
    shop = plant(routings=EITHER, pins="order,step,machine; A,1,N")
    assert_twins(shop, "A.1 N 0 2; B.1 M 2 5", VALID, 1, "pinned to N")


def test_a_pin_fixes_the_start():
    shop = plant(pins="order,step,start; B,1,3")
    assert_twins(shop, "A.1 M 0 2; B.1 M 3 6", VALID, 1, "pinned to 3")


def test_only_what_is_pinned_starts_before_now():
    shop = plant(settings="key,value; now,6", pins="order,step,machine,start; A,1,,0; B,1,M,")
    assert_twins(shop, "A.1 M 0 2; B.1 M 6 9", "A.1 M 0 2; B.1 M 5 8", 1, "before now")


def test_a_machine_that_must_be_used_gets_a_step():
    shop = plant(machines="machine,must_use; M,no; N,yes", routings=EITHER)
    assert_twins(shop, "A.1 N 0 2; B.1 M 2 5", VALID, 1, "N must be used")


def test_a_step_waits_for_its_release():
    shop = plant(orders="order,release; A,; B,3")
    assert_twins(shop, "A.1 M 0 2; B.1 M 3 6", VALID, 2, "release at 3")


def test_a_step_waits_for_the_one_before_and_its_transfer():
    shop = plant(orders="order; A", routings=FOLLOWING)
    assert_twins(shop, "A.1 M 0 2; A.2 N 3 5", "A.1 M 0 2; A.2 N 2.999 4.999", 2, "arrives at 3")


def test_a_step_waits_for_all_that_it_follows():
    shop = plant(
        machines="machine; M; N; O",
        orders="order; A",
        routings="product,step,machine,duration,after; A,1,M,4,; A,2,N,2,start; A,3,O,1,1|2",
    )
    sides = "A.1 M 0 4; A.2 N 0 2"
    assert_twins(shop, f"{sides}; A.3 O 4 5", f"{sides}; A.3 O 3 4", 2, "from step 1 of A")


def test_every_first_step_waits_for_every_last_step_of_a_feeder():
    shop = plant(
        orders="order,feeds; A,B; B,",
        routings="product,step,machine,duration,after,transfer; "
        "A,1,M,2,,3; A,2,N,2,start,; B,1,M,1,,; B,2,N,1,start,",
    )
    rest = "A.1 M 0 2; A.2 N 0 2; B.1 M 5 6"
    assert_twins(shop, f"{rest}; B.2 N 5 6", f"{rest}; B.2 N 4 5", 2, "from step 1 of A")


def test_input_waits_no_longer_than_the_limit_from_its_arrival():
    shop = plant(orders="order; A", routings=FOLLOWING)
    assert_twins(shop, "A.1 M 0 2; A.2 N 6 8", "A.1 M 0 2; A.2 N 7 9", 5, "waits 4 minutes")


def test_the_limit_holds_for_each_input():
    shop = plant(
        orders="order,feeds; A,C; B,C; C,",
        routings="product,step,machine,duration,max_wait; A,1,M,2,; B,1,N,5,; C,1,M,1,1",
    )
    rest = "B.1 N 0 5; C.1 M 5 6"
    assert_twins(shop, f"A.1 M 2 4; {rest}", f"A.1 M 0 2; {rest}", 5, "waits 3 minutes")


def supplied(fleet):
    return plant(
        machines="machine,site; M,Y",
        orders="order,origin; A,X",
        routings="product,step,machine,duration,max_wait; A,1,M,2,1",
        lanes=f"from_site,to_site,time,fleet; X,Y,3,{fleet}",
        vehicles="vehicle,fleet,home; V,F,X",
    )


def test_material_counts_as_waiting_only_if_a_vehicle_brought_it():
    step = "A.1 M 9 11"
    assert check(supplied(""), schedule(step)) == []
    assert_twins(supplied("F"), f"A. V 5 8 X>Y; {step}", f"A. V 4 7 X>Y; {step}", 5, "waits 2")


def crewed(**changes):
    given = {
        "machines": "machine,site; M,X; N,X",
        "routings": "product,step,machine,duration,skill,crew,crew_min,crew_max; "
        "A,1,M,20,weld,2,1,3; B,1,N,3,weld,,,",
        "workers": "worker,skills,site; Ann,weld|paint,X; Bob,weld,; Cy,weld,; Di,weld,; "
        "Ed,paint,; Flo,weld,Y",
    }
    return plant(**given | changes)


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        ("A.1 M 0 20", "crew of 1 to 3, but has 0"),
        ("A.1 M 0 12 @Ann|Bob|Cy|Di", "but has 4"),
        ("A.1 M 0 20 @Ann|Ann", "one worker twice"),
        ("A.1 M 0 20 @Ann|Ed", "Ed lacks the skill 'weld'"),
        ("A.1 M 0 20 @Ann|Flo", "Flo works at Y"),
        ("A.1 M 0 20 @Ann|Gus", "no worker 'Gus'"),
        ("A.1 M 1 21 @Ann|Bob", "Ann is on step 1 of A and step 1 of B at once"),
    ],
)
def test_a_crew_has_the_size_skill_and_site_and_does_one_step_at_a_time(broken, words):
    other = "B.1 N 20 23 @Ann"
    assert_twins(crewed(), f"A.1 M 0 20 @Ann|Bob; {other}", f"{broken}; {other}", 11, words)


@pytest.mark.parametrize(
    ("settings", "crew", "work"),
    [
        ("", "Ann", 20 * (1 + 2.5 / 2)),
        ("", "Ann|Bob|Cy", 20 * (1 - 1 / 5)),
        ("understaffing,1", "Ann", 30),
        ("overstaffing,2", "Ann|Bob|Cy", 15),
    ],
)
def test_the_size_of_the_crew_scales_the_work(settings, crew, work):
    shop, other = crewed(settings=f"key,value; {settings}"), "B.1 N 0 3 @Di"
    valid, broken = f"A.1 M 0 {work} @{crew}; {other}", f"A.1 M 0 20 @{crew}; {other}"
    assert_twins(shop, valid, broken, 6, f"needs {work:g} minutes")


def test_people_work_without_a_machine():
    shop = plant(
        machines="machine",
        routings="product,step,duration,skill; A,1,2,fit; B,1,3,fit",
        workers="worker,skills; Ann,fit",
    )
    valid = "A.1 - 0 2 @Ann; B.1 - 2 5 @Ann"
    assert_twins(shop, valid, "A.1 - 0 2 @Ann; B.1 - 1 4 @Ann", 11, "at once")
    assert_twins(shop, valid, "A.1 - 0 2 @Ann; B.1 - 2 4 @Ann", 6, "needs 3 minutes")


def test_a_violation_says_what_it_concerns():
    (violation,) = check(plant(), schedule("A.1 M 0 2; B.1 M 1 4"))
    assert (violation.order, violation.step, violation.resource) == ("B", "1", "M")
    assert str(violation) == "Rule 6: Step 1 of B starts at 1, but M is busy until 2."
