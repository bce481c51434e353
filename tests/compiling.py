"""Compiles the sources and the kernels before the tests: `python -m tests.compiling`.

Left to themselves, two test workers would both compile each kernel that they first need together.
"""

import compileall
from concurrent.futures import ProcessPoolExecutor

import dvrplab
from tests.running import PROJECT

# A day of each kind that has kernels of its own, the slowest to compile first.
DAYS = [
    {"generate.kind": "couriers"},
    {"costs.per_vehicle": 1},
    {"generate.window": 0.3},
    {},
    *({"optimizer.name": name} for name in ("contdvrp", "ga", "acs")),
]


def compile_for(keys):
    dvrplab.run({"generate.requests": 10, "n_ts": 4, "optimizer.evaluations": 200} | keys)


if __name__ == "__main__":
    # Under PYTHONDONTWRITEBYTECODE, each child process of a test would compile these anew.
    for package in ("dvrplab", "agents", "optim", "sim"):
        compileall.compile_dir(PROJECT / package, quiet=1)
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(compile_for, DAYS))
