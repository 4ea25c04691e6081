"""The exact method proves true optima, and says so when it cannot."""

import _thread
import math
import subprocess
import sys
from pathlib import Path

import pytest

import instances
import solvers
from instances import InputError, Tables, build, check, evaluate
from solvers.exact import objection, solve_exactly, suitability
from solvers.exact.horizon import Horizons
from solvers.features import features
from tests.known_plants import BEST, FOLDER, plant_and_best_schedule
from tests.random_plants import random_plant
from tests.solvers.crowded_plants import crowded_plant
from tests.solvers.enumeration import TooMany, least_terms

pytest.importorskip("ortools")

WEEK = {"time_unit": "hour", "start": "2027-01-04T08:00"}


def proved(plant, start=None):
    """The optimum, after making sure that a valid schedule meets the bound."""
    schedule, bound = solve_exactly(plant, start)
    assert not check(plant, schedule)
    # To do without a sliver of one tick after a pause, it may give up a thousandth.
    slack = 1e-3 if "waiting_limits" in features(plant) and plant.scale.resolution < 0.005 else 0
    assert bound - 1e-9 <= evaluate(plant, schedule).objective <= bound * (1 + slack) + 1e-9
    return bound


def plant_of(routings, objective="makespan", **tables):
    """`routings` holds tuples of an order, a machine, a duration and perhaps more columns."""
    rows = [
        {"product": order, "step": 1, "machine": machine, "duration": time} | dict(*more)
        for order, machine, time, *more in routings
    ]
    tables.setdefault("machines", [{"machine": m} for m in sorted({r["machine"] for r in rows})])
    tables.setdefault("orders", [{"order": o} for o in sorted({r["product"] for r in rows})])
    return build(Tables.of(objective={objective: 1}, routings=rows, **tables), "test")


@pytest.mark.parametrize("name", sorted(BEST.keys() - {"fuzzy-assembly-line"}))
def test_it_finds_and_proves_the_known_optima(name):
    plant = instances.load(FOLDER / name)
    start = solvers.solve(plant, method="fifo").schedule if name == "maintenance" else None
    assert proved(plant, start) == BEST[name]


@pytest.mark.parametrize("name", ["mixed-06", "maintenance", "inbound-batching-equal"])
def test_a_best_schedule_is_kept_and_proved(name):
    plant, best = plant_and_best_schedule(name)
    assert solve_exactly(plant, best) == (best, BEST[name])


def test_it_agrees_with_enumeration():
    compared = 0
    for plant in filter(None, map(crowded_plant, range(130))):
        try:
            least = least_terms(plant, most_states=400)
        except TooMany:
            continue
        if features(plant) & {"waiting_limits", "blocking"}:  # enumeration may miss the best
            assert not least or proved(plant) <= least["objective"] + 1e-9, plant.name
        elif least:
            assert proved(plant) == pytest.approx(least["objective"]), plant.name
            compared += 1
    assert compared > 50


def test_too_short_a_horizon_proves_nothing_false(monkeypatch):
    plants = [crowded_plant(seed) for seed in range(130, 260)]
    recurring = [p for p in plants if p and features(p) & {"calendars", "maintenance"}]
    optima = [solve_exactly(plant, None)[1] for plant in recurring]
    monkeypatch.setattr(Horizons, "first_reach", lambda self, start: self._fixed + 1)
    for plant, best in zip(recurring, optima, strict=True):
        schedule, bound = solve_exactly(plant, None)
        assert bound <= best + 1e-9, plant.name
        assert schedule is None or not check(plant, schedule)


@pytest.mark.parametrize("seed", range(30))
def test_the_search_never_beats_a_proved_bound(seed):
    plant = random_plant(seed, most_orders=3)
    found = solvers.solve(plant, method="general", iterations=2000, threads=1)
    assert proved(plant) == pytest.approx(proved(plant, found.schedule))
    assert proved(plant) <= found.objective + 1e-9


def test_a_best_schedule_may_lie_weeks_beyond_the_start():
    """The machine that costs nothing is down for two months."""
    plant = plant_of(
        [("O", "Dear", 1), ("O", "Free", 1)],
        "cost",
        settings=WEEK,
        machines=[{"machine": "Dear", "batch_cost": 5}, {"machine": "Free", "calendar": "Day"}],
        calendars=[{"calendar": "Day", "days": "Mon-Fri", "from": "08:00", "to": "16:00"}],
        downtime=[{"resource": "Free", "start": 0, "end": 1500}],
    )
    start = instances.Schedule([instances.Activity("step", "O", "1", "Dear", 0, 1)])
    assert proved(plant, start) == 0


def test_a_best_schedule_may_lie_off_the_grid_of_the_given_times():
    """Step 2 is pinned to 20 and lets its input wait 10, so step 1 must end after the pause."""
    plant = plant_of(
        [("O", "A", 5, {"weight": 1}), ("O", "B", 5, {"step": 2, "max_wait": 10})],
        "step_completion",
        downtime=[{"resource": "A", "start": 5, "end": 10}],
        pins=[{"order": "O", "step": 2, "start": 20}],
    )
    schedule, bound = solve_exactly(plant, None)
    assert bound == 10.001
    assert 10.004 < schedule.step("O", "1").end < 10.02  # more than a sliver is left to do


def test_steps_that_do_not_count_are_early_all_the_same():
    plant = plant_of(
        [(order, machine, 3) for order in "XYZ" for machine in "AB"],
        "cost",
        machines=[{"machine": "A"}, {"machine": "B", "batch_cost": 1}],
    )
    schedule, _ = solve_exactly(plant, None)
    assert sorted(step.start for step in schedule.steps) == [0, 3, 6]


def test_a_plant_with_no_schedule_has_an_infinite_bound():
    """Both parts must be fresh for the assembly, but one machine makes them."""
    plant = plant_of(
        [("X", "A", 5), ("Y", "A", 5), ("Z", "B", 1, {"max_wait": 2})],
        orders=[{"order": "X", "feeds": "Z"}, {"order": "Y", "feeds": "Z"}, {"order": "Z"}],
    )
    assert solve_exactly(plant, None) == (None, math.inf)


@pytest.mark.parametrize("how", ["stop", "ctrl-c"])
def test_it_ends_with_the_best_so_far_when_asked(how):
    plant = build(instances.generate("job-shop", jobs=15, machines=15), "jobs")
    reports = []

    def report(objective, bound):
        if objective < math.inf:
            reports.append((objective, bound))
            if how == "ctrl-c" and len(reports) == 1:
                _thread.interrupt_main()

    def asked():
        return how == "stop" and bool(reports)

    schedule, bound = solve_exactly(plant, None, should_stop=asked, on_progress=report)
    assert not check(plant, schedule)
    assert reports[0][1] <= bound < evaluate(plant, schedule).objective <= reports[0][0]


def test_with_no_time_it_gives_back_the_start():
    plant, best = plant_and_best_schedule("mixed-01")
    schedule, bound = solve_exactly(plant, best, seconds=0)
    assert schedule == best
    assert bound < BEST["mixed-01"]


def test_it_names_what_it_cannot_model():
    done = {"kind": "step", "order": "O", "step": 1, "resource": "A", "start": 0, "end": 1}
    plant = plant_of([("O", "A", 1)], settings={"now": 2}, actuals=[done])
    assert "actuals" in objection(plant)
    with pytest.raises(InputError, match="actuals"):
        solve_exactly(plant, None)


def test_it_says_how_to_install_the_extra(monkeypatch):
    monkeypatch.setattr(suitability, "find_spec", lambda name: None)
    assert "-m pip install ortools" in objection(plant_of([("O", "A", 1)]))


def test_a_large_plant_is_refused_before_anything_is_built():
    jobs = [(f"O{number}", "A", 1) for number in range(500)]
    assert not objection(plant_of(jobs))
    assert "too large" in objection(plant_of(jobs, "setup_count"))


def test_a_model_that_grows_too_large_is_refused():
    machine = {"machine": "A", "maintenance_every": 2, "maintenance_base": 1}
    plant = plant_of([("O", "A", 1)], machines=[machine], orders=[{"order": "O", "release": 10**7}])
    with pytest.raises(InputError, match=r"too large.*maintenance"):
        solve_exactly(plant, None)


def test_asking_whether_it_suits_does_not_load_or_tools():
    code = (
        "import sys, instances; from solvers.exact import objection;"
        f"objection(instances.load({str(FOLDER / 'mixed-01')!r}));"
        "sys.exit('ortools' in sys.modules)"
    )
    root = Path(__file__).parents[2]
    assert subprocess.run([sys.executable, "-c", code], cwd=root, check=False).returncode == 0
