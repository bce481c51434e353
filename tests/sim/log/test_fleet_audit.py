from dataclasses import replace

import pytest

from sim.log.audit import Audit
from sim.model.fleet import Break, Depot, VehicleType
from sim.model.policy import Policy
from tests.days import day_of

DAY = day_of((10, 0, {"service": 5}), (0, 10, {"service": 5}))


def tour(depart, arrive=None, start=None, home=None, vehicle=1, request="r1"):
    """Return a schedule's events, which say nothing of loading or breaks."""
    arrive = depart + 10 if arrive is None else arrive
    start = arrive if start is None else start
    steps = [
        (depart, "depart", request),
        (arrive, "arrive", request),
        (start, "unload_start", request),
        (start + 5, "unload_end", request),
        (start + 5, "depart", "depot"),
        (start + 15 if home is None else home, "arrive", "depot"),
    ]
    return [{"t": t, "event": kind, "vehicle": vehicle, "request": r} for t, kind, r in steps]


def broken(day, *tours):
    audit = Audit(day, Policy(t_co=1))
    for event in sorted((event for events in tours for event in events), key=lambda e: e["t"]):
        audit.see(event)
    return [violation.split(":")[0] for violation in audit.violations]


def with_needs(day, **needs):
    return day.with_orders(replace(order, **needs) for order in day.orders)


@pytest.mark.parametrize(
    ("vehicles", "sound", "faulty", "rule"),
    [
        ({"shift": (20, 60)}, tour(20), tour(19), "shift"),
        ({"shift": (20, 60)}, tour(35), tour(36), "shift"),
        ({"max_duration": 30}, tour(40, start=55), tour(40, start=56), "duration"),
        ({"speed_factor": 2}, tour(0, 5), tour(0, 4), "3.5 travel time"),
    ],
)
def test_each_limit_holds_to_the_minute(vehicles, sound, faulty, rule):
    day = DAY.with_vehicles(**vehicles)
    assert (broken(day, sound), broken(day, faulty)) == ([], [rule])


@pytest.mark.parametrize(
    ("events", "rules"),
    [
        (tour(38), []),  # before it sets off
        (tour(37), ["break"]),
        (tour(10), []),  # after it is back
        (tour(11), ["break"]),
        (tour(20, start=38), []),  # before a service
        (tour(20, start=37), ["break"]),
        (tour(25, arrive=43), []),  # amid a drive
        (tour(25, arrive=42), ["break"]),
        (tour(25, arrive=39, start=43), []),  # with the drive's slack at its end
        (tour(21, start=35, home=54), ["break"]),  # in two halves
    ],
)
def test_a_break_is_read_from_the_gaps(events, rules):
    assert broken(DAY.with_vehicles(breaks=(Break(8, 30, 35),)), events) == rules


def test_a_delay_excuses_a_late_break_but_not_a_missing_one():
    day = DAY.with_vehicles(breaks=(Break(8, 30, 35),))
    delay = [{"t": 36.5, "event": "delay", "vehicle": 1, "by": 3}]
    assert broken(day, delay, tour(24, 37, 45)) == []
    assert broken(day, delay, tour(24, 37)) == ["break"]


def test_skills_depots_and_further_units():
    cold = frozenset({"cold"})
    types = VehicleType(1, skills=cold, depot="a"), VehicleType(1, depot="b")
    day = replace(DAY, depots=(Depot(0, 0, 100, "a"), Depot(0, 0, 50, "b")), vehicle_types=types)
    for needs, rule in (({"skills": cold}, "skills"), ({"depot": "a"}, "own depot")):
        assert broken(with_needs(day, **needs), tour(0)) == []
        assert broken(with_needs(day, **needs), tour(0, vehicle=2)) == [rule]
    assert broken(day, tour(30, vehicle=2)) == ["3.3 closing"]
    assert broken(day, tour(0, vehicle=3)) == ["fleet"]
    day = replace(DAY, units=("weight", "volume")).with_vehicles(further_capacities=(3.0,))
    assert broken(with_needs(day, further_sizes=(3.0,)), tour(0), tour(30, request="r2")) == []
    assert broken(with_needs(day, further_sizes=(3.5,)), tour(0)) == ["3.8 capacity"]


def test_lateness_is_allowed_up_to_late_by():
    day = replace(with_needs(DAY, latest=10), late_by=5)
    assert (broken(day, tour(5)), broken(day, tour(6))) == ([], ["window"])


def test_each_trip_needs_its_loading_time_and_a_dock():
    day = DAY.with_hours(loading_time=4, docks=1)
    assert broken(day, tour(3)) == ["loading"]
    assert broken(day, tour(4), tour(33, request="r2")) == []
    assert broken(day, tour(4), tour(32, request="r2")) == ["loading"]
    assert broken(day, tour(4), tour(7, vehicle=2, request="r2")) == ["docks"]
    assert broken(day.with_hours(docks=2), tour(4), tour(4, vehicle=2, request="r2")) == []
    assert broken(day.with_vehicles(max_duration=28), tour(4)) == ["duration"]


def test_only_a_queue_excuses_a_late_loading():
    day = with_needs(DAY, latest=14).with_hours(loading_time=4, docks=1)
    assert broken(day, tour(4), tour(8, vehicle=2, request="r2")) == []
    assert broken(day, tour(4), tour(9, vehicle=2, request="r2")) == ["window"]
