"""Replay against merely parsing the log, and the size and frame rate of a large day's report.

Arguments, if any, are the numbers of requests.
"""

import json
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import fmean

from playwright.sync_api import sync_playwright

import dvrplab
from benchmarks.measuring import fastest

DAYS = {
    "plain": {},
    "windows and disruptions": {
        "generate.window": 0.2,
        "disruptions.travel_cv": 0.1,
        "disruptions.cancel_share": 0.05,
        "disruptions.breakdown_share": 0.05,
    },
}
FRAMES_IN_THREE_SECONDS = """() => new Promise((done) => {
  let frames = 0;
  const count = () => { frames += 1; requestAnimationFrame(count); };
  count();
  setTimeout(() => done(frames), 3000);
})"""


def parse(log: Path) -> int:
    return sum(bool(json.loads(line)) for line in log.read_bytes().splitlines())


def mean_replay(log: Path, repeats: int) -> float:
    return fmean(fastest(partial(dvrplab.replay, log), 1) for _ in range(repeats))


def growth(folder: Path, keys: dict[str, float], sizes: list[int]) -> None:
    """The sizes take turns, so that a slow spell of the machine falls on all of them.

    A small log is replayed as often as fills the same time, or it would slip between such spells.
    """
    logs = []
    for requests in sizes:
        day = {"generate.requests": requests, "optimizer.evaluations": 1e5, **keys}
        logs.append(dvrplab.run(day, out=folder / str(requests)).folder / "events.jsonl")
    repeats = [max(sizes) // requests for requests in sizes]
    rounds = [[*map(mean_replay, logs, repeats)] for _ in range(9)]
    seconds = [min(own) for own in zip(*rounds, strict=True)]
    costs = [whole / parse(log) for whole, log in zip(seconds, logs, strict=True)]
    for requests, log, whole, cost in zip(sizes, logs, seconds, costs, strict=True):
        print(
            f"{requests:>7} requests: {1 / cost:,.0f} events a second, "
            f"{whole / fastest(partial(parse, log)):.1f} times as long as json.loads alone; "
            f"an event costs {cost / costs[0]:.2f} times what it does at {sizes[0]}"
        )


def main(folder: Path, sizes: list[int]) -> None:
    for name, keys in DAYS.items():
        print(name)
        growth(folder / name, keys, sizes)
    report = dvrplab.run({"generate.requests": 2_000}, out=folder / "day").folder / "report.html"
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(report.as_uri())
        page.fill("#slider", "350")
        page.click("#play")
        rate = page.evaluate(FRAMES_IN_THREE_SECONDS) / 3
    print(f"The report of 2,000: {report.stat().st_size / 1e6:.1f} MB, {rate:.0f} frames a second")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), [*map(int, sys.argv[1:])] or [2_000, 20_000])
