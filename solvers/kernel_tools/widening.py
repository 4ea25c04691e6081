"""Letting compiled functions take every signed integer as an int64, which kernels count on."""

from typing import Any

import numba


def widened(compiled: Any) -> Any:
    """numba would compile a callee again for every width of integer and every literal."""
    if resolve := getattr(compiled, "get_call_template", None):  # not if nothing is compiled
        compiled.get_call_template = lambda args, kwargs: resolve(tuple(map(_widen, args)), kwargs)
    return compiled


def _widen(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind
