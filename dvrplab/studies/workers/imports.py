"""Following import statements to the files of a user's own modules, without running any."""

import ast
import importlib.util
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import NamedTuple

_OURS = ("dvrplab", "agents", "optim", "sim")
_ENDINGS = ("/__init__.py", *EXTENSION_SUFFIXES, ".py")


class ModuleFile(NamedTuple):
    """`root` is the folder on Python's path, and `path` leads from there to the file."""

    root: Path
    path: Path

    def read(self) -> bytes:
        return (self.root / self.path).read_bytes()


def is_installed(path: Path) -> bool:
    return any(path.resolve().is_relative_to(folder) for folder in _libraries())


@cache
def _libraries() -> list[Path]:
    folders = [sysconfig.get_path("purelib"), *site.getsitepackages(), site.getusersitepackages()]
    return [Path(folder).resolve() for folder in folders]


def is_foreign(module: str) -> bool:
    """Tell whether a module is Python's or dvrplab's."""
    top = module.partition(".")[0]
    return top in _OURS or top in sys.stdlib_module_names or top in ("", "__main__")


def followed(
    names: Iterable[str], files: Iterable[ModuleFile] = (), package: str = ""
) -> set[ModuleFile]:
    """Return these modules and all that they import, but of the installed ones only `package`."""
    found: set[ModuleFile] = set()
    waiting = [*files, *(file for name in names for file in _files_of(name, None, package))]
    while waiting:
        if (file := waiting.pop()) in found:
            continue
        found.add(file)
        for name in _imported_by(file):
            waiting += _files_of(name, file.root, package)
    return found


def _files_of(name: str, beside: Path | None, package: str) -> Iterator[ModuleFile]:
    """Yield a module's file, and those of the packages that hold it."""
    parts = name.split(".")
    if is_foreign(name):
        return
    for root in _roots(parts[0]) or ([beside] if beside else []):
        if parts[0] == package or not is_installed(root):
            for depth in range(1, len(parts) + 1):
                paths = (Path("/".join(parts[:depth]) + ending) for ending in _ENDINGS)
                if path := next((path for path in paths if (root / path).is_file()), None):
                    yield ModuleFile(root, path)


def _roots(top: str) -> list[Path]:
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    places = spec.submodule_search_locations or (
        [spec.origin] if spec.origin and spec.has_location else []
    )
    return [Path(place).absolute().parent for place in places]


def _imported_by(file: ModuleFile) -> Iterator[str]:
    """Yield what may be modules among the names that a file imports, in functions too."""
    nodes: Iterable[ast.AST] = ()
    with suppress(SyntaxError, ValueError):  # no Python, or broken, which its import will tell
        nodes = ast.walk(ast.parse(file.read()))
    package = file.path.parent.parts
    for node in nodes:
        match node:
            case ast.Import():
                yield from (alias.name for alias in node.names)
            case ast.ImportFrom():
                above = package[: len(package) + 1 - node.level] if node.level else ()
                module = [*above, *filter(None, [node.module])]
                yield from (".".join([*module, alias.name]) for alias in node.names)
            case ast.Call(func=ast.Name(id=called) | ast.Attribute(attr=called), args=[first, *_]):
                if called in ("import_module", "__import__"):
                    yield from _named_by(first, file)


def _named_by(argument: ast.expr, file: ModuleFile) -> Iterator[str]:
    """A name that is worked out at run time may be that of any module nearby."""
    if isinstance(argument, ast.Constant) and not str(argument.value).startswith("."):
        yield str(argument.value)
        return
    in_package = len(file.path.parts) > 1
    for path in file.root.glob(f"{file.path.parts[0]}/**/*.py" if in_package else "*.py"):
        yield ".".join(path.relative_to(file.root).with_suffix("").parts).removesuffix(".__init__")
