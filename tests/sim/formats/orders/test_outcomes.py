"""The columns of what really happened."""

from pathlib import Path

import pytest

import dvrplab
from sim.formats.orders.reader import read_orders
from sim.formats.reading import Hints


def outcomes(text, **hints):
    Path("orders.csv").write_text(text)
    return read_orders(Path("orders.csv"), Hints(reads_outcomes=True, **hints)).outcomes


@pytest.mark.parametrize(
    "names",
    [
        "courier_id,arrival_time,delivery_time",
        "Driver,Arrived at,Completed at",
        "vehicleNo,check-in time,POD time",
        "delivered by,actual arrival,finished",
        "rider name,arrived,pickup_time",
    ],
)
def test_the_usual_names_are_recognised(names):
    found = outcomes(f"lat,lon,created_at,{names}\n52,21,08:00,7,09:00,09:05:30\n")
    assert found == {"1": ("7", ((540, 545.5),))}
    real = dvrplab.inspect("orders.csv")["real_days"]
    assert real == {"allows": ["reconstruct", "calibrate"], "lacks": []}


def test_flags_durations_and_plans_do_not_pass_for_completions():
    Path("orders.csv").write_text(
        "lat,lon,created_at,van,delivered,done,delivery_time\n52,21,08:00,7,yes,1,35\n"
    )
    [lack] = dvrplab.inspect("orders.csv")["real_days"]["lacks"]
    assert "columns.done" in lack
    text = "lat,lon,van,delivery_time,delivered_at\n52,21,7,09:00,09:20\n"
    assert outcomes(text)["1"].stamps[0].done == 560


@pytest.mark.parametrize(
    ("placed", "done", "hints", "wait"),
    [
        ("23:50", "00:20", {}, 30),
        ("13.06.2024 09:00", "14.06.2024 09:00", {}, 1440),
        ("2024-06-03T09:00+02:00", "2024-06-03T07:45Z", {}, 45),
        ("2024-10-27 01:30", "2024-10-27 03:30", {"timezone": "Europe/Warsaw"}, 180),
        ("1717405200", "1717405290", {"time_unit": "unix"}, 1.5),
    ],
)
def test_a_completion_is_on_the_clock_of_its_order(placed, done, hints, wait):
    Path("orders.csv").write_text(f"lat,lon,created_at,van,done\n52,21,{placed},7,{done}\n")
    reading = read_orders(Path("orders.csv"), Hints(reads_outcomes=True, **hints))
    assert reading.outcomes["1"].stamps[0].done - reading.instance.requests[0].release == wait


def test_completions_tell_the_days_where_nothing_else_does():
    text = "x,y,van,done\n1,1,7,2024-06-03 09:00\n2,2,7,2024-06-04 10:00\n"
    assert outcomes(text, date="2024-06-04") == {"2": ("7", ((None, 600),))}
    assert len(dvrplab.inspect("orders.csv", {"columns.done": "done"})["dates"]) == 2


def test_a_vehicle_that_is_spelt_in_several_ways_is_one():
    names = ["Zoé", "ZOE\u0301.", "7", "7.0", "1-12", "11-2"]
    found = outcomes("x,y,van,done\n" + "".join(f"1,1,{name},09:00\n" for name in names))
    assert [own.vehicle for own in found.values()] == ["Zoé", "Zoé", "7", "7", "1-12", "11-2"]


def test_a_bad_completion_stops_only_what_reads_it():
    text = "lat,lon,van,done\n52,21,7,09:00\n52,21,7,09:10\n52,21,NULL,0000-00-00 00:00:00\n"
    assert outcomes(text)["3"] == ("", ((None, None),))
    with pytest.raises(dvrplab.InputError, match="row 5, column 'done'"):
        outcomes(text + "52,21,7,failed\n52,21,7,09:20\n")
    assert dvrplab.inspect("orders.csv")["requests"] == 5
