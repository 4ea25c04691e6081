"""A plant's summary has the figures worked out by hand, and only a misread plant is flagged."""

import pytest

import instances
from instances import Tables
from instances.checks import plausibility_warnings, summarize
from instances.examples import examples
from instances.generators import FAMILIES, generate
from main import main

ALWAYS_OPEN = {"start": "2027-01-04", "hours": "Mon-Sun 0:00-24:00"}
HEADER = "order,step,machine,duration,due,release\n"


@pytest.fixture
def shop():
    """It is open for 16 hours until the last due date."""
    return Tables.of(
        settings={"start": "2027-01-04"},
        calendars=[{"calendar": "Day", "days": "Mon-Fri", "from": "08:00", "to": "16:00"}],
        machines=[
            {"machine": "S1", "group": "Saws", "calendar": "Day"},
            {"machine": "S2", "group": "Saws", "calendar": "Day"},
            {"machine": "Oven", "kind": "parallel_batch", "capacity": 4, "calendar": "Day"},
        ],
        orders=[
            {"order": "A", "product": "Pin", "quantity": 30, "due": "2027-01-05"},
            {"order": "B", "product": "Pin", "quantity": 210, "feeds": "A"},
            {"order": "C", "product": "Pin", "quantity": 240, "feeds": "B"},
        ],
        routings=[
            {"product": "Pin", "step": 10, "machine": "Saws", "duration": 0, "unit_duration": 2},
            {"product": "Pin", "step": 20, "machine": "Oven", "duration": 320},
        ],
    )


def test_hours_and_load_follow_quantities_shifts_and_batches(shop):
    summary = summarize(instances.build(shop))
    assert summary.totals == "3 orders, 6 steps, 32.0 h of work"
    assert summary.table() == [
        ("Work centre", "Machines", "Steps", "Hours", "Load until 2027-01-05"),
        ("Saws", "2", "3", "16.0", "50%"),
        ("Oven", "1", "3", "16.0", "25%"),
    ]
    assert summary.route == (
        "Order A (30 × Pin, due 2027-01-05): "
        "step 10 on Saws for 1 h; then step 20 on Oven for 5 h 20 min."
    )


def test_without_due_dates_the_busiest_is_the_measure(shop):
    del shop["orders"].rows[0]["due"]
    assert [centre.load for centre in summarize(instances.build(shop)).work_centres] == [1, 0.5]


def test_a_route_tells_of_branches_and_alternatives(shop):
    shop["routings"].rows[1]["after"] = "start"
    shop["routings"].rows.append(
        {"product": "Pin", "step": "20", "machine": "S1", "duration": "9", "after": "start"}
    )
    route = summarize(instances.build(shop)).route
    assert route.endswith("; from the start, step 20 on Oven or S1 for 9 min to 5 h 20 min.")


def warnings_of(plant):
    return [str(warning) for warning in plausibility_warnings(plant, summarize(plant))]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            "A,1,Saw,20\nB,1,Saw,120960",
            "row 3: Step 1 of B takes 84 d, where a typical step takes 20",
        ),
        ("A,1,Saw,120960\nB,1,Saw,131040", "A typical step takes 84 d."),
        ("A,1,Saw,0.005\nB,1,Saw,0.01", "A typical step takes 0.3 s."),
        ("A,1,Saw,0\nB,1,Saw,0", "No step takes any time."),
        ("A,1,Saw,5040,2027-01-04\nB,1,Saw,5040,2027-01-04", "Saw has 7 times the work"),
        ("A,1,Saw,5,2072-01-04", "row 2, column due: A is due 45.0 years after"),
        ("A,1,Saw,5,2017-01-04", "A is due 10.0 years before"),
        ("A,1,Saw,5,,2037-01-04", "A is released 10.0 years after"),
    ],
)
def test_what_looks_misread_is_flagged_once(text_file, rows, expected):
    (warning,) = warnings_of(instances.load(text_file(HEADER + rows), **ALWAYS_OPEN))
    assert expected in warning


@pytest.mark.parametrize(
    "rows",
    [
        "A,1,Saw,5\nB,1,Saw,4000",
        "A,1,Saw,1500,2027-01-04\nB,1,Saw,1500,2026-12-01",
        "A,1,Saw,5,2028-06-01,2020-01-01",
        "A,1,Saw,5,2027-01-04\nB,1,Saw,5000\nC,1,Saw,5000",
    ],
    ids=["a large lot", "behind", "a blanket order", "work for stock"],
)
def test_an_ordinary_shop_is_not_flagged(text_file, rows):
    assert not warnings_of(instances.load(text_file(HEADER + rows), **ALWAYS_OPEN))


def test_no_example_or_random_plant_is_flagged():
    plants = [instances.load(example.path) for example in examples()]
    plants += [instances.build(generate(family)) for family in FAMILIES]
    assert [warning for plant in plants for warning in warnings_of(plant)] == []


def test_check_and_solve_warn_and_go_on(text_file, capsys):
    path = str(text_file(HEADER + "A,1,Saw,20\nA,2,Mill,120960"))
    assert main(["check", path]) == 0
    printed = capsys.readouterr()
    assert "implausible: 1 order, 2 steps, 2,016.3 h of work" in printed.out
    assert ["Mill", "1", "1", "2,016.0", "100%"] in map(str.split, printed.out.splitlines())
    assert "Warning: export.csv, row 3" in printed.err
    assert main(["solve", path, "--method", "edd", "--threads", "1"]) == 0
    assert "Warning: export.csv, row 3" in capsys.readouterr().err
