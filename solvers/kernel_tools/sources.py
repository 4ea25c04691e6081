"""Digests of the source that kernels are compiled from.

numba renews its cache only when a kernel's own file changes, and so misses a changed helper.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(
    r"^ *(?:from|import) solvers\b([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE
)


@cache
def digest(file: Path) -> str:
    """A hash of a file and of all that it imports from this package, directly or not."""
    files = [file]
    for reached in files:
        files += [imported for imported in _imports(reached) if imported not in files]
    return hashlib.sha256(b"".join(reached.read_bytes() for reached in files)).hexdigest()[:16]


@cache
def _imports(file: Path) -> list[Path]:
    """The files of this package that a file imports, or imports from."""
    found = []
    for module, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        path = _PACKAGE.joinpath(*module.split("."))
        # A name is a module of that package, or else it is defined or imported by `path` itself.
        for name in re.findall(r"\w+", names) or ["__init__"]:
            found.append(_source(path / name) or _source(path))
    return [source for source in dict.fromkeys(found) if source]


def _source(module: Path) -> Path | None:
    """The file of a module or a package."""
    candidates = module.with_suffix(".py"), module / "__init__.py"
    return next((file for file in candidates if file.is_file()), None)
