"""The selection, on made-up runs whose true means are known."""

import numpy as np
import pytest

from dvrplab.studies.findings.finding import finding
from dvrplab.studies.outline import Goal
from dvrplab.studies.selection.recommendation import recommendation_of
from tests.studies import SERVING, analysed, noisy, outline_of, raced

# Each has 20 costs, the scatter of a setting's own, and how many of the settings hold the level.
FIELDS = {
    "a slope": (np.linspace(130, 100, 20), 0.02, 20),
    "one just outside the zone": (np.array([101.5] * 19 + [100]), 0.01, 20),
    "all alike": (np.full(20, 100.0), 0.03, 20),
    "the cheapest miss the level": (np.linspace(140, 100, 20), 0.02, 13),
}
HOLDING = Goal(aim="cost", levels=SERVING)


@pytest.mark.parametrize(("study", "trials"), [(raced, 40), (analysed, 100)], ids=["race", "grid"])
def test_the_pick_is_within_one_percent_and_its_interval_covers_the_truth(study, trials):
    rng, covered, runs = np.random.default_rng(17), [], []
    outline = outline_of({"n_ts": [*range(1, 21)]}, 30, HOLDING, {"n_ts": 1})
    for costs, own, holding in FIELDS.values():
        shares, right = np.where(np.arange(20) < holding, 0.986, 0.974)[:, None], []
        for _ in range(trials):
            cost = noisy(rng, costs, 40 if study is raced else 30, own)
            analysis = study(outline, cost=cost, share_served=rng.normal(shares, 0.005, cost.shape))
            found = recommendation_of(analysis).as_data()
            pick, saving = found["setting"]["n_ts"] - 1, found["saving"]
            right.append(pick < holding and costs[pick] <= 1.01 * costs[:holding].min())
            if pick:  # today's setting saves exactly nothing
                covered.append(saving["low"] <= costs[0] - costs[pick] <= saving["high"])
            runs.append(analysis.outline.size)
        assert np.mean(right) >= 0.95
    assert 0.91 <= np.mean(covered) <= 0.99
    assert study is analysed or max(runs) <= 600 / 2


def test_fresh_seeds_take_the_luck_out_of_a_winners_figure():
    rng, outline = np.random.default_rng(2), outline_of({"n_ts": [*range(1, 11)]}, 8)
    in_race, afresh = [], []
    for _ in range(40):
        analysis = raced(outline, cost=noisy(rng, [100] * 10, 16, own=0.05, common=0))
        found = recommendation_of(analysis)
        in_race.append(analysis.overall.means["cost"].mean[found.pick])
        afresh.append(found.as_data()["mean"])
    assert np.mean(in_race) < 98.2
    assert np.mean(afresh) == pytest.approx(100, abs=0.6)


def runs(*means, seeds=30):
    return noisy(np.random.default_rng(1), means, seeds, own=0.005)


def test_a_setting_comes_back_when_the_leader_turns_out_to_miss_its_level():
    share = np.ones((4, 40))
    share[0, 12:] = 0.9
    outline = outline_of({"n_ts": [1, 2, 3, 4]}, 30, HOLDING)
    analysis = raced(outline, cost=runs(100, 120, 140, 160, seeds=40), share_served=share)
    assert recommendation_of(analysis).pick == 1
    assert analysis.outline.race.seeds == [30, 30, 12, 3]


def test_where_serving_comes_first_a_race_goes_on_until_a_shortfall_shows():
    share = np.ones((3, 40))
    share[0, 2::3] = 0.94
    outline = outline_of({"n_ts": [1, 2, 3]}, 30, Goal(), priced=False)
    analysis = raced(outline, distance=runs(100, 120, 140, seeds=40), share_served=share)
    assert recommendation_of(analysis).standings == ["serves fewer", "recommended", "behind"]


def test_a_pick_that_fails_on_fresh_seeds_gives_way():
    share = np.ones((2, 40))
    share[0, 30:] = 0.9
    outline = outline_of({"n_ts": [1, 2]}, 30, HOLDING)
    analysis = raced(outline, cost=runs(100, 120, seeds=40), share_served=share)
    assert recommendation_of(analysis).pick == 1
    assert "Failed on fresh seeds: 1 slice of 600 min." in " ".join(finding(analysis))


@pytest.mark.parametrize(
    ("key", "costs", "pick"),
    [
        ("n_ts", (100, 100, 100), 8),  # today's
        ("n_ts", (100, 96, 100), 6),
        ("fleet.vehicles", (100, 100, 100), 5),  # the smallest fleet
        ("fleet.vehicles", (103, 100, 100), 6),
    ],
)
def test_of_settings_that_are_as_good_it_picks_as_a_planner_would(key, costs, pick):
    analysis = analysed(outline_of({key: [5, 6, 8]}, 30, baseline={key: 8}), cost=runs(*costs))
    found = recommendation_of(analysis).as_data()
    assert found["setting"] == {key: pick}
    assert len(found["as_good"]) == costs.count(min(costs)) - 1


@pytest.mark.parametrize("study", [analysed, raced])
def test_the_fewest_vehicles_that_hold_the_level_and_then_the_cheapest(study):
    goal = Goal(aim="fleet.vehicles", levels=SERVING)
    outline = outline_of({"fleet.vehicles": [4, 5, 6], "n_ts": [10, 20]}, 10, goal)
    share = np.array([0.9, 0.95, 0.99, 0.99, 1, 1])[:, None].repeat(18, axis=1)
    analysis = study(outline, cost=runs(90, 90, 110, 105, 100, 100, seeds=18), share_served=share)
    assert recommendation_of(analysis).as_data()["setting"] == {"fleet.vehicles": 5, "n_ts": 20}


def test_the_confidence_in_a_level_is_students_and_a_safer_choice_is_named():
    share = [[0.97, 0.98, 0.99, 1], [0.999, 1, 0.999, 1]]
    outline = outline_of({"fleet.vehicles": [4, 5]}, 4, HOLDING)
    analysis = analysed(outline, cost=[[100] * 4, [110] * 4], share_served=share)
    [level] = recommendation_of(analysis).as_data()["levels"]
    assert level["confidence"] == pytest.approx(0.7525, abs=1e-4)  # t = 0.7746, with 3 degrees
    assert finding(analysis)[1] == (
        "Its share served is 98.5%, and it is 75% sure that at least 98.0% holds. To be 95% sure, "
        "take 5 vehicles, with which the fleet costs 10.0% more."
    )


@pytest.mark.parametrize("study", [analysed, raced])
def test_where_no_setting_holds_the_levels_the_nearest_is_shown(study):
    share = np.array([0.8, 0.96, 0.9])[:, None].repeat(10, axis=1)
    outline = outline_of({"fleet.vehicles": [2, 3, 4]}, 5, HOLDING)
    analysis = study(outline, cost=runs(100, 120, 110, seeds=10), share_served=share)
    assert recommendation_of(analysis).as_data() is None
    assert finding(analysis)[0].startswith(
        "No setting holds the service levels. The nearest is 3 vehicles: its share served is "
        "96.0%, where at least 98.0% is needed."
    )


@pytest.mark.parametrize("study", [analysed, raced])
def test_a_failed_run_counts_against_a_setting_unless_it_fails_for_all(study):
    cost, outline = runs(100, 110, 120, seeds=18), outline_of({"n_ts": [1, 2, 3]}, 10)
    cost[:, 1] = np.nan
    assert recommendation_of(study(outline, cost=cost)).pick == 0
    cost[0, 2] = np.nan
    assert recommendation_of(study(outline, cost=cost)).standings[:2] == [
        "lacks results",
        "recommended",
    ]


def test_a_setting_that_left_early_is_compared_on_its_own_seeds():
    """Its three seeds are easy days, on which it costs less than the winner does on average."""
    days = np.r_[[49.0, 50, 51], [100.0] * 37]
    cost = np.array([1, 1.2, 1.5])[:, None, None] * days * np.array([1, 2])[:, None]
    outline = outline_of({"date": [1, 2], "n_ts": [1, 2, 3]}, 30, adds_up=True)
    analysis = raced(outline, cost=cost)
    assert analysis.outline.race.seeds == [12, 12, 3]
    assert analysis.overall.differences["cost"].mean[2] == pytest.approx(0.5 * 150)
    means = analysis.comparable("cost").mean
    assert means / means[0] == pytest.approx([1, 1.2, 1.5])
