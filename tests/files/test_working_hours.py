"""A sheet of operations has no place for shifts, so they are given beside it, or missed aloud."""

import pytest

import shopwright
from instances import InputError
from instances.checks import plausibility_warnings, summarize
from instances.files import read_order_export
from instances.reading import Choices

SHEET = "Job,Op,Machine,Hours,Due\nA,10,Saw,6,2027-01-08\nB,10,Saw,6,2027-01-08\n"
FRIDAY = "2027-01-08 07:00"


@pytest.fixture
def sheet(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text(SHEET)
    return path


def warnings_of(plant):
    return [fault.message for fault in plausibility_warnings(plant, summarize(plant))]


@pytest.mark.parametrize(
    ("hours", "end"),
    [
        ("", "2027-01-08 19:00"),
        ("Mon-Fri 08:00-16:00", "2027-01-11 12:00"),
        ("monday to saturday 8 am to 4 pm", "2027-01-09 12:00"),
        ("Mon-Thu 7:00-12:00, 12:30-16:00; Fri 7-12", "2027-01-11 14:30"),
        ("Mo-Fr 22.00-6.00", "2027-01-12 02:00"),
    ],
)
def test_twelve_hours_of_work_end_as_the_hours_allow(sheet, hours, end):
    plant = shopwright.load(sheet, start=FRIDAY, hours=hours)
    plan = shopwright.solve(plant, iterations=1).schedule
    assert f"{plant.scale.date(max(row.end for row in plan.steps)):%Y-%m-%d %H:%M}" == end


@pytest.mark.parametrize("hours", ["8-16", "Mon-Fri", "Mon-Fri 8-25", "Mon-Fry 8-16 or so", " "])
def test_hours_that_cannot_be_read_are_refused(sheet, hours):
    with pytest.raises(InputError, match="Write them as"):
        shopwright.load(sheet, start=FRIDAY, hours=hours)


def test_half_past_four_is_not_taken_for_the_next_morning(sheet):
    with pytest.raises(InputError, match="am or pm"):
        shopwright.load(sheet, start=FRIDAY, hours="Mon-Fri 8:00-4:30")


def test_a_plan_that_runs_through_the_night_is_warned_of(sheet):
    [warning] = warnings_of(shopwright.load(sheet, start=FRIDAY))
    assert "day and night" in warning
    assert not warnings_of(shopwright.load(sheet, start=FRIDAY, hours="Mon-Sun 0:00-24:00"))
    sheet.write_text(SHEET.replace(",6,", ",3,"))
    assert not warnings_of(shopwright.load(sheet, start=FRIDAY))


def test_a_machine_that_an_export_adds_keeps_the_hours_of_the_others(sheet):
    plant = shopwright.load(sheet, start=FRIDAY, hours="Mon-Fri 08:00-16:00")
    sheet.write_text(SHEET + "B,20,Mill,6,\n")
    machines = read_order_export(plant, sheet, Choices()).plant.machines
    assert machines["Mill"].calendar == machines["Saw"].calendar == "Working hours"
