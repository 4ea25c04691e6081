"""Run Shopwright from its folder, with nothing but Python: `python launch.py [ARGUMENTS]`.

The first run makes an environment in .venv. `python launch.py test` runs the tests.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Install the project, unless that was done with this very pyproject.toml."""
    stamp = ENVIRONMENT / f"installed{extras}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This happens once.", file=sys.stderr)
    try:
        venv.create(ENVIRONMENT, with_pip=True)
    except (OSError, SystemExit, subprocess.CalledProcessError):
        sys.exit(f"{ENVIRONMENT} cannot be made. On Debian or Ubuntu: apt install python3-venv")
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".{extras}"]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("Installing failed: see the message above, and check the network connection.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Shopwright needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    install("[dev]" if testing else "")
    if testing:
        return subprocess.call([str(PYTHON), "-m", "pytest", *arguments[1:]], cwd=ROOT)
    program = subprocess.Popen([str(PYTHON), str(ROOT / "main.py"), *arguments])
    while True:
        try:
            return program.wait()
        except KeyboardInterrupt:
            continue  # Ctrl-C reaches the program too, which then gives its best plan


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
