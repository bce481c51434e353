import hashlib
from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from tests.running import BAD_DAY, SMALL, events_in

KEYS = SMALL | {
    "t_co": 0.7,
    "t_ac": 0.3,
    "fleet": {"capacity": 60, "reloads": False, "vehicles": 9},
}


@pytest.mark.parametrize("name", ["lns", "contdvrp", "ga", "memso", "acs", "pyvrp", "hyper"])
def test_a_fork_that_changes_nothing_gives_the_parents_schedule(name):
    run = dvrplab.run(KEYS, {"optimizer": {"name": name, "evaluations": 300}}, out="day")
    for at in (0, 60, 207.5, 420, 599):
        assert dvrplab.fork("day", at=at).schedule == run.schedule


@pytest.mark.parametrize("seed", range(4))
def test_a_disturbed_day_is_taken_up_from_any_time(seed):
    keys = {"disruptions": BAD_DAY, "latency": 0.7, "replan_on": ["request", "disruption"]}
    keys |= {"generate.requests": 10, "generate.window": 0.3, "optimizer.evaluations": 200}
    dvrplab.run(KEYS, keys | {"optimizer.name": "lns"}, seed=seed, out="day")
    times = sorted({event["t"] for event in events_in("day")})
    for at in (*times[::4], *(time + 0.01 for time in times[2::8])):
        assert dvrplab.fork("day", at=at).comparison["first_difference"] is None, at


@pytest.mark.parametrize(
    "change",
    [
        {"optimizer": "tree"},
        {"t_ac": 0},
        {"n_ts": 33},
        {"commitment": "eager"},
        {"fleet.capacity": 200},
        {"disruptions": BAD_DAY},
    ],
    ids=str,
)
def test_a_fork_keeps_the_past_and_names_its_parent(change):
    parent = dvrplab.run(KEYS, out="day")
    fork = dvrplab.fork("day", change, at=200, out="fork")
    before = [[e for e in events_in(name)[1:] if e["t"] < 200] for name in ("day", "fork")]
    assert before[0] == before[1]
    assert fork.schedule != parent.schedule
    digest = hashlib.sha256(Path("day/events.jsonl").read_bytes()).hexdigest()
    assert events_in("fork")[0]["parent"]["sha256"] == digest
    replayed = dvrplab.replay("fork")
    assert (replayed.summary["complete"], replayed.summary["violations"]) == (True, [])
    assert fork.comparison == dvrplab.compare("day", "fork")
    assert fork.comparison["first_difference"]["b"]["line"] >= len(before[0]) + 2
    difference = fork.comparison["metrics"]["distance"]["difference"]
    assert difference == fork.summary["distance"] - parent.summary["distance"]
    assert dvrplab.fork("fork", at=400).schedule == fork.schedule


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"fleet.vehicles": 1}, "vehicle 2 is already at work"),
        ({"fleet.capacity": 20}, "capacity"),
        ({"fleet.speed": 2}, "old speed"),
        ({"t_co": 0.1}, "would have been known"),
        ({"generate.requests": 30}, "the past has fixed"),
    ],
)
def test_a_change_that_contradicts_the_past_is_refused(change, reason):
    dvrplab.run(KEYS | {"commitment": "eager"}, out="day")
    with pytest.raises(InputError, match=reason):
        dvrplab.fork("day", change, at=400, out="fork")
    assert not Path("fork").exists()
