"""The day that a scenario's `generate` describes."""

import math
from dataclasses import replace
from typing import Any

from dvrplab.scenario.schema import Generate, Scenario
from sim import generator, limits, pair_generator
from sim.errors import InputError
from sim.formats.reading import ON_DEMAND, Reading
from sim.model.instance import Instance

_MORNING = 8 * 60.0
_DEFAULTS: dict[str | None, dict[str, Any]] = {
    "couriers": ON_DEMAND | {"generate": {"places": "uniform", "window": [0.2, 0.4]}},
    "meals": ON_DEMAND | {"generate": {"area": 8, "arrivals": "peaks"}, "promise": 45},
}


def defaults_of(keys: Generate) -> dict[str, Any]:
    """Return the scenario keys that go with this kind of day."""
    return _DEFAULTS.get(keys.kind, {})


def recipe_of(keys: Generate) -> generator.Recipe:
    widths = (min(keys.window), max(keys.window)) if keys.window else None
    return generator.Recipe(keys.requests, keys.places, keys.sizes, keys.area, widths)


def generated_orders(
    scenario: Scenario, keys: Generate, seed: int, town: Reading | None, past_of: int | None = None
) -> Instance:
    """Return the places, loads and skills. A map or a clock time gives the day a clock.

    A past day has the clusters and restaurants of the day whose seed is `past_of`.
    """
    limits.at_most(keys.requests * scenario.volume, limits.REQUESTS, "requests", "volume")
    recipe = replace(recipe_of(keys), requests=round(keys.requests * scenario.volume), town=past_of)
    day = _bare_day(recipe, keys, seed)
    if means := _mean_loads(scenario, keys):
        day = generator.with_loads(day, recipe, means, seed)
        no_limits = (math.inf,) * (len(means) - 1)
        day = day.with_vehicles(capacity=math.inf, further_capacities=no_limits)
    if keys.skills:
        day = generator.with_skills(day, keys.skills, seed)
    if (town or _has_clock_times(scenario)) and not day.clock:
        hours = {"opens": day.opens + _MORNING, "closes": day.closes + _MORNING}
        day = replace(day, clock=True).with_hours(**hours)
    if town:
        from dvrplab.scenario.generated_streets import in_town  # SciPy is slow to import

        day = in_town(day, town, scenario, keys, recipe, seed)
    return day


def _bare_day(recipe: generator.Recipe, keys: Generate, seed: int) -> Instance:
    if keys.kind == "meals":
        return pair_generator.meals(recipe, keys.restaurants or pair_generator.RESTAURANTS, seed)
    for key in ("restaurants", "preparation"):
        if getattr(keys, key) is not None:
            raise InputError(f"generate.{key}: has no effect unless generate.kind is meals")
    return (pair_generator.couriers if keys.kind == "couriers" else generator.generate)(
        recipe, seed
    )


def with_times_of_pairs(day: Instance, keys: Generate, seed: int) -> Instance:
    usual = pair_generator.PREPARATION if keys.kind == "meals" else 0.0
    preparation = usual if keys.preparation is None else keys.preparation
    return pair_generator.with_times(day, preparation, recipe_of(keys).window, seed)


def _mean_loads(scenario: Scenario, keys: Generate) -> dict[str, float]:
    """The first unit may do with the usual sizes."""
    units, means = scenario.fleet.units(), keys.loads or {}
    if units and units[0] not in means and means.keys() <= set(units):
        means = {units[0]: generator.MEAN_SIZE, **means}
    if missing := [unit for unit in units if unit not in means]:
        raise InputError(
            f"generate.loads: a capacity is in '{missing[0]}', and no order has a load in that "
            f"unit. Give the mean of an order, as generate.loads.{missing[0]}."
        )
    return means


def _has_clock_times(scenario: Scenario) -> bool:
    times = [t for keys in scenario.depot_sections() for t in (keys.opens, keys.closes)]
    for _, keys in scenario.fleet.sections():
        times += [*(keys.shift or ()), *(t for pause in keys.breaks or () for t in pause.between)]
    return any(isinstance(time, str) for time in times)
