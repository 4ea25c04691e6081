"""What a newcomer meets while nothing is compiled."""

import pytest
from PySide6.QtCore import Qt

from gui.work import BackgroundCompiler
from instances import check
from instances.files import Project
from tests.solvers.test_compiling import TWO_STEPS


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SHOPWRIGHT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_plan_that_meets_the_bound_is_final_with_no_word_of_compiling(user, window, empty_cache):
    page = window.plan_page
    said = []
    window.solving.progressed.connect(lambda _progress: said.append(page.banner.text()))
    page.moving.compiling.connect(lambda _compiling: said.append(page.banner.text()))
    window.document.open(Project(TWO_STEPS), None)
    for _ in range(2):
        user.key(Qt.Key.Key_F5)
        user.wait_until(lambda: not window.solving.running)
        assert "No plan can be better" in window.statusBar().currentMessage()
    assert not any(said)
    assert not list(empty_cache.rglob("*.kernel"))


def test_solve_and_stop_work_while_the_search_is_compiled_unasked(user, window, empty_cache):
    compiler = BackgroundCompiler(window)
    compiler.begin()
    user.wait_until(lambda: list(empty_cache.rglob("*.lock")))
    assert next(empty_cache.rglob("*.lock")).name.startswith("build-")  # of the general search
    user.click_item(window.start_page.gallery, "Stove maker")
    user.key(Qt.Key.Key_F5)
    user.wait_until(lambda: window.plan_page.gantt.picture)
    assert "Compiling" in window.plan_page.banner.text()
    user.press_button(window.solving.stop_action)
    assert not window.solving.running
    assert not check(window.document.plant, window.document.scenario.schedule)
    assert compiler.alive
    window.document.undo_stack.setClean()
    window.close()
    assert not compiler.alive
