"""Use the built program as a planner would, with no Python on the path and nothing compiled.

    python standalone/prove.py

The commands are tried on every system, and the window wherever Xvfb and xdotool are installed.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

DIST = Path(__file__).resolve().parents[1] / "dist"
PROGRAMS = DIST / ("Shopwright.app/Contents/MacOS" if sys.platform == "darwin" else "Shopwright")
PATIENCE = 900  # seconds, for compiling on a slow and busy computer
ORDERS = """\
Job,Op,Work centre,Qty,Min/pc
J1,10,Saw,20,2
J1,20,Mill,20,3
J2,10,Mill,5,4
J2,20,Saw,5,6
J3,10,Saw,8,5
"""


def expect(condition: object, claim: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def bare_environment(folder: Path) -> dict[str, str]:
    """Nothing of this Python, and no settings or kernels from before."""
    kept = ("SYSTEMROOT", "TEMP", "TMP", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "LANG")
    own = dict.fromkeys(("PATH", "HOME", "SHOPWRIGHT_HOME", "SHOPWRIGHT_CACHE"), str(folder))
    return {name: os.environ[name] for name in kept if name in os.environ} | own


def run(folder: Path, line: str) -> subprocess.CompletedProcess[str]:
    command = [str(PROGRAMS / "shopwright"), *line.split()]
    environment = bare_environment(folder)
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    expect(done.returncode == 0, f"shopwright {line}" + (done.stderr if done.returncode else ""))
    return done


def prove_commands(folder: Path) -> None:
    run(folder, "convert example:supply-chain plant.xlsx")
    solving = "solve plant.xlsx --time-limit 2 --out plan.csv"
    expect("Compiling" in run(folder, solving).stderr, "the first solve compiles")
    expect("Compiling" not in run(folder, solving).stderr, "the second does not")
    run(folder, "check plant.xlsx plan.csv")
    simulating = "simulate plant.xlsx plan.csv --replications 400 --json --processes"
    one, two = (json.loads(run(folder, f"{simulating} {count}").stdout) for count in (1, 2))
    expect(one == two, "two processes simulate what one does")
    for name, beginning in (("plan.xlsx", b"PK"), ("plan.pdf", b"%PDF")):
        run(folder, f"export plant.xlsx plan.csv {name}")
        expect((folder / name).read_bytes().startswith(beginning), f"{name} is written")
    (folder / "orders.csv").write_text(ORDERS)
    result = json.loads(run(folder, "solve orders.csv --method exact --json").stdout)
    expect(result["objective"] == 110, "the exact method keeps the saw busy throughout")
    run(folder, "study appointments example --set customers=3 --set simulated_days=10")


@contextmanager
def started(*command: str, **options: object) -> Iterator[subprocess.Popen[bytes]]:
    process = subprocess.Popen(command, **options)  # type: ignore[call-overload]
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def wait_until(condition: Callable[[], object], claim: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.5)
    expect(condition(), claim)


class Desk:
    """The keyboard of a virtual screen."""

    def __init__(self, display: str) -> None:
        self._environment = os.environ | {"DISPLAY": display}

    def send(self, *words: str) -> str:
        done = subprocess.run(["xdotool", *words], env=self._environment, capture_output=True)
        return done.stdout.decode().strip()

    def find(self, title: str) -> str:
        return self.send("search", "--onlyvisible", "--limit", "1", "--name", title)

    def press(self, title: str, keys: str, text: str = "") -> None:
        """Type into the window with this title, once it is there."""
        wait_until(lambda: self.find(title), f"a window is called '{title}'")
        self.send("windowfocus", "--sync", self.find(title))
        if text:
            self.send("key", "ctrl+a")
            self.send("type", text)
        self.send("key", keys)


def prove_window(folder: Path, plant: Path) -> None:
    with started("Xvfb", "-displayfd", "1", "-nolisten", "tcp", stdout=subprocess.PIPE) as screen:
        assert screen.stdout
        display = f":{screen.stdout.readline().decode().strip()}"
        desk = Desk(display)
        environment = bare_environment(folder) | {"DISPLAY": display}
        program = str(PROGRAMS / "shopwright-window")
        with (
            (folder / "stderr").open("w") as stderr,
            started(program, cwd=folder, env=environment, stderr=stderr),
        ):
            wait_until(lambda: list(folder.rglob("complete-*")), "it compiles unasked")
            kernels = set(folder.rglob("*.kernel"))
            desk.press("^Shopwright$", "ctrl+o")
            desk.press("^Open$", "Return", str(plant))
            desk.press("Stove.*Shopwright$", "F5")
            wait_until(lambda: desk.find(r"Stove.*\* .* Shopwright$"), "the workbook is solved")
            expect(set(folder.rglob("*.kernel")) == kernels, "that compiled nothing")
            desk.press("Stove.*Shopwright$", "ctrl+e")
            desk.press("^Export", "Return", str(folder / "exported.csv"))
            wait_until(lambda: list(folder.glob("exported.*")), "the plan is exported")
    run(folder, f"check {plant} {next(folder.glob('exported.*')).name}")
    expect("error" not in (folder / "stderr").read_text().lower(), "its processes printed no error")
    expect(not (folder / "errors.log").exists(), "the window logged no error")


def main() -> None:
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        prove_commands(Path(first))
        if shutil.which("Xvfb") and shutil.which("xdotool"):
            prove_window(Path(second), Path(first, "plant.xlsx"))
        else:
            print("The window was not tried: that needs Xvfb and xdotool.")


if __name__ == "__main__":
    main()
