"""The launcher, run in a folder of its own with a small stand-in project and no network."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import launch

ROOT = Path(__file__).parents[2]
# A build backend that needs nothing, so that the real venv and pip can work offline.
BACKEND = """
import pathlib, zipfile

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    needs = "".join(f"Requires-Dist: {name}\\n" for name in open("needs.txt").read().split())
    name = "toy-1-py3-none-any.whl"
    with zipfile.ZipFile(pathlib.Path(wheel_directory, name), "w") as wheel:
        about = "Metadata-Version: 2.1\\nName: toy\\nVersion: 1\\n"
        wheel.writestr("toy-1.dist-info/METADATA", about + needs)
        wheel.writestr("toy-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr("toy-1.dist-info/RECORD", "")
    return name
"""
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
MAIN = "import sys\nprint(sys.prefix, sys.argv[1:])\nsys.exit(3)\n"


def test_it_names_what_is_lacking_installs_once_and_passes_everything_on(tmp_path):
    folder = tmp_path / "my folder"
    folder.mkdir()
    shutil.copy(ROOT / "launch.py", folder)
    files = {"backend.py": BACKEND, "pyproject.toml": PYPROJECT, "main.py": MAIN}
    for name, text in (files | {"needs.txt": "numba"}).items():
        (folder / name).write_text(text)
    offline = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    offline |= {"PIP_NO_INDEX": "1", "PIP_CONFIG_FILE": os.devnull, "PYTHONPATH": ""}

    def run():
        command = [sys.executable, folder / "launch.py", "solve", "two words"]
        return subprocess.run(command, env=offline, capture_output=True, text=True)

    failed = run()
    assert failed.returncode == 1
    assert "There is no release of numba for Python 3." in failed.stderr
    assert "network" not in failed.stderr
    (folder / "needs.txt").write_text("")
    first = run()
    second = run()
    assert "Installing" in first.stderr
    assert second.stderr == ""
    assert second.returncode == 3
    assert second.stdout.strip() == f"{folder / '.venv'} ['solve', 'two words']"


@pytest.mark.parametrize(
    ("output", "advice"),
    [
        ("WARNING: Retrying (Retry(total=4))\nNo matching distribution found for x", "network"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("error: something new", "message above"),
    ],
)
def test_the_advice_fits_the_failure(output, advice):
    assert advice in launch.advice_on(output)


def test_an_old_python_is_told_so(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 0))
    with pytest.raises(SystemExit, match=r"3\.11 or later"):
        launch.main([])
