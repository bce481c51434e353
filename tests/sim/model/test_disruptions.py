import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import dvrplab
from sim.model.disruptions import DisruptionDraws, Disruptions, RushHour
from tests.days import day_of
from tests.running import SMALL

COUNT = 4000
DAY = day_of(*[(1, 1, {"release": 20})] * COUNT, vehicles=COUNT)
ALL = Disruptions(travel_cv=0.3, service_cv=0.5, cancel_share=0.25, breakdown_share=0.4)


def draws(chances):
    draws = DisruptionDraws(DAY, DAY, chances, seed=1)
    return {
        "travel_cv": [draws.travel_factor(0, place) for place in range(1, COUNT + 1)],
        "service_cv": draws.service_factor[1:],
        "cancel_share": draws.cancellations,
        "breakdown_share": draws.breakdowns,
    }


@pytest.mark.parametrize("key", ["travel_cv", "service_cv"])
def test_durations_are_log_normal_with_mean_one(key):
    sigma = math.sqrt(math.log(1 + getattr(ALL, key) ** 2))
    law = stats.lognorm(sigma, scale=math.exp(-(sigma**2) / 2))
    assert (law.mean(), law.std()) == pytest.approx((1, getattr(ALL, key)))
    assert stats.kstest(draws(ALL)[key], law.cdf).pvalue > 0.01


def test_cancellations_come_evenly_between_release_and_closing():
    times = list(draws(ALL)["cancel_share"].values())
    assert stats.binomtest(len(times), COUNT, 0.25).pvalue > 0.01
    assert stats.kstest(times, stats.uniform(20, 80).cdf).pvalue > 0.01


def test_breakdowns_come_evenly_and_half_are_repaired():
    times, repairs = np.array(list(draws(ALL)["breakdown_share"].values())).T
    assert stats.binomtest(len(times), COUNT, 0.4).pvalue > 0.01
    assert stats.binomtest(int((repairs == 10).sum()), len(times), 0.5).pvalue > 0.01
    assert stats.kstest(times, stats.uniform(0, 100).cdf).pvalue > 0.01


@pytest.mark.parametrize("key", ["travel_cv", "service_cv", "cancel_share", "breakdown_share"])
def test_one_disruption_leaves_the_draws_of_the_others(key):
    on, off = draws(ALL), draws(replace(ALL, **{key: 0}))
    assert on.pop(key) != off.pop(key)
    assert on == off


def test_disruptions_at_zero_change_nothing():
    zeros = dict.fromkeys(draws(ALL), 0) | {"rush_hours": {"from": 0, "to": 1, "speed": 1}}
    assert dvrplab.run(SMALL | {"disruptions": zeros}).schedule == dvrplab.run(SMALL).schedule


def test_in_rush_hours_leaving_later_never_arrives_earlier():
    spells = RushHour(0.2, 0.4, 0.5), RushHour(0.4, 0.5, 0.1)
    draws = DisruptionDraws(DAY, DAY, Disruptions(rush_hours=spells), 1)
    assert draws.arrival(15, 25) == 30
    assert draws.arrival(38, 43) == pytest.approx(53)
    assert np.all(np.diff([draws.arrival(time, time + 7) for time in np.linspace(0, 70, 999)]) > 0)
