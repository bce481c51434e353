"""Small order logs of several days, and what a plug-in is shown of them."""

from pathlib import Path

import numpy as np

from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import gather, set_up
from tests.running import Greedy

HOURS = {"opens": "8:00", "closes": "18:00"}
AT_HOME = {"depot": HOURS | {"at": {"x": 0, "y": 0}}, "slice_length": 60}
PLACES = 30


def rows(date, seed, count=8, shift=0):
    """Return a day's orders as date, release, place, x, y and size."""
    random = np.random.default_rng(seed)
    times, places = np.sort(random.integers(480, 840, count)), random.integers(1, PLACES, count)
    return [
        (date, f"{t // 60}:{t % 60:02}", f"P{p + shift}", p % 6 + shift, p // 6, 1 + t % 5)
        for t, p in zip(times.tolist(), places.tolist(), strict=True)
    ]


def log(name, *days, columns=("date", "release", "x", "y", "size")):
    header = ("date", "release", "place", "x", "y", "size")
    table = [header, *(row for day in days for row in day)]
    lines = (",".join(str(row[header.index(column)]) for column in columns) for row in table)
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("\n".join(lines) + "\n")
    return name


def minutes_between(origin, target):
    return 0 if origin == target else 3 + origin % 7 + 2 * (target % 5)


def matrix():
    labels = ["depot", *(f"P{place}" for place in range(1, PLACES))]
    table = [[a, *(minutes_between(i, j) for j in range(PLACES))] for i, a in enumerate(labels)]
    lines = (",".join(map(str, row)) for row in [["", *labels], *table])
    Path("minutes.csv").write_text("\n".join(lines) + "\n")
    return {"travel.durations": "minutes.csv", "depot": HOURS, "slice_length": 60}


def day_with(history, source, keys=AT_HOME, **more):
    settings = {**keys, **more, "forecast.history": history}
    return set_up(*gather(draft_of(source, settings))).instance


def note_of(day):
    [note] = [note for note in day.assumptions if note.endswith("(forecast.history).")]
    return note


class Foreseeing(Greedy):
    """Keeps the futures that it draws, and plans only if one has an even number of requests."""

    def __init__(self):
        self.futures = {}

    def plan(self, snapshot):
        known = (future := snapshot.future(0)).known
        stops = future.pending[len(snapshot.pending) :]
        legs = [(known.legs.leg(0, stop), known.legs.leg(stop, 1)) for stop in stops]
        self.futures[snapshot.time] = [*zip([known.order_at[s] for s in stops], legs, strict=True)]
        plan = super().plan(snapshot)
        return type(plan)(plan.routes, commit={0: len(plan.routes[0]) * (len(stops) % 2)})
