"""A run's own schedule passes, though it has no rows for breakdowns and cancelled trips."""

from dataclasses import replace

import pytest

from optim.protocol import Plan
from sim.log.verification import verify
from sim.model.disruptions import DisruptionDraws, Disruptions
from sim.model.policy import Policy
from tests.days import day_of, on_roads
from tests.pairs import line_day
from tests.running import claims_of, lived

POLICY = Policy(t_co=1, n_ts=1, commitment="eager")


class Fixed:
    def __init__(self, *routes):
        self._routes = routes

    def plan(self, _):
        return Plan(self._routes, commit=dict(enumerate(map(len, self._routes))))


def seed_that(is_wanted, day, disruptions):
    return next(s for s in range(9999) if is_wanted(DisruptionDraws(day, day, disruptions, s)))


def verdict_on(result, day, disruptions, seed, claims=None):
    rejected = [event["request"] for event in result.of("reject")]
    return verify(day, POLICY, claims or claims_of(result), disruptions, seed, rejected)


@pytest.mark.parametrize(("vehicles", "repair_share"), [(None, 0), (None, 1), (2, 1)])
def test_a_breakdown_in_the_first_queue_strikes_at_the_first_stop(vehicles, repair_share):
    day = day_of((10, 0), (30, 0), vehicles=vehicles).with_hours(loading_time=20.0, docks=1)
    chances = Disruptions(breakdown_share=0.5, repair_share=repair_share, repair_time=0.05)
    seed = seed_that(lambda d: [*d.breakdowns] == [2] and d.breakdowns[2].time < 14, day, chances)
    result = lived(day, POLICY, Fixed([1], [2]), chances, seed)
    assert [event["t"] for event in result.of("breakdown")] == [70]
    verdict = verdict_on(result, day, chances, seed)
    assert (verdict.violations, verdict.distance) == ([], 80)


def test_a_breakdown_is_final_where_no_road_leads_to_the_delivery_aboard():
    legs = {(0, 1): 10, (1, 3): 10, (3, 2): 10, (2, 0): 10, (1, 0): 7}
    day = on_roads(line_day((1, 2), (None, 3), vehicles=1), legs)
    chances = Disruptions(breakdown_share=1, repair_share=1)
    day = day.with_orders([replace(order, service=5.0) for order in day.orders])
    seed = seed_that(lambda draws: 11 < draws.breakdowns[1].time < 14, day, chances)
    result = lived(day, POLICY, Fixed([1, 3, 2]), chances, seed)
    assert [(event["until"], event["aboard"]) for event in result.of("breakdown")] == [
        (None, ["r1"])
    ]
    verdict = verdict_on(result, day, chances, seed)
    assert (verdict.violations, verdict.distance) == ([], 17)

    with_a_road = on_roads(day, legs | {(1, 2): 10})
    [violation] = verdict_on(result, with_a_road, chances, seed).violations
    assert violation.startswith("3.2 depot")


@pytest.mark.parametrize("ahead", [0, 1])
def test_a_wait_behind_a_loading_that_is_cancelled_is_excused(ahead):
    stops = [(1, 0)] * (ahead + 1)
    day = day_of(*stops, (10, 0, {"latest": 30}), vehicles=3).with_hours(loading_time=20.0, docks=1)
    chances, stop, free = Disruptions(cancel_share=0.4), ahead + 1, 20 * ahead

    def is_wanted(draws):
        return [*draws.cancellations] == [stop] and free + 5 < draws.cancellations[stop] < free + 15

    seed = seed_that(is_wanted, day, chances)
    result = lived(day, POLICY, Fixed(*zip(range(1, stop + 2))), chances, seed)
    assert (result.summary["late"], result.summary["vehicles_used"]) == (1, ahead + 1)
    assert verdict_on(result, day, chances, seed).violations == []

    claims = claims_of(result)
    claims[str(stop + 1)] = [
        c._replace(**{key: getattr(c, key) + 1 for key in ("depart", "arrive", "start", "finish")})
        for c in claims[str(stop + 1)]
    ]
    assert verdict_on(result, day, chances, seed, claims).violations[0].startswith("window")
