"""Rules 3 and 4: each clause has a schedule that keeps it and a twin that breaks it."""

import pytest

from instances import check
from tests.instances.shop import assert_twins, plant, schedule

FIRST = "A.1 M 0 2; B.1 M 2 4"
SECOND = "A.2 N 30 32; B.2 N 32 34"
B_LATER = "B.1 V 20 25 X>Y"


def works(**changes):
    """Two orders go from M at X to N at Y, 5 there and 3 back."""
    given = {
        "machines": "machine,site; M,X; N,Y; O,X; P,Z",
        "orders": "order,product,size; A,G,2; B,G,1",
        "routings": "product,step,machine,duration,transfer; "
        "G,1,M,2,1; G,2,N,2,; G,2,O,2,; G,2,P,2,",
        "lanes": "from_site,to_site,time,return_time,fleet; X,Y,5,3,F",
        "vehicles": "vehicle,fleet,home,capacity; V,F,X,3; Small,F,X,2; Far,F,Y,3; Other,H,X,3",
    }
    return plant(**given | changes)


def with_trips(trips):
    return f"{FIRST}; {trips}; {SECOND}"


@pytest.mark.parametrize(
    ("valid", "broken", "rule", "words"),
    [
        (f"A.1 V 3 8 X>Y; {B_LATER}", B_LATER, 3, "No trip takes the output of step 1 of A"),
        (f"A.1 V 3 8 X>Y; {B_LATER}", f"A.1 V 2 7 X>Y; {B_LATER}", 4, "is ready at 3"),
        (f"A.1 V 3 8 X>Y; {B_LATER}", f"A.1 V 3 7 X>Y; {B_LATER}", 4, "must take 5 minutes"),
        (f"A.1 V 3 8 X>Y; {B_LATER}", f"A.1 V 3 9 X>Y; {B_LATER}", 4, "must take 5 minutes"),
        (f"A.1 V 3 8 X>Y; {B_LATER}", f"A.1 Other 3 8 X>Y; {B_LATER}", 4, "has no lane"),
        (f"A.1 V 3 8 X>Y; {B_LATER}", f"A.1 Van 3 8 X>Y; {B_LATER}", 4, "no vehicle 'Van'"),
        (f"A.1 V 12 17 X>Y; {B_LATER}", f"A.1 V 13 18 X>Y; {B_LATER}", 4, "until 21"),
        (f"A.1 Far 25 30 X>Y; {B_LATER}", f"A.1 Far 26 31 X>Y; {B_LATER}", 2, "arrives at 31"),
        (
            "A.1 V 5 10 X>Y #t; B.1 V 5 10 X>Y #t",
            "A.1 Small 5 10 X>Y #t; B.1 Small 5 10 X>Y #t",
            4,
            "carries 3 at 5, but holds 2",
        ),
        (
            "A.1 V 5 10 X>Y #t; B.1 V 5 10 X>Y #t",
            "A.1 V 5 10 X>Y #t; B.1 V 5 10 X>Y #u",
            4,
            "not free",
        ),
        (
            f"A.1 V 3 8 X>Y; {B_LATER}",
            f"A.1 V 3 8 X>Y; A.1 Small 3 8 X>Y; {B_LATER}",
            3,
            "It is one load",
        ),
        (
            f"A.1 V 3 8 X>Y; {B_LATER}",
            f"A.1 V 3 8 X>Y; A.9 Small 3 8 X>Y; {B_LATER}",
            4,
            "no step 9 of A",
        ),
    ],
)
def test_a_lane_with_a_fleet_needs_a_proper_trip(valid, broken, rule, words):
    assert_twins(works(), with_trips(valid), with_trips(broken), rule, words)


def test_a_load_goes_only_to_a_site_that_needs_it():
    stays = f"{FIRST}; A.2 O 3 5; B.2 O 5 7"
    assert_twins(works(), stays, f"{stays}; A.1 V 3 8 X>Y", 3, "needs no such trip")


def test_goods_stay_inside_a_site_that_no_lane_leaves_and_pass_through_no_third():
    shop = works(lanes="from_site,to_site,time; X,Y,1; Y,Z,1; Z,X,1")
    rest = f"{FIRST}; B.2 O 5 7"
    assert_twins(shop, f"{rest}; A.2 N 30 32", f"{rest}; A.2 P 30 32", 3, "No lane takes")


def test_a_lane_with_no_fleet_is_a_plain_delay():
    shop, rest = works(lanes="from_site,to_site,time; X,Y,5"), f"{FIRST}; B.2 O 5 7"
    assert_twins(shop, f"{rest}; A.2 N 8 10", f"{rest}; A.2 N 7 9", 2, "arrives at 8")
    assert check(shop, schedule(f"{rest}; A.1 - 3 8 X>Y; A.2 N 8 10")) == []


def test_one_load_serves_all_steps_at_a_site_and_each_site_needs_its_own():
    shop = works(
        orders="order; A",
        routings="product,step,machine,duration,after; A,1,M,2,; A,2,N,1,1; A,3,N,1,1; A,4,P,1,1",
        lanes="from_site,to_site,time,fleet; X,Y,5,F; X,Z,5,F",
    )
    rest = "A.1 M 0 2; A.1 V 2 7 X>Y; A.2 N 7 8; A.3 N 8 9; A.4 P 7 8"
    assert_twins(shop, f"{rest}; A.1 Small 2 7 X>Z", rest, 3, "from X to Z")


def shipped(**changes):
    given = {
        "orders": "order,origin,destination,release; A,X,Z,1",
        "routings": "product,step,machine,duration; A,1,N,2",
        "lanes": "from_site,to_site,time,return_time,fleet; X,Y,5,9,F; Y,Z,4,1,F; Z,X,2,,",
    }
    return works(**given | changes)


@pytest.mark.parametrize(
    ("broken", "rule", "words"),
    [
        ("A.1 N 6 8; A.1 V 8 12 Y>Z", 3, "No trip takes the material of A"),
        ("A. V 1 6 X>Y; A.1 N 6 8", 3, "from Y to Z"),
        ("A. V 0 5 X>Y; A.1 N 6 8; A.1 V 8 12 Y>Z", 4, "the material of A is ready at 1"),
        ("A. V 1 6 X>Y; A.1 N 5 7; A.1 V 8 12 Y>Z", 2, "its material arrives at 6"),
        ("A. V 1 6 X>Y; A.1 N 6 8; A.1 V 7 11 Y>Z", 4, "is ready at 8"),
    ],
)
def test_goods_travel_from_their_origin_and_to_their_destination(broken, rule, words):
    assert_twins(shipped(), "A. V 1 6 X>Y; A.1 N 6 8; A.1 V 8 12 Y>Z", broken, rule, words)


def test_an_empty_vehicle_takes_the_quickest_way_from_home():
    """From Y to X it takes 9 straight back, but 4 + 2 by way of Z."""
    rest = "A.1 N 20 22; A.1 V 22 26 Y>Z"
    assert_twins(shipped(), f"A. Far 6 11 X>Y; {rest}", f"A. Far 5 10 X>Y; {rest}", 4, "until 6")


def test_no_drive_starts_before_now():
    shop, rest = shipped(settings="key,value; now,3"), "A.1 N 20 22; A.1 V 22 26 Y>Z"
    assert_twins(shop, f"A. Far 9 14 X>Y; {rest}", f"A. Far 8 13 X>Y; {rest}", 4, "until 9")


def test_a_vehicle_cannot_leave_a_home_with_no_lane():
    shop = shipped(vehicles="vehicle,fleet,home; V,F,X; Lost,F,Island")
    rest = "A.1 N 6 8; A.1 V 8 12 Y>Z"
    assert_twins(shop, f"A. V 1 6 X>Y; {rest}", f"A. Lost 1 6 X>Y; {rest}", 4, "No lanes lead")
