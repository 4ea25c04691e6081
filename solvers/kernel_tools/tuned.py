"""Compiling with the help of numba's internals, several times sooner than without.

Nothing here is promised by numba, so `jit` uses it only once `works` has said so.
"""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult

from solvers.kernel_tools.cache import KernelCache
from solvers.kernel_tools.linking import HelperCompiler, KernelCompiler, ScalarKernelCompiler
from solvers.kernel_tools.widening import widened

# Counting references to every array passed in a call costs more than most helpers' own work, and
# doubles the time to compile. Without it compiled code cannot allocate, so callers pass buffers.
_OPTIONS = {"no_cfunc_wrapper": True, "_nrt": False}


def kernel(
    function: Callable[..., Any], folder: Path | None, scalar: bool, **options: object
) -> Any:
    """A function that Python calls, cached in `folder` if there is one."""
    compiled = _compile(function, ScalarKernelCompiler if scalar else KernelCompiler, **options)
    if folder:
        KernelCache(compiled, folder)
    return compiled


def helper(function: Callable[..., Any], **options: object) -> Any:
    """A function that only compiled code calls."""
    return _compile(function, HelperCompiler, no_cpython_wrapper=True, **options)


def _compile(function: Callable[..., Any], pipeline: type, **options: object) -> Any:
    return widened(numba.njit(**_OPTIONS, **options, pipeline_class=pipeline)(function))


def works(folder: Path) -> bool:
    """Whether each sort of kernel can be compiled, stored, loaded and run. It may raise instead."""
    double = helper(lambda value: 2 * value)
    values = np.array([1, 20])
    for scalar in (False, True):
        compiled = kernel(lambda array: array[0] + double(array[1]), folder / str(scalar), scalar)
        if compiled(values) != 41:
            return False
        [result] = compiled.overloads.values()
        stored = pickle.loads(serialize.dumps(result._reduce()))
        if CompileResult._rebuild(compiled.targetctx, *stored).entry_point(values) != 41:
            return False
    return any(folder.glob("*/*.kernel"))
