"""Optimising a kernel's functions once, when they are all linked together.

Numba optimises each function with all its callees and turns the lot into machine code, at every
level of the calls. Only a kernel's own code ever runs, so the rest of that work is skipped here.
The methods that are overridden are Numba's private ones. Were they renamed, compiling would only
take as long as it does without them.
"""

from typing import Any

from llvmlite.binding import Linkage, parse_assembly
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _ForLinking(JITCodeLibrary):  # type: ignore[misc]
    """Keeps its code for its callers, and gives the processor only its variables."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        self._for_callers, self._final_module = self._final_module, self._variables()
        for function in self._for_callers.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = Linkage.linkonce_odr

    def _get_module_for_linking(self) -> Any:
        self._ensure_finalized()
        return getattr(self, "_for_callers", None) or super()._get_module_for_linking()

    def _variables(self) -> Any:
        """Numba writes to a function's environment, a common variable, as soon as it has one."""
        code = self._final_module
        common = [str(each) for each in code.global_variables if each.linkage == Linkage.common]
        variables = parse_assembly("\n".join(common))
        variables.triple, variables.data_layout = code.triple, code.data_layout
        return variables


class InnerCompiler(Compiler):  # type: ignore[misc]
    """For a function that only kernels call."""

    def define_pipelines(self) -> Any:
        self.state.library = _ForLinking(
            self.state.targetctx.codegen(), self.state.func_id.func_qualname
        )
        return super().define_pipelines()
