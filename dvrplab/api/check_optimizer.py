"""Trying an optimizer on small hard days."""

import copy
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dvrplab.days.dispatching import close, simulate
from dvrplab.days.fleet_samples import fleet_samples, with_pairs
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.optimizers import choose
from dvrplab.scenario.setup import Setup, gather, set_up
from optim.protocol import OptimizerError
from optim.support import lacking, supported_by
from sim.model.travel import Travel

_EASY = "an easy day"
_EASY_AT_A_PRICE = "an easy day with costs, where serving comes first"
_WITH_PAIRS = ", with pairs and collections"
_PRICES = {"per_vehicle": 60, "per_distance": 0.3, "per_hour": 20, "per_driving_hour": 5}
_DISRUPTIONS = {"travel_cv": 0.5, "service_cv": 0.5, "cancel_share": 0.3, "breakdown_share": 1}
_BASE = {"generate.requests": 12, "n_ts": 8}
_DAYS: dict[str, dict[str, Any]] = {
    _EASY: {"fleet.vehicles": 12},
    "one request": {"generate.requests": 1},
    "one slice": {"n_ts": 1},
    "tight windows": {"generate.window": 0.03, "t_co": 1},
    "one vehicle that must reload": {"fleet": {"vehicles": 1, "capacity": 25}},
    "a small fleet without reloads": {"fleet": {"vehicles": 2, "capacity": 25, "reloads": False}},
    "requests larger than a vehicle": {"fleet.capacity": 10},
    "requests out of reach": {"fleet.speed": 0.08},
    "requests until closing": {"t_co": 1, "commitment": "eager", "replan_on": "request"},
    "parcel trips": {"loading": "per_request", "commitment": "eager"},
    "a slow optimizer": {"latency": 1.5},
    "every disruption": {"disruptions": _DISRUPTIONS, "commitment": "eager"},
    _EASY_AT_A_PRICE: {"fleet.vehicles": 12, "costs": _PRICES},
    "priced rejections, with every disruption": {
        "costs": _PRICES | {"per_rejection": 120},
        "disruptions": _DISRUPTIONS,
        "commitment": "eager",
    },
}


def check_optimizer(optimizer: Any) -> list[str]:
    """Return what goes wrong on a set of small hard days: nothing, for a sound optimizer.

    `optimizer` is whatever a scenario's key of that name can be, a class or an object included.
    Days that need more than its `supported_features` are left out.
    """
    draft = draft_of({"optimizer": optimizer})
    choice, faults = choose(draft.validated().optimizer, draft.folder), []
    sample = replace(choice, maker=copy.deepcopy(choice.maker)).build()
    supported = supported_by(sample, choice.name)
    close(sample)
    for name, setup in _hard_days():
        if "capacity" not in supported:  # every generated day has one
            types = [replace(kind, capacity=math.inf) for kind in setup.instance.vehicle_types]
            setup = replace(setup, instance=replace(setup.instance, vehicle_types=tuple(types)))
        if lacking(supported, setup.instance):
            continue
        fresh = replace(choice, maker=copy.deepcopy(choice.maker))
        try:
            summary = simulate(setup, fresh).summary
        except OptimizerError as error:
            faults.append(f"{name}: {error}")
            continue
        if name.removesuffix(_WITH_PAIRS) in (_EASY, _EASY_AT_A_PRICE) and summary["rejected"]:
            faults.append(f"{name}: it leaves {summary['rejected']} requests unserved")
    return faults


def _hard_days() -> Iterator[tuple[str, Setup]]:
    setups = {name: set_up(*gather(draft_of(_BASE, keys))) for name, keys in _DAYS.items()}
    yield from setups.items()
    easy, random = setups[_EASY], np.random.default_rng(0)
    places = len(easy.instance.stops)
    matrix = np.where(
        random.random((places, places)) < 0.15, math.inf, random.uniform(5, 60, (places, places))
    )
    np.fill_diagonal(matrix, 0)
    for name, travel in {
        "one-way and missing roads, and no coordinates": Travel(distances=matrix),
        "every request at the depot": Travel(np.zeros((places, 2))),
    }.items():
        yield name, replace(easy, instance=replace(easy.instance, travel=travel))
    for name, day in fleet_samples(easy.instance):
        yield name, replace(easy, instance=day)
    for name, setup in setups.items():
        if (day := with_pairs(setup.instance)).has_pairs:
            yield name + _WITH_PAIRS, replace(setup, instance=day)
