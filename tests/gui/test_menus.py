"""The menus and their keys as a whole."""

import re
from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QLabel, QMenu


def twice(keys):
    return [key for key, count in Counter(keys).items() if count > 1]


def test_no_two_entries_of_a_menu_share_a_letter(window):
    bar = window.menuBar()
    submenus = [entry.menu() for entry in window.findChildren(QAction) if entry.menu()]
    for menu in (bar, *bar.findChildren(QMenu), *submenus):
        captions = " ".join(entry.text().replace("&&", "") for entry in menu.actions())
        assert not twice(re.findall("&(.)", captions.lower())), captions


def test_no_two_commands_within_reach_share_a_shortcut(user, window, plan):
    plan("send-ahead")
    for page in window.page_actions:
        window.show_page(page)
        user.settle()
        commands = [
            command
            for command in window.findChildren(QAction)
            if command.shortcutContext() == Qt.ShortcutContext.WindowShortcut
            and any(
                isinstance(holder, QMenu) or getattr(holder, "isVisible", bool)()
                for holder in command.associatedObjects()
            )
        ]
        keys = [key.toString() for command in commands for key in command.shortcuts()]
        assert "F5" in keys and not twice(keys)


def test_the_guide_has_every_key_of_the_plan_and_scenario_menus_and_fits_a_laptop(user, window):
    user.key(Qt.Key.Key_F1)
    (guide,) = (dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())
    listed = {keys for line in guide.findChildren(QLabel) for keys in line.text().split(", ")}
    menus = {menu.title(): menu for menu in window.menuBar().findChildren(QMenu)}
    entries = menus["&Plan"].actions() + menus["&Scenario"].actions()
    wanted = {entry.shortcut().toString() for entry in entries}
    assert wanted - {""} <= listed
    assert guide.height() < 700
    guide.close()
