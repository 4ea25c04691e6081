"""The window under the conditions of other systems, imitated here."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMenu

from gui.toolkit import preferences
from gui.windows.application import FinderFiles
from instances.examples import locate
from tests.gui.conftest import main_window
from tests.gui.user import texts


def test_a_recent_file_on_a_share_that_denies_access_stops_nothing(user, denied_share, tmp_path):
    (tmp_path / "near.csv").touch()
    preferences().setValue("recent", f"{denied_share / 'orders.csv'}\n{tmp_path / 'near.csv'}")
    with main_window() as window:
        user.look_at(window)
        assert texts(window.start_page.recent) == ["near.csv"]
        user.will_answer("OK")
        window.files.open(denied_share / "orders.csv")
        assert "Access is denied" in user.read[-1]


def test_alt_down_opens_a_list_though_macos_adds_the_keypad_modifier(user, window, plan):
    window.files.open(locate("example:supply-chain"), remember=False)
    window.show_page(window.tables_page)
    window.tables_page.show_table("machines")
    user.click_cell(window.tables_page.view, 0, "kind")
    user.key(Qt.Key.Key_Down, Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.KeypadModifier)
    assert QApplication.activePopupWidget()
    user.key(Qt.Key.Key_Escape)


def test_captions_hold_no_keys_so_that_macos_knows_their_roles(window):
    menus = window.menuBar().findChildren(QMenu)
    entries = {entry.text().replace("&", ""): entry for menu in menus for entry in menu.actions()}
    assert not [caption for caption in entries if "\t" in caption]
    assert entries["Paste"].shortcut().toString() == "Ctrl+V"
    assert entries["Quit"].menuRole() == QAction.MenuRole.QuitRole
    # macOS would move an entry with such a beginning into the application's menu.
    taken = "about", "config", "preference", "options", "setting", "setup", "quit", "exit"
    moved = {caption for caption in entries if caption.lower().startswith(taken)}
    assert moved == {"About Shopwright", "Quit"}


def test_a_file_from_the_finder_is_opened(user, window, plan):
    event = QFileOpenEvent(str(locate("example:supply-chain")))
    assert FinderFiles(window).eventFilter(QApplication.instance(), event)
    user.wait_until(lambda: window.document.plant)
