"""A day with the prices that its scenario gives."""

from dataclasses import asdict, replace

from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.model.costs import Costs
from sim.model.instance import Instance


def costs_of(scenario: Scenario, of_file: Costs | None) -> Costs | None:
    """Each price that the scenario states takes the place of the file's."""
    prices = scenario.costs.model_dump(exclude_none=True)
    if prices:
        return replace(of_file or Costs(), **prices)
    return of_file or (Costs() if scenario.fleet.gives("costs") else None)


def prices_in(costs: Costs) -> dict[str, float]:
    """Return the keys that give these costs again."""
    return {key: price for key, price in asdict(costs).items() if price} or {"per_distance": 0.0}


def with_costs(day: Instance, scenario: Scenario) -> Instance:
    if (costs := costs_of(scenario, day.costs)) is not day.costs:
        day = replace(day, costs=costs)
    if costs is None and (scenario.columns.value or day.has_values):
        raise InputError(
            "columns.value: an order's value is weighed against the cost of serving it, and this "
            "day has no prices. Give one under `costs`, such as costs.per_distance."
        )
    for kind in day.vehicle_types if costs else ():
        own = dict(kind.prices)
        if kind.vehicles is None and own.get(
            "per_owned_vehicle", costs and costs.per_owned_vehicle
        ):
            fleet = f"fleet.types.{kind.name}" if kind.name else "fleet"
            key = f"{fleet}.costs" if "per_owned_vehicle" in own else "costs"
            raise InputError(
                f"{key}.per_owned_vehicle: this fleet has no limit, so none can be counted as "
                f"owned. Give {fleet}.vehicles, or pay for those that are used with "
                f"{key}.per_vehicle."
            )
    return day


def refuse_two_prices_of_waiting(day: Instance, choice: Choice) -> None:
    is_priced = day.costs is not None and day.costs.per_waiting_hour
    if is_priced and choice.name == "lns" and choice.options["waiting_cost"]:
        raise InputError(
            "optimizer.waiting_cost: costs.per_waiting_hour already puts a price on waiting, and "
            "lns minimises that. Remove one of the two."
        )
