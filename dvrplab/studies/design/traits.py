"""What a study must remember of a variant, to judge and to name it."""

from dvrplab.scenario.costs import costs_of, prices_in
from dvrplab.scenario.schema import Scenario
from dvrplab.studies.outline import Prices
from dvrplab.studies.workers.jobs import Recipe
from sim.formats.reading import ORDER_LOG, Reading
from sim.log.metrics import METRICS, QUEUEING, Tally, measure
from sim.log.state import State
from sim.model.instance import Instance


def prices_of(recipe: Recipe) -> Prices | None:
    day = recipe.reading.instance if recipe.reading else None
    if (costs := costs_of(recipe.scenario, day.costs if day else None)) is None:
        return None
    if day is not None:
        serves_first = not all(map(costs.of_rejecting, day.requests))
    else:  # a file that cannot be read has no runs to rank
        serves_first = not (costs.per_rejection or recipe.fault)
    value = recipe.scenario.columns.value
    return Prices(costs=prices_in(costs), value=value, serves_first=serves_first)


def fleet_size(scenario: Scenario) -> int | None:
    fleet = scenario.fleet
    types = (fleet.types or {}).values() or [fleet]
    counts = [fleet.vehicles if keys.vehicles is None else keys.vehicles for keys in types]
    return None if None in counts else sum(filter(None, counts))


def moves_hours(key: str, are_drawn: bool) -> bool:
    """Hours that are drawn from the orders leave room for the shifts and the longest trip."""
    parts = key.split(".")
    if parts[-1] in ("opens", "closes", "depot", "depots"):
        return True
    bearing = {"depot", "depots", "travel", "service_time", "redraw", "speed", "shift", "breaks"}
    return are_drawn and not bearing.isdisjoint(parts)


def further_metrics(day: Instance) -> list[str]:
    """Return the figures that a day of this kind has in its summary, beside the usual ones."""
    return [name for name in measure(Tally(State(day))) if name not in (*METRICS, *QUEUEING)]


def has_docks(recipe: Recipe) -> bool:
    own = recipe.reading.instance.depots if recipe.reading else ()
    return any(depot.docks for depot in own) or any(
        keys.docks for keys in recipe.scenario.depot_sections()
    )


def is_operators(reading: Reading) -> bool:
    """An event log is of an operator's day if it has a clock or a map, which benchmarks lack."""
    day = reading.instance
    is_real = day.clock or day.travel.geographic
    return reading.kind == ORDER_LOG or (reading.kind == "log" and is_real)
