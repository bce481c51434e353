"""The shipped scenarios run on the user's instance, and under an optimizer without costs."""

import warnings

import pytest

import dvrplab
from dvrplab import InputError
from dvrplab.scenario.catalogue import shipped
from dvrplab.scenario.draft import draft_of
from sim.errors import InputWarning
from tests.optim.external.test_command import EXAMPLE
from tests.running import Greedy, InOrder
from tests.sim.formats.samples import VRPLIB, written

FEW = {"generate.requests": 8}


@pytest.mark.parametrize(
    "settings",
    [
        {"optimizer": "tree"},
        {"Optimizer.Name": "contdvrp", "optimizer.method": "de"},
        {"optimizer": InOrder},
        {"optimizer": EXAMPLE},
        {"sweep": {"t_co": [0.5], "optimizer": ["insertion", "tree"]}},
        {"sweep.optimizer.name": ["lns", "ga"]},
        {"variants": {"ours": {"optimizer": {"name": "memso"}}}},
    ],
)
def test_the_prices_and_the_goal_go_with_a_warning(settings):
    with pytest.warns(InputWarning, match="cannot plan for costs, so the shipped scenario t_co"):
        keys = draft_of("t_co", settings).keys
    assert "costs" not in keys
    assert "goal" not in keys


@pytest.mark.parametrize(
    "settings",
    [
        {"optimizer.evaluations": 10},
        {"optimizer": "insertion"},
        {"optimizer": Greedy},
        {"optimizer": EXAMPLE | {"supported_features": ["costs"]}},
        {"optimizer": "tree", "costs.per_hour": 30},
        {"optimizer": "no such"},
    ],
)
def test_they_stay_otherwise(settings):
    with warnings.catch_warnings(action="error", category=InputWarning):
        keys = draft_of("t_co", settings).keys
    assert keys["costs"]["per_distance"] == 0.3
    assert keys["goal"]["minimize"] == "cost_per_order"


def test_a_study_then_goes_by_distance():
    settings = FEW | {"optimizer": "tree", "sweep.t_co": [0.5, 0.7], "replications": 1}
    with pytest.warns(InputWarning):
        study = dvrplab.study("t_co", settings, jobs=1)
    assert (study.runs, study.failed) == (2, 0)
    assert all(row["distance"] > 0 and "cost" not in row for row in study.rows())


def test_a_copy_is_the_users_own_and_is_refused_with_a_cure_that_works():
    copy = written(shipped()["t_co"].read_text(), "t_co.yaml")
    with pytest.raises(InputError, match="or take the scenario's prices away with costs=null"):
        dvrplab.run(copy, FEW | {"optimizer": InOrder})
    assert "cost" not in dvrplab.run(copy, FEW | {"optimizer": InOrder, "costs": None}).summary


@pytest.mark.parametrize("name", [n[6:] for n in shipped() if n.startswith("plain/")])
def test_an_instance_keeps_its_own_hours_and_gets_no_prices(name):
    own = {"instance": str(written(VRPLIB, "own.vrp")), "optimizer": "insertion"}
    with pytest.warns(InputWarning, match=f"plain/{name} runs on your instance"):
        run = dvrplab.run(name, own)
    assert run.summary["requests"] == 3
    assert "cost" not in run.summary
    assert "depot" not in draft_of(f"plain/{name}").keys


@pytest.mark.parametrize(
    "settings", [{"sweep.instance": ["a.vrp"]}, {"variants": {"a": {"instance": "a.vrp"}}}]
)
def test_so_does_one_in_a_sweep_or_a_variant(settings):
    with pytest.warns(InputWarning, match="plain/t_co"):
        assert not {"depot", "fleet", "costs"} & draft_of("t_co", settings).keys.keys()


def test_a_scenario_without_a_plain_form_keeps_its_keys():
    assert "costs" in draft_of("wholesaler", {"instance": "a.csv"}).keys
