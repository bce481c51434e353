import numpy as np
import pytest
from scipy import stats
from scipy.spatial import KDTree

import dvrplab
from sim.generator import Recipe, generate, with_releases, with_volume, with_windows

DAY = generate(Recipe(3000, "uniform"), seed=1)


def releases(arrivals):
    return np.array([r.release for r in with_releases(DAY, arrivals, None, 0.5, 1).orders]) / 600


@pytest.mark.parametrize("t_co", [0.3, 1])
@pytest.mark.parametrize("dod", [0, 0.25, 0.9, 1])
def test_a_day_has_the_dod_that_was_asked_for(dod, t_co):
    assert dvrplab.inspect({"generate": {"requests": 40, "dod": dod}, "t_co": t_co})["dod"] == dod


def test_without_a_dod_dynamism_follows_the_cut_off():
    found = dvrplab.inspect({"generate.requests": 3000, "t_co": 0.7})
    assert found["dod"] == pytest.approx(0.7, abs=0.025)


def test_arrivals_have_their_pattern():
    assert stats.kstest(releases("steady"), "uniform").pvalue > 0.01
    # 60% come in two peaks with a deviation of 0.06, and the rest evenly.
    near_a_peak = np.abs(releases("peaks")[:, None] - [0.25, 0.7]).min(axis=1) < 0.06
    assert near_a_peak.mean() == pytest.approx(0.6 * 0.683 + 0.4 * 0.24, abs=0.025)
    counts = np.sort(np.histogram(releases("bursts"), 100)[0])
    assert counts[-20:].sum() > 0.75 * 3000


def test_places_are_uniform_or_clustered():
    def spacing(places):
        spots = generate(Recipe(3000, places), 1).travel.coordinates
        return KDTree(spots).query(spots, 2)[0][:, 1].mean()

    assert (
        stats.kstest(DAY.travel.coordinates[1:].ravel(), stats.uniform(-25, 50).cdf).pvalue > 0.01
    )
    assert spacing("clustered") < spacing("mixed") < spacing("uniform")


@pytest.mark.parametrize(("sizes", "skew"), [("uniform", (-0.1, 0.1)), ("skewed", (2, 6))])
def test_sizes_average_ten(sizes, skew):
    drawn = [request.size for request in generate(Recipe(9000, sizes=sizes), 1).orders]
    assert np.mean(drawn) == pytest.approx(10, abs=0.4)
    assert skew[0] < stats.skew(drawn) < skew[1]


def test_windows_have_the_widths_asked_for():
    widths = [(r.latest - r.earliest) / 600 for r in with_windows(DAY, (0.1, 0.3), 1).orders]
    assert stats.kstest(widths, stats.uniform(0.1, 0.2).cdf).pvalue > 0.01


def test_volume_keeps_some_requests_or_repeats_them():
    assert set(with_volume(DAY, 0.5, 1).orders) < set(DAY.orders)
    more = with_volume(DAY, 2.5, 1)
    assert more.orders[:3000] == DAY.orders
    assert len({request.id for request in more.orders}) == 7500


@pytest.mark.parametrize("requests", [5, 150, 600])
def test_the_default_fleet_serves_the_day(requests):
    summary = dvrplab.run({"generate.requests": requests, "optimizer.evaluations": 5000}).summary
    assert summary["served"] == requests
