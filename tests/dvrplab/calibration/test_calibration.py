"""Logs whose true figures are known, and what a fit makes of them."""

import json
import math
import random
from pathlib import Path

import pytest

import dvrplab
from sim.clock import format_time
from tests.running import command


def noisy(draw, mean, cv):
    variance = math.log1p(cv * cv)
    return mean * draw.lognormvariate(-variance / 2, math.sqrt(variance))


def write_log(*, arrivals=False, lunch=0, batches=0.0, hop=(0.2, 4), slow=(), days=12, later=1.0):
    """Three couriers a day. A stop takes 8 minutes, give or take 30%; they drive at 20 km/h."""
    draw, rows = random.Random(1), ["id,x,y,created_at,courier,delivered_at,arrived_at"]
    for day, courier in ((day, c) for day in range(1, days + 1) for c in "ABC"):
        date, time, x, stops, rest = f"2024-06-{day:02}", 510.0, 0.0, [], lunch
        for _ in range(draw.randint(15, 30)):
            if time > 690:
                time, rest = time + rest, 0
            x += math.copysign(km := draw.uniform(*hop), -x)
            time += noisy(draw, 3 * km * (2 if time // 60 in slow else 1), 0.2)
            arrival, time = time, time + noisy(draw, 8 * (later if day > 8 else 1), 0.3)
            stops.append([x, time, arrival])
        for index in reversed(range(1, len(stops) - 1)):
            if draw.random() < batches:  # scanned with the next one
                stops[index][1] = stops[index + 1][1]
        for x, *times in stops:
            done, arrival = (f"{date} {format_time(t, True, seconds=True)}" for t in times)
            rows.append(f"o{len(rows)},{x},0,{date} 08:00,{courier},{done},{arrival * arrivals}")
    Path("orders.csv").write_text("\n".join(rows) + "\n")


def near(value):
    return pytest.approx(value, rel=0.1)


@pytest.mark.parametrize("arrivals", [False, True])
@pytest.mark.parametrize("habits", [{}, {"lunch": 45}, {"lunch": 90}, {"batches": 0.2}], ids=str)
def test_the_fit_stands_lunch_breaks_and_batches(habits, arrivals):
    write_log(arrivals=arrivals, **habits)
    found = dvrplab.calibrate("orders.csv")
    assert (found["service_time"], found["speed"]) == (near(8), near(20))
    assert (found["has_arrivals"], found["rush_hours"], found["vehicles"]) == (arrivals, [], 3)
    assert {"speed", "service_time"}.isdisjoint(found["cannot_be_told"])
    if arrivals:
        assert (found["service_cv"], found["travel_cv"]) == (near(0.3), near(0.2))
        assert found["setup_time"] == 0


@pytest.mark.parametrize("commitment", ["eager", "latest"])
def test_it_recovers_the_figures_of_our_own_noisy_days(commitment):
    draw, joined = random.Random(1), []
    keys = {"optimizer": "insertion", "commitment": commitment, "service_time": 9}
    keys |= {"fleet": {"speed": 18, "capacity": 12}, "depot": {"opens": "8:00", "closes": "18:00"}}
    keys |= {"depot.at": {"lat": 52.2, "lon": 21}}
    keys |= {"disruptions": {"travel_cv": 0.3, "service_cv": 0.4}}
    for day in range(1, 11):
        orders = (
            f"{day}-{n},{draw.gauss(52.2, 0.03)},{draw.gauss(21, 0.05)},{draw.randint(7, 13)}:00"
            for n in range(80)
        )
        Path("day.csv").write_text("\n".join(["id,lat,lon,created_at", *orders]))
        dvrplab.run("day.csv", keys, seed=day).export("day.orders.csv")
        header, *rows = Path("day.orders.csv").read_text().splitlines()
        joined += [f"{row},2024-06-{day:02}" for row in rows]
    Path("orders.csv").write_text("\n".join([f"{header},date", *joined]))
    found = dvrplab.calibrate("orders.csv")
    figures = [found[key] for key in ("service_time", "speed", "service_cv", "travel_cv")]
    assert figures == near([9, 18, 0.4, 0.3])


def test_only_the_ratio_of_speed_and_detour_is_told():
    write_log()
    plain, longer = (dvrplab.calibrate("orders.csv", {"travel.detour": d}) for d in (1, 1.5))
    assert (longer["detour"], longer["speed"]) == (1.5, pytest.approx(1.5 * plain["speed"], 0.01))
    assert "detour" in longer["cannot_be_told"]


def test_legs_of_one_length_cannot_tell_speed_from_service():
    write_log(hop=(2, 2))
    found = dvrplab.calibrate("orders.csv")
    assert {"speed", "service_time"} <= {*found["cannot_be_told"]}
    # The assumed 30 km/h stays, and the 14 minutes of a leg still add up.
    assert (found["speed"], found["service_time"]) == (30, pytest.approx(10, rel=0.03))


def test_slow_hours_are_found_and_go_into_the_scenario():
    write_log(arrivals=True, slow=(10,), days=20)
    found = dvrplab.calibrate("orders.csv", out="fitted.yaml")
    assert found["rush_hours"] == [{"from": 600, "to": 660, "speed": pytest.approx(0.5, abs=0.07)}]
    assert found["speed"] == near(20)
    run = dvrplab.run("fitted.yaml", {"date": "2024-06-02", "optimizer": "insertion"})
    assert len(run.scenario["disruptions"]["rush_hours"]) == 1


def test_the_test_is_made_on_days_that_the_fit_has_not_seen():
    write_log(later=2)
    found = dvrplab.calibrate("orders.csv")
    test = found["validation"]
    assert (test["days_fitted"], test["first_day_tested"], test["tours"]) == (8, "2024-06-09", 12)
    assert test["fit"]["service_time"] == near(8)
    assert test["total_error"] == pytest.approx((8 + 6.3) / (16 + 6.3) - 1, abs=0.03)
    assert test["waiting_mean"] < 0.8 * test["waiting_mean_real"]
    assert found["trust"][0].startswith("Do not rely on this model")


def test_the_command_writes_a_scenario_that_runs_from_anywhere_and_a_page():
    write_log()
    text = Path("orders.csv").read_text().replace(",A,", ",<b>A</b>,")
    Path("orders.csv").write_text(
        text + "late,1,0,2024-06-03 08:00,B,,\nbad,x,0,2024-06-30 8:00,B,,\n"
    )
    found = json.loads(command("calibrate", "orders.csv", "--out", "a/fit.yaml", "--json").stdout)
    counts = {finding["kind"]: finding["count"] for finding in found["findings"]}
    assert counts == {"missing_completion": 1, "unreadable_day": 1}
    assert found["trust"][0].startswith("Trust totals")
    day = dvrplab.inspect("a/fit.yaml")
    assert (day["opens"], day["vehicles"]) == (found["opens"], 3)
    assert day["orders"][0]["service"] == found["service_time"]
    assert "vehicle \\u0026lt;b" in Path("a/fit.html").read_text().replace("&", "\\u0026")
    with pytest.raises(dvrplab.InputError, match="already exists"):
        dvrplab.calibrate("orders.csv", out="a/fit.yaml")


def test_too_little_is_refused_and_one_day_is_not_called_tested():
    write_log(days=1)
    assert dvrplab.calibrate("orders.csv")["trust"][0].startswith("This fit is not tested")
    Path("few.csv").write_text("".join(Path("orders.csv").read_text().splitlines(True)[:4]))
    with pytest.raises(dvrplab.InputError, match="too little to fit"):
        dvrplab.calibrate("few.csv")
