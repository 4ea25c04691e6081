"""numba's own compiler and cache, for a release whose internals differ from those of `tuned`.

The plans are the same, but compiling takes minutes.
"""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from solvers.kernel_tools.widening import widened


def kernel(
    function: Callable[..., Any], folder: Path | None, scalar: bool, **options: object
) -> Any:
    """A function that Python calls, cached in `folder` if there is one."""
    if folder is None or numba.config.DISABLE_JIT:
        return numba.njit(**options)(function)
    folder /= function.__name__
    configured = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        compiled = numba.njit(**options, cache=True)(function)
    except RuntimeError:  # numba has found no place for it
        return numba.njit(**options)(function)
    finally:
        numba.config.CACHE_DIR = configured
    _forgive_the_cache(compiled, folder)
    return compiled


def helper(function: Callable[..., Any], **options: object) -> Any:
    """A function that only compiled code calls."""
    return widened(numba.njit(**options, no_cpython_wrapper=True, no_cfunc_wrapper=True)(function))


def _forgive_the_cache(compiled: Any, folder: Path) -> None:
    """numba raises whatever reading or writing its cache does. An error in the code comes again."""
    compile_once = compiled.compile

    def compile_again(signature: Any) -> Any:
        try:
            return compile_once(signature)
        except Exception:
            shutil.rmtree(folder, ignore_errors=True)
        try:
            return compile_once(signature)
        except OSError:  # it is compiled by now, and only could not be stored
            return compile_once(signature)

    compiled.compile = compile_again
