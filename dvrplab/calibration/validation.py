"""Driving real routes in a model, and setting its times against the real ones."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dvrplab.calibration.legs import Legs, Marks, Tour
from dvrplab.calibration.model import Model
from dvrplab.calibration.regression import sums
from sim.model.travel import Floats


class Validation(NamedTuple):
    """The time of each tour and the mean wait of each day: real, fitted, and before the fit."""

    tours: list[Tour]
    tour_times: dict[str, Floats]
    dates: list[str]
    waits: dict[str, Floats]
    figures: dict[str, Any]


def validate(legs: Legs, tours: Sequence[Tour], model: Model, assumed: Model) -> Validation | None:
    """Return None if the legs have no work to test the model on."""
    is_work = ~model.pauses(legs) & (legs.time > 0)
    work = legs[is_work]
    if not work.orders.any():
        return None
    numbers, tour = np.unique(work.tour.astype(int), return_inverse=True)
    times = {"real": work.time, "fitted": model.times(work), "assumed": assumed.times(work)}
    tour_times = {name: sums(tour, own) for name, own in times.items()}

    ends = {
        "real": legs.ends,
        "fitted": _completions(legs, model, ~is_work),
        "assumed": _completions(legs, assumed, ~is_work),
        "unpaused": _completions(legs, model, np.zeros_like(is_work)),
    }
    done = is_work & (legs.orders > 0)  # the end of a pause is the real one, and proves nothing
    waited = {name: (own * legs.orders - legs.placed)[done] for name, own in ends.items()}
    labels = [tours[number].date for number in legs.tour[done].astype(int)]
    dates, day = np.unique(labels, return_inverse=True)
    orders = sums(day, legs.orders[done])
    waits = {name: sums(day, own) / orders for name, own in waited.items()}

    def errors(name: str) -> dict[str, float]:
        real, own = tour_times["real"], tour_times[name]
        return {
            "total_error": float(own.sum() / real.sum() - 1),
            "median_tour_error": float(np.median(np.abs(own / real - 1))),
            "waiting_mean": float(waited[name].sum() / orders.sum()),
        }

    figures = {
        "tours": len(numbers),
        **errors("fitted"),
        "waiting_mean_real": float(waited["real"].sum() / orders.sum()),
        "waiting_mean_without_pauses": float(waited["unpaused"].sum() / orders.sum()),
        "share_of_pauses": float(legs.time[~is_work].sum() / legs.time.sum()),
        "before_the_fit": errors("assumed"),
    }
    return Validation([tours[n] for n in numbers], tour_times, dates.tolist(), waits, figures)


def _completions(legs: Legs, model: Model, is_pause: Marks) -> Floats:
    """Drive each tour on from its real first completion. A pause ends when it really did."""
    ends, driving, serving = legs.ends.copy(), model.driving(legs), model.serving(legs)
    for index in np.flatnonzero(~is_pause):
        is_first = index == 0 or legs.tour[index] != legs.tour[index - 1]
        free = legs.begins[index] if is_first else ends[index - 1]
        arrival = max(free, legs.known[index]) + driving[index]
        ends[index] = max(arrival, legs.opens[index]) + serving[index]
    return ends
