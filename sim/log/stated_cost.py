"""Why the cost that a solution file states differs from that of its routes."""

import math
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import get_args

from sim.log.verification import Routes, view_for
from sim.model.costs import HOUR
from sim.model.instance import DEPOT, Instance
from sim.model.travel import Rounding

# Solvers that work in whole numbers state their costs in one of these.
_UNITS = {1: "", 10: " in tenths", 100: " in hundredths", 1000: " in thousandths"}


def explain_bill(cost: float, stated: Decimal, routes: int) -> str | None:
    """Return a note, empty if all agrees, or None if that is not the bill in any unit."""
    is_whole = stated == int(stated)
    for scale, unit in _UNITS.items() if is_whole else [(1, "")]:
        if abs(cost * scale - float(stated)) <= _last_digit(stated) / 2 + 1e-6:
            return unit and f"The file's cost of {stated} is this cost{unit}."
    if is_whole and abs(cost - float(stated)) <= routes / 2:
        return f"The file states a cost of {stated}, which rounding each route's may explain."
    return None


def price_of_setups(day: Instance, routes: Routes) -> float:
    """Return what the bill has for setup times, which count as driving."""
    price = 0.0
    for vehicle, claims in routes.items():
        view, stops = view_for(day, vehicle), [claim.stop_on(day) for claim in claims]
        setups = sum(bool(b and view.legs.leg(a, b)[1]) for a, b in pairwise([DEPOT, *stops]))
        price += setups * view.vehicle_type.setup_time * view.prices.per_driving_hour / HOUR
    return price


def _last_digit(stated: Decimal) -> float:
    return 10.0 ** int(stated.as_tuple().exponent)


def explain_cost(day: Instance, routes: Routes, stated: Decimal) -> tuple[Rounding | None, str]:
    """Return the rounding that gives the stated cost, if any, and a note unless all agrees."""
    legs = [
        (vehicle, leg)
        for vehicle, claims in routes.items()
        for leg in pairwise([DEPOT, *(claim.stop_on(day) for claim in claims)])
    ]
    in_use, has_matrix = day.travel.rounding, day.travel.distances is not None
    distances = {}
    for rounding in (in_use, *(() if has_matrix else get_args(Rounding))):
        other = replace(day, travel=replace(day.travel, rounding=rounding))
        distances[rounding] = sum(view_for(other, who).legs.distance(*leg) for who, leg in legs)
    differs = f"The file states a cost of {stated}, and the distance is {distances[in_use]:.2f}."
    for scale, unit in _UNITS.items() if stated == int(stated) else [(1, "")]:
        gaps = {name: abs(length * scale - float(stated)) for name, length in distances.items()}
        # A solver that counts in hundredths or finer has rounded each leg to its unit.
        allowed = len(legs) / 2 if scale >= 100 else _last_digit(stated) / 2
        if in_use != "three_decimals" and gaps.get("none", math.inf) <= allowed + 1e-6:
            gaps.pop("three_decimals", None)  # exact legs are the simpler cause
        nearest = min(gaps, key=lambda name: round(gaps[name], 6))
        if gaps[nearest] > allowed + 1e-6:
            continue
        if nearest != in_use:
            return nearest, f"{differs} `--set rounding={nearest}` gives that cost{unit}."
        note = unit and f"The file's cost of {stated} is this distance{unit}."
        return None if has_matrix else in_use, note
    return None, differs if has_matrix else f"{differs} No `rounding` gives that cost."
