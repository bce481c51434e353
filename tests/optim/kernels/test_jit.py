"""The kernel cache, and kernels without a compiler. Each run is a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.running import PROJECT

SOURCES = {
    "limits.py": """
from typing import NamedTuple
import numpy as np

IMPORTED = 1
DOTTED = 1
DEFAULT = 1
NESTED = 1
TABLE = np.array([1, 0])

class Pair(NamedTuple):
    a: int; b: int
""",
    "callee.py": """
import limits
from limits import DEFAULT, IMPORTED, NESTED, TABLE
from optim.kernels.jit import inner

@inner
def product(factor=DEFAULT):
    def nested():
        return NESTED
    return 1 * factor * IMPORTED * limits.DOTTED * TABLE[0] * nested()
""",
    "caller.py": """
from callee import product
from optim.kernels.jit import kernel

@kernel
def answer(pair):
    return pair.a * product()
""",
}
ASK = """
from caller import answer
from limits import Pair
print(answer(Pair(a=1, b=7)), "loaded" if answer.stats.cache_hits else "compiled")
"""


def python(code, **environment):
    # No bytecode, since Python misses an edit of the same size within the same second.
    environment |= {"PYTHONPATH": str(PROJECT), "PYTHONDONTWRITEBYTECODE": "1"}
    line = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    done = subprocess.run(line, env=os.environ | environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def ask():
    return python(ASK, NUMBA_CACHE_DIR="cache", NUMBA_DISABLE_JIT="0")


@pytest.fixture
def cached():
    for name, source in SOURCES.items():
        Path(name).write_text(source)
    assert ask() == "1 compiled"


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


def test_the_cache_follows_whatever_a_kernel_takes_from_other_files(cached):
    assert ask() == "1 loaded"
    constants = "IMPORTED", "DOTTED", "DEFAULT", "NESTED"
    edits = [("limits.py", f"{name} = 1", f"{name} = 2") for name in constants]
    edits += [("limits.py", "[1, 0]", "[2, 0]"), ("callee.py", "return 1 *", "return 2 *")]
    for count, change in enumerate(edits, 1):
        edit(*change)
        assert ask() == f"{2**count} compiled", change


def test_the_cache_follows_the_order_of_a_named_tuple(cached):
    edit("limits.py", "a: int; b: int", "b: int; a: int")
    assert ask() == "1 compiled"


def test_the_cache_follows_a_constant_of_the_world():
    code = """
import numpy as np, sim.model.travel
sim.model.travel.EARTH_DIAMETER_KM *= {}
from optim.kernels.roads import roads_of
from sim.model.legs import Legs
poles = sim.model.travel.Travel(np.array([(0.0, 90.0), (0.0, -90.0)]), geographic=True)
print(round(roads_of(Legs(poles, [0, 1])).distances[0, 1]))
"""
    lengths = [python(code.format(scale), NUMBA_CACHE_DIR="cache") for scale in (1, 2)]
    assert lengths == ["20015", "40030"]


def test_loading_sets_up_no_compiler_and_a_miss_after_it_still_compiles(cached):
    code = f"""{ASK}
import sys
import numpy as np
from optim.kernels.jit import kernel
print("numba.np.linalg" in sys.modules, "scipy.linalg" in sys.modules)
print(answer(Pair(a=2.5, b=7)), len(answer.stats.cache_misses))
print(kernel(lambda pair: np.sqrt(answer(pair) * 4))(Pair(a=9, b=7)))
"""
    said = python(code, NUMBA_CACHE_DIR="cache", NUMBA_DISABLE_JIT="0").splitlines()
    assert said == ["1 loaded", "False False", "2.5 1", "6.0"]


def test_code_that_needs_numbas_runtime_gets_it_on_loading():
    source = "import numba, numpy\nones = numba.njit(lambda n: numpy.ones(n))"
    Path("allocating.py").write_text(source)
    code = """
from allocating import ones
from optim.kernels.cache import KernelCache
ones._cache = KernelCache(ones)
print(ones(3).sum(), len(ones.stats.cache_hits))
"""
    said = [python(code, NUMBA_CACHE_DIR="cache", NUMBA_DISABLE_JIT="0") for _ in range(2)]
    assert said == ["3.0 0", "3.0 1"]


def scrambled(data):
    """Change the machine code alone, so that the file still unpickles."""
    code = data.index(b"\x7fELF")
    return data[: code + 64] + bytes(200) + data[code + 264 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda _: b""),
        ("nbi", lambda data: data[: len(data) // 2]),
        ("nbc", lambda data: data[: len(data) // 2]),
        ("nbc", scrambled),
    ],
    ids=["empty index", "half an index", "half the code", "scrambled code"],
)
def test_a_damaged_cache_is_written_anew(cached, suffix, damage):
    [file] = Path("cache").rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [ask(), ask()] == ["1 compiled", "1 loaded"]


def test_a_cache_that_cannot_be_written_is_done_without(cached):
    [index] = Path("cache").rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert ask() == "1 compiled"


TINY_DAYS = """
import dvrplab
from optim.registry import BUILT_IN

optimizers = [{"name": name} for name in BUILT_IN if name != "command"]
optimizers.append({"name": "contdvrp", "method": "de", "encoding": "ai", "second_phase": 0.3})
for more in ({}, {"generate.window": 0.2, "fleet": {"vehicles": 2, "capacity": 50}}):
    day = {"generate.requests": 10, "n_ts": 4, "optimizer.evaluations": 200, **more}
    for keys in optimizers:
        run = dvrplab.run(day, {"optimizer": {"evaluations": 200, **keys}})
        print(keys, run.summary["served"], run.schedule)
    print("hindsight", dvrplab.hindsight(day).schedule)
"""


def test_every_optimizer_gives_the_same_day_without_the_compiler():
    plain, compiled = (python(TINY_DAYS, NUMBA_DISABLE_JIT=flag).splitlines() for flag in "10")
    assert len(plain) == 22
    assert plain == compiled


BY_REFERENCE = """
from typing import NamedTuple
import numpy as np
from optim.kernels.jit import inner, kernel
from optim.kernels.references import by_reference

@by_reference
class Box(NamedTuple):
    factor: float
    within: object

@inner
def scaled(box, index):
    return box.factor * box.within[index]

@kernel
def total(box):
    box.within.within[1] += 1
    return box.factor + scaled(box.within, 1)
"""


def test_a_tuple_by_reference_is_read_anew_at_each_call_and_shares_its_arrays():
    Path("boxes.py").write_text(BY_REFERENCE)
    code = """
from boxes import Box, np, total
values = np.array([0.0, 4.0])
print(total(Box(1.0, Box(2.0, values))), total(Box(0.5, Box(3.0, values))), values[1])
"""
    for _ in ("compiled", "loaded"):
        assert python(code, NUMBA_CACHE_DIR="cache", NUMBA_DISABLE_JIT="0") == "11.0 18.5 6.0"
