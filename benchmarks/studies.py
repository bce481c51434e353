"""The study runner: two jobs against one, its cost a run, and its memory."""

import tempfile
from functools import partial
from pathlib import Path

import dvrplab
from benchmarks.measuring import command, fastest, sets

TINY = {"generate.requests": 5, "n_ts": 4, "optimizer": "insertion"}


def main(folder: Path) -> None:
    command("run", "t_co")  # compiles what the study needs
    one, two = (
        command("study", "t_co", "--jobs", jobs, "--out", folder / f"on{jobs}")[1]
        for jobs in (1, 2)
    )
    print(f"The study t_co: {one:.0f} s with one job, {two:.0f} s with two, {one / two:.2f}x")

    (folder / "tiny.yaml").write_text("".join(f"{key}: {value}\n" for key, value in TINY.items()))
    seconds, memory = {}, {}
    for runs in (1_000, 10_000):
        keys = (*sets(replications=runs), "--jobs", 1, "--out", folder / str(runs))
        _, seconds[runs], _, memory[runs] = command("study", folder / "tiny.yaml", *keys)
    each, alone = seconds[10_000] / 10_000, fastest(partial(dvrplab.run, TINY), rounds=200)
    print(f"A tiny run: {1e3 * each:.1f} ms in a study, {1e3 * alone:.1f} ms alone")
    print(f"10,000 runs: {memory[10_000]:.0f} MB, {memory[10_000] / memory[1_000]:.2f} times 1,000")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
