"""How time and memory grow with the day: the default optimizer, and reading an order log."""

import json
import tempfile
from functools import partial
from pathlib import Path

import dvrplab
from benchmarks.measuring import command, fastest, sets
from sim.formats.registry import read_instance


def optimizing() -> None:
    command("run", *sets(generate__requests=700, optimizer__evaluations=100))
    seconds = {}
    for requests in (1_000, 10_000):
        keys = ("run", "--json", *sets(generate__requests=requests))
        output, _, _, memory = command(*keys)
        ours, simple = (
            json.loads(output),
            json.loads(command(*keys, *sets(optimizer="insertion"))[0]),
        )
        seconds[requests] = ours["seconds_total"]
        print(
            f"{requests:>6} requests: {seconds[requests]:.1f} s, {memory:.0f} MB, "
            f"{1 - ours['distance'] / simple['distance']:.1%} shorter than insertion; "
            f"served {ours['served']} against {simple['served']}"
        )
    print(f"Ten times the requests take {seconds[10_000] / seconds[1_000]:.1f} times as long.")


def reading(folder: Path) -> None:
    seconds = []
    for orders in (5_000, 50_000):
        keys = {"generate": {"requests": orders, "window": 0.2}, "depot.opens": "08:00"}
        file = dvrplab.generate(keys, out=folder / f"{orders}.csv")
        seconds.append(fastest(partial(read_instance, file)))
    print(f"Reading 50,000 orders: {seconds[1]:.2f} s, {seconds[1] / seconds[0]:.1f} times 5,000")


if __name__ == "__main__":
    optimizing()
    with tempfile.TemporaryDirectory() as scratch:
        reading(Path(scratch))
