"""What-ifs and advice, by mouse and keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gui.plan.moving import MoveController
from gui.plan.solving import PlantSolving
from gui.plan.what_if.advice import AdviceDialog
from gui.plan.what_if.changes import ChangesDialog
from gui.plan.what_if.compare import ScenarioComparison
from instances import check
from instances.files import Project, Scenario, read_project
from instances.tables import fingerprint
from tests.gui.user import CTRL, SHIFT, texts
from tests.what_if.plants import ovens_plan, pottery, with_third_oven


@pytest.fixture
def scenarios(user, window, monkeypatch):
    for owner, method in (
        (MoveController, "prepare"),
        (PlantSolving, "warm_up"),
        (PlantSolving, "find_methods"),
    ):
        monkeypatch.setattr(owner, method, lambda *_: None)
    plans = {"Plan": Scenario(ovens_plan(2), fingerprint(pottery()))}
    window.document.open(Project(pottery(), plans, "Plan"), None)
    user.leaves_open = AdviceDialog, ChangesDialog, ScenarioComparison
    user.settle()
    return window.plan_page.scenarios


def test_the_window_says_where_edits_go_and_a_change_can_be_dropped(user, window, scenarios):
    document = window.document
    bar = scenarios.bar
    assert not (bar.isVisible() or bar.status.isVisible())
    user.will_answer("Three")
    user.key("b", CTRL | SHIFT)
    window.show_page(window.tables_page)
    document.edit("Duplicate", with_third_oven(document.tables))
    assert bar.isVisible()
    assert bar.text.text() == "Edits go to the what-if 'Three' alone. Machine Oven 3 added."
    assert window.files.recovery.refresh()
    assert read_project(window.files.recovery.path).scenarios == document.state.scenarios

    user.press_button(scenarios.leave)
    assert (bar.isVisible(), bar.status.isVisible()) == (False, True)
    user.key("z", CTRL)
    user.press_button(scenarios.changes)
    dialog = QApplication.activeModalWidget()
    assert texts(dialog.listing) == ["Machine Oven 3 added"]
    user.click_item(dialog.listing, "Machine")
    user.click(dialog.drop)
    user.key(Qt.Key.Key_Escape)
    assert "Oven 3" not in document.plant.machines


def test_advice_becomes_a_what_if_that_is_compared_and_adopted(user, window, scenarios):
    document = window.document
    scenarios.advise.trigger()
    dialog = QApplication.activeModalWidget()
    user.wait_until(lambda: not dialog.controller.running)
    assert dialog.ranking.topLevelItem(0).text(0) == "A third Oven"
    user.click(dialog.buttons[0])
    user.key(Qt.Key.Key_Escape)
    assert (document.state.current, document.stale) == ("A third Oven", False)
    assert check(document.plant, document.scenario.schedule) == []

    user.press_button(scenarios.compare)
    dialog = QApplication.activeModalWidget()
    assert [cells["Makespan"].text() for cells in dialog.cells] == ["32 min", "23 min", "−9 min"]
    assert [choice.currentText() for choice in dialog.choices] == ["No change", "A third Oven"]
    assert texts(dialog.changes) == ["Machine Oven 3 added"]
    user.wait_until(lambda: not dialog.odds.controller.running)
    assert "'A third Oven' is better in 100 and 'No change' in 0" in dialog.odds.verdict.text()
    first = dialog.orders.topLevelItem(0)
    assert first.text(4).endswith("no longer late") and first.text(5).startswith("0% → ")
    user.key(Qt.Key.Key_Escape)

    user.will_answer("Adopt")
    user.press_button(scenarios.adopt)
    assert document.project().tables == with_third_oven(pottery())
    assert not scenarios.bar.isVisible()
