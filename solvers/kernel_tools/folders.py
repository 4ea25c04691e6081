"""Where compiled kernels are kept: in the user's cache folder, as the install may be read-only."""

import os
import platform
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs

from solvers.kernel_tools.sources import digest


@cache
def cache_folder() -> Path | None:
    """A writable folder for what this numba compiles; None if there is none."""
    chosen = os.environ.get("SHOPWRIGHT_CACHE") or os.environ.get("NUMBA_CACHE_DIR")
    name = f"numba-{numba.__version__}-{sys.implementation.cache_tag}-{platform.machine()}"
    for root in filter(None, (chosen, platformdirs.user_cache_dir("shopwright"))):
        folder = Path(root, "kernels", name)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def folder_of(function: Callable[..., Any]) -> Path | None:
    """A kernel's own folder. Its name changes with any source that the kernel is made from."""
    root = cache_folder()
    # In a stand-alone program only the module knows its file, not the function.
    file = Path(sys.modules[function.__module__].__file__ or "")
    return root and root / f"{file.stem}-{digest(file)}"
