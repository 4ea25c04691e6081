"""Asking when an order can be promised, and adding it, by mouse and keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gui.plan.promising import PromiseDialog
from instances import check
from instances.files.project import Project, Scenario
from instances.tables import fingerprint
from tests.gui.user import CTRL
from tests.instances.shop import schedule, tables

TABLES = tables(
    settings="key,value; spread,0.5",
    orders="order,due; A,5; B,9",
    routings="product,step,machine,duration; A,1,M,2; B,1,M,3; P,1,M,4",
)
PLAN = schedule("A.1 M 0 2; B.1 M 2 5")


@pytest.fixture
def document(user, shared_window):
    user.look_at(shared_window)
    project = Project(TABLES, {"Plan": Scenario(PLAN, fingerprint(TABLES), 0)}, "Plan")
    shared_window.document.open(project, None)
    user.settle()
    return shared_window.document


def asked(user, product):
    user.leaves_open = (PromiseDialog,)
    user.key("r", CTRL)
    dialog = QApplication.activeModalWidget()
    dialog.activateWindow()
    user.fill(dialog.product.lineEdit(), product)
    user.wait_until(dialog.ask_button.isEnabled)
    return dialog


def test_the_safe_date_is_offered_first_and_one_undo_takes_the_order_back(user, document):
    dialog = asked(user, "P")
    safe = dialog.answer.safe_completion
    assert (dialog.earliest.date.text(), dialog.rush.date.text()) == ("6", "4")
    assert 6 < safe < 9
    user.key(Qt.Key.Key_Return)
    assert document.plant.orders["New 1"].due == safe
    assert document.scenario.schedule.step("New 1", "1").end == 6
    assert not document.stale and not check(document.plant, document.scenario.schedule)
    user.key("z", CTRL)
    assert (document.tables, document.scenario.schedule) == (TABLES, PLAN)


def test_a_rush_shows_its_cost_and_can_be_taken(user, document):
    dialog = asked(user, "P")
    assert dialog.delays.topLevelItemCount() == 1
    assert [dialog.delays.topLevelItem(0).text(column) for column in (0, 4)] == ["A", "1 min"]
    dialog.rush.click()
    user.click(dialog.add_button)
    assert document.plant.orders["New 1"].due == 4
    assert document.scenario.schedule.step("A", "1").end == 6


def test_an_answer_does_not_outlive_its_question(user, document):
    dialog = asked(user, "P")
    user.fill(dialog.product.lineEdit(), "Q")
    user.wait_until(dialog.ask_button.isEnabled)
    assert "no routing for the product 'Q'" in dialog.message.text()
    assert not dialog.add_button.isEnabled()
    user.key(Qt.Key.Key_Escape)
    assert document.tables == TABLES
