"""The decorators that compile kernels."""

import logging
import platform
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba

from solvers.kernel_tools import plain
from solvers.kernel_tools.folders import cache_folder, folder_of
from solvers.kernel_tools.sources import digest

_Function = TypeVar("_Function", bound=Callable[..., Any])

_NEWEST_TESTED = 0, 68  # a later numba must first pass a trial
_OPTIONS = {"nogil": True, "error_model": "numpy"}

# On x86, LLVM makes a branch of the `max` in a recurrence such as a flow line's. It is taken at
# random there, and mispredicting it doubles the time of the timing loops.
if platform.machine().lower() in ("x86_64", "amd64"):
    llvmlite.binding.set_option("shopwright", "-x86-cmov-converter=false")


def _choose_compiler() -> ModuleType:
    """`tuned` where numba's internals are as it expects, and else `plain`."""
    if numba.config.DISABLE_JIT:
        return plain
    try:
        from solvers.kernel_tools import tuned

        if numba.version_info.short <= _NEWEST_TESTED or _passes_trial(tuned):
            return tuned
    except Exception:  # changed internals can fail in any way
        logging.getLogger(__name__).info("numba's internals have changed", exc_info=True)
    return plain


def _passes_trial(tuned: ModuleType) -> bool:
    """A pass is remembered, as the trial takes a second."""
    folder = cache_folder()
    passed = folder and folder / f"passed-{digest(Path(__file__))}"
    if passed and passed.exists():
        return True
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        if not tuned.works(Path(scratch)):
            return False
    if passed:
        with suppress(OSError):
            passed.touch()
    return True


_compiler = _choose_compiler()


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It runs without the GIL and cannot allocate."""
    return cast(_Function, _compiler.kernel(function, folder_of(function), False, **_OPTIONS))


def scalar_kernel(function: _Function) -> _Function:
    """A kernel with no loops worth unrolling or vectorising. It compiles in a third of the time."""
    return cast(_Function, _compiler.kernel(function, folder_of(function), True, **_OPTIONS))


def helper(function: _Function) -> _Function:
    """Compile a function that only compiled code may call."""
    # Unless told, numba inlines all that an inlined function calls too.
    return cast(_Function, _compiler.helper(function, **_OPTIONS, forceinline=False))


def inlined(function: _Function) -> _Function:
    """A helper so small or so hot that passing its arguments would cost more than its work."""
    return cast(_Function, _compiler.helper(function, **_OPTIONS, forceinline=True))


def merged(function: _Function) -> _Function:
    """A large helper with one caller. It is compiled only as part of that, which saves time."""
    return cast(_Function, _compiler.helper(function, **_OPTIONS, inline="always"))
