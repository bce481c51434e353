"""Days with pairs, drawn by Hypothesis."""

from dataclasses import replace

from hypothesis import strategies as st

from tests.days import days
from tests.fleets import fleet_days


@st.composite
def pair_days(draw, most=10):
    """Plain days and fleets' days, whose requests are pairs, collections and deliveries."""
    day = draw(days(most) | fleet_days(most))
    left, requests = list(day.requests), []
    while left:
        request, kind = left.pop(0), draw(st.sampled_from(["pair"] * 4 + ["pickup", "delivery"]))
        pickup = replace(request.stops[0], kind="pickup")
        if kind == "pair" and left:
            stops = sorted([request.stops[0], left.pop(0).stops[0]], key=lambda stop: stop.latest)
            request = request.at((replace(stops[0], kind="pickup"), stops[1]))
        elif kind != "delivery":
            request = request.at((pickup,))
        requests.append(request)
    day = replace(day, requests=tuple(requests))
    return day.among(range(1, len(day.stops)))
