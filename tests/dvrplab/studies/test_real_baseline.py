"""A study against days on a line, on which Ann really went back and forth."""

from pathlib import Path

import pytest

import dvrplab

KEYS = {
    "instance": "orders.csv",
    "depot": {"at": {"x": 0, "y": 0}, "opens": "8:00", "closes": "16:00"},
    "fleet": {"speed": 60, "vehicles": 2},
    "costs": {"per_distance": 1, "per_vehicle": 100},
    "commitment": "eager",
    "optimizer": "tests.running:Greedy",
    "baseline": "real",
    "replications": 2,
    "sweep": {"fleet.vehicles": [1, 2]},
}


@pytest.fixture(autouse=True)
def orders(own_folder):
    rows = ["id,x,y,created_at,courier,delivered_at"]
    for date in ("2024-06-03", "2024-06-04"):
        for x, who, done in ((10, "Ann", 11), (20, "Ann", 10), (30, "Ann", 12), (40, "Bo", 9)):
            rows.append(f"{date}-{x},{x},0,{date} 08:00,{who},{date} {done}:00")
    Path("orders.csv").write_text("\n".join(rows) + "\n")


def test_each_setting_is_set_against_what_really_happened():
    study = dvrplab.study(KEYS, out="study", jobs=1)
    assert study.finding[0].startswith(
        "Against what you did, with 1 vehicle: the fleet costs 50.0%"
    )
    assert "the fleet drives 50.0% less" in study.finding[0]
    assert "with 2.00 vehicles a day and a mean wait of 145.0 min" in study.finding[2]
    pooled, daily = (next(study.rows(table)) for table in ("pooled", "summary"))
    assert (daily["distance_real"], daily["distance_mean"], daily["distance_diff"]) == (
        160,
        80,
        -80,
    )
    assert (pooled["cost_real"], pooled["cost_diff"]) == (720, -360)
    assert [len(list(study.rows(table))) for table in ("pooled", "summary")] == [2, 4]
    assert study.recommended["setting"] == {"fleet.vehicles": 1}  # the smaller of two as good
    Path("orders.csv").unlink()  # the study's folder has all that its page needs
    assert "Against what you did" in dvrplab.report("study").read_text()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sweep.volume": [1, 2]}, "only with the same orders and roads, and volume is varied"),
        ({"read.ignore": "courier"}, "baseline: .* has no column for who served each order"),
    ],
)
def test_what_has_no_real_days_to_compare_with_is_refused(keys, message):
    with pytest.raises(dvrplab.InputError, match=message):
        dvrplab.study(KEYS, keys, dry_run=True)
