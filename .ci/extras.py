"""What each extra is for, done once with the installed package: `extras.py NAME`."""

import json
import math
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import dvrplab

DAY = {"generate.requests": 12, "n_ts": 5, "optimizer": "insertion"}
SWEEP = DAY | {"sweep.t_co": [0.2, 0.8], "replications": 2}
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

# A one-way triangle on the equator, where 0.01 degrees are 1.112 km.
TRIANGLE = """<osm version="0.6">
<node id="1" lat="0" lon="10"/><node id="2" lat="0" lon="10.04"/><node id="3" lat="0.03" lon="10"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/>
<tag k="highway" v="residential"/><tag k="oneway" v="yes"/></way>
</osm>"""


def dask() -> None:
    with ExitStack() as stack:

        def start(*arguments: str) -> None:
            line = [sys.executable, "-m", "dask", *arguments, "--scheduler-file", "scheduler.json"]
            quiet = os.environ | {"DASK_LOGGING__DISTRIBUTED": "error"}
            process = stack.enter_context(subprocess.Popen([*line, *LOOPBACK], env=quiet))
            stack.callback(process.terminate)

        address = "tcp://127.0.0.1:0"  # without Dask, the study stops before it connects
        if find_spec("dask"):
            start("scheduler", "--port", "0")
            start("worker", "--nthreads", "1", "--no-nanny")
            while not (address := _address_in(Path("scheduler.json"))):
                time.sleep(0.1)
        spread = dvrplab.study(SWEEP, out="spread", scheduler=address)
    local = dvrplab.study(SWEEP, out="local", jobs=1)
    assert (spread.new, spread.failed) == (4, 0)
    assert [row["distance"] for row in spread.rows()] == [row["distance"] for row in local.rows()]


def _address_in(file: Path) -> str | None:
    try:
        return json.loads(file.read_text())["address"]
    except (OSError, ValueError):
        return None


def gym() -> None:
    import_module("dvrplab.gym")  # it names the extra, where `import gymnasium` would not
    env = import_module("gymnasium").make("dvrplab/Dispatch-v0", source=DAY)
    (seen, _), total, is_over = env.reset(seed=1), 0.0, False
    while not is_over:
        seen, reward, is_over, _, _ = env.step(seen["pending"])
        total += reward
    summary = env.unwrapped.result().summary
    assert summary["served"] == 12
    assert math.isclose(total, -summary["distance"])


def pandas() -> None:
    table = dvrplab.study(SWEEP, out="study", jobs=1).to_pandas()
    assert table.groupby("t_co")["served"].sum().to_dict() == {0.2: 24, 0.8: 24}


def pyvrp() -> None:
    Path("square.csv").write_text("id,x,y\ndepot,0,0\na,10,10\nb,0,10\nc,10,0\n")
    keys = {"optimizer": {"name": "pyvrp", "evaluations": 200}}
    summary = dvrplab.run("square.csv", keys).summary
    assert (summary["served"], summary["distance"], summary["fallbacks"]) == (3, 40, 0)


def streets() -> None:
    Path("town.osm").write_text(TRIANGLE)
    Path("order.csv").write_text("id,lat,lon\ndepot,0,10\na,0,10.04\n")
    keys = {"travel.streets": "town.osm", "optimizer": "insertion"}
    summary = dvrplab.run("order.csv", keys).summary
    assert math.isclose(summary["distance"], (4 + 5 + 3) * 1.112, rel_tol=0.005)


if __name__ == "__main__":
    globals()[sys.argv[1]]()
