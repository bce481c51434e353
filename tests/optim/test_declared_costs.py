"""A day with costs reaches only the optimizers that declare them."""

from dataclasses import replace
from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from examples.farthest import FarthestFirst
from sim.model.costs import Costs
from tests.days import day_of
from tests.optim.external.test_command import EXAMPLE
from tests.running import SMALL, lived

PRICED = SMALL | {"costs.per_vehicle": 80}
THESIS = ["tree", "contdvrp", "ga", "memso", "acs", "hyper"]
OTHERS = [*({"name": name} for name in THESIS), EXAMPLE]
REFUSAL = "needs costs (prices to minimise), which {name} does not list"


@pytest.mark.parametrize("optimizer", OTHERS)
def test_the_others_refuse_it_by_name_in_a_run(optimizer):
    with pytest.raises(InputError) as refusal:
        dvrplab.run(PRICED, {"optimizer": optimizer}, out="day")
    assert REFUSAL.format(**optimizer) in str(refusal.value)
    assert not Path("day").exists()


def test_the_others_refuse_it_by_name_in_a_study():
    variants = {optimizer["name"]: {"optimizer": optimizer} for optimizer in OTHERS}
    rows = dvrplab.study(PRICED, {"variants": variants, "replications": 1}, jobs=1).rows()
    errors = {row["variant"]: row["error"] for row in rows}
    for name in variants:
        assert REFUSAL.format(name=name) in errors[name]


def test_pyvrp_refuses_a_price_for_waiting_before_the_day_starts():
    with pytest.raises(InputError, match=r"costs\.per_waiting_hour: pyvrp cannot plan"):
        dvrplab.run(PRICED, {"optimizer": "pyvrp", "costs.per_waiting_hour": 3}, out="day")
    assert not Path("day").exists()


def test_the_check_tries_days_with_costs_only_if_they_are_declared():
    class Stingy(FarthestFirst):
        def plan(self, snapshot):
            return dvrplab.Plan([]) if snapshot.known.costs else super().plan(snapshot)

    assert dvrplab.check_optimizer(Stingy) == [
        "an easy day with costs, where serving comes first: it leaves 12 requests unserved"
    ]
    Stingy.supported_features = None
    assert dvrplab.check_optimizer(Stingy) == []


@pytest.mark.parametrize(("per_rejection", "served"), [(19, 0), (21, 1), (0, 1)])
def test_the_example_serves_what_is_worth_its_trip(per_rejection, served):
    costs = Costs(per_vehicle=10, per_distance=1, per_rejection=per_rejection)
    day = replace(day_of((3, 4)), costs=costs)
    assert lived(day, optimizer=FarthestFirst()).summary["served"] == served
