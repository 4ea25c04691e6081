"""Run Shopwright from its folder, with nothing but Python: `python launch.py [ARGUMENTS]`.

The first run makes an environment in .venv. `python launch.py test` runs the tests, and
`python launch.py build` makes a program that needs no Python.
"""

from __future__ import annotations  # an old Python must get as far as the message about it

import hashlib
import os
import platform
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The extras that each of the launcher's own commands needs, and what it then runs.
CHORES = {
    "test": ("[dev]", ["-m", "pytest"]),
    "build": ("[build]", ["standalone/build.py"]),
}
# Building these from source takes compilers that a planner does not have.
WHEELS_ONLY = "llvmlite,numba,numpy,ortools,python-calamine,scipy"


def install(extras: str) -> None:
    """Install the project, unless that was done with this very pyproject.toml."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamps = ENVIRONMENT.glob("installed*") if not extras else [_stamp(extras)]
    if PYTHON.exists() and any(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print(f"Installing into {ENVIRONMENT}. This happens once, and takes a minute.", file=sys.stderr)
    make_environment()
    options = ["--quiet", "--disable-pip-version-check", "--only-binary", WHEELS_ONLY]
    command = [str(PYTHON), "-m", "pip", "install", *options, "--editable", f".{extras}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")
    if done.returncode:
        output = done.stdout + done.stderr
        sys.exit(f"{output}\nInstalling failed. {advice_on(output)}")
    _stamp(extras).write_text(wanted)


def _stamp(extras: str) -> Path:
    return ENVIRONMENT / f"installed{extras}"


def advice_on(output: str) -> str:
    """What to do about pip's failure. With no network it finds no release either."""
    if re.search("Retrying|ConnectionError|ProxyError|SSLError|timed out", output):
        return "Check the network connection, and any proxy that it needs."
    if "No space left" in output:
        return "The disk is full. Shopwright needs about 1 GB."
    if missing := re.search(r"No matching distribution found for ([\w.-]+)", output):
        computer = f"Python {platform.python_version()} on {sys.platform} {platform.machine()}"
        return (
            f"There is no release of {missing[1]} for {computer}. Delete {ENVIRONMENT}, and "
            "use the 64-bit Python 3.13, or the stand-alone program."
        )
    return "The message above says why."


def make_environment() -> None:
    """Create .venv, or end with a message that says why that failed."""
    # The environment is of no use once the Python that it links to has been removed.
    is_stale = PYTHON.is_symlink() and not PYTHON.exists()
    try:
        venv.create(ENVIRONMENT, clear=is_stale, symlinks=os.name != "nt", with_pip=True)
    except OSError as error:
        sys.exit(f"{ENVIRONMENT} cannot be made ({error.strerror}). Use a folder of your own.")
    except (SystemExit, subprocess.CalledProcessError):
        sys.exit(f"{ENVIRONMENT} cannot be made. On Debian or Ubuntu: apt install python3-venv")


def main(arguments: list[str]) -> int:
    """Install if need be, then run a chore or the command. Gives the exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Shopwright needs Python 3.11 or later.")
    extras, chore = CHORES.get(arguments[0] if arguments else "", ("", []))
    try:
        install(extras)
    except KeyboardInterrupt:
        sys.exit("Stopped. The next run goes on with installing.")
    if chore:
        return subprocess.call([str(PYTHON), *chore, *arguments[1:]], cwd=ROOT)
    program = subprocess.Popen([str(PYTHON), str(ROOT / "main.py"), *arguments])
    while True:
        try:
            return program.wait()
        except KeyboardInterrupt:
            continue  # Ctrl-C reaches the program too, which then gives its best plan


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
