"""Policies side by side, and results as they come: in Python, on the command line and the page."""

import json

import numpy as np
import pytest
from PySide6.QtCore import Qt
from scipy import stats

from instances import InputError
from main import main
from simulation import replicate
from simulation.risk import Estimate, compare_policies, estimate
from simulation.running import POLICIES
from tests.known_plants import plant_and_best_schedule
from tests.simulation.shop import plant_of
from tests.simulation.test_command import COMMAND, rows_of
from tests.simulation.test_flexible import PLAN
from tests.simulation.test_window import LEFT, PATIENCE, exported, press, show, window

__all__ = ["window"]


def late_saw():
    """A's sawing takes 9 to 11, and not 2. B, due at 9, is 7 to 9 late unless it goes ahead."""
    saw = {"duration_low": 9, "duration_high": 11}
    routings = [("A", "Saw", 10, saw), ("A", "Mill", 3), ("B", "Mill", 4)]
    orders = [{"order": "A"}, {"order": "B", "due": 9}]
    objective = [{"term": "tardiness", "weight": 1}]
    return plant_of(["Saw", "Mill"], routings, orders, objective=objective, settings={"spread": 0})


def test_each_policy_has_the_runs_that_it_would_have_alone():
    plant = late_saw()
    results = compare_policies(plant, PLAN, 50, ["planned", "flexible"], seed=2)
    for policy, result in results.items():
        assert result.risk == replicate(plant, PLAN, 50, seed=2, policy=policy)
    planned, flexible = results.values()
    assert (planned.late_orders, flexible.late_orders) == ((1, 0), (0, 0))
    assert planned.objective.mean == pytest.approx(8, abs=2 * planned.objective.margin)
    assert flexible.difference == pytest.approx((-planned.objective.mean, planned.objective.margin))


def test_the_same_luck_leaves_no_doubt_about_policies_that_do_the_same():
    _, early = compare_policies(late_saw(), PLAN, 20, ["planned", "early"]).values()
    assert early.objective.margin > 0
    assert early.difference == (0, 0)


def test_results_come_at_once_and_a_stop_leaves_all_policies_the_same_runs():
    plant, plan = plant_and_best_schedule("fuzzy-assembly-line")
    seen = []
    counts = []
    results = compare_policies(
        plant,
        plan,
        10_000,
        ["planned", "early"],
        processes=1,
        on_result=seen.append,
        on_progress=counts.append,
        should_stop=lambda: len(counts) == 3,
    )
    assert list(seen[0]) == ["planned"]
    assert results["planned"].risk == seen[0]["planned"].risk
    assert results["early"].risk.replications == counts[0]


@pytest.mark.parametrize("policies", [[], ["planned", "lucky"]])
def test_policies_must_be_named_and_known(policies):
    with pytest.raises(InputError, match="flexible"):
        compare_policies(late_saw(), PLAN, 5, policies)


@pytest.mark.parametrize("count", [5, 12, 200])
def test_a_margin_is_that_of_students_t(count):
    values = np.random.default_rng(count).normal(size=count)
    expected = stats.t.ppf(0.975, count - 1) * stats.sem(values)
    assert estimate(values).margin == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("figure", "text"),
    [
        ((12345.678, 351.2), "12,346 ± 351"),
        ((3.14159, 0.256), "3.14 ± 0.26"),
        ((116.33, None), "116"),
    ],
)
def test_an_estimate_has_no_more_decimals_than_its_margin_bears(figure, text):
    assert Estimate(*figure).describe() == text


def test_the_command_compares_policies(tmp_path, capsys):
    words = [*COMMAND, "--replications", "6", "--spread", "0.3"]
    assert main([*words, "--compare", "--json", "--out", str(tmp_path / "out.csv")]) == 0
    policies = json.loads(capsys.readouterr().out)["policies"]
    assert list(policies) == list(POLICIES)
    means = {name: policy["objective"]["mean"] for name, policy in policies.items()}
    assert {r["policy"]: float(r["objective"]) for r in rows_of(tmp_path / "out.csv")} == means
    assert policies["edd"]["difference"]["mean"] == pytest.approx(means["edd"] - means["planned"])
    assert main([*words, "--compare", "early", "flexible"]) == 0
    assert "against early" in capsys.readouterr().out
    assert main([*words, "--compare", "--robust"]) == 2


def test_the_page_compares_policies_and_shows_the_one_that_is_chosen(window, qtbot, tmp_path):
    page = show(window, window.risk_page, late_saw(), PLAN)
    measured = []
    page.measured.connect(measured.append)
    page.count.setValue(10)
    press(qtbot, page, page.compare_action)
    qtbot.waitUntil(page.run_action.isEnabled, timeout=PATIENCE)
    policies = page.report.policies
    assert policies.isVisible()
    assert [policies.topLevelItem(row).text(1) for row in range(3)] == ["1", "1", "0"]
    third = policies.visualItemRect(policies.topLevelItem(2)).center()
    qtbot.mouseClick(policies.viewport(), LEFT, pos=third)
    assert [shares["B"] for shares in measured] == [0, 1]
    assert page.report.figures["Orders at risk"].text() == "0 of 1"
    page.export_actions["policies"].trigger()
    assert [row["policy"] for row in exported(tmp_path)] == list(POLICIES)
    press(qtbot, page, page.worst_action)
    assert window.replay_page.recording.run.completions["B"] == 6
    window.show_page(page)
    qtbot.keyClick(policies, Qt.Key.Key_Up)
    assert page.risk.orders["B"].on_time == 0


def test_the_page_shows_results_while_it_runs_and_keeps_them_at_a_stop(window, qtbot):
    page = show(window, window.risk_page, *plant_and_best_schedule("fuzzy-assembly-line"))
    report = page.report
    page.count.setValue(100_000)
    press(qtbot, page, page.run_action)
    qtbot.waitUntil(report.isVisible, timeout=PATIENCE)
    assert page.stop_action.isEnabled()
    assert "±" in report.figures["Mean objective"].text()
    shown, wanted = report.figures["Runs"].text().replace(",", "").split(" of ")
    report.orders.setCurrentItem(report.orders.topLevelItem(1))
    chosen = report.orders.currentItem().text(0)
    press(qtbot, page, page.stop_action)
    qtbot.waitUntil(page.run_action.isEnabled, timeout=PATIENCE)
    assert int(shown) <= page.risk.replications < int(wanted)
    assert report.orders.currentItem().text(0) == chosen
