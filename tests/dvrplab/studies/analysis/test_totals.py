"""An operator's days pool by totals and by orders."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import dvrplab
from tests.running import command
from tests.sim.formats.samples import written

# A van holds four orders and makes one trip, so it serves 4 of the 20 and each lone order.
SIZES = {"2024-06-17": 20, "2024-06-18": 1, "2024-06-19": 1, "2024-06-20": 1}
KEYS = {
    "optimizer": "insertion",
    "n_ts": 4,
    "depot": {"at": {"lat": 50.0, "lon": 20.0}, "opens": "8:00", "closes": "18:00"},
    "fleet": {"capacity": 4, "reloads": False},
}
FLEETS = {"sweep": {"fleet.vehicles": [5, 1]}, "replications": 3}


def order_log(sizes, name="orders.csv"):
    lines = (
        f"{day}-{n},{50.01 + n / 500},{20.01 + n % 5 / 200},{day} 08:00\n"
        for day, size in sizes.items()
        for n in range(size)
    )
    written("id,lat,lon,created at\n" + "".join(lines), name)
    return name


def study(keys):
    return dvrplab.study(KEYS | FLEETS | keys, out="study", jobs=1)


def test_the_totals_are_those_summed_from_the_runs():
    noise = {"travel_cv": 0.3, "cancel_share": 0.2}
    sizes = {f"2024-06-1{n}": size for n, size in enumerate([20, 12, 1, 16, 14, 18, 15])}
    keys = KEYS | FLEETS | {"instance": order_log(sizes), "disruptions": noise}
    written(json.dumps(keys), "fleets.yaml")
    printed = command("study", "fleets.yaml", "--out", "study", "--jobs", 1).stdout
    found = json.loads(command("study", "fleets.yaml", "--out", "study", "--json").stdout)
    runs = dvrplab.study("fleets.yaml", out="study").to_pandas()
    stored = csv.DictReader(Path("study/pooled.csv").read_text().splitlines())
    for row, as_text in zip(found["pooled"], stored, strict=True):
        own = runs[runs["fleet.vehicles"] == row["fleet.vehicles"]]
        total = own.groupby("seed").sum(numeric_only=True).mean()
        right = {name: total[name] for name in ("distance", "served", "rejected", "vehicles_used")}
        right["share_served"] = total["served"] / (total["requests"] - total["cancelled"])
        right["waiting_mean"] = (own["waiting_mean"] * own["served"]).sum() / own["served"].sum()
        for metric, value in right.items():
            assert row[f"{metric}_mean"] == float(as_text[f"{metric}_mean"]) == pytest.approx(value)
        assert (row["distance_sum"], row["served_sum"]) == pytest.approx(
            total[["distance", "served"]].tolist()
        )
        assert f"{right['distance']:,.1f} km" in printed
        assert f"{right['share_served']:.1%}" in printed
    many, one = found["pooled"]
    assert one["share_served_diff"] == pytest.approx(
        one["share_served_mean"] - many["share_served_mean"]
    )
    assert one["share_served_verdict"] == "lower"
    assert "over days and seeds" in " ".join(printed.split())


@pytest.mark.parametrize("form", ["dates", "files", "logs"])
def test_tiny_days_weigh_as_little_as_their_orders(form):
    if form == "dates":
        result = study({"instance": order_log(SIZES)})
    else:
        names = [order_log({day: size}, f"{day}.csv") for day, size in SIZES.items()]
        if form == "logs":
            for name in names:
                dvrplab.run(KEYS | {"instance": name}, out=name[:-4])
            names = [f"{name[:-4]}/events.jsonl" for name in names]
        result = study({"sweep": {"instance": names, **FLEETS["sweep"]}})
    many, one = result.rows("pooled")
    assert (many["share_served_mean"], one["share_served_mean"]) == pytest.approx((1, 7 / 23))
    assert (many["rejected_mean"], one["rejected_mean"], one["rejected_diff"]) == (0, 16, 16)
    assert one["share_served_verdict"] == "lower"
    assert "69.6 fewer of every 100" in result.finding[1]
    assert "these days alone" in result.finding[2]


def test_a_folder_of_format_1_is_pooled_by_totals_too():
    study({"instance": order_log(SIZES)})
    outline = json.loads(Path("study/study.json").read_text())
    outline.pop("adds_up", None)
    written(json.dumps(outline | {"format_version": 1}), "study/study.json")
    assert "<td>30.4%</td>" in dvrplab.report("study").read_text()


def test_a_breaking_point_is_found_for_all_days_together():
    level = {"key": "fleet.vehicles", "from": 5, "to": 1, "at_least": "80%"}
    result = study({"instance": order_log(SIZES), "sweep": {}, "breaking_point": level})
    assert [(p["where"]["date"], p["value"]) for p in result.breaking_points[-2:]] == [
        ("2024-06-20", 1),
        ("all", 4),  # 19 of 23
    ]
    assert "over all days together holds as far as 4 vehicles" in result.finding[0]


def test_a_mean_of_percentiles_is_called_so():
    level = {"key": "fleet.vehicles", "from": 5, "to": 3, "metric": "waiting_p95", "at_most": 900}
    result = study({"instance": order_log(SIZES), "sweep": {}, "breaking_point": level})
    assert {row["waiting_p95_pooled_as"] for row in result.rows("pooled")} == {
        "mean of percentiles"
    }
    assert "95th-percentile wait (a mean of the days' own)" in result.finding[0]
    assert "all days together" not in result.finding[0]


def test_a_fleet_that_fails_on_one_peak_day_is_not_called_alike():
    sizes = {f"2024-06-{n}": 4 for n in range(10, 20)} | {"2024-06-20": 12}
    result = study({"instance": order_log(sizes), "replications": 2})
    _, one = result.rows("pooled")
    assert (one["served_diff"], one["share_served_verdict"]) == (-8, "lower on these days")
    assert one["share_served_p"] > 0.05
    assert [one[f"vehicles_used_{end}"] for end in ("low", "high")] == pytest.approx([11, 11])
    assert "On these days, 5 vehicles serves the most" in result.finding[0]


def totals(orders, **metrics):
    """`metrics` are indexed by setting, day and seed."""
    from dvrplab.studies.analysis.totals import Totals

    shape = next(iter(metrics.values())).shape
    requests = np.broadcast_to(np.array(orders, dtype=float)[:, None], shape)
    runs = {"requests": requests, "served": requests, "cancelled": 0 * requests}
    runs |= {"distance": requests} | metrics
    return Totals(runs, 0, {})


def test_equal_days_give_students_paired_test():
    distance = np.random.default_rng(1).normal(100, 10, (2, 8, 1))
    found = totals([30] * 8, distance=distance).differences["distance"].at(1)
    theirs = stats.ttest_rel(distance[1, :, 0], distance[0, :, 0])
    assert (found.p, found.low / 8, found.high / 8) == pytest.approx(
        (theirs.pvalue, *theirs.confidence_interval())
    )


@pytest.mark.parametrize(
    ("orders", "seed_effect"),
    [([50] * 12, 0), ([400, 300, 250, 200, 200, 150, 100, *[1] * 30], 0), ([50] * 40, 0.04)],
    ids=["even", "uneven", "a seed strikes every day alike"],
)
def test_settings_that_are_alike_seldom_seem_to_differ(orders, seed_effect):
    rng, days = np.random.default_rng(2), len(orders)
    false = 0
    for _ in range(400):
        share = 0.7 + rng.normal(0, 0.05, (2, days, 1)) + rng.normal(0, 0.01, (2, days, 5))
        found = totals(orders, share_served=share + rng.normal(0, seed_effect, (2, 1, 5)))
        assert found.is_over_days
        false += found.differences["share_served"].is_clear[1]
    assert 0.01 < false / 400 < 0.075


def test_a_large_day_among_tiny_ones_shows_its_difference():
    share = np.ones((2, 7, 3))
    share[:, 0] = [[0.91, 0.90, 0.92], [0.43, 0.44, 0.41]]
    found = totals([754, *[1] * 6], share_served=share)
    assert not found.is_over_days
    difference = found.differences["share_served"].at(1)
    assert -0.6 < difference.low < difference.high < -0.35


def test_a_few_days_that_disagree_give_no_certainty():
    distance = np.array([[100.0] * 3, [110, 92, 101]])[..., None].repeat(5, axis=2)
    found = totals([30] * 3, distance=distance).differences["distance"].at(1)
    assert (found.mean, found.is_clear) == (3, False)


def test_the_price_of_an_owned_van_is_as_sure_on_uneven_days_as_on_any():
    orders = np.array([30.0, 20, 45, 25, 38, 28, 33])
    owned = np.array([60.0, 120])[:, None, None] * np.ones((7, 2))
    found = totals(orders, cost=owned + 2 * orders[:, None], cost_owned_vehicles=owned)
    assert found.is_over_days
    assert found.differences["cost"].at(1)[:3] == pytest.approx([420, 420, 420])


def test_a_maximum_is_the_worst_days():
    lateness = np.array([[[1.0, 9.0], [5.0, 2.0], [0.0, 0.0]]])
    assert totals([9, 9, 9], lateness_max=lateness).means["lateness_max"].mean == [(5 + 9) / 2]


def test_totals_are_over_the_days_that_every_setting_has():
    distance = np.array([[10.0, 20, 40], [11, 22, np.nan], [np.nan] * 3])[..., None].repeat(2, 2)
    found = totals([5, 5, 5], distance=distance)
    assert found.means["distance"].mean == pytest.approx([30, 33, np.nan], nan_ok=True)
