"""The day lasts from 0 to 100. A request's size tells which past day it is from."""

from dataclasses import replace

import numpy as np
import pytest

from sim.model.futures import Futures
from sim.model.history import History, PastDay
from sim.model.instance import simple_day
from sim.model.policy import Policy
from sim.model.request import Order, placed
from sim.model.travel import Travel

POLICY = Policy(t_co=1, n_ts=10, after_cut_off="refuse")


def past(times, age=None, size=1.0):
    return PastDay(tuple(placed(Order("", size, release=time), 0) for time in times), age)


def evenly(count, first, last):
    return np.linspace(first, last, count + 1)[1:].tolist()


def futures(now, releases, *days, policy=POLICY):
    orders = [Order(str(n), release=time) for n, time in enumerate(releases)]
    day = simple_day("", orders, Travel(np.zeros((len(orders) + 1, 2))), 0.0, 100.0)
    history = History(days, Travel(np.array([[3.0, 4.0]]))) if days else None
    return Futures(replace(day, history=history), policy, now)


def draws(model, until=100.0, count=400):
    return [model.drawn(np.random.default_rng(seed), until)[0] for seed in range(count)]


def test_futures_follow_the_time_of_day_at_the_pasts_places():
    model = futures(0, [], past([*evenly(10, 0, 50), *evenly(40, 50, 100)]))
    assert (model.expected(50), model.expected()) == (10, 50)
    requests, travel = model.drawn(np.random.default_rng(1), 60)
    assert sorted(r.release for r in requests) == [*evenly(10, 0, 50), *evenly(8, 50, 60)]
    assert {travel.distance(0, r.stops[0].place) for r in requests} == {5}


def test_nothing_is_drawn_from_before_now_or_after_the_cut_off():
    model = futures(20, [10, 20], past(evenly(10, 0, 100)), policy=replace(POLICY, t_co=0.5))
    assert {r.release for future in draws(model, count=20) for r in future} == {30, 40, 50}


@pytest.mark.parametrize(("so_far", "expected"), [(80, 80), (180, 160), (30, 40)])
def test_a_busy_morning_scales_the_afternoon(so_far, expected):
    """Twenty requests of an ordinary day are added on both sides: (180 + 20) / (80 + 20) is 2."""
    model = futures(50, evenly(so_far, 0, 50), past(evenly(160, 0, 100)))
    assert model.expected() == pytest.approx(expected)
    assert np.mean([*map(len, draws(model, count=20))]) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize(
    ("ages", "share"),
    [((7, 35), 2 / 3), ((7, 8), 1 / (1 + 0.3 * 0.5 ** (1 / 28))), ((None, None), 1 / 2)],
    ids=["four weeks older counts half", "another weekday counts less", "no dates"],
)
def test_recent_days_and_the_same_weekday_count_more(ages, share):
    days = past(evenly(10, 0, 50), ages[0], size=1), past(evenly(30, 50, 100), ages[1], size=2)
    model = futures(0, [], *days)
    assert model.expected() == pytest.approx(10 * share + 30 * (1 - share))
    sizes = [request.size for future in draws(model) for request in future]
    assert len(sizes) / 400 == pytest.approx(model.expected(), rel=0.08)
    assert sizes.count(1) / 400 == pytest.approx(10 * share, rel=0.15)


def test_without_history_todays_recent_rate_goes_on():
    model = futures(60, [*evenly(90, 0, 30), *evenly(15, 30, 60)])
    assert model.expected() == pytest.approx(20)
    found = draws(model, count=200)
    assert np.mean([*map(len, found)]) == pytest.approx(20, rel=0.05)
    assert all(60 < request.release <= 100 for future in found for request in future)
