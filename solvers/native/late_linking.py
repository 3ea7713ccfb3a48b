"""Optimise a kernel once, together with all that it calls, and make machine code only for that.

Left to itself, Numba optimises each function that a kernel calls, with all of that function's callees again, and makes
machine code for each, although only the kernel's own ever runs.

This replaces private parts of Numba, which change from release to release. So it is done only for the releases that it
was tried on. Any other compiles in its own way, which takes longer and gives the same results.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock

_OLDEST_TRIED, _NEWEST_TRIED = (0, 62), (0, 68)
_WRAPPERS = ("_ZN7cpython", "cfunc.")


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """The code of one function. If Python cannot call it, it stays LLVM's intermediate code."""

    _is_inner = False

    def _defined(self) -> list[Any]:
        return [function for function in self._final_module.functions if not function.is_declaration]

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                manager, builder = self._codegen._function_pass_manager(opt=1)
                manager.run(function, builder)

    def finalize(self) -> None:
        if any(function.name.startswith(_WRAPPERS) for function in self._defined()):
            super().finalize()
            return
        for function in self._defined():
            if function.linkage == llvm.Linkage.external:
                function.linkage = llvm.Linkage.linkonce_odr
        self._is_inner = self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0 if self._is_inner else int(super().get_pointer_to_function(name))

    def _callees_first(self, found: dict[Any, None]) -> None:
        for library in self._linking_libraries:
            if library not in found:
                if isinstance(library, _Library) and library._is_inner:
                    library._callees_first(found)
                found[library] = None

    def _get_module_for_linking(self) -> Any:
        """With all that it calls. The linker takes only what is called already, so callers go before callees."""
        self._ensure_finalized()
        if not self._is_inner:
            return super()._get_module_for_linking()
        callees: dict[Any, None] = {}
        self._callees_first(callees)
        module = self._final_module.clone()
        for library in reversed(callees):
            is_inner = isinstance(library, _Library) and library._is_inner
            module.link_in(library._final_module if is_inner else library._get_module_for_linking(), preserve=True)
        return module


@contextmanager
def late_linking(codegen: Any) -> Iterator[None]:
    """While a kernel is compiled. Other users of Numba in this process are not affected."""
    is_tried = _OLDEST_TRIED <= numba.version_info.short <= _NEWEST_TRIED
    with global_compiler_lock:
        if not is_tried or codegen._library_class is not JITCodeLibrary:  # or one kernel calls another
            yield
            return

        def set_env(name: str, environment: Any) -> None:
            if codegen._engine.get_global_value_address(name):  # an inner function has no address
                type(codegen).set_env(codegen, name, environment)

        codegen._library_class, codegen.set_env = _Library, set_env
        was_collecting = gc.isenabled()
        gc.disable()  # the compiler makes millions of objects, and keeps most
        try:
            yield
        finally:
            del codegen._library_class, codegen.set_env
            if was_collecting:
                gc.enable()
