"""How kernels are compiled. With NUMBA_DISABLE_JIT=1 they run as plain Python, for debugging.

Kernels cannot allocate: callers pass in every array, scratch space included. That turns off
Numba's reference counting, which otherwise costs two atomic operations for each array of a named
tuple on every call. A kernel may take slices of an array, but cannot return one or assign to one.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from operator import itemgetter
from typing import Any, Protocol, TypeVar, cast, overload

import numba
import numpy as np

from optim.kernels.cache import KernelCache
from optim.kernels.linking import InnerCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
Record = TypeVar("Record", covariant=True)

# Numba compiles a function anew for each literal that it is passed. These two hide the literal.
plain = cast(Callable[[Any], int], np.int64)
flag = cast(Callable[[bool], bool], np.bool_)
# An unsigned index needs no check for counting from the end.
unsigned = cast(Callable[[Any], int], np.uint64)

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk."""
    if numba.config.DISABLE_JIT:
        # Hashes wrap round and missing roads give NaN, both on purpose.
        return np.errstate(all="ignore")(function)
    compiled = numba.njit(**_OPTIONS)(function)
    # Numba tries the source's folder, then the user's cache folder. With neither, compile anew.
    with suppress(RuntimeError):
        compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function for kernels alone, which is quicker. Python runs it uncompiled."""
    return _without_entry(function)


def inline(function: Function) -> Function:
    """Like `inner`, for a small hot function whose call would cost more than its work."""
    return _without_entry(function, forceinline=True)


def _without_entry(function: Function, **options: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    # Python would crash on the missing entry, so it keeps the plain function. Numba reads the
    # type attribute and calls the compiled one, to which that type holds only a weak reference.
    options |= {"no_cpython_wrapper": True}
    compiled = numba.njit(pipeline_class=InnerCompiler, **_OPTIONS, **options)(function)
    vars(function).update(_numba_type_=numba.typeof(compiled), _compiled=compiled)
    return function


class Records(Protocol[Record]):
    """A structured array. An index gives one record, and a field's name that field of them all."""

    @overload
    def __getitem__(self, index: int) -> Record: ...
    @overload
    def __getitem__(self, index: str | slice | list[str]) -> Any: ...
    def __setitem__(self, index: int | str | slice, value: Any) -> None: ...
    def __len__(self) -> int: ...


def records(kind: type[Record], count: int) -> Records[Record]:
    """Return zeroed records with the `int` and `float` fields that a class declares."""
    return cast(Records[Record], np.zeros(count, _record_type(cast(type, kind))))


@cache
def _record_type(kind: type) -> np.dtype[Any]:
    """A kernel reads the fields as attributes, whether it is compiled or not."""
    fields = [(n, np.int64 if t is int else np.float64) for n, t in kind.__annotations__.items()]
    if not numba.config.DISABLE_JIT:
        return np.dtype(fields)
    # In an `np.record`, NumPy's own attributes would hide a field such as `size`.
    attributes = {name: _field(name) for name, _ in fields}
    return np.dtype((type("Record", (np.void,), attributes), fields))


def _field(name: str) -> property:
    return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))
