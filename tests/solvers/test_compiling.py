"""What a solve does while its kernels are not compiled yet, and compiling them ahead."""

import json
import os
import re
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import solvers
from instances import Tables, build, check, load, read_schedule, write_tables
from solvers.general import drafts

ROOT = Path(__file__).parents[2]
TWO_STEPS = Tables.of(
    machines=[{"machine": "Saw"}, {"machine": "Mill"}],
    orders=[{"order": "A"}],
    routings=[
        {"product": "A", "step": 1, "machine": "Saw", "duration": 3},
        {"product": "A", "step": 2, "machine": "Mill", "duration": 4},
    ],
    setups=[{"machine": "Mill", "from_family": "*", "to_family": "A", "time": 1}],
)


def test_a_plan_that_meets_the_bound_waits_for_no_kernel(tmp_path):
    write_tables(TWO_STEPS, tmp_path / "plant")
    done = subprocess.run(
        [sys.executable, ROOT / "main.py", "solve", tmp_path / "plant", "--json"],
        env=os.environ | {"SHOPWRIGHT_CACHE": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    result = json.loads(done.stdout)
    assert (result["objective"], result["status"]) == (7, "optimal")
    assert "Compiling" not in done.stderr
    assert not list(tmp_path.rglob("*.kernel"))


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_while_compiling_still_gives_a_plan(tmp_path):
    command = [sys.executable, ROOT / "main.py", "solve", "example:supply-chain", "--out", "a.csv"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        env=os.environ | {"SHOPWRIGHT_CACHE": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "Compiling" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 0
    plant = load("example:supply-chain")
    assert not check(plant, read_schedule(plant, tmp_path / "a.csv"))


@pytest.fixture
def uncompiled(monkeypatch):
    """The general search's first kernel seems to be compiled at each call. Gives the calls."""
    from numba.core import event

    calls = []
    real = drafts.build

    def compiling(*arguments):
        with event.trigger_event("numba:compile"):
            calls.append(arguments)
        return real(*arguments)

    compiling.py_func = real.py_func
    monkeypatch.setattr(drafts, "build", compiling)
    return calls


def test_stop_before_compiling_gives_a_plan_without_it(uncompiled):
    plant = load("example:supply-chain")
    result = solvers.solve(plant, method="general", should_stop=lambda: True)
    assert not check(plant, result.schedule)
    assert not uncompiled


def test_a_count_of_iterations_compiles_even_at_the_bound(uncompiled):
    """Otherwise the plan would depend on what the cache holds."""
    assert solvers.solve(build(TWO_STEPS), iterations=10, method="general").objective == 7
    assert uncompiled


AHEAD = """
import sys
from importlib import import_module
from pathlib import Path
from solvers.solving import ahead

ahead._mark = lambda: Path("complete")
ahead.compile_ahead()
for module, name in (kernel.split(":") for kernel in sys.argv[1:]):
    if not getattr(import_module(module), name).signatures:
        print(module, name)
ahead.solve = None
ahead.compile_ahead()
"""


def test_compiling_ahead_reaches_every_kernel_of_the_default_search_and_only_once(tmp_path):
    files = [*ROOT.glob("solvers/general/**/*.py"), *ROOT.glob("solvers/shapes/**/*.py")]
    kernels = [
        f"{'.'.join(file.relative_to(ROOT).with_suffix('').parts)}:{name}"
        for file in files
        for name in re.findall(r"^@(?:scalar_)?kernel\ndef (\w+)", file.read_text("utf-8"), re.M)
    ]
    assert len(kernels) > 10
    done = subprocess.run(
        [sys.executable, "-c", AHEAD, *kernels],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
