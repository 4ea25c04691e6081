"""Conditions that Windows, macOS and company networks bring, imitated here."""

import configparser
import errno
import io
import os
import shlex
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

import shopwright
from gui import desktop
from gui.files import recent
from instances import InputError
from instances.tables import patience
from instances.writing.atomic import write_atomically
from main import main
from solvers.installation import advice_to_install

ROOT = Path(__file__).parents[2]


def hold(monkeypatch, method, times):
    """Path's method is denied so many times, as while a scanner has the file open."""
    real = getattr(Path, method)
    denials = iter(range(times))

    def held(*arguments, **options):
        if next(denials, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(*arguments, **options)

    monkeypatch.setattr(Path, method, held)
    monkeypatch.setattr(patience, "time", SimpleNamespace(sleep=lambda _seconds: None))


@pytest.mark.parametrize("method", ["replace", "open", "unlink"])
def test_a_file_that_is_held_for_a_moment_is_still_saved(method, tmp_path, monkeypatch):
    file = tmp_path / "plan.csv"
    file.write_bytes(b"old")
    hold(monkeypatch, method, times=3)
    write_atomically(file, b"new")
    assert {found.name: found.read_bytes() for found in tmp_path.iterdir()} == {"plan.csv": b"new"}


def test_a_file_that_stays_held_is_left_whole(tmp_path, monkeypatch):
    file = tmp_path / "plan.csv"
    file.write_bytes(b"old")
    hold(monkeypatch, "replace", times=1000)
    with pytest.raises(InputError, match="Close it"):
        write_atomically(file, b"new")
    assert {found.name: found.read_bytes() for found in tmp_path.iterdir()} == {"plan.csv": b"old"}


def test_a_file_that_is_held_for_a_moment_is_still_read(monkeypatch):
    hold(monkeypatch, "read_bytes", times=3)
    assert shopwright.load("example:supply-chain").orders


def test_a_pipe_that_windows_has_closed_does_not_cost_the_file(tmp_path, monkeypatch):
    class ClosedPipe(io.TextIOWrapper):
        def write(self, _text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe((tmp_path / "pipe").open("wb")) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        monkeypatch.setattr(sys, "stderr", pipe)
        assert main(["generate", "job-shop", "--out", str(tmp_path / "plant.xlsx")]) == 0
        assert main(["check", str(tmp_path / "plant.xlsx")]) == 0
        assert main(["check", str(tmp_path / "nothing.xlsx")]) == 2


def test_commands_work_with_no_streams_as_under_pythonw(tmp_path, monkeypatch):
    for name in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    plan = tmp_path / "plan.csv"
    assert main(["solve", "example:supply-chain", "--iterations", "10", "--out", str(plan)]) == 0
    assert main(["check", "example:supply-chain", str(plan)]) == 0
    assert main(["check", str(tmp_path / "nothing.xlsx")]) == 2


@pytest.mark.parametrize(
    "line",
    [
        "check SHARE/orders.csv",
        "solve SHARE/plant.shopwright",
        "convert example:supply-chain SHARE/plant",
        "generate job-shop --out SHARE/plant.xlsx",
        "experiment SHARE/plant",
    ],
)
def test_a_share_that_denies_access_gets_a_message(line, denied_share, capsys):
    assert main([word.replace("SHARE", str(denied_share)) for word in line.split()]) == 2
    assert str(denied_share) in capsys.readouterr().err


def test_a_share_that_does_not_answer_holds_nothing_up(tmp_path, monkeypatch):
    monkeypatch.setenv("SHOPWRIGHT_HOME", str(tmp_path))
    files = [tmp_path / "near.csv", tmp_path / "away.csv"]
    for file in files:
        file.touch()
        recent.add_recent(file)
    is_back = threading.Event()
    exists = os.path.exists
    monkeypatch.setattr(
        os.path, "exists", lambda path: (path != files[1] or is_back.wait()) and exists(path)
    )
    assert recent.recent_files() == files[:1]
    recent.add_recent(files[0])
    is_back.set()
    assert recent.recent_files() == files


def test_the_advice_for_an_extra_names_the_python_that_runs(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(sys, "executable", "/home/a b/.venv/bin/python")
    command = advice_to_install("ortools").partition("run: ")[2]
    assert shlex.split(command) == [sys.executable, "-m", "pip", "install", "ortools"]
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sys, "executable", r"C:\a b\.venv\Scripts\pythonw.exe")
    command = advice_to_install("ortools").partition("run: ")[2]
    assert command == r'C:\"a b\.venv\Scripts\python.exe" -m pip install ortools'
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert "pip" not in advice_to_install("ortools")


SCRIPT = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import gui, shopwright
from instances.examples import locate

print("begun", flush=True)
application = QApplication([])

def solve_and_leave():
    [window] = [shown for shown in application.topLevelWidgets() if hasattr(shown, "solving")]
    window.document.opened.connect(window.solving.solve)
    window.solving.solved.connect(lambda result: (print("solved"), application.exit(0)))
    window.solving.progressed.connect(window.solving.hurry)

QTimer.singleShot(0, solve_and_leave)
gui.run(str(locate("example:supply-chain")))
plant = shopwright.load("example:supply-chain")
shopwright.solve(plant, iterations=10, seeds=2)
print("ended")
"""


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(ROOT), "SHOPWRIGHT_HOME": str(tmp_path)}
    command = [sys.executable, tmp_path / "script.py"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert done.stdout.split() == ["begun", "solved", "ended"], done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="the entries are those of Linux")
def test_the_desktop_entry_starts_the_window_and_can_be_removed(tmp_path, monkeypatch):
    program = tmp_path / "my 100% programs/shopwright-window"
    program.parent.mkdir()
    program.touch()
    monkeypatch.setattr(sys, "executable", str(program.with_name("shopwright")))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    assert main(["register"]) == 0
    entry = configparser.ConfigParser()  # it reads %% as %, as a desktop does
    text = (tmp_path / "data/applications/shopwright.desktop").read_text()
    entry.read_string(text.replace(" %f", " FILE"))
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == [str(program), "FILE"]
    file_type = (tmp_path / "data/mime/packages/shopwright.xml").read_text()
    assert entry["Desktop Entry"]["MimeType"].rstrip(";") in file_type
    assert main(["register", "--remove"]) == 0
    assert not list((tmp_path / "data").rglob("shopwright.*"))


def test_windows_gets_the_file_type_and_loses_it_again(tmp_path, monkeypatch):
    keys = {}

    def delete(_root, key):
        assert not any(other.startswith(f"{key}\\") for other in keys)  # Windows would refuse
        keys.pop(key, None)

    registry = SimpleNamespace(HKEY_CURRENT_USER=1, REG_SZ=1, DeleteKey=delete)
    registry.SetValue = lambda _root, key, _kind, value: keys.update({key: value})
    start_menu = tmp_path / "Microsoft/Windows/Start Menu/Programs"
    start_menu.mkdir(parents=True)
    program = tmp_path / "shopwright-window.exe"
    program.touch()
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setenv("APPDATA", str(tmp_path))
    imitation = SimpleNamespace(platform="win32", executable=str(tmp_path / "shopwright.exe"))
    monkeypatch.setattr(desktop, "sys", imitation)
    desktop.register()
    kind = keys[r"Software\Classes\.shopwright"]
    assert keys[rf"Software\Classes\{kind}\shell\open\command"] == f'"{program}" "%1"'
    assert [link.name for link in start_menu.iterdir()] == ["Shopwright.lnk"]
    desktop.register(remove=True)
    assert not keys
    assert not list(start_menu.iterdir())
