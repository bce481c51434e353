"""Replay against merely parsing the log, and the size and frame rate of a large day's report."""

import json
import shutil
import tempfile
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

import dvrplab
from benchmarks.measuring import fastest

FRAMES_IN_THREE_SECONDS = """() => new Promise((done) => {
  let frames = 0;
  const count = () => { frames += 1; requestAnimationFrame(count); };
  count();
  setTimeout(() => done(frames), 3000);
})"""


def parse(log: Path) -> int:
    return sum(bool(json.loads(line)) for line in log.read_bytes().splitlines())


def main(folder: Path) -> None:
    for requests in (2_000, 20_000):
        keys = {"generate.requests": requests, "optimizer.evaluations": 1e5}
        log = dvrplab.run(keys, out=folder / str(requests)).folder / "events.jsonl"
        ours, bare = fastest(partial(dvrplab.replay, log)), fastest(partial(parse, log))
        print(
            f"{requests:>6} requests: {parse(log) / ours:,.0f} events a second, "
            f"{ours / bare:.1f} times as long as json.loads alone"
        )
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
        main(Path(scratch))
