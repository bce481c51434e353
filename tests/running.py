"""Living a day in tests: inside this process, or through the real command."""

import io
import json
import subprocess
import sys
from itertools import product
from pathlib import Path
from pkgutil import resolve_name
from types import SimpleNamespace

from agents.planner import Planner
from agents.simulation import Past, Simulation
from optim.budget import Budgeted
from optim.insertion import Insertion
from optim.protocol import Plan
from optim.registry import BUILT_IN
from optim.support import EVERYTHING
from sim.log.schedule import schedule_of
from sim.log.verification import Claim
from sim.model.policy import Policy

PROJECT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "dvrplab"]
SMALL = {"generate.requests": 20, "n_ts": 10, "optimizer": "insertion"}
BAD_DAY = {
    "travel_cv": 0.3,
    "service_cv": 0.3,
    "cancel_share": 0.2,
    "breakdown_share": 0.6,
    "rush_hours": [{"from": 0.4, "to": 0.7, "speed": 0.5}],
}


def built(name, evaluations=400, **options):
    maker = resolve_name(BUILT_IN[name])
    return maker(evaluations=evaluations, **options) if issubclass(maker, Budgeted) else maker()


class InOrder:
    """Gives all that is pending to the first vehicle that can serve it in order of release."""

    def plan(self, snapshot):
        able = [snapshot.feasible(vehicle, snapshot.pending) for vehicle in snapshot.vehicles]
        return Plan([*[()] * able.index(True), snapshot.pending] if any(able) else [])


class Hasty(InOrder):
    """Has each route committed whole, at once."""

    def plan(self, snapshot):
        routes = super().plan(snapshot).routes
        return Plan(routes, commit=dict(enumerate(map(len, routes))))


class Greedy:
    """Adds each request to the end of the first route that can take it, with a reload or not."""

    supported_features = EVERYTHING

    def plan(self, snapshot):
        routes = [vehicle.route for vehicle in snapshot.vehicles]
        for stop in snapshot.unplanned:
            if snapshot.known.first_stop(stop) != stop:
                continue
            own = tuple(snapshot.known.stops_with(stop))
            for index, more in product(range(len(routes)), [own, (0, *own)]):
                if snapshot.feasible(snapshot.vehicles[index], routes[index] + more):
                    routes[index] += more
                    break
        return Plan(routes)


def lived(day, policy=None, optimizer=None, disruptions=None, seed=1, past=None, **draws):
    """`draws` sets the `breakdowns` or the `cancellations`, in place of those of the seed."""
    file = io.BytesIO()
    simulation = Simulation(day, policy or Policy(), disruptions, seed, file)
    vars(simulation._draws).update(draws)
    simulation.dispatch(Planner(optimizer or Insertion()), past)
    events = [json.loads(line) for line in file.getvalue().splitlines()]
    return SimpleNamespace(
        summary=simulation.ledger.summary(),
        schedule=schedule_of(simulation.ledger.state),
        day=simulation.ledger.day,
        events=events,
        of=lambda *kinds: [event for event in events if event["event"] in kinds],
    )


def claims_of(result):
    """Return the routes of a day that was `lived`, as `check` reads them from its schedule."""
    routes = {}
    for row in result.schedule:
        is_second = row.kind == "delivery" and result.day.partners[result.day.stop_of[row.request]]
        claim = Claim(row.request, row.finish is not None, *row[2:], is_second=bool(is_second))
        routes.setdefault(str(row.vehicle), []).append(claim)
    return routes


def pasts_of(events, share):
    """Yield a past up to the event at this share of a day's, and one up to a little later."""
    at_event = events[int(share * (len(events) - 1))]["t"]
    for time in (at_event, at_event + 1.5):
        before = [event for event in events if event["t"] < time and event["event"] != "end"]
        yield Past(before, time, float("-inf"))


def command(*arguments, status=0, **more):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, **more)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def without_clock(summary):
    return {k: v for k, v in summary.items() if not k.startswith("seconds") and k != "complete"}


def events_in(folder):
    return [json.loads(line) for line in Path(folder, "events.jsonl").read_text().splitlines()]
