"""Goals and races on real days. Each of 20 equal orders weighs 10, and a van takes five."""

import json
from collections import Counter
from pathlib import Path

import pytest

import dvrplab
from tests.dvrplab.studies.analysis.test_totals import KEYS, order_log
from tests.dvrplab.studies.workers.test_pools import table
from tests.running import SMALL, command
from tests.sim.formats.samples import written

LEVEL = {"share_served": {"at_least": "98%"}}
FLEET = SMALL | {"generate.sizes": "equal", "t_co": 0, "keep_logs": False}
FLEET |= {"fleet": {"vehicles": 7, "capacity": 50, "reloads": False, "types": {"van": {}}}}
RACE = FLEET | {
    "costs": {"per_owned_vehicle": 100, "per_distance": 0.1},
    "sweep": {"fleet.vehicles": [2, 3, 4, 5, 6, 7]},
    "goal": {"minimize": "cost", "require": LEVEL, "race": True},
    "replications": 12,
}


def test_the_command_recommends_four_vans_from_fresh_seeds():
    written(json.dumps(RACE), "race.yaml")
    found = json.loads(command("study", "race.yaml", "--out", "study", "--json").stdout)
    advice, rows = found["recommended"], table("study")
    assert (advice["setting"], advice["baseline"]) == ({"fleet.vehicles": 4}, {"fleet.vehicles": 7})
    assert advice["saving"]["mean"] == pytest.approx(300)
    fresh = [row for row in rows if row["stage"] == "confirmation" and row["fleet.vehicles"] == "4"]
    assert [int(row["seed"]) for row in fresh] == advice["fresh_seeds"] == [*range(13, 21)]
    assert advice["mean"] == pytest.approx(sum(float(row["cost"]) for row in fresh) / 8)
    seeds = Counter(row["fleet.vehicles"] for row in rows if row["stage"] == "race")
    assert seeds == {"2": 3, "3": 3, "4": 12, "5": 12, "6": 3, "7": 3}
    assert found["runs"] == found["new"] == len(rows)
    assert found["finding"][0].startswith("Recommended: 4 vans.")


def test_a_race_is_the_same_whatever_the_workers_and_whatever_the_folder_held():
    keys = RACE | {"t_co": 0.5, "sweep": {"n_ts": [2, 5, 10], "t_ac": [0, 0.3]}, "replications": 8}
    assert dvrplab.study(keys, out="one", dry_run=True).runs == 48
    one = dvrplab.study(keys, out="one", jobs=1)
    dvrplab.study(keys, {"goal.race": False}, out="two", jobs=2)
    for lost in sorted(Path("two").glob("runs/*/*.json"))[::3]:
        lost.unlink()
    two = dvrplab.study(keys, out="two", jobs=2)
    assert (two.recommended, two.finding) == (one.recommended, one.finding)
    assert table("two") == table("one")
    assert 0 < two.new < one.new
    again = dvrplab.study(keys, out="one", dry_run=True)
    assert (again.runs, again.new) == (one.runs, 0)


def test_a_race_that_was_stopped_recommends_nothing():
    dvrplab.study(RACE | {"replications": 3}, out="study", jobs=1)
    outline = json.loads(Path("study/study.json").read_text())
    del outline["race"]["is_over"]
    written(json.dumps(outline), "study/study.json")
    page = dvrplab.report("study").read_text()
    assert "The race is unfinished" in page
    assert "Recommended" not in page


@pytest.mark.parametrize("key", ["breaking_point.race", "goal.race"])
def test_a_raced_breaking_point_finds_the_edge_with_fewer_runs(key):
    level = {"key": "fleet.vehicles", "from": 9, "to": 1, "at_least": "99%"}
    study = dvrplab.study(
        FLEET | {"breaking_point": level, "replications": 12}, {key: True}, jobs=1
    )
    [point] = study.breaking_points
    assert (point["value"], point["surely"], point["possibly"]) == (4, 4, 4)
    assert study.runs == 7 * 3 + 2 * 12


def test_a_race_over_the_dates_of_a_log_holds_a_count_to_a_day_and_leaves_out_a_bad_one():
    """A van takes four orders, so three vans leave 2 of the 14 on each of the two large days."""
    sizes = {f"2024-06-1{n}": size for n, size in enumerate([14, 12, 14, 9, 11, 12, 10])}
    name = order_log(sizes)
    written(Path(name).read_text() + "bad,95,20,2024-06-20 08:00\n", name)
    goal = {"minimize": "fleet.vehicles", "require": {"rejected": {"at_most": 1}}, "race": True}
    keys = {"instance": name, "sweep.fleet.vehicles": [2, 3, 4], "goal": goal, "replications": 5}
    study = dvrplab.study(KEYS | keys | {"keep_logs": False}, jobs=1)
    assert study.recommended["setting"] == {"fleet.vehicles": 3}
    assert study.recommended["levels"][0]["mean"] == pytest.approx(4 / 7)
    assert study.failed == study.runs / 8
    assert study.new == study.runs  # none is tried again in a later round
    assert [row["standing"] for row in study.rows("pooled")][:2] == [
        "misses a level",
        "recommended",
    ]


def test_a_race_for_the_gap_to_hindsight():
    goal = {"minimize": "hindsight_gap", "race": True}
    keys = {"generate.requests": 8, "hindsight": True, "goal": goal, "replications": 2}
    study = dvrplab.study(SMALL | keys | {"sweep.commitment": ["eager", "latest"]}, jobs=1)
    assert study.recommended["setting"] == {"commitment": "latest"}
    assert (study.runs, study.new) == (4 + 2, 6 + 4)
    assert all(row["hindsight_distance"] for row in study.rows())
