"""The entries of Windows: the file type in the user's registry, and a link in the Start menu."""

import os
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QFile

_SUFFIX = r"Software\Classes\.shopwright"
_TYPE_NAME = "Shopwright.Project"
_TYPE = rf"Software\Classes\{_TYPE_NAME}"
_KEYS_DEEPEST_FIRST = (
    rf"{_TYPE}\shell\open\command",
    rf"{_TYPE}\shell\open",
    rf"{_TYPE}\shell",
    rf"{_TYPE}\DefaultIcon",
    _TYPE,
    _SUFFIX,
)


def add(command: list[str], _icon: Path) -> None:
    """The icon is the one inside the program."""
    registry = import_module("winreg")
    values = {
        _SUFFIX: _TYPE_NAME,
        _TYPE: "Shopwright project",
        rf"{_TYPE}\DefaultIcon": f'"{command[0]}",0',
        rf"{_TYPE}\shell\open\command": " ".join(f'"{word}"' for word in [*command, "%1"]),
    }
    for key, value in values.items():
        registry.SetValue(registry.HKEY_CURRENT_USER, key, registry.REG_SZ, value)
    if len(command) == 1:  # a link made by Qt takes no arguments
        _link().unlink(missing_ok=True)
        if not QFile.link(command[0], str(_link())):
            raise OSError(f"{_link()} cannot be written.")


def remove() -> None:
    """Delete what `add` wrote."""
    registry = import_module("winreg")
    for key in _KEYS_DEEPEST_FIRST:
        with suppress(FileNotFoundError):
            registry.DeleteKey(registry.HKEY_CURRENT_USER, key)
    _link().unlink(missing_ok=True)


def _link() -> Path:
    return Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/Shopwright.lnk")
