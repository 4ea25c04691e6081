"""Compiling a kernel and its helpers as one program.

numba optimises each function together with all that it calls, and makes machine code of that. So a
helper ten calls deep is compiled ten times. Here a helper is only translated, and a kernel links
all its helpers and compiles them once.
"""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# Overriding a method that numba no longer has would fail without a word.
for _name in ("_optimize_functions", "_optimize_final_module", "_get_module_for_linking"):
    if not hasattr(JITCodeLibrary, _name):
        raise ImportError(f"numba's JITCodeLibrary has no {_name}")


class _HelperLibrary(JITCodeLibrary):
    """A helper's code, which is never run by itself."""

    codegen = SimpleNamespace(set_env=lambda _name, _environment: None)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        builder = self._codegen._pass_builder()
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(self._final_module, builder)
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        return 0


class _KernelLibrary(JITCodeLibrary):
    """A kernel's code, with that of all its helpers."""

    def finalize(self) -> None:
        self._entries = {
            function.name
            for function in self._final_module.functions
            if not function.is_declaration
        }
        # Callers come before what they call, as linking drops what nothing has asked for yet.
        self._linking_libraries = list(reversed(_callees_first(self, {})))[1:]
        super().finalize()

    def _optimize_final_module(self) -> None:
        # Once LLVM knows all callers of a helper, it drops numba's error codes and unused results.
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in self._entries:
                function.linkage = llvm.Linkage.internal
        builder = self._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)

    def _pass_builder(self) -> Any:
        return self._codegen._pass_builder()


class _ScalarKernelLibrary(_KernelLibrary):
    """The same, with loops left as they are written. More optimising does not make these faster."""

    def _pass_builder(self) -> Any:
        options = llvm.create_pipeline_tuning_options(speed_level=1)
        options.loop_unrolling = options.loop_vectorization = options.loop_interleaving = False
        return llvm.create_pass_builder(self._codegen._tm, options)


def _callees_first(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    if isinstance(library, _HelperLibrary | _KernelLibrary):
        for callee in library._linking_libraries:
            if callee not in found:
                _callees_first(callee, found)
    found[library] = None
    return found


class HelperCompiler(Compiler):
    """numba's pipeline for a function that only compiled code calls."""

    library_class: type = _HelperLibrary

    def define_pipelines(self) -> Any:
        self.state.library = self.library_class(
            self.state.targetctx.codegen(), self.state.func_id.func_qualname
        )
        self.state.library.enable_object_caching()
        return super().define_pipelines()


class KernelCompiler(HelperCompiler):
    """numba's pipeline for a function that Python calls."""

    library_class = _KernelLibrary


class ScalarKernelCompiler(HelperCompiler):
    """The same for a `scalar_kernel`."""

    library_class = _ScalarKernelLibrary
