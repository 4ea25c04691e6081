"""The wheel, installed by pip away from the sources, with the libraries of this environment."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
PACKAGES = ("shopwright", "gui", "simulation", "solvers", "instances")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    options = "--quiet", "--no-index", "--no-deps", "--no-compile", "--target", folder / "site"
    subprocess.run([sys.executable, "-m", "pip", "install", *options, wheel], check=True)
    return folder / "site"


def run(installed, *command):
    environment = os.environ | {"PYTHONPATH": str(installed)}
    done = subprocess.run(command, cwd=installed.parent, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


def files_in(root):
    found = (file for package in PACKAGES for file in (root / package).rglob("*.*"))
    return {file.relative_to(root) for file in found if file.suffix != ".pyc"}


def test_it_holds_every_file_and_is_the_one_that_runs(installed):
    assert files_in(installed) == files_in(ROOT)
    assert str(installed) in run(installed, sys.executable, "-c", "import gui; print(gui)")


def test_its_commands_read_a_workbook_and_solve_it(installed):
    command, window = (installed / "bin" / name for name in ("shopwright", "shopwright-window"))
    run(installed, window, "convert", "example:supply-chain", "plant.xlsx")
    result = run(installed, command, "solve", "plant.xlsx", "--iterations", "20", "--json")
    assert json.loads(result)["status"] == "feasible"


@pytest.mark.parametrize(("machine", "is_allowed"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_keeps_to_the_last_numba_that_has_wheels_for_it(machine, is_allowed):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    limits = [
        need.specifier
        for need in map(Requirement, listed)
        if need.name == "numba" and (not need.marker or need.marker.evaluate(mac))
    ]
    assert all("0.62.1" in limit for limit in limits)
    assert all("0.63.0" in limit for limit in limits) == is_allowed
