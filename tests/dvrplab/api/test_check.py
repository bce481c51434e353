from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dvrplab
from sim.formats.reading import Hints
from sim.formats.schedules import read_schedule, write_schedule
from sim.log.verification import Claim, verify
from sim.model.disruptions import DisruptionDraws, Disruptions
from sim.model.policy import Policy
from tests.days import chances, day_of, days, on_roads, policies
from tests.running import BAD_DAY, SMALL, InOrder, lived
from tests.sim.formats.samples import written

TIGHT = SMALL | {"generate.window": 0.15, "fleet.vehicles": 2, "t_co": 0.9}
TRIANGLE = """\
NAME : triangle
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 2 3
3 4 0
DEMAND_SECTION
1 0
2 1
3 1
EOF
"""


@settings(max_examples=200)
@given(days(), policies, chances, st.booleans(), st.integers(0, 9), st.data())
def test_any_runs_schedule_passes_until_it_is_tampered_with(
    day, policy, disruptions, clock, seed, data
):
    result = lived(day, replace(policy, latency=seed % 3), None, disruptions, seed)
    rejected = {event["request"] for event in result.of("reject")}

    def verdict(rows):
        write_schedule(rows, clock, Path("schedule.csv"))
        routes = read_schedule(Path("schedule.csv"), day, Hints()).routes
        return verify(day, policy, routes, disruptions, seed, rejected)

    rows = result.schedule
    assert verdict(rows).violations == []
    assert verdict(rows).distance == pytest.approx(result.summary["distance"])
    if served := [row for row in rows if row.finish is not None and row.request != "depot"]:
        row = data.draw(st.sampled_from(served))
        assert verdict([other for other in rows if other is not row]).violations
        sooner = row._replace(depart=row.depart + 0.5)
        assert verdict([sooner if other is row else other for other in rows]).violations


@pytest.mark.parametrize("loading", ["bulk", "per_request"])
@pytest.mark.parametrize("seed", range(4))
def test_a_bad_days_own_schedule_passes_with_its_rejections(seed, loading):
    keys = TIGHT | {"disruptions": BAD_DAY, "loading": loading, "depot.opens": "08:00"}
    run = dvrplab.run(keys, seed=seed)
    run.export("own.csv")
    verdict = dvrplab.check(keys, "own.csv", seed=seed)
    assert run.summary["rejections"]["no_vehicle"]
    assert (verdict["violations"], verdict["served"]) == ([], run.summary["served"])
    assert verdict["distance"] == pytest.approx(run.summary["distance"])

    last = [row for row in run.schedule if row.request != "depot" and row.finish][-1]
    write_schedule([row for row in run.schedule if row != last], True, Path("short.csv"))
    violations = dvrplab.check(keys, "short.csv", seed=seed)["violations"]
    assert f"3.7 served once: request {last.request} is not served" in violations


def test_the_log_beside_a_schedule_vouches_for_a_plug_ins_rejections():
    keys = TIGHT | {"optimizer": InOrder}
    run = dvrplab.run(keys, out="day")
    verdict = dvrplab.check(keys, "day/schedule.csv")
    assert verdict["violations"] == []
    assert f"rejects {run.summary['rejected']} requests" in verdict["notes"][0]
    run.export("alone.csv")
    assert dvrplab.check(keys, "alone.csv")["violations"]


def test_a_plan_is_not_held_to_the_disruptions():
    keys = SMALL | {"disruptions": BAD_DAY, "optimizer.evaluations": 500}
    dvrplab.hindsight(keys).export("plan.csv")
    verdict = dvrplab.check(keys, "plan.csv")
    assert (verdict["violations"], verdict["served"]) == ([], 20)
    assert verdict["notes"] == ["It is read as a plan, without the disruptions."]


@pytest.mark.parametrize(
    ("cost", "rounding", "note"),
    [
        ("12", "nearest", None),
        ("11.21", "none", "distance is 12.00. `--set rounding=none` gives that cost."),
        ("11.2", "one_decimal", "`--set rounding=one_decimal` gives that cost."),
        ("112", "one_decimal", "`--set rounding=one_decimal` gives that cost in tenths."),
        ("11212", "none", "`--set rounding=none` gives that cost in thousandths."),
        ("120", "nearest", "is this distance in tenths."),
        ("13", None, "No `rounding` gives that cost."),
    ],
)
def test_a_stated_cost_is_traced_to_its_rounding(cost, rounding, note):
    """The legs are 4, and twice the root of 13, which is 3.6056."""
    files = written(TRIANGLE, "t.vrp"), written(f"Route #1: 1 2\nCost: {cost}\n", "t.sol")
    verdict = dvrplab.check(*files, {"rounding": "nearest"})
    assert (verdict["stated_cost"], verdict["stated_rounding"]) == (float(cost), rounding)
    assert [text.endswith(note) for text in verdict["notes"]] == ([True] if note else [])
    assert verdict["violations"] == []


@pytest.mark.parametrize(
    ("earliest", "rules"), [(0, ["3.2 depot"]), (99, [])], ids=["due home", "waiting"]
)
def test_a_breakdown_strands_only_a_vehicle_that_had_reason_to_stand_there(earliest, rules):
    day = on_roads(day_of((0, 0, {"earliest": earliest}), vehicles=1), {(0, 1): 1, (1, 0): 95})
    wreck = Disruptions(breakdown_share=1, repair_share=0)
    assert 5 < DisruptionDraws(day, day, wreck, 1).breakdowns[1].time < 99
    verdict = verify(day, Policy(), {"1": [Claim("r1", False, 0, 1)]}, wreck, 1, {"r1"})
    assert [text.partition(":")[0] for text in verdict.violations] == rules
