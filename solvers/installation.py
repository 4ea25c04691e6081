"""What is installed here: a digest of the code that plans, and how to add an extra."""

import hashlib
import shlex
import sys
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_PACKAGES_THAT_PLAN = ("instances", "solvers", "simulation")


@cache
def code_digest() -> str:
    """It is the same wherever the same code lies, whatever line ends git has given it."""
    files = (file for package in _PACKAGES_THAT_PLAN for file in (_ROOT / package).rglob("*.py"))
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(_ROOT).as_posix() for file in files):
        digest.update(name.encode())
        digest.update((_ROOT / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def advice_to_install(package: str) -> str:
    """A sentence with the command that installs a package for the very Python that runs now."""
    if getattr(sys, "frozen", False):
        return "The stand-alone program cannot add it. Install Shopwright with Python for that."
    # The path of pythonw would work too, but show nothing.
    python = sys.executable.replace("pythonw.exe", "python.exe")
    return f"To install it, run: {_quoted(python)} -m pip install {package}"


def _quoted(path: str) -> str:
    """cmd.exe keeps single quotes, and PowerShell takes a quoted command for mere text."""
    if sys.platform != "win32":
        return shlex.quote(path)
    if " " not in path:
        return path
    # Both shells take quotes that begin inside a word.
    drive = path[: len("C:/")]
    return f'{drive}"{path.removeprefix(drive)}"'
