"""The entries of Linux desktops, as freedesktop.org specifies them."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import platformdirs

_TYPE = "application/x-shopwright"
_ENTRY = "applications/shopwright.desktop"
_ICON = "icons/hicolor/scalable/apps/shopwright.svg"
_FILE_TYPE = "mime/packages/shopwright.xml"

_ENTRY_TEXT = f"""\
[Desktop Entry]
Type=Application
Name=Shopwright
GenericName=Production scheduler
Comment=Draw a plant, schedule its orders and watch it run
Exec={{command}} %f
Icon=shopwright
Terminal=false
Categories=Office;ProjectManagement;
MimeType={_TYPE};
StartupWMClass=Shopwright
"""
_FILE_TYPE_TEXT = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{_TYPE}">
    <comment>Shopwright project</comment>
    <icon name="shopwright"/>
    <glob pattern="*.shopwright"/>
  </mime-type>
</mime-info>
"""


def add(command: list[str], icon: Path) -> None:
    """Write the entry, the icon and the file type into the user's data folder."""
    texts = {
        _ENTRY: _ENTRY_TEXT.format(command=" ".join(map(_quoted, command))),
        _ICON: icon.read_text("utf-8"),
        _FILE_TYPE: _FILE_TYPE_TEXT,
    }
    for name, text in texts.items():
        file = platformdirs.user_data_path() / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, "utf-8")
    _renew_indexes()


def remove() -> None:
    """Delete what `add` wrote."""
    for name in (_ENTRY, _ICON, _FILE_TYPE):
        (platformdirs.user_data_path() / name).unlink(missing_ok=True)
    _renew_indexes()


def _quoted(word: str) -> str:
    """Backslashes are read twice: as part of the entry's text, and of the command."""
    escaped = re.sub(r'(["`$\\])', r"\\\1", word)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'


def _renew_indexes() -> None:
    # The system's tools must not load the libraries of a stand-alone program.
    environment = os.environ | {"LD_LIBRARY_PATH": os.environ.get("LD_LIBRARY_PATH_ORIG", "")}
    indexes = {"update-mime-database": "mime", "update-desktop-database": "applications"}
    for tool, folder in indexes.items():
        if shutil.which(tool):
            command = [tool, str(platformdirs.user_data_path() / folder)]
            subprocess.run(command, env=environment, capture_output=True, check=False)
