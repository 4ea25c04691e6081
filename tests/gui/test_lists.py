"""The list of orders and the dispatch lists, by mouse and keys, and on paper."""

import re

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QApplication

import gui.lists.dispatch
from gui.gantt import tips
from gui.lists import print_dispatch_lists, save_dispatch_lists
from instances import Activity, Schedule, Tables, build, write_schedule, write_tables
from instances.files import Project, Scenario
from instances.tables import fingerprint
from shopwright.cli import main
from tests.gui.user import CTRL, bar_at

SHIFTS = [
    {"calendar": "Shifts", "days": "Mon-Fri", "from": since, "to": until}
    for since, until in (("06:00", "14:00"), ("14:00", "22:00"))
]
# The orders' quantities, customers, due dates and the starts of their two steps.
ORDERS = {
    "WO9": (100, "Harbour Cranes", 900, 0, 200),
    "WO10": (20, "Acme", 500, 200, 400),
    "WO11": (3, "Acme", 2000, 400, 600),
}


def project(**more):
    """Each order takes 200 minutes on the saw and then on the mill."""
    tables = Tables.of(
        settings={"start": "2027-01-04 06:00", "now": more.pop("now", 0)},
        calendars=SHIFTS,
        machines=[{"machine": name, "calendar": "Shifts"} for name in ("Saw", "Mill")],
        orders=[
            {"order": name, "product": "Shaft", "quantity": pieces, "due": due, "customer": who}
            for name, (pieces, who, due, *_) in ORDERS.items()
        ],
        routings=[
            {"product": "Shaft", "step": name.lower(), "machine": name, "duration": 200}
            for name in ("Saw", "Mill")
        ],
        **more,
    )
    plan = Schedule(
        Activity("step", name, machine.lower(), machine, float(start), start + 200.0)
        for name, cells in ORDERS.items()
        for machine, start in zip(("Saw", "Mill"), cells[3:], strict=True)
    )
    return Project(tables, {"Plan": Scenario(plan, fingerprint(tables))}, "Plan")


@pytest.fixture
def page(plan, user, window):
    window.document.open(project(), None)
    user.settle()
    return window.plan_page


@pytest.fixture
def printed(monkeypatch):
    """The texts that are painted from now on, page by page."""
    pages = []
    draw = QPainter.drawText
    reset = QPainter.resetTransform

    def note(painter, *arguments):
        if pages and not hasattr(painter.device(), "isVisible"):
            pages[-1].append(arguments[-1])
        draw(painter, *arguments)

    monkeypatch.setattr(QPainter, "drawText", note)
    monkeypatch.setattr(QPainter, "resetTransform", lambda one: (pages.append([]), reset(one)))
    return pages


def show(user, page, panel):
    bar = page.answers.tabBar()
    user.click(bar, bar.tabRect(page.answers.indexOf(panel)).center())
    return panel


def column(panel, heading):
    source = panel.source
    return [source.text(row, source.headings.index(heading)) for row in range(len(source.rows))]


def sort(user, panel, heading):
    header = panel.horizontalHeader()
    left = header.sectionViewportPosition(panel.source.headings.index(heading))
    user.click(header.viewport(), QPoint(left + 12, 8))


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_orders_begin_with_the_least_slack_and_sort_by_value(user, page):
    orders = show(user, page, page.answers.orders_list)
    assert column(orders, "Slack") == ["−1 h 40 min", "8 h 20 min", "20 h"]
    assert column(orders, "Status") == ["late", "on time", "on time"]
    sort(user, orders, "Quantity")
    assert column(orders, "Quantity") == ["3", "20", "100"]
    sort(user, orders, "Order")
    assert column(orders, "Order") == ["WO9", "WO10", "WO11"]
    sort(user, orders, "Order")
    assert column(orders, "Order") == ["WO11", "WO10", "WO9"]
    user.fill(orders.search, "acme shaft")
    assert (column(orders, "Order"), orders.count.text()) == (["WO11", "WO10"], "2 of 3")
    user.choose(orders.which, "Late orders")
    assert column(orders, "Order") == ["WO10"]


def test_the_odds_come_from_the_risk_page_and_go_with_the_plan(user, window, page):
    orders = show(user, page, page.answers.orders_list)
    window.risk_page.measured.emit({"WO9": 0.6, "WO10": 0.001, "WO11": 0.999})
    assert column(orders, "Odds") == ["1%", "60%", "99%"]
    user.choose(orders.which, "Late or at risk")
    assert column(orders, "Order") == ["WO10", "WO9"]
    window.document.set_cell("orders", 0, "due", "950")
    user.settle()
    assert "Odds" not in orders.source.headings
    assert column(orders, "Order") == ["WO10"]


def test_actuals_give_progress_and_leave_the_dispatch_lists(user, window, page):
    actuals = [
        {"order": "WO9", "step": "saw", "resource": "Saw", "start": 0, "end": 200},
        {"order": "WO9", "step": "mill", "resource": "Mill", "start": 200, "remaining": 100},
        {"order": "WO10", "step": "saw", "resource": "Saw", "start": 200, "remaining": 100},
    ]
    window.document.open(project(now=300, actuals=actuals), None)
    orders = show(user, page, page.answers.orders_list)
    assert column(orders, "Progress") == ["25%", "75%", "0%"]
    work = show(user, page, page.answers.dispatch_list)
    user.choose(work.machine, "Saw")
    assert (column(work, "Order"), column(work, "Status")) == (["WO10", "WO11"], ["under way", ""])


def test_a_selection_goes_from_a_list_to_the_chart_and_back(user, page):
    plan = page.chart.schedule
    orders = show(user, page, page.answers.orders_list)
    user.click(orders.viewport(), orders.visualRect(orders.source.index(0, 0)).center())
    assert page.gantt.picture.selected == plan.step("WO10", "mill")
    user.key(Qt.Key.Key_Down)
    assert page.gantt.picture.selected == plan.step("WO9", "mill")
    user.key("c", CTRL)
    assert QApplication.clipboard().text().splitlines()[1].startswith("WO9\tShaft\t100\t")
    user.key(Qt.Key.Key_Return)
    assert page.answers.why.headline.text().startswith("WO9 is on time. Of 6 h 40 min")
    work = show(user, page, page.answers.dispatch_list)
    assert work.source.rows[work.currentIndex().row()] == plan.step("WO9", "mill")
    user.choose(work.machine, "Mill")
    user.click(page.gantt.viewport(), bar_at(page.gantt, plan.step("WO11", "saw")))
    assert (page.answers.currentWidget(), work.machine.currentText()) == (work, "Saw")
    assert work.source.rows[work.currentIndex().row()] == plan.step("WO11", "saw")


def test_a_step_is_in_each_shift_that_it_touches(user, page):
    work = show(user, page, page.answers.dispatch_list)
    user.choose(work.machine, "Mill")
    user.choose(work.shift, "Mon 04 Jan 06:00–14:00")
    assert column(work, "Order") == ["WO9", "WO10"]
    user.choose(work.shift, "Mon 04 Jan 14:00–22:00")
    assert column(work, "Order") == ["WO10", "WO11"]


def test_a_list_that_is_hidden_or_folded_away_does_no_work(user, window, page, monkeypatch):
    asked = []
    work_to_come = gui.lists.dispatch.work_to_come
    monkeypatch.setattr(
        gui.lists.dispatch, "work_to_come", lambda *given: asked.append(1) or work_to_come(*given)
    )
    window.document.set_cell("orders", 0, "due", "950")
    assert not asked
    work = show(user, page, page.answers.dispatch_list)
    user.key(Qt.Key.Key_F9)
    window.document.set_cell("orders", 0, "due", "60")
    user.settle()
    assert len(asked) == 1
    user.key(Qt.Key.Key_F9)
    assert column(work, "Due")[0] == "Mon 04 Jan 07:00"


def test_the_sum_comes_with_its_parts_and_a_customer_is_tipped_and_found(user, page):
    user.click_item(page.answers.orders, "WO10")
    why = page.answers.why
    assert why.headline.text() == (
        "WO10 is 1 h 40 min late. Of 10 h from its release, most is its own work (6 h 40 min), "
        "and then queueing at Saw (3 h 20 min)."
    )
    rows = map(why.parts.topLevelItem, range(why.parts.topLevelItemCount()))
    assert [(row.text(0), row.text(1)) for row in rows] == [
        ("Its own work", "6 h 40 min"),
        ("Queueing at Saw", "3 h 20 min"),
        ("In all", "10 h"),
    ]
    step = page.chart.schedule.step("WO9", "saw")
    assert "Customer: Harbour Cranes" in tips.about_activity(page.chart, step)
    user.click(page.display.search)
    user.type("harbour")
    assert set(page.gantt.picture.lit) == {"WO9"}


def test_the_pdf_has_what_is_shown_and_says_what_is_left_out(user, page, tmp_path, printed):
    work = show(user, page, page.answers.dispatch_list)
    user.fill(work.search, "acme")
    user.will_answer(tmp_path / "lists")
    user.press_button(work.pdf_action)
    assert page_count(tmp_path / "lists.pdf") == 2
    assert [texts[0] for texts in printed] == ["Dispatch list: Saw", "Dispatch list: Mill"]
    for texts in printed:
        assert {"WO10", "WO11", "Mon 04 Jan 06:00–14:00"} <= set(texts)
        assert "WO9" not in texts
        assert "only rows with “acme”" in texts[2]


def test_a_plan_that_breaks_rules_is_not_printed_unasked(user, window, page):
    window.document.set_cell("routings", 0, "duration", "300")
    work = show(user, page, page.answers.dispatch_list)
    user.will_answer("Cancel")
    user.press_button(work.print_action)
    assert user.read == ["This plan breaks rules of the plant as it is now."]


def test_the_print_dialog_prints_the_machines_named(page, tmp_path, monkeypatch, printed):
    def print_to_file(dialog):
        dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        dialog.printer().setOutputFileName(str(tmp_path / "paper.pdf"))
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", print_to_file)
    assert print_dispatch_lists(page, page.chart.plant, page.chart.schedule, ["Mill"])
    assert page_count(tmp_path / "paper.pdf") == 1
    assert [texts[0] for texts in printed] == ["Dispatch list: Mill"]


def test_a_long_list_repeats_its_headers_and_loses_no_row(qapp, tmp_path, printed):
    names = [f"Order {number}" for number in range(90)]
    plant = build(
        Tables.of(
            machines=[{"machine": "Saw"}, {"machine": "Idle"}],
            orders=[{"order": name, "product": "P", "note": "word " * 60} for name in names],
            routings=[{"product": "P", "step": 1, "machine": "Saw", "duration": 1}],
        )
    )
    plan = Schedule(Activity("step", name, "1", "Saw", at, at + 1) for at, name in enumerate(names))
    save_dispatch_lists(plant, plan, plant.machines, tmp_path / "a.pdf")
    *pages, idle = printed
    assert page_count(tmp_path / "a.pdf") == len(printed) > 3
    assert all({"Dispatch list: Saw", "Start", "Note"} <= set(texts) for texts in pages)
    assert [text for texts in pages for text in texts if text in names] == names
    assert "Nothing is planned." in idle


@pytest.mark.parametrize(("which", "pages"), [("orders", 1), ("dispatch", 2)])
def test_the_command_writes_a_list(qapp, tmp_path, which, pages):
    made = project()
    files = [str(tmp_path / name) for name in ("plant", "plan.csv", "out.pdf")]
    write_tables(made.tables, files[0])
    write_schedule(build(made.tables), made.scenarios["Plan"].schedule, files[1])
    assert main(["export", *files, "--list", which]) == 0
    assert page_count(tmp_path / "out.pdf") == pages
    assert main(["export", *files[:2], str(tmp_path / "out.csv"), "--list", which]) == 2


def test_a_column_is_added_on_the_tables_page_and_shows_in_the_list(user, window, page):
    tables = window.tables_page
    window.show_page(tables)
    user.will_answer("Material", "material")
    user.press_button(tables.add_column)
    user.enter("Brass")
    user.press_button(tables.add_column)
    assert window.document.tables["orders"].columns[-2:] == ["customer", "Material (own)"]
    assert not window.document.warnings
    window.show_page(page)
    assert column(show(user, page, page.answers.orders_list), "Material") == ["", "Brass", ""]
