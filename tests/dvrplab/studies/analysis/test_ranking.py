"""Studies of days with costs. Each of two far orders takes a van of its own, for 100."""

from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError

DAY = {
    "instance": "orders.csv",
    "fleet": {"capacity": 1, "reloads": False},
    "optimizer": "insertion",
    "n_ts": 4,
    "replications": 2,
    "keep_logs": False,
}
VANS = {"sweep": {"fleet.vehicles": [1, 2]}}


def studied(keys, orders="id,x,y\ndepot,0,0\na,10,0\nb,-10,0\n"):
    Path("orders.csv").write_text(orders)
    return dvrplab.study(DAY | keys, out="study", jobs=1)


def column(study, name, table="summary"):
    return [row[name] for row in study.rows(table)]


def test_cost_decides_where_rejections_have_a_price():
    """An owned van is paid for anyway, so the dispatcher uses it."""
    study = studied(VANS | {"costs": {"per_owned_vehicle": 100, "per_rejection": 30}})
    assert column(study, "cost", "runs") == [130, 130, 200, 200]
    assert column(study, "rank") == [1, 2]
    assert study.finding[0] == "Recommended: 1 vehicle. It costs 130.00 a day."
    assert "the fleet costs 53.8% more" in " ".join(study.finding)
    page = dvrplab.report("study", out="again.html").read_text()
    assert "<td>100.00</td><td>30.00</td><td>130.00</td>" in page


def test_serving_comes_first_where_they_have_none():
    study = studied(VANS | {"costs": {"per_vehicle": 100}})
    assert (column(study, "cost_mean"), column(study, "rank")) == ([100, 200], [2, 1])
    assert study.recommended["setting"] == {"fleet.vehicles": 2}
    assert column(study, "standing") == ["serves fewer", "recommended"]
    assert "serving comes first" in " ".join(study.finding)


def test_lower_prices_make_no_setting_the_best():
    sweep = {"costs.per_owned_vehicle": [10, 100], "fleet.vehicles": [1, 2]}
    study = studied({"sweep": sweep, "costs.per_rejection": 30})
    assert column(study, "cost_mean") == [40, 20, 130, 200]
    assert column(study, "rank") == [2, 1, 1, 2]
    assert study.finding[0].startswith("The settings pay different prices")
    assert study.recommended is None
    assert "per owned vehicle 10, 2 vehicles costs the least" in study.finding[1]
    assert "per owned vehicle 100, 1 vehicle costs the least" in study.finding[2]


def test_fewer_requests_make_no_setting_the_best():
    costs = {"per_owned_vehicle": 100, "per_distance": 1, "per_rejection": 500}
    study = studied({"sweep": {"volume": [0.5, 1]}, "fleet.vehicles": 2, "costs": costs})
    assert (column(study, "cost_mean"), column(study, "rank")) == ([220, 240], [2, 1])
    assert study.recommended is None  # nobody chooses the demand
    assert "demand at 100% costs the least an order" in study.finding[0]


def test_a_setting_without_costs_leaves_the_ranking_to_distance():
    study = studied({"variants": {"plain": {}, "priced": {"costs.per_vehicle": 100}}})
    assert column(study, "cost_mean") == [None, 200]
    assert "drives 40.0" in study.finding[0]
    assert "Some runs have no `costs`" in " ".join(study.finding)


def test_days_pool_as_totals_and_a_day_that_serves_nobody_counts():
    orders = (
        "id,x,y,date,size,worth\na,1,0,2024-06-17,1,900\nb,-1,0,2024-06-17,1,900\n"
        "c,0,1,2024-06-18,1,900\nd,0,-1,2024-06-18,5,20\ne,1,1,2024-06-19,5,40\n"
    )
    keys = {"costs.per_vehicle": 100, "columns.value": "worth", "insist": True}
    [row] = studied(keys, orders).rows("pooled")
    assert (row["cost_mean"], row["cost_sum"], row["cost_rejections_mean"]) == (360, 360, 60)
    assert (row["cost_per_order_mean"], row["cost_per_order_pooled_as"]) == (120, "weighted")


def test_a_breaking_point_of_cost():
    level = {"key": "costs.per_vehicle", "from": 10, "to": 40, "step": 10}
    level |= {"metric": "cost", "at_most": 65}
    assert studied({"breaking_point": level}).breaking_points[0]["value"] == 30
    with pytest.raises(InputError, match=r"breaking_point\.metric.*cost needs prices"):
        studied({"breaking_point": level | {"key": "n_ts"}})


def test_seeds_that_differ_in_cost_alone_are_no_repeats():
    noisy = {"service_time": 5, "disruptions.service_cv": 0.5, "costs.per_waiting_hour": 60}
    study = studied(noisy | {"fleet": {"vehicles": 1}, "commitment": "eager"})
    assert len(set(column(study, "distance", "runs"))) < len(set(column(study, "cost", "runs")))
    assert "Every seed gave the same" not in " ".join(study.finding)


def test_the_gap_to_hindsight_is_in_cost():
    keys = {"costs.per_vehicle": 100, "hindsight": True, "optimizer.evaluations": 50}
    study = studied(keys | {"replications": 1})
    [row] = study.rows("runs")
    assert (row["hindsight_cost"], row["hindsight_gap"]) == (200, 0)
