"""How long the command takes to answer, beside starting Python and importing Numba."""

import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.measuring import command, fastest, sets

if __name__ == "__main__":
    for name, code in (("Python alone", "pass"), ("import numba", "import numba")):
        print(f"{name}: {fastest(partial(subprocess.run, [sys.executable, '-c', code])):.2f} s")
    print(f"--help: {fastest(partial(command, '--help')):.2f} s")
    with tempfile.TemporaryDirectory() as cache:
        for day in (["wholesaler", "--out", f"{cache}/day", "--overwrite"], []):
            own = partial(command, "run", *day, NUMBA_CACHE_DIR=f"{cache}/{len(day)}")
            print(f"run {day[:1]}: first {own().seconds:.1f} s, then {fastest(own):.1f} s")
        idle = partial(own, *sets(optimizer__evaluations=1))
        print(f"a run without a search: {fastest(idle):.2f} s")
