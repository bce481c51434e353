"""How kernels are compiled and cached.

Kernels cannot allocate: callers pass in every array, scratch space included. That turns off
Numba's reference counting, which otherwise costs two atomic operations for each array of a named
tuple on every call. A kernel may take slices of an array, but cannot return one or assign to one.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a function anew for each literal that it is passed; `plain` hides the literal.
plain = cast(Callable[[Any], int], np.int64)
# An unsigned index needs no check for counting from the end.
unsigned = cast(Callable[[Any], int], np.uint64)

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    # Numba tries the source's folder, then the user's cache folder. With neither, compile anew.
    with suppress(RuntimeError):
        compiled._cache = _CalleeAwareCache(function)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function for kernels alone, which is quicker. Python runs it uncompiled."""
    return _without_entry(function)


def inline(function: Function) -> Function:
    """Like `inner`, for a small hot function whose call would cost more than its work."""
    return _without_entry(function, forceinline=True)


def _without_entry(function: Function, **options: bool) -> Function:
    # Python would crash on the missing entry, so it keeps the plain function. Numba reads the
    # type attribute and calls the compiled one, to which that type holds only a weak reference.
    compiled = numba.njit(no_cpython_wrapper=True, **_OPTIONS, **options)(function)
    vars(function).update(_numba_type_=numba.typeof(compiled), _compiled=compiled)
    return function


class _CalleeAwareCache(FunctionCache):  # type: ignore[misc]
    """Numba watches a kernel's own file alone, and would keep stale code when a callee changes."""

    def _index_key(self, sig: object, codegen: object) -> tuple[object, ...]:
        files = sorted({callee.__code__.co_filename for callee in _reachable(self._py_func)})
        return (*super()._index_key(sig, codegen), *map(_digest, files))


def _reachable(function: Any) -> set[Any]:
    found, waiting = {function}, [function]
    while waiting:
        caller = waiting.pop()
        for name in caller.__code__.co_names:
            callee = caller.__globals__.get(name)
            callee = getattr(getattr(callee, "_compiled", callee), "py_func", None)
            if callee is not None and callee not in found:
                found.add(callee)
                waiting.append(callee)
    return found


@cache
def _digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()
