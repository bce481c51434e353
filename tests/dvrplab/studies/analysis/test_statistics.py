import numpy as np
import pytest
from scipy import stats

from dvrplab.studies.analysis.analysis import Comparison
from dvrplab.studies.analysis.statistics import estimate, holm, paired


@pytest.mark.parametrize("size", [3, 10, 30])
def test_intervals_cover_a_known_mean_95_times_in_100(size):
    found = estimate(np.random.default_rng(size).normal(7, 2, (5000, size)))
    assert np.mean((found.low <= 7) & (found.high >= 7)) == pytest.approx(0.95, abs=0.01)


def test_a_paired_test_agrees_with_scipy_and_skips_missing_runs():
    a, b = np.random.default_rng(1).normal(size=(2, 12))
    theirs = stats.ttest_rel(a[1:], b[1:])
    a[0] = np.nan
    ours = paired(a, b)
    assert (ours.p, ours.low, ours.high) == pytest.approx(
        (theirs.pvalue, *theirs.confidence_interval())
    )


def test_holm_on_paper():
    adjusted = holm(np.array([0.01, 0.04, np.nan, 0.03, 0.005]))
    assert adjusted == pytest.approx([0.03, 0.06, np.nan, 0.06, 0.02], nan_ok=True)


def test_among_many_alike_variants_false_findings_stay_rare():
    rng = np.random.default_rng(2)
    studies = (Comparison({"distance": rng.normal(size=(12, 10))}, 0) for _ in range(1500))
    false = np.mean([(study.differences["distance"].p < 0.05).any() for study in studies])
    assert 0.02 < false < 0.06


def test_a_short_distance_from_serving_fewer_does_not_rank_first():
    served = np.array([[100.0] * 3, [99.0] * 3, [100.0] * 3])
    distance = np.array([[500.0] * 3, [100.0] * 3, [450.0] * 3])
    values = {"served": served, "share_served": served / 100, "distance": distance}
    assert Comparison(values, 0).ranks.tolist() == [2, 3, 1]
