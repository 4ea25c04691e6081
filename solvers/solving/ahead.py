"""Compiling the default searches before anyone asks for them, by solving small plants."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from instances import Table, Tables, build, generate
from solvers.installation import code_digest
from solvers.solving.solve import solve

_ITERATIONS = 200  # enough for every phase of a search to begin
_THREADS = 2  # some searches give each thread another kernel


def compile_ahead() -> None:
    """Fill the cache, with what most plants need first. It returns at once if that was done."""
    done = _mark()
    if done is None or done.exists():
        return
    for tables in _samples():
        solve(build(tables), iterations=_ITERATIONS, threads=_THREADS)
    with suppress(OSError):
        done.touch()


def _mark() -> Path | None:
    """The file that says that this code is compiled for this processor. None with no cache."""
    import llvmlite.binding

    from solvers.kernel_tools.folders import cache_folder

    key = hashlib.sha256(f"{code_digest()} {llvmlite.binding.get_host_cpu_name()}".encode())
    folder = cache_folder()
    return folder and folder / f"complete-{key.hexdigest()[:16]}"


def _samples() -> Iterator[Tables]:
    """A plant for the general search, and then one for each kernel of a shape."""
    yield generate("supply-chain")
    for family in ("machine-shop", "job-shop", "flow-shop", "flow-shop-setups"):
        yield generate(family)
    yield generate("hybrid-flow-shop")
    yield generate("distributed-assembly", jobs=12, products=4)
    yield generate("coordinated-orders")
    yield generate("staffed-project", tasks=40)
    yield _with_table(generate("flow-shop"), "objective", term="completion", weight="1")
    yield _with_routings(generate("flow-shop"), max_wait="0")
    tooled = _with_routings(generate("job-shop"), needs="Operators")
    yield _with_table(tooled, "pools", pool="Operators", amount="3")


def _with_table(tables: Tables, name: str, **cells: str) -> Tables:
    tables[name] = Table(name, list(cells), [cells])
    return tables


def _with_routings(tables: Tables, **cells: str) -> Tables:
    routings = tables["routings"]
    rows = [row | cells for row in routings.rows]
    tables["routings"] = Table("routings", [*routings.columns, *cells], rows)
    return tables
