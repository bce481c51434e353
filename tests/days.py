"""Small days for tests: built by hand, or drawn by Hypothesis."""

import math
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from sim.model.costs import Costs
from sim.model.disruptions import Disruptions, RushHour
from sim.model.fleet import VehicleType
from sim.model.instance import simple_day
from sim.model.policy import Policy
from sim.model.request import Order
from sim.model.travel import Travel

SHARED = Path(os.environ.get("DVRPLAB_SHARED", Path(__file__).parents[2] / "shared"))
needs_shared = pytest.mark.skipif(
    not (SHARED / "data").is_dir(), reason="the public data in ../shared/data is absent"
)


def day_of(*stops, closes=100.0, vehicles=2, capacity=10.0, reloads=True, **more):
    """Build a day from (x, y) or (x, y, {request fields}), with the depot at the origin."""
    requests = tuple(
        Order(**{"id": f"r{number}", "size": 1.0, **(stop[2] if len(stop) > 2 else {})})
        for number, stop in enumerate(stops, 1)
    )
    travel = Travel(np.array([(0, 0), *(stop[:2] for stop in stops)], dtype=float))
    return simple_day(
        "test", requests, travel, 0.0, closes, VehicleType(vehicles, capacity, reloads), **more
    )


@st.composite
def travels(draw, places):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    kind = draw(st.sampled_from(["plane", "grid", "globe", "matrix", "holes", "two matrices"]))
    speed = draw(st.sampled_from([1.0, 0.7, 3.0]))
    if kind == "plane":
        rounding = draw(st.sampled_from(["none", "nearest", "one_decimal"]))
        return Travel(rng.uniform(0, 20, (places, 2)), speed=speed, rounding=rounding)
    if kind == "grid":  # many ties, and requests at the depot itself
        return Travel(rng.integers(0, 3, (places, 2)) * 5.0, speed=speed)
    if kind == "globe":
        spots = rng.uniform((21.0, 52.0), (21.2, 52.1), (places, 2))
        return Travel(spots, geographic=True, speed=speed, detour=1.3)
    distances, durations = rng.uniform(1, 25, (2, places, places))
    if kind == "holes":
        distances[rng.random((places, places)) < 0.2] = math.inf
    np.fill_diagonal(distances, 0)
    np.fill_diagonal(durations, 0)
    return Travel(
        distances=distances, durations=durations if kind == "two matrices" else None, speed=speed
    )


@st.composite
def days(draw, most=9):
    """Hard little days: windows, odd roads, shared places, small fleets, hopeless requests."""
    opens = draw(st.sampled_from([0.0, 480.0, 0.1]))
    length = draw(st.sampled_from([60.0, 100.0, 333.3]))
    moment = st.integers(0, 20).map(lambda step: opens + step * length / 20)
    requests = []
    for number in range(draw(st.integers(0, most))):
        window = draw(st.none() | st.tuples(moment, moment).map(sorted)) or (-math.inf, math.inf)
        size = draw(st.sampled_from([0.0, 0.1, 3.0, 4.0, 5.0, 10.0, 11.0]))
        service = draw(st.sampled_from([0.0, 2.0, 7.5]))
        requests.append(Order(f"r{number}", size, service, draw(moment), *window))
    fleet = VehicleType(
        vehicles=draw(st.sampled_from([1, 2, 3, None])),
        capacity=draw(st.sampled_from([10.0, 10.0, math.inf])),
        reloads=draw(st.booleans()),
    )
    loading = draw(st.sampled_from(["bulk", "bulk", "per_request"]))
    count = len(requests)
    places = draw(st.none() | st.lists(st.integers(0, 3), min_size=count, max_size=count))
    travel = draw(travels(max(places) + 1 if places else count + 1))
    hours = opens, opens + length
    return simple_day("drawn", requests, travel, *hours, fleet, places=places, loading=loading)


policies = st.builds(
    Policy,
    t_co=st.sampled_from([0.0, 0.5, 1.0]) | st.floats(0, 1),
    n_ts=st.integers(1, 12),
    t_ac=st.sampled_from([0.0, 0.04, 0.3]),
    after_cut_off=st.sampled_from(["known_at_start", "refuse"]),
    commitment=st.sampled_from(["latest", "eager"]),
)

slow_policies = st.builds(
    replace,
    policies,
    latency=st.sampled_from([0.0, 0.0, 0.5, 1.5]),
    replan_on=st.sampled_from([(), ("request", "disruption")]),
)

chances = st.builds(
    Disruptions,
    travel_cv=st.sampled_from([0, 0.5]),
    service_cv=st.sampled_from([0, 0.5]),
    cancel_share=st.sampled_from([0, 0.4]),
    breakdown_share=st.sampled_from([0, 0.5, 1]),
    rush_hours=st.sampled_from([(), (RushHour(0.2, 0.6, 0.3),)]),
)


def as_matrix(day):
    """Return the day with the same legs, given as a matrix."""
    places = range(day.legs.places.max() + 1)
    legs = np.array([[day.travel.distance(a, b) for b in places] for a in places])
    return replace(day, travel=Travel(distances=legs, speed=day.travel.speed))


def on_roads(day, legs, elsewhere=math.inf):
    """Return the day with these one-way legs between places, and `elsewhere` for the others."""
    distances = np.full((len(day.stops), len(day.stops)), elsewhere, dtype=float)
    np.fill_diagonal(distances, 0)
    for (origin, target), length in legs.items():
        distances[origin, target] = length
    return replace(day, travel=Travel(distances=distances))


def _price(*amounts):
    return st.sampled_from([0.0, *amounts])


prices = st.builds(
    Costs,
    per_vehicle=_price(5.0, 80.0),
    per_distance=_price(0.4),
    per_hour=_price(22.0),
    per_driving_hour=_price(9.0),
    per_waiting_hour=_price(1.0, 30.0),
    per_rejection=_price(10.0, 50.0),
)


@st.composite
def priced_days(draw, most=9):
    day = draw(days(most))
    orders = [replace(order, value=draw(_price(0.0, 25.0))) for order in day.orders]
    return replace(day.with_orders(orders), costs=draw(prices))
