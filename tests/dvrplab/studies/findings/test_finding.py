"""What a study concludes from figures that are made up, so that the right answer is known."""

import numpy as np
import pytest

import dvrplab
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.figures import WALL_CLOCK, Figures
from dvrplab.studies.findings.finding import finding
from dvrplab.studies.findings.overview import overview
from dvrplab.studies.outline import Outline, Variant
from sim.log.metrics import METRICS
from tests.running import SMALL


def analysis(**metrics):
    """Each metric is given by setting and seed, or by setting, instance and seed."""
    given = {name: np.array(rows, dtype=float) for name, rows in metrics.items()}
    given = {name: rows[:, None] if rows.ndim == 2 else rows for name, rows in given.items()}
    shape = next(iter(given.values())).shape
    values = {name: np.zeros(shape) for name in (*METRICS, *WALL_CLOCK)}
    values |= {"requests": np.full(shape, 100.0), "served": np.full(shape, 100.0)} | given
    values["share_served"] = values["served"] / 100
    names = list("ABC"[: shape[0]])
    outline = Outline(
        format_version=1,
        version="",
        name="",
        description="",
        clock=False,
        axes={"variant": names},
        baseline={"variant": 0},
        seeds=list(range(shape[2])),
        variants=[Variant(cells=[name], digest=name) for name in names],
    )
    days = [{"instance": f"{n}.vrp"} for n in range(shape[1])]
    return Analysis(Figures(outline, [{"variant": n} for n in names], days, 0, values, 0, 0, None))


def test_an_unclear_lead_in_serving_does_not_hide_a_longer_distance():
    found = analysis(
        served=[[100, 99, 100, 100], [100] * 4], distance=[[98, 102, 99, 101], [134, 136, 133, 137]]
    )
    lead = finding(found)[0]
    assert "no clear difference" not in lead
    assert "A drives the least" in lead
    assert "With B, the fleet drives 35.0% more" in lead


def test_a_clear_lead_in_serving_comes_before_distance():
    found = analysis(
        served=[[80, 81, 79, 80], [100] * 4], distance=[[98, 102, 99, 101], [134, 136, 133, 137]]
    )
    assert "B serves the most" in finding(found)[0]


def test_a_setting_without_results_is_not_called_alike():
    found = analysis(distance=[[98, 102], [np.nan] * 2], served=[[100, 100], [np.nan] * 2])
    assert finding(found)[0].startswith("Only A has results")


def test_a_wide_gap_that_is_unclear_is_still_told():
    found = analysis(served=[[100, 82], [20, 66]], distance=[[100, 110], [104, 103]])
    assert "no clear difference" not in " ".join(finding(found))
    assert "48.0 fewer of every 100 requests are served (which may be chance)" in finding(found)[1]


@pytest.mark.parametrize("baseline", [[0, 0, 0], [0, 2, 0]])
def test_a_count_stays_in_the_pool_when_its_baseline_is_0(baseline):
    rejected = np.array([baseline, [10, 11, 12]])[..., None]
    first, second = analysis(rejected=rejected, distance=100 + rejected).pooled_rows()
    assert (first["rejected_mean"], second["rejected_mean"]) == (np.mean(baseline), 11)
    assert second["rejected_verdict"] == "higher"
    assert (second["rejected_pooled_as"], second["distance_pooled_as"]) == ("mean", "ratio")


def test_an_interval_ends_where_its_figure_does():
    found = analysis(served=[[100, 100, 70], [0, 100, 0]], distance=[[1, 2, 90], [1, 2, 3]])
    first, second = found.summary_rows()
    assert (first["share_served_low"], first["share_served_high"]) == (
        pytest.approx(0.4697, abs=1e-4),
        1,
    )
    assert (first["distance_low"], second["share_served_diff_low"]) == (0, -1)
    assert "90.0% (47.0 to 100.0)" in overview(found)[0].rows[0]


def test_identical_repeats_are_not_tested():
    dvrplab.generate(SMALL, out="day.vrp")
    keys = {"instance": "day.vrp", "optimizer": "insertion", "sweep": {"t_co": [0.9, 0.1]}}
    result = dvrplab.study(keys | {"replications": 3}, jobs=1)
    _, early = result.rows("summary")
    assert (early["distance_p"], early["distance_verdict"]) == (None, "lower")
    assert 0 not in [value for key, value in early.items() if key.endswith("_p")]
    assert "95% interval" not in " ".join(result.finding)
    assert "repeats add no evidence" in result.finding[-1]


@pytest.mark.parametrize(("seeds", "verdict"), [(2, "no clear difference"), (6, "higher")])
def test_counts_that_happen_to_agree_are_no_proof(seeds, verdict):
    distance = np.random.default_rng(1).normal(100, 5, (2, seeds))
    _, row = analysis(vehicles_used=[[3] * seeds, [4] * seeds], distance=distance).summary_rows()
    assert row["vehicles_used_p"] > 0
    assert row["vehicles_used_verdict"] == verdict
