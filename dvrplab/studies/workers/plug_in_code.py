"""The code of a study's plug-ins: what counts in a run's identity, and what a cluster is sent."""

import dis
import hashlib
import inspect
import marshal
import pickle
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from dvrplab.studies.workers.imports import ModuleFile, followed, is_foreign, is_installed


class PlugInCode:
    """Reads each plug-in's files once, and remembers them all for `packed`."""

    def __init__(self) -> None:
        self._sources: dict[ModuleFile, bytes] = {}
        self._of_owners = cache(self._digest_of_owners)
        self.digest_of_script = cache(self._digest_of_script)

    def digest_of(self, maker: Any, values: Iterable[Any]) -> bytes:
        """Return a hash of the code behind an optimizer and behind the values that it holds."""
        return self._of_owners(tuple(dict.fromkeys(_owners([maker, *values]))))

    def packed(self) -> bytes:
        """Return the modules that are not installed, for `install`; empty if there are none."""
        own = {file: text for file, text in self._sources.items() if not is_installed(file.root)}
        return pickle.dumps(own) if own else b""

    def _digest_of_owners(self, owners: tuple[Any, ...]) -> bytes:
        modules: set[str] = set()
        parts = [part for owner in owners for part in _typed_in(owner, modules, set())]
        package = (getattr(owners[0], "__module__", None) or "").partition(".")[0]
        files = followed(modules, _unlisted(modules), package)
        self._sources |= {file: file.read() for file in sorted(files)}
        return _digest([*parts, *(self._sources[file] for file in _in_order(files))])

    def _digest_of_script(self, script: Path) -> bytes:
        files = followed((), [ModuleFile(script.parent, Path(script.name))])
        return _digest(file.read() for file in _in_order(files))


def _in_order(files: set[ModuleFile]) -> list[ModuleFile]:
    return sorted(files, key=lambda file: (file.path, file.root))


def _digest(parts: Iterable[bytes]) -> bytes:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).digest()


def _owners(values: Iterable[Any], depth: int = 3) -> Iterator[Any]:
    """Yield the classes, functions and modules whose code these values run."""
    for value in values:
        if isinstance(value, type | FunctionType | ModuleType):
            yield value
            continue
        yield type(value)
        if isinstance(value, partial):
            held: Iterable[Any] = [value.func, *value.args, *value.keywords.values()]
        elif isinstance(value, list | tuple | dict):
            held = value.values() if isinstance(value, dict) else value
        else:
            held = getattr(value, "__dict__", {}).values()
        yield from _owners(held, depth - 1) if depth else ()


def _unlisted(modules: set[str]) -> Iterator[ModuleFile]:
    """Yield the modules that were loaded by their file's name, from outside Python's path."""
    for name in modules:
        file = getattr(sys.modules.get(name), "__file__", None)
        if file and not is_foreign(name) and not is_installed(path := Path(file).absolute()):
            depth = name.count(".") + (path.stem == "__init__")
            if path.is_file() and depth < len(path.parents):
                yield ModuleFile(path.parents[depth], path.relative_to(path.parents[depth]))


def _typed_in(owner: Any, modules: set[str], seen: set[Any]) -> Iterator[bytes]:
    """Yield what a script's class or function uses of the script, and note the modules it uses.

    The rest of a script does not count, since it holds the study's keys, which may change freely.
    """
    module = owner.__name__ if isinstance(owner, ModuleType) else owner.__module__
    if module != "__main__" or isinstance(owner, ModuleType):
        modules.add(module or "")
        return
    if owner in seen:
        return
    seen.add(owner)
    members = vars(owner).values() if isinstance(owner, type) else [owner]
    functions = [getattr(m, "__func__", None) or getattr(m, "fget", m) for m in members]
    codes = [f.__code__ for f in functions if isinstance(f, FunctionType)]
    try:
        yield inspect.getsource(owner).encode()
    except (OSError, TypeError):  # typed into an interpreter
        for code in codes:
            yield marshal.dumps(code.replace(co_filename="", co_firstlineno=1), 2)
    used = [*getattr(owner, "__bases__", ()), *_globals_of(codes, modules)]
    yield repr([value for value in used if isinstance(value, int | float | str)]).encode()
    for other in dict.fromkeys(_owners(used)):
        yield from _typed_in(other, modules, seen)


def _globals_of(codes: Iterable[CodeType], modules: set[str]) -> Iterator[Any]:
    """Yield the script's values that these functions name, and note the modules they import."""
    script = vars(sys.modules["__main__"])
    for code in codes:
        for step in dis.get_instructions(code):
            if step.opname == "IMPORT_NAME":
                modules.update([step.argval, *(f"{step.argval}.{n}" for n in code.co_names)])
            elif step.opname == "LOAD_GLOBAL" and step.argval in script:
                yield (value := script[step.argval])
                if isinstance(value, ModuleType):
                    modules.update(f"{value.__name__}.{name}" for name in code.co_names)
        yield from _globals_of((c for c in code.co_consts if isinstance(c, CodeType)), modules)


def install(packed: bytes, folder: Path) -> None:
    """Make this process import the study's modules, whatever others of their names it can see."""
    packages: dict[str, dict[ModuleFile, bytes]] = {}
    for file, source in (pickle.loads(packed) if packed else {}).items():
        packages.setdefault(file.path.parts[0].partition(".")[0], {})[file] = source
    if packages:
        roots = {name: _root_for(sources, folder) for name, sources in packages.items()}
        sys.meta_path.insert(0, _Finder(roots))


def _root_for(sources: dict[ModuleFile, bytes], folder: Path) -> Path:
    """Prefer an identical copy that the worker has, since data files may lie beside it."""
    for root in (next(iter(sources)).root, *map(Path, sys.path)):
        with suppress(OSError):
            if all((root / file.path).read_bytes() == text for file, text in sources.items()):
                return root
    for file, source in sources.items():
        (folder / file.path).parent.mkdir(parents=True, exist_ok=True)
        (folder / file.path).write_bytes(source)
    return folder


class _Finder:
    def __init__(self, roots: dict[str, Path]) -> None:
        self._roots = roots

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        root = self._roots.get(name)
        return None if root is None else PathFinder.find_spec(name, [str(root)])
