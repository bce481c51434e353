"""Numba's cache on disk, made safe against stale and damaged entries.

Numba watches a kernel's own file alone, though the machine code also holds its callees, the
constants that they read and the order of a named tuple's fields. It trusts what it loads, too.
"""

import hashlib
import pickle
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache
from numba.core.registry import cpu_target
from numba.core.serialize import dumps

Key = tuple[Any, ...]


class KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first import all that it can compile, and SciPy's BLAS for it.

        That takes longer than a small day's search. Code that cannot allocate needs none of it,
        and the compiler sees to it by itself.
        """
        return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk only means compiling again next time
            super().save_overload(sig, data)

    def _index_key(self, sig: Any, codegen: Any) -> Key:
        parts = [_own_compiler(), *_layout(sig), *_contents(self._dispatcher, (), set())]
        digest = hashlib.sha256(repr((codegen.magic_tuple(), parts)).encode()).digest()
        return (*super()._index_key(sig, codegen), digest)


class _CheckedFiles:
    """Numba's index and data files, where whatever is not as it was saved counts as missing.

    The checksum covers the key's digest, since two processes can take one file for two keys.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def load(self, key: Key) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            checksum, code = self._files.load(key)
            if checksum == _checksum(key, code):
                if b"NRT_" in code:  # it calls Numba's runtime, which must then be set up
                    cpu_target.target_context.refresh()
                return pickle.loads(code)
        return None

    def save(self, key: Key, data: Any) -> None:
        code = dumps(data)
        entry = _checksum(key, code), code
        try:
            self._files.save(key, entry)
        except Exception:  # saving reads the index first, so start a new one
            self.flush()
            self._files.save(key, entry)


@cache
def _own_compiler() -> list[bytes]:
    """Return the sources that shape the machine code of every kernel."""
    return [Path(__file__).with_name(name).read_bytes() for name in ("linking.py", "references.py")]


def _checksum(key: Key, code: bytes) -> bytes:
    return hashlib.sha256(key[-1] + code).digest()


def _layout(types: Any) -> Iterator[object]:
    """Yield each of Numba's types, with the fields of the named tuples among and within them."""
    for kind in types:
        yield str(kind), list(getattr(kind, "fields", ()))
        yield from _layout(getattr(kind, "types", ()))


def _contents(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    """Yield what compiling takes from a value, alike in every process.

    `names` are those that the code at hand uses, and so the attributes that it may read.
    """
    compiled = getattr(value, "_compiled", value)
    if value is np:
        yield np.__version__  # its attributes load lazily, and so differ between processes
    elif isinstance(value, ModuleType):
        yield value.__name__
        if (value, names) not in seen:
            seen.add((value, names))
            yield from _named(vars(value), names, seen)
    elif function := getattr(compiled, "py_func", None):
        yield function.__module__, function.__qualname__, sorted(compiled.targetoptions.items())
        if function not in seen:
            seen.add(function)
            code, cells = function.__code__, function.__closure__ or ()
            held = (code, function.__defaults__, *(cell.cell_contents for cell in cells))
            yield from _contents(held, _names_in(code), seen)
            yield from _named(function.__globals__, _names_in(code), seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _contents(value.co_consts, names, seen)
    elif isinstance(value, tuple | frozenset):
        yield len(value), getattr(value, "_fields", ())
        for item in value if isinstance(value, tuple) else sorted(value, key=repr):
            yield from _contents(item, names, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif callable(value):
        yield getattr(value, "__name__", ""), getattr(value, "_fields", ())
    else:
        yield value


def _named(space: dict[str, Any], names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    for name in names:
        if name in space:
            yield name
            yield from _contents(space[name], names, seen)


def _names_in(code: CodeType) -> tuple[str, ...]:
    nested = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return (*code.co_names, *(name for inner in nested for name in _names_in(inner)))
