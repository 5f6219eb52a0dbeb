"""Spares helpers the work that only kernels need.

Numba optimises each function with all its callees, and turns it into machine code, so a helper that is four calls deep
is compiled five times. Python never calls a helper, so it
need only be tidied and linked into the kernels that do.
"""

from types import SimpleNamespace
from typing import Any

import numba

# This reaches into Numba, so other versions compile the slow way, to the same effect.
TESTED_VERSIONS = range(61, 69)


def _pipeline() -> type:
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class LinkOnlyLibrary(JITCodeLibrary):
        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self._ensure_finalized()
            return 0

        @property
        def codegen(self) -> Any:
            """Once finalised it has no machine code for an environment to be set in."""
            return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    class LinkOnlyCompiler(Compiler):
        def compile_extra(self, function: Any) -> Any:
            self.state.library = LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function)

    return LinkOnlyCompiler


_tested = numba.version_info.major == 0 and numba.version_info.minor in TESTED_VERSIONS
LINK_ONLY: dict[str, Any] = {"pipeline_class": _pipeline()} if _tested else {}
