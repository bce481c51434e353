import csv
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dvrplab
from benchmarks.vroom_problems import random_problem
from sim.formats.reading import Hints
from sim.formats.schedules import read_schedule, write_schedule
from sim.log.verification import verify
from sim.model.disruptions import Disruptions
from tests.days import chances, policies
from tests.fleets import fleet_days
from tests.pairs import pair_days
from tests.running import Greedy, lived
from tests.sim.formats.samples import written


@settings(max_examples=250)
@given(
    fleet_days() | pair_days(),
    policies,
    st.just(Disruptions()) | chances,
    st.booleans(),
    st.integers(0, 9),
)
def test_any_fleets_own_schedule_passes_at_its_cost(day, policy, disruptions, clock, seed):
    result = lived(day, policy, Greedy(), disruptions, seed)
    rejected = {event["request"] for event in result.of("reject")}
    write_schedule(result.schedule, clock, Path("schedule.csv"), {} if day.has_pickups else None)
    routes = read_schedule(Path("schedule.csv"), day, Hints()).routes
    verdict = verify(day, policy, routes, disruptions, seed, rejected)
    assert verdict.violations == []
    assert verdict.distance == pytest.approx(result.summary["distance"])
    if day.costs and not clock:
        assert verdict.bill["cost"] == pytest.approx(result.summary["cost"], abs=1e-3)


def test_a_day_with_breaks_lists_them_and_its_exports_pass():
    source = written(json.dumps(random_problem(1, 14)), "day.json")
    run = dvrplab.hindsight(source, {"optimizer.evaluations": 20_000})
    assert run.summary["served"] == 14
    for name in ("own.csv", "own.sol"):
        run.export(name)
        verdict = dvrplab.check(source, name)
        assert verdict["violations"] == []
        assert verdict["cost"] == pytest.approx(run.summary["cost"], abs=14)  # whole seconds
    rows = list(csv.DictReader(Path("own.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert list(rows[0]) == ["vehicle", "request", "depart", "arrive", "start", "finish", "kind"]
    assert {row["kind"] for row in rows} == {"delivery", "depot", "break"}
