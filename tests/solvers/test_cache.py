import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from solvers.kernel_tools import folders, sources


def test_the_cache_key_follows_what_a_kernel_imports(tmp_path, monkeypatch):
    (tmp_path / "a").mkdir()
    files = {
        "a/kernel.py": "from solvers.a.helper import (\n    one,\n)\n",
        "a/helper.py": "from solvers.a import deep\n",
        "a/deep.py": "LIMIT = 1\n",
        "a/other.py": "LIMIT = 1\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(sources, "_PACKAGE", tmp_path)

    def key():
        sources.digest.cache_clear()
        return sources.digest(tmp_path / "a/kernel.py")

    first = key()
    (tmp_path / "a/other.py").write_text("LIMIT = 2\n")
    assert key() == first
    (tmp_path / "a/deep.py").write_text("LIMIT = 2\n")
    assert key() != first


def test_a_cache_folder_that_cannot_be_made_is_passed_over(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SHOPWRIGHT_CACHE", str(tmp_path / "file"))
    monkeypatch.setattr(
        folders.platformdirs, "user_cache_dir", lambda _name: str(tmp_path / "user")
    )
    assert folders.cache_folder.__wrapped__().is_relative_to(tmp_path / "user")


def test_the_cache_key_follows_a_name_that_a_package_passes_on(tmp_path, monkeypatch):
    (tmp_path / "tools").mkdir()
    (tmp_path / "kernel.py").write_text("from solvers.tools import LIMIT\n")
    (tmp_path / "tools/__init__.py").write_text("from solvers.tools.limits import LIMIT\n")
    monkeypatch.setattr(sources, "_PACKAGE", tmp_path)
    keys = set()
    for limit in (1, 2):
        (tmp_path / "tools/limits.py").write_text(f"LIMIT = {limit}\n")
        keys.add(sources.digest.__wrapped__(tmp_path / "kernel.py"))
    assert len(keys) == 2


ROOT = Path(__file__).parents[2]
KERNEL = """
from numba import int32
from solvers.kernel_tools.jit import helper, kernel

@helper
def square(value):
    return value * value

@helper
def is_unset(index):
    return index in (-1, index)  # numba has this only if both are of one width

@kernel
def squares(values):
    total = 0 if is_unset(int32(0)) else 1
    for value in values:
        total += square(value)
    return total
"""
PROGRAM = """
import sys
import numba
import numpy as np
from numba.core import event
{before}
from tiny import squares
from solvers.kernel_tools import jit
{after}
with event.install_recorder("numba:compile") as recorder:
    total = squares(np.arange(4, dtype=sys.argv[1]))
own_work = any(happened.data for _, happened in recorder.buffer)
how = "compiled" if own_work else "waited" if recorder.buffer else "loaded"
print(int(total), how, jit._compiler.__name__.rpartition(".")[2])
"""


class Computer:
    """Runs a small kernel in processes of their own, which share a cache."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "tiny.py").write_text(KERNEL)

    def start(self, before="", after="", kind="int64"):
        return subprocess.Popen(
            [sys.executable, "-c", PROGRAM.format(before=before, after=after), kind],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(ROOT), "SHOPWRIGHT_CACHE": str(self.folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def run(self, **options):
        return self.start(**options).communicate()[0].strip()

    def files(self, pattern):
        return list((self.folder / "kernels").rglob(pattern))


@pytest.fixture
def computer(tmp_path):
    return Computer(tmp_path)


def test_a_damaged_file_is_a_miss_and_is_mended(computer):
    assert computer.run() == "14 compiled tuned"
    [file] = computer.files("*.kernel")
    whole = file.read_bytes()
    middle = len(whole) // 2
    one_bit_wrong = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    for damaged in (b"", one_bit_wrong):
        file.write_bytes(damaged)
        assert computer.run() == "14 compiled tuned"
    assert computer.run() == "14 loaded tuned"


def test_a_cache_that_can_be_neither_read_nor_written_is_a_miss(computer):
    computer.run()
    [file] = computer.files("*.kernel")
    shutil.rmtree(file.parent)
    file.parent.touch()
    assert computer.run() == "14 compiled tuned"


# It says when it has begun to compile, and goes on when it is told to.
HELD_UP = """
from solvers.kernel_tools.compiling import CompileTimer
event.register("numba:compile", CompileTimer(lambda: (print(flush=True), input())))
"""


def held_up(computer, **options):
    process = computer.start(after=HELD_UP, **options)
    process.stdout.readline()
    return process


def outcome(process):
    return process.communicate("\n" * 9)[0].strip()


def test_of_two_processes_one_compiles_and_the_other_waits(computer):
    first = held_up(computer)
    second = held_up(computer)
    assert outcome(first) == "14 compiled tuned"
    assert outcome(second) == "14 waited tuned"


def test_a_process_that_dies_compiling_holds_nobody_up(computer):
    first = held_up(computer)
    second = held_up(computer)
    first.kill()
    first.communicate()
    assert outcome(second) == "14 compiled tuned"


def test_two_signatures_stored_at_once_are_not_mixed_up(computer):
    kinds = "int64", "float32"
    processes = [held_up(computer, kind=kind) for kind in kinds]
    assert list(map(outcome, processes)) == ["14 compiled tuned"] * 2
    assert [computer.run(kind=kind) for kind in kinds] == ["14 loaded tuned"] * 2


LATER_NUMBA = "numba.version_info = numba.version_info._replace(short=(9, 0))\n"


def test_a_later_numba_that_passes_the_trial_is_tuned(computer):
    assert computer.run(before=LATER_NUMBA) == "14 compiled tuned"
    assert computer.files("passed-*")


def test_a_numba_with_other_internals_gets_its_public_cache(computer):
    other_arguments = LATER_NUMBA + (
        "from solvers.kernel_tools.linking import HelperCompiler\n"
        "HelperCompiler.define_pipelines = lambda self, target: None"
    )
    name_gone = "sys.modules['solvers.kernel_tools.linking'] = None  # so it cannot be imported"
    assert computer.run(before=other_arguments) == "14 compiled plain"
    assert computer.run(before=name_gone) == "14 loaded plain"
    for file in computer.files("*.nb[ic]"):
        file.write_bytes(b"")
    assert computer.run(before=name_gone) == "14 compiled plain"
