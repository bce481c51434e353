"""A day with the prices that its scenario gives."""

from dataclasses import replace

from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.model.costs import Costs
from sim.model.instance import Instance


def with_costs(day: Instance, scenario: Scenario) -> Instance:
    """Each price that the scenario states takes the place of the file's."""
    if prices := scenario.costs.model_dump(exclude_none=True):
        day = replace(day, costs=replace(day.costs or Costs(), **prices))
    if day.costs and day.costs.per_owned_vehicle and day.vehicle_type.vehicles is None:
        raise InputError(
            "costs.per_owned_vehicle: this fleet has no limit, so none can be counted as owned. "
            "Give fleet.vehicles, or pay for those that are used with costs.per_vehicle."
        )
    return day
