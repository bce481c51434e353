"""What holds for every built-in optimizer."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings

import dvrplab
from optim.registry import BUILT_IN
from sim.model.instance import DEPOT
from sim.model.routes import Start, is_feasible
from tests.days import days, policies
from tests.running import SMALL, built, lived

NAMES = [name for name in BUILT_IN if name != "command"]
OPTIONS = [
    *((name, {}) for name in NAMES),
    ("contdvrp", {"method": "de", "k": 3, "second_phase": 0.3}),
    ("contdvrp", {"encoding": "ai", "services": 2, "direct_transfer": False}),
    ("contdvrp", {"tree_seed": False, "direct_transfer": False, "recovered_transfer": False}),
    ("contdvrp", {"artificial_requests": True, "fleet_penalty": True, "kruskal_stop": True}),
    ("lns", {"anticipation": False, "move_cost": 2, "waiting_cost": 0.1}),
]


@pytest.mark.parametrize(("name", "options"), OPTIONS, ids=str)
@settings(max_examples=60)
@given(day=days(), policy=policies)
def test_no_rule_is_broken_and_no_request_lost(name, options, day, policy):
    summary = lived(day, policy, built(name, 200, **options)).summary
    assert summary["violations"] == []
    assert summary["served"] + summary["rejected"] == len(day.requests)
    assert summary["late"] == summary["overtime"] == 0


@pytest.mark.parametrize(("name", "options"), OPTIONS, ids=str)
@settings(max_examples=30)
@given(day=days(), policy=policies)
def test_a_vehicle_for_each_serves_all_that_a_trip_of_its_own_can(name, options, day, policy):
    """Keeping the rules is not enough: rejecting everything would do that."""
    at_opening = tuple(replace(request, release=day.opens) for request in day.requests)
    day = replace(day, requests=at_opening).with_vehicles(vehicles=None)
    start = Start(DEPOT, day.opens, 0.0)
    within_reach = {r.id for p, r in enumerate(day.requests, 1) if is_feasible(day, start, (p,))}
    done = lived(day, policy, built(name, 200, **options)).of("unload_end")
    assert within_reach <= {event["request"] for event in done}


@pytest.mark.parametrize(("name", "options"), OPTIONS, ids=str)
@pytest.mark.parametrize("keys", [{}, {"fleet": {"vehicles": 3, "capacity": 60}}], ids=str)
def test_every_request_of_an_easy_day_is_served(name, options, keys):
    optimizer = {"name": name, "evaluations": 200, **options}
    summary = dvrplab.run(SMALL, keys | {"optimizer": optimizer}).summary
    assert (summary["served"], summary["rejected"]) == (20, 0)


@pytest.mark.parametrize(("name", "options"), OPTIONS, ids=str)
def test_the_small_hard_days_are_passed(name, options):
    assert dvrplab.check_optimizer({"name": name, "evaluations": 200, **options}) == []


@pytest.mark.parametrize("name", NAMES)
def test_a_seed_gives_the_same_bytes_on_one_thread_and_two(name):
    keys = {"generate.requests": 40, "n_ts": 10}
    keys["optimizer"] = {"name": name, "evaluations": 300 if name == "pyvrp" else 8000}
    for threads in (1, 2):
        dvrplab.run(keys, threads=threads, out=f"on{threads}")
    assert Path("on1/events.jsonl").read_bytes() == Path("on2/events.jsonl").read_bytes()


@pytest.mark.parametrize("name", ["lns", "contdvrp", "ga", "memso", "acs", "pyvrp"])
def test_more_search_gives_shorter_days_within_the_budget(name):
    def total(evaluations):
        keys = {"generate.requests": 50, "t_co": 0, "n_ts": 8}
        keys["optimizer"] = {"name": name, "evaluations": evaluations}
        summaries = [dvrplab.run(keys, seed=seed).summary for seed in range(4)]
        assert all(summary["served"] == 50 for summary in summaries)
        assert all(0 < summary["evaluations"] <= evaluations for summary in summaries)
        return sum(summary["distance"] for summary in summaries)

    assert total(1000 if name == "pyvrp" else 30_000) < total(20)


@pytest.mark.parametrize("name", ["lns", "contdvrp", "ga", "memso", "acs", "pyvrp"])
def test_a_budget_can_be_in_seconds(name):
    keys = {"generate.requests": 20, "optimizer": {"name": name, "seconds": 0.05}}
    summary = dvrplab.run(keys).summary
    assert summary["served"] == 20
    assert summary["evaluations"] > 0
