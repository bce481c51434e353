import numpy as np
import pytest

import dvrplab
from optim.forecast import growth
from optim.lns.anticipation import Outlook
from optim.protocol import Snapshot
from sim.policy import Policy
from tests.days import day_of
from tests.living import events_in

DAY = {"generate.requests": 60, "t_co": 0.7, "n_ts": 20, "optimizer.evaluations": 6000}


def mean(metric, **keys):
    keys = {key.replace("__", "."): value for key, value in keys.items()}
    return np.mean([dvrplab.run(DAY, keys, seed=seed).summary[metric] for seed in range(10)])


def test_anticipation_shortens_days():
    assert mean("distance") < 0.99 * mean("distance", optimizer__anticipation=False)


def test_a_cost_for_moves_calms_the_plan():
    assert mean("plan_change", optimizer__move_cost=20) < mean("plan_change") / 3


def test_a_cost_for_waiting_buys_quick_service():
    assert mean("waiting_mean", optimizer__waiting_cost=0.05) < mean("waiting_mean") / 2


def test_a_larger_buffer_still_sends_vehicles_out_earlier():
    assert mean("waiting_mean", t_ac=0.2) < mean("waiting_mean", t_ac=0.1) < mean("waiting_mean")


def snapshot_at(time, stops, **policy):
    return Snapshot(time, (), (), 1, time + 1, 0, day_of(*stops), Policy(**policy))


def test_growth_follows_the_cut_off_convention():
    stops = [(1, 1)] * 6 + [(1, 1, {"release": 5})] * 2
    assert growth(snapshot_at(10, stops, t_co=0.7)) == pytest.approx(60 / 40)
    assert growth(snapshot_at(10, stops, after_cut_off="refuse")) == pytest.approx(4 * 2 / 8)
    assert growth(snapshot_at(50, stops)) == 0


def test_arrivals_far_from_the_known_requests_do_not_support_anticipation():
    def support(offset):
        early, late = np.random.default_rng(0).uniform(0, 10, (2, 20, 2))
        stops = [*early, *((x + offset, y, {"release": 5}) for x, y in late)]
        return Outlook.of(snapshot_at(10, map(tuple, stops))).support

    assert support(0) > 0.9
    assert support(30) < 0.2


def test_between_equals_an_idle_vehicle_is_taken_over_a_reload():
    assert mean("reloads", fleet={"vehicles": 30, "capacity": 60}) == 0


@pytest.mark.parametrize(
    "keys",
    [{}, {"loading": "per_request"}, {"generate.window": 0.2}, {"fleet.vehicles": 2}],
    ids=str,
)
def test_hindsight_respects_releases_and_beats_the_dispatcher(keys):
    live = dvrplab.run(DAY, keys).summary
    best = dvrplab.hindsight(DAY, keys | {"optimizer.evaluations": 5e4}, out="day").summary
    assert best["violations"] == dvrplab.replay("day").summary["violations"] == []
    assert (-best["served"], best["distance"]) < (-live["served"], live["distance"])
    assert events_in("day")[0]["hindsight"]
