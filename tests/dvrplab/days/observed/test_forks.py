"""Forks of real days: they take over the vehicles where they were, and are compared fairly."""

import json
import random
from pathlib import Path

import pytest

import dvrplab
from sim.clock import format_time
from tests.running import Greedy, command, events_in

DEPOT = {"at": {"x": 0, "y": 0}, "opens": "8:00", "closes": "16:00"}
RULES = [
    {},
    {"loading": "per_request", "fleet.capacity": 3},
    {"fleet": {"capacity": 2, "reloads": False}, "promise": 90, "t_co": "11:00"},
    {"fleet.breaks": [{"length": 30, "between": ["11:00", "12:00"]}], "depot.loading_time": 10},
    {"fleet": {"max_duration": 200, "shift": ["9:00", "15:00"], "returns": False}},
    {"disruptions": {"travel_cv": 0.5, "breakdown_share": 0.5, "cancel_share": 0.2}},
]


def write_untidy_day(seed, *, pairs):
    """Times are drawn with no regard for places, so the day breaks every rule that it can."""
    draw = random.Random(seed)

    def stamp(time):
        return "" if draw.random() < 0.1 else format_time(time, True)

    ends = "pickup_x,pickup_y,delivery_x,delivery_y,picked_up_at" if pairs else "x,y"
    rows = [f"id,created_at,courier,arrived_at,delivered_at,{ends}"]
    for number in range(14):
        placed = draw.randrange(420, 840, 10)
        done = placed + draw.choice([-20, 0, 30, 60, 60, 90, 120, 200, 1300])
        places = [draw.randint(-9, 9) for _ in range(4 if pairs else 2)]
        pickup = [stamp(done - draw.randrange(0, 70, 10))] * pairs
        times = stamp(done - draw.randrange(0, 30, 10)), stamp(done)
        cells = f"o{number}", stamp(placed), draw.choice("AABBC "), *times, *places, *pickup
        rows.append(",".join(map(str, cells)))
    Path("orders.csv").write_text("\n".join(rows) + "\n")


def check_forks(seed, rules, pairs, optimizer=Greedy):
    write_untidy_day(seed, pairs=pairs)
    keys = {"depot": DEPOT, "n_ts": 12} | rules | ({"loading": None} if pairs else {})
    real = dvrplab.reconstruct("orders.csv", keys, out="day", overwrite=True)
    assert (real.summary["requests"], real.summary["violations"]) == (14, [])
    for at in ("0%", *(f"{random.Random(seed + n).randint(1, 99)}%" for n in range(3)), "17:00"):
        fork = dvrplab.fork("day", {"optimizer": optimizer, "service_time": 7}, at=at)
        summary = fork.summary
        assert fork.comparison["complete"]
        assert summary["violations"] == [], at
        assert summary["served"] + summary["rejected"] + summary["cancelled"] == 14
        assert fork.comparison["real_in_model"]["served"] == real.summary["served"]


@pytest.mark.parametrize("pairs", [False, True])
@pytest.mark.parametrize("rules", RULES, ids=str)
def test_a_fork_of_an_untidy_day_runs_to_its_end_and_is_blamed_for_nothing(rules, pairs):
    check_forks(len(str(rules)), rules, pairs)


def test_a_vehicle_that_is_out_before_its_shift_keeps_to_the_forks_plan():
    check_forks(21, RULES[4], pairs=False)


@pytest.fixture
def day():
    """Ann zigzags on a line, and idles. A km takes a minute, and a stop five."""
    Path("orders.csv").write_text(
        "id,x,y,created_at,courier,delivered_at\n"
        "a,10,0,08:00,Ann,09:00\nb,30,0,08:00,Ann,11:00\nc,20,0,08:00,Ann,12:00\n"
        "d,40,0,08:00,Ann,13:00\ne,-5,0,08:00,Bo,08:30\n"
    )
    keys = {"depot": DEPOT, "fleet.speed": 60, "optimizer": "insertion"}
    return dvrplab.reconstruct("orders.csv", keys, out="day")


def test_a_fork_keeps_the_past_and_tells_the_dispatchers_gain_from_the_models(day):
    fork = dvrplab.fork("day", at="10:00", out="fork")
    before = [[e for e in events_in(f)[1:] if e["t"] < 600] for f in ("day", "fork")]
    assert before[0] == before[1]
    assert min(row.depart for row in fork.schedule if row.request in "bcd") == 600
    figures, in_model = fork.comparison["metrics"], fork.comparison["real_in_model"]
    assert (figures["distance"]["a"], figures["distance"]["b"]) == (110, 90)
    assert figures["waiting_mean"]["a"] == (60 + 180 + 240 + 300 + 30) / 5
    # From 10:00 at km 10, the real route ends its stops at 10:25, 10:40 and 11:05.
    assert in_model["waiting_mean"] == (60 + 145 + 160 + 185 + 30) / 5
    assert in_model["distance"] == 110
    assert "5 min a stop, 60 km/h, no scatter" in fork.comparison["notes"][1]
    assert "That service time may be far off" in fork.comparison["notes"][2]
    again = dvrplab.fork("fork", {"t_ac": 0.1}, at="10:20")
    assert (again.summary["served"], again.summary["violations"]) == (5, [])
    with pytest.raises(dvrplab.InputError, match="service_time: describes the day itself"):
        dvrplab.fork("fork", {"service_time": 9}, at="10:20")


def test_a_fork_takes_the_model_of_a_scenario(day):
    Path("fitted.yaml").write_text(
        "instance: orders.csv\nservice_time: 12\nfleet: {speed: 60}\ntravel: {detour: 2}\n"
        "disruptions: {rush_hours: [{from: '15:00', to: '19:00', speed: 0.5}]}\n"
    )
    fork = dvrplab.fork("day", "fitted.yaml", at="10:00")
    assert fork.comparison["real_in_model"]["waiting_mean"] == (60 + 172 + 204 + 256 + 30) / 5
    assert "12 min a stop, 30 km/h, no scatter, 50% of that speed from 15:00 to 16:00" in str(
        fork.assumptions
    )
    done = command("fork", "day", "--at", "10:00", "--model", "fitted.yaml", "--json")
    assert json.loads(done.stdout)["waiting_mean"] == fork.summary["waiting_mean"]


def test_vehicles_can_be_taken_away_only_before_they_set_off(day):
    assert dvrplab.fork("day", {"fleet.vehicles": 1}, at="8:25").summary["vehicles_used"] == 1
    with pytest.raises(dvrplab.InputError, match="vehicle 2 is already at work"):
        dvrplab.fork("day", {"fleet.vehicles": 1}, at="10:00")


def test_beside_a_real_day_a_runs_waits_also_end_at_completion(day):
    run = dvrplab.run("day/events.jsonl", out="run")
    waits = dvrplab.compare("day", "run")["metrics"]["waiting_mean"]
    assert waits["b"] == pytest.approx(run.summary["waiting_mean"] + 5)


def test_two_real_days_with_the_same_ids_keep_their_own_waits(day):
    Path("orders.csv").write_text(Path("orders.csv").read_text().replace("08:00", "08:10"))
    dvrplab.reconstruct("orders.csv", {"optimizer": "insertion"}, out="other")
    assert dvrplab.compare("day", "other")["metrics"]["waiting_mean"]["difference"] == -10
