"""Why the cost that a solution file states differs from the distance of its routes."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import get_args

from sim.log.verification import Routes
from sim.model.instance import DEPOT, Instance
from sim.model.travel import Rounding

# Solvers that work in whole numbers state their costs in one of these.
_UNITS = {1: "", 10: " in tenths", 100: " in hundredths", 1000: " in thousandths"}


def is_stated_as(cost: float, stated: Decimal) -> bool:
    return abs(cost - float(stated)) <= _last_digit(stated) / 2 + 1e-6


def _last_digit(stated: Decimal) -> float:
    return 10.0 ** int(stated.as_tuple().exponent)


def explain_cost(day: Instance, routes: Routes, stated: Decimal) -> tuple[Rounding | None, str]:
    """Return the rounding that gives the stated cost, if any, and a note unless all agrees."""
    ways = ([DEPOT, *(day.stop_of[c.request] for c in claims)] for claims in routes.values())
    legs = [leg for way in ways for leg in pairwise(way)]
    in_use, has_matrix = day.travel.rounding, day.travel.distances is not None
    distances = {}
    for rounding in (in_use, *(() if has_matrix else get_args(Rounding))):
        other = replace(day, travel=replace(day.travel, rounding=rounding))
        distances[rounding] = sum(other.legs.distance(*leg) for leg in legs)
    differs = f"The file states a cost of {stated}, and the distance is {distances[in_use]:.2f}."
    for scale, unit in _UNITS.items() if stated == int(stated) else [(1, "")]:
        gaps = {name: abs(length * scale - float(stated)) for name, length in distances.items()}
        # A solver that counts in hundredths or finer has rounded each leg to its unit.
        allowed = len(legs) / 2 if scale >= 100 else _last_digit(stated) / 2
        nearest = min(gaps, key=lambda name: round(gaps[name], 6))
        if gaps[nearest] > allowed + 1e-6:
            continue
        if nearest != in_use:
            return nearest, f"{differs} `--set rounding={nearest}` gives that cost{unit}."
        note = unit and f"The file's cost of {stated} is this distance{unit}."
        return None if has_matrix else in_use, note
    return None, differs if has_matrix else f"{differs} No `rounding` gives that cost."
