"""The quick look at a whole fleet, held to the evaluator."""

import math
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from sim.model import rejection
from sim.model.routes import Start
from tests.days import day_of
from tests.pairs import pair_days


@settings(max_examples=150)
@given(pair_days(), st.integers(0, 999).map(Random))
def test_no_vehicle_that_could_serve_a_request_is_passed_over(day, random):
    times = [math.inf, *[day.opens + step * day.day_length / 20 for step in range(20)]]
    for view in day.views:
        starts = [
            Start(stop, random.choice(times), random.choice([0.0, 5.0, 10.0]) if stop else 0.0)
            for stop in (0, *random.choices(range(len(day.stops)), k=12))
        ]
        candidates = rejection._Candidates(view, starts)
        for stop in filter(None, day.stop_of.values()):
            able = {start for start in starts if rejection._can_serve(view, start, stop)}
            assert able <= set(candidates.of(stop))


def test_a_large_fleet_that_is_full_or_far_is_not_tried_vehicle_by_vehicle():
    day = day_of((10, 0), (11, 0, {"latest": 25.0}), (-30, 0))
    full = [Start(1, 20 + late / 100, 10.0) for late in range(50)]
    far = [Start(3, 20 + late / 100, 0.0) for late in range(50)]
    able = Start(1, 24.0, 9.0)
    assert list(rejection._Candidates(day, [*full, able, *far]).of(2)) == [full[0], able]
    assert rejection.lost_among(day, [2], [*full, able, *far], ()) == []
    assert rejection.lost_among(day, [2], [*full, *far], ()) == [2]
