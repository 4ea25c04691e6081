"""Build the program that needs no Python, for the system that this runs on.

    python launch.py build

It leaves a folder and an archive of it in dist.
"""

import platform
import shutil
import subprocess
import sys
from pathlib import Path

import PyInstaller.__main__
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from gui.desktop import ICON
from shopwright import __version__

HERE = Path(__file__).resolve().parent
DIST = HERE.parent / "dist"
WORK = HERE.parent / "build"
ICON_FORMATS = {"win32": ("ico", 256), "darwin": ("icns", 512)}  # with the pixels of a side


def draw_icon() -> Path:
    """The icon in the format that this system's programs carry."""
    suffix, side = ICON_FORMATS.get(sys.platform, ("png", 256))
    reader = QImageReader(str(ICON))
    reader.setScaledSize(QSize(side, side))
    file = WORK / f"shopwright.{suffix}"
    WORK.mkdir(exist_ok=True)
    if not reader.read().save(str(file)):
        sys.exit(f"Qt could not write {file}.")
    return file


def pack() -> str:
    """An archive that keeps the links and permissions which the system's programs need."""
    stem = DIST / f"Shopwright-{__version__}-{platform.system()}-{platform.machine()}"
    if sys.platform == "darwin":
        command = ["ditto", "-c", "-k", "--keepParent", DIST / "Shopwright.app", f"{stem}.zip"]
        subprocess.run(command, check=True)
        return f"{stem}.zip"
    kind = "zip" if sys.platform == "win32" else "gztar"
    return shutil.make_archive(str(stem), kind, DIST, "Shopwright")


def main() -> None:
    places = ["--distpath", str(DIST), "--workpath", str(WORK)]
    options = ["--noconfirm", "--log-level", "WARN", *places]
    PyInstaller.__main__.run([*options, str(HERE / "shopwright.spec"), "--", str(draw_icon())])
    print(f"Built {pack()}")


if __name__ == "__main__":
    main()
