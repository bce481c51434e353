"""The search on fleets whose vans and bicycles have nothing of their legs in common."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.model.travel import Travel
from tests.fleets import fleet_days
from tests.optim.lns import test_fleets
from tests.optim.lns.searches import ways


@st.composite
def mixed_days(draw):
    day = draw(fleet_days().filter(lambda d: len(d.requests) > 1 and len(d.vehicle_types) > 1))
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    count = len(day.travel.points if day.travel.distances is None else day.travel.distances)

    def legs(profile):
        matrices = random.uniform(1, day.day_length / 8, (2, count, count)) * (1 - np.eye(count))
        return Travel(random.random((count, 2)), False, *matrices, profile=profile)

    first, second, *rest = day.vehicle_types
    return replace(
        day,
        travel=replace(legs("van"), others=(legs("bicycle"),)),
        vehicle_types=(first, replace(second, profile="bicycle"), *rest),
    )


@settings(max_examples=100)
@given(mixed_days(), st.sampled_from([0, 80]), ways)
def test_each_tour_is_timed_and_priced_on_its_own_legs(day, moves, way):
    held_to_the_model = test_fleets.test_each_tour_keeps_the_rules_and_costs_what_the_model_says
    held_to_the_model.hypothesis.inner_test(day, moves, way)
