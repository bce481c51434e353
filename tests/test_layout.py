"""What the contracts in pyproject.toml cannot see."""

import graphlib
import inspect
import pkgutil
from importlib import import_module

import grimp

import dvrplab
import dvrplab.api

PACKAGES = ("dvrplab", "agents", "optim", "sim")


def test_no_modules_import_each_other_in_a_circle():
    """This counts each __init__.py, and imports inside functions and under TYPE_CHECKING."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert "dvrplab.api.run" in imports["dvrplab"]
    graphlib.TopologicalSorter(imports).prepare()  # its CycleError names the circle


def test_each_verb_is_the_function_in_the_file_of_its_name_whatever_is_imported():
    for module in pkgutil.walk_packages(dvrplab.__path__, "dvrplab."):
        if module.name != "dvrplab.__main__":
            import_module(module.name)
    values = {name: getattr(dvrplab, name) for name in dvrplab.__all__}
    homes = {name: value.__module__ for name, value in values.items() if inspect.isfunction(value)}
    files = [module.name for module in pkgutil.iter_modules(dvrplab.api.__path__)]
    assert homes == {name: f"dvrplab.api.{name}" for name in files if not name.startswith("_")}
