import json

import numpy as np
import pytest

import dvrplab
from optim.thesis.hyper.regression import leave_one_out, select_and_fit
from optim.thesis.instance_features import gap_statistic
from tests.running import SMALL, command
from tests.sim.formats.samples import written


def test_aic_keeps_the_features_that_matter():
    rng = np.random.default_rng(1)
    features = rng.normal(size=(60, 5))
    ratios = 1 + 2 * features[:, 1] - features[:, 3] + rng.normal(0, 0.05, 60)
    columns, terms = select_and_fit(features, ratios)
    slopes = dict(zip(columns, terms[1:], strict=True))
    assert (terms[0], slopes[1], slopes[3]) == pytest.approx((1, 2, -1), abs=0.03)
    assert len(columns) < 5


def test_a_day_that_is_left_out_has_no_say_in_its_prediction():
    ratios = np.array([1.0] * 7 + [9.0])
    assert leave_one_out(np.zeros((8, 2)), ratios)[-1] == pytest.approx(1)


@pytest.mark.parametrize("clusters", [1, 3])
def test_the_gap_statistic_counts_clusters(clusters):
    centres = np.array([[0, 0], [9, 1], [4, 8]])[:clusters]
    points = np.repeat(centres, 30, axis=0) + np.random.default_rng(0).random((30 * clusters, 2))
    assert gap_statistic(points) == clusters


@pytest.mark.parametrize(("intercept", "chosen"), [(0.9, "insertion"), (1.1, "tree")])
def test_the_optimizer_predicted_to_be_shorter_plans_the_day(intercept, chosen):
    model = {"format_version": 1, "intercept": intercept, "coefficients": {}}
    model["optimizers"] = [{"name": "insertion"}, {"name": "tree"}]
    hyper = {"name": "hyper", "model": written(json.dumps(model), "model.json")}
    schedules = [dvrplab.run(SMALL, {"optimizer": keys}).schedule for keys in (hyper, chosen)]
    assert schedules[0] == schedules[1]


def test_a_model_is_fitted_on_a_study_and_then_used():
    dvrplab.study(SMALL | {"sweep.optimizer": ["insertion", "tree"]}, out="study", jobs=1)
    assert "each of 10 days" in command("fit", "study", "--out", "model.json").stdout
    run = dvrplab.run(SMALL, {"optimizer": {"name": "hyper", "model": "model.json"}})
    assert run.summary["served"] == 20


def test_a_model_cannot_name_code():
    model = {"format_version": 1, "intercept": 1, "coefficients": {}}
    model["optimizers"] = [{"name": "os:getcwd"}, {"name": "tree"}]
    with pytest.raises(dvrplab.InputError, match="can choose only among"):
        dvrplab.run({"optimizer": {"name": "hyper", "model": written(json.dumps(model), "m.json")}})
