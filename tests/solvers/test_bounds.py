"""No valid schedule beats a bound, and each kind of bound sees what it is there to see."""

from collections import Counter

import pytest

import instances
from instances import Tables, build
from solvers.bounds import lower_bound, paths
from solvers.bounds.objective import term_bounds
from solvers.features import features
from tests.known_plants import (
    BEST,
    BEST_IN_SITUATION,
    FOLDER,
    plant_and_best_schedule,
    situation_and_best_schedule,
)
from tests.random_plants import random_plant
from tests.solvers.crowded_plants import crowded_plant
from tests.solvers.enumeration import TooMany, least_terms

# The enumeration does not know these. In test_all_rules the exact model takes its place.
NOT_ENUMERATED = {
    *("pools", "setup_pools", "materials", "lots", "send_ahead", "shared_machines"),
    *("plain_delays", "dated_shifts", "vehicle_hours", "not_before", "head_starts"),
}
TESTED_APART = {"actuals", "pinned_crews", "pinned_trips"}  # no random plant has these


def test_no_enumerated_schedule_beats_the_bound_of_any_term():
    plants = [crowded_plant(seed, every_term=True) for seed in range(220)]
    plants += [random_plant(seed, most_orders=2) for seed in range(60)]
    met, seen = Counter(), set()
    for plant in filter(None, plants):
        try:
            least = least_terms(plant, most_states=600)
        except TooMany:
            continue
        for term, bound in term_bounds(plant).items() if least else ():
            assert bound <= least[term] + 1e-7, (plant.name, term)
            met[term] += bound > 0 and bound == pytest.approx(least[term])
            seen |= features(plant)
    assert len(met) == 9
    assert min(met.values()) >= 10
    assert seen >= paths.SCOPE.features - TESTED_APART - NOT_ENUMERATED


@pytest.mark.parametrize("name", BEST)
def test_the_known_optima_are_not_below_their_bounds(name):
    assert 0 < lower_bound(instances.load(FOLDER / name)) <= BEST[name]


@pytest.mark.parametrize("name", BEST)
def test_a_plan_that_is_under_way_is_not_below_its_bound(name):
    plant, best = plant_and_best_schedule(name)
    for under_way in stages_of_progress(plant, best):
        assert lower_bound(under_way) <= BEST[name]


@pytest.mark.parametrize("name", BEST_IN_SITUATION)
def test_no_situation_is_below_its_bound_before_or_while_it_runs(name):
    plant, best = situation_and_best_schedule(name)
    for state in (plant, *stages_of_progress(plant, best)):
        assert lower_bound(state) <= BEST_IN_SITUATION[name]


def stages_of_progress(plant, best):
    """The plant at later moments, with what a schedule has started by then as its actuals."""
    rows = best.steps + best.loads
    for now in sorted({row.start for row in rows})[1::2]:
        tables = plant.tables.copy()
        started = [
            row._asdict() | {"workers": "|".join(row.workers)} for row in rows if row.start < now
        ]
        tables["actuals"] = Tables.of(actuals=started)["actuals"]
        settings = {row["key"]: row["value"] for row in tables["settings"].rows}
        tables["settings"] = Tables.of(settings=settings | {"now": now})["settings"]
        yield build(tables, plant.name)


def shop(term, machines, routes, orders=None, **tables):
    """`routes` gives each order's steps as pairs of a machine and a duration."""
    return build(
        Tables.of(
            objective={term: 1},
            machines=[
                {"machine": entry} if isinstance(entry, str) else entry for entry in machines
            ],
            orders=[{"order": f"O{n}"} | (orders[n] if orders else {}) for n in range(len(routes))],
            routings=[
                {"product": f"O{n}", "step": step, "machine": machine, "duration": duration}
                for n, route in enumerate(routes)
                for step, (machine, duration) in enumerate(route, 1)
            ],
            **tables,
        ),
        "shop",
    )


PAIR = [{"machine": name, "group": "Pair"} for name in ("P1", "P2")]
LINE = [{"machine": name, "line": "L"} for name in "ABC"]
OVEN = {"machine": "Oven", "kind": "parallel_batch", "capacity": 2, "batch_setup": 1}
PRESS = {"machine": "A", "maintenance_every": 10, "maintenance_base": 2, "maintenance_rate": 0.5}
ANY_CHANGE = [{"machine": "A", "from_family": "*", "to_family": "*", "time": 3, "cost": 2}]
THREE = [[("A", 4)]] * 3
TRUCKED = {
    "lanes": [{"from_site": "Yard", "to_site": "Works", "time": 5, "fleet": "F"}],
    "vehicles": [{"vehicle": "V", "fleet": "F", "home": "Yard", "capacity": 2, "trip_cost": 7}],
}
AT_WORKS, FROM_YARD = [{"machine": "A", "site": "Works"}], [{"origin": "Yard"}] * 3
CONGESTED = {
    "the jobs with late heads and long tails": lambda: shop(
        "makespan",
        "ABC",
        [[("A", 5), ("B", 6)], [("A", 5), ("C", 6)], [("A", 1)], [("A", 1), ("B", 1)]],
        [{"release": 9}, {"release": 9}, {"release": 9}, {}],
    ),
    "a head for each parallel machine": lambda: shop(
        "makespan", PAIR, [[("Pair", 8)], [("Pair", 4)], [("Pair", 4)]], [{}, *[{"release": 4}] * 2]
    ),
    "two machines in turn": lambda: shop(
        "makespan", "AB", [[("A", 1), ("B", 1)], [("A", 6), ("B", 5)], [("A", 5), ("B", 6)]]
    ),
    "lags on a line": lambda: shop(
        "makespan", LINE, [[("A", 5), ("B", 1), ("C", 5)]] * 2 + [[("A", 1), ("B", 1), ("C", 1)]]
    ),
    "parts for an assembly": lambda: shop(
        "completion",
        "AB",
        [*THREE, [("B", 2)]],
        [*[{"feeds": "O3", "weight": 0}] * 3, {}],
    ),
    "batches": lambda: shop("makespan", [OVEN], [[("Oven", time)] for time in (9, 5, 4)]),
    "maintenance": lambda: shop("makespan", [PRESS], [[("A", 5)]] * 4),
    "changeovers": lambda: shop("setup_time", "A", THREE, setups=ANY_CHANGE),
    "their costs": lambda: shop("cost", "A", THREE, setups=ANY_CHANGE),
    "families": lambda: shop("setup_count", PAIR, [[("Pair", 1)]] * 3),
    "trips": lambda: shop("makespan", AT_WORKS, THREE, FROM_YARD, **TRUCKED),
    "trip costs": lambda: shop("cost", AT_WORKS, THREE, FROM_YARD, **TRUCKED),
    "a queue's completions": lambda: shop(
        "completion", "A", THREE, [{"weight": w} for w in (1, 2, 3)]
    ),
    "a queue for one van": lambda: shop(
        "completion", AT_WORKS, THREE, [{"origin": "Yard", "size": 2}] * 3, **TRUCKED
    ),
    "a narrow stage before a wide one": lambda: shop(
        "makespan", ["A", *PAIR], [[("A", 2), ("Pair", time)] for time in (10, 8)]
    ),
    "late orders": lambda: shop("late_orders", "A", THREE, [{"due": 5}] * 3),
    "the latest order": lambda: shop("max_tardiness", "A", THREE, [{"due": 5}] * 3),
}


@pytest.mark.parametrize("case", CONGESTED)
def test_the_bound_meets_the_optimum_where_one_thing_is_scarce(case):
    plant = CONGESTED[case]()
    assert lower_bound(plant) == pytest.approx(least_terms(plant, 20_000)["objective"])


def test_an_overloaded_machine_makes_orders_tardy():
    """Each order is on time alone. In a queue the n-th of 100 is 10 n - 10 late."""
    plant = shop("tardiness", "A", [[("A", 10)]] * 100, [{"due": 10}] * 100)
    best = sum(10 * n - 10 for n in range(1, 101))
    assert 0.95 * best < lower_bound(plant) <= best


def test_work_waits_for_the_next_shift():
    plant = shop(
        "makespan",
        [{"machine": name, "calendar": "Day"} for name in "AB"],
        [[("A", 4), ("B", 1)]] * 2,
        settings={"time_unit": "hour", "start": "2027-01-08T08:00"},
        calendars=[{"calendar": "Day", "days": "Mon-Fri", "from": "08:00", "to": "16:00"}],
    )
    assert lower_bound(plant) == 3 * 24 + 1


@pytest.mark.parametrize(
    "name",
    [
        *("one-mould", "tending", "handover", "subcontractor", "drying-room", "plain-delay"),
        *("send-ahead", "lots", "oven-by-pieces", "scrap-and-efficiency", "saturday-shift"),
        *("sign-off", "late-part", "made-parts", "little-work-in-progress"),
    ],
)
def test_the_bound_meets_the_optimum_of_a_plain_situation(name):
    plant, _ = situation_and_best_schedule(name)
    assert lower_bound(plant) == BEST_IN_SITUATION[name]


def test_the_last_taker_waits_until_there_has_been_enough_for_all():
    """Each order alone finds its bar on hand."""
    plant = shop(
        "makespan",
        "AB",
        [[("A", 4)], [("B", 3)]],
        materials=[{"product": name, "item": "Bar"} for name in ("O0", "O1")],
        stock=[{"item": "Bar", "quantity": 1}, {"item": "Bar", "quantity": 1, "at": 20}],
    )
    assert lower_bound(plant) == 20 + 3


def test_a_shared_machine_is_not_bounded_as_if_it_ran_batches():
    """The short step follows the middle one, both beside the long one."""
    room = {"machine": "Room", "kind": "shared", "capacity": 2}
    assert lower_bound(shop("makespan", [room], [[("Room", time)] for time in (4, 3, 1)])) == 4


def test_a_shared_machine_has_none_of_its_groups_changeovers():
    machines = [PAIR[0], PAIR[1] | {"kind": "shared"}]
    setups = [ANY_CHANGE[0] | {"machine": "Pair"}]
    assert lower_bound(shop("setup_time", machines, [[("Pair", 1)]] * 3, setups=setups)) == 0


def test_lots_that_queue_lengthen_their_orders_flow_time():
    plant = shop("flow_time", "A", [[("A", 4)]], [{"quantity": 3, "lot_size": 1, "release": 9}])
    assert lower_bound(plant) == 3 * 4
