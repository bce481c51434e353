import json
import math
from pathlib import Path

import numpy as np
import pytest

import dvrplab
from dvrplab import InputError
from sim.model.request import Stop
from tests.days import SHARED, needs_shared
from tests.running import command
from tests.sim.formats.samples import PAIRS, day_in, log_of, written

XY = "pickup_x,pickup_y,delivery_x,delivery_y"
MINUTES = (
    ",depot,mill,school,zoo\ndepot,0,12,9,30\nmill,11,0,7,25\nschool,9,8,0,22\nzoo,31,24,21,0\n"
)
BY_MATRIX = {"travel.durations": "minutes.csv"}
NO_LIMIT = (-math.inf, math.inf)


def said(day):
    return "\n".join(day.assumptions)


def kinds(day):
    return ["pair" if request.is_pair else request.stops[0].kind for request in day.requests]


def windows(day):
    return [(stop.earliest, stop.latest) for stop in day.stops[1:]]


@pytest.mark.parametrize(
    "header",
    [
        "pickup_lat,pickup_lon,delivery_lat,delivery_lon",
        "Pick-up Latitude,Pick-up Longitude,Drop-off Latitude,Drop-off Longitude",
        "pickupLatitude,pickupLongitude,dropoffLatitude,dropoffLongitude",
        "ORIGINLAT,ORIGINLNG,DESTLAT,DESTLNG",
        "lat_from,lon_from,lat_to,lon_to",
        "ship_from_lat,ship_from_lon,ship_to_lat,ship_to_lon",
        "start_lat,start_lng,end_lat,end_lng",
        "VENUE_LAT,VENUE_LONG,USER_LAT,USER_LONG",
        "restaurant_latitude,restaurant_longitude,customer_latitude,customer_longitude",
        "Restaurant_latitude,Restaurant_longitude,Delivery_location_latitude,Delivery_location_longitude",
        "sender_lat,sender_lon,recipient_lat,recipient_lon",
        "origin_lat,origin_lng,lat,lng",
        "lat,lng,dest_lat,dest_lng",
        "lat1,lon1,lat2,lon2",
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_two_places_in_any_usual_spelling_and_order_are_a_pair(header, step):
    lines = [header, "50.1,19.9,50.2,19.8", "50.3,19.7,50.2,19.9"]
    day = day_in("".join(",".join(line.split(",")[::step]) + "\n" for line in lines))
    assert kinds(day) == ["pair", "pair"]
    assert day.legs.coordinates[1:3].tolist() == [[19.9, 50.1], [19.8, 50.2]]
    assert f"An order is picked up at '{header.split(',')[0]}'" in said(day)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "pickup_earliest,pickup_latest,delivery_earliest,delivery_latest",
            "9:00,10:00,9:30,11:00",
        ),
        ("pickup_from,pickup_to,delivery_from,delivery_to", "9:00,10:00,9:30,11:00"),
        (
            "earliest pickup time,latest pickup time,deliver after,deliver by",
            "9:00,10:00,9:30,11:00",
        ),
        (
            "pickup_tw_start,pickup_tw_end,dropoff_start_time,dropoff_end_time",
            "9:00,10:00,9:30,11:00",
        ),
        ("ready_time,pickup_deadline,window_start,window_end", "9:00,10:00,9:30,11:00"),
        ("pickup_window,delivery_slot", "09:00-10:00,09:30-11:00"),
        ("pickup_window_start,pickup_window_end,slot", "0900,1000,09:30-11:00"),
    ],
)
def test_each_end_has_its_own_window(header, row):
    assert windows(day_in(f"{XY},{header}\n1,2,3,4,{row}\n")) == [(540, 600), (570, 660)]


@pytest.mark.parametrize(
    ("header", "row", "services"),
    [
        ("pickup_service,delivery_service_sec", "3,120", [3, 2]),
        ("loading_time,unloading_time", "3,2", [3, 2]),
        ("pickup_duration,dropoff_duration", "3,2", [3, 2]),
        ("service_time,pickup_service", "2,3", [3, 2]),
        ("service_time", "2", [2, 2]),
        ("delivery_service", "2", [5, 2]),
        ("duration,delivery_duration,ACTUAL_DELIVERY_MINUTES", "40,40,40", [5, 5]),
    ],
)
def test_each_end_has_its_own_service_time_which_is_not_the_trips(header, row, services):
    day = day_in(f"release,{XY},{header}\n8:00,1,2,3,4,{row}\n")
    assert [stop.service for stop in day.stops[1:]] == services


def test_the_scenario_names_the_columns_of_either_end():
    columns = dict(zip(["pickup_x", "pickup_y", "x", "y", "delivery_latest"], "ABCDE", strict=True))
    day = day_in("A,B,C,D,E\n1,2,3,4,11:00\n", columns=columns)
    assert day.legs.coordinates[1:].tolist() == [[1, 2], [3, 4]]
    assert windows(day) == [NO_LIMIT, (-math.inf, 660)]


def test_one_place_is_a_delivery_whatever_it_is_called_or_if_the_scenario_names_it():
    day = day_in("pickup_lat,pickup_lon,pickup_window_start,type\n50.1,19.9,9:00,pickup\n")
    assert day.stops[1] == Stop("delivery", 1, 5, 540)
    day = day_in(f"{XY}\n1,2,3,4\n", columns={"x": "pickup_x", "y": "pickup_y"})
    assert (kinds(day), day.legs.coordinates[1].tolist()) == (["delivery"], [1, 2])


@pytest.mark.parametrize(
    "content",
    [
        PAIRS,
        f"kind,{XY}\ndelivery,3,0,3,4\ndelivery,,,0,4\ncollection,6,8,,\n",
        f"pickup_name,delivery_name,{XY}\nA,B,3,0,3,4\nDepot,C,,,0,4\nD,depot,6,8,,\n",
    ],
)
def test_a_mixed_log_says_which_orders_come_from_the_depot_or_go_there(content):
    day = day_in(content)
    assert kinds(day) == ["pair", "delivery", "pickup"]
    assert day.legs.coordinates[1:].tolist() == [[3, 0], [3, 4], [0, 4], [6, 8]]


def test_a_log_of_one_place_may_mix_collections_with_deliveries():
    day = day_in(log_of("type,deadline", "Pickup,10:00", "drop-off,11:00"))
    assert (kinds(day), [stop.latest for stop in day.stops[1:]]) == (
        ["pickup", "delivery"],
        [600, 660],
    )


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (
            f"{XY}\n1,2,3,4\n,,5,6\n",
            {},
            "row 3, column 'pickup_x': the place of the pickup is miss",
        ),
        (f"{XY}\n1,2,3,NaN\n", {}, "row 2, column 'delivery_y': the place of the delivery is miss"),
        (f"type,{XY}\ndelivery,1,2,,\n", {}, "row 2, column 'delivery_x': the place of the"),
        (
            "from,to\nmill,zoo\nschool,\n",
            BY_MATRIX,
            "row 3, column 'to': the place of the delivery",
        ),
        ("from,to\nmill,zoo\nfarm,zoo\n", BY_MATRIX, "row 3, column 'from': .* no label 'farm'"),
        (
            "from,to\nmill,zoo\nschool,zoo\n",
            {},
            "'from' and 'to', and no coordinates. Give a matrix",
        ),
        (f"{XY}\n1,2,3,4\n", BY_MATRIX, "a matrix for pairs goes by labels"),
        (f"{XY}\ndepot,,depot,\n", {}, "row 2: both places are the depot"),
        (f"{XY},pickup_latest\ndepot,,3,4,9:00\n", {}, "row 2: its pickup is at the depot"),
        (f"{XY},pickup_earliest,deadline\n1,2,3,4,11:00,10:00\n", {}, "due by 10:00, before the"),
        (f"{XY},pickup_from,pickup_to\n1,2,3,4,11:00,10:00\n", {}, "the pickup's window ends at"),
        (f"{XY},requested_pickup\n1,2,3,4,11:00\n", {}, "columns.pickup_window_end;"),
        (f"{XY},release,pickup_latest\n1,2,3,4,8:00,\n1,2,3,4,11:00,9:00\n", {}, "row 3: .* after"),
        (f"{XY}\n1,2,3,4\n", {"loading": "per_request"}, "loading: per_request has no effect"),
        ("x,y,t\n1,2,9\n", {"columns.pickup_latest": "t"}, "is for pairs, and .* one place"),
        ("a,b\n1,2\n", {"columns": {"pickup_x": "a", "pickup_y": "b"}}, "columns.delivery_x"),
    ],
)
def test_a_faulty_pair_is_refused_with_its_row_and_cure(content, keys, message):
    written(MINUTES, "minutes.csv")
    with pytest.raises(InputError, match=message):
        day_in(content, **keys)


@pytest.mark.parametrize("header", ["from,to", "Origin,Destination", "pickup_place,delivery_place"])
def test_two_labels_find_their_legs_in_a_matrix_on_each_day(header):
    written(MINUTES, "minutes.csv")
    rows = ["17 9:00,mill,zoo", "17 9:00,depot,mill", "18 9:00,zoo,mill", "19 9:00,zoo,farm"]
    log = "\n".join([f"release,{header}", *(f"2024-06-{row}" for row in rows), ""])
    first, second = (day_in(log, date=f"2024-06-{date}", **BY_MATRIX) for date in (17, 18))
    assert kinds(first) == ["pair", "delivery"]
    assert [first.legs.duration(*leg) for leg in ((0, 1), (1, 2), (2, 3), (1, 3))] == [
        12,
        25,
        24,
        0,
    ]
    assert (second.legs.duration(1, 2), second.depot) == (24, first.depot)


def test_two_columns_of_numbers_are_a_window_if_the_matrix_has_a_row_for_each_order():
    keys = {"travel.distances": written("0,1,2\n1,0,3\n2,3,0\n", "km.csv"), "insist": True}
    assert windows(day_in("from,to\n0,2\n1,2\n", **keys)) == [(0, 2), (1, 2)]
    day = day_in(None, columns={"pickup_place": "from", "delivery_place": "to"}, **keys)
    assert [day.legs.distance(stop, stop + 1) for stop in (1, 3)] == [2, 3]


def test_a_label_is_found_however_its_accents_are_encoded():
    written(MINUTES.replace("zoo", "caf\u00e9"), "minutes.csv")
    assert day_in("from,to\nmill,cafe\u0301\nschool,mill\n", **BY_MATRIX).legs.duration(1, 2) == 25


def test_a_further_depot_has_its_row_in_a_matrix_for_pairs():
    written(MINUTES, "minutes.csv")
    keys = {
        "depots": {"depot": {}, "school": {}},
        "fleet.types": {"a": {}, "b": {"depot": "school"}},
    }
    day = day_in("from,to\nmill,zoo\nzoo,mill\n", **keys, **BY_MATRIX)
    assert [view.legs.duration(0, 1) for view in day.views] == [12, 8]


def test_a_reply_of_osrm_is_matched_to_both_ends_by_their_coordinates():
    waypoints = [{"location": [19.9, lat], "distance": 0} for lat in (50.02, 50.0, 50.01)]
    seconds = [[0, 300, 120], [240, 0, 180], [150, 90, 0]]
    written(json.dumps({"durations": seconds, "sources": waypoints}), "table.json")
    keys = {"travel.osrm": "table.json", "depot.at": {"lat": 50.0, "lon": 19.9}}
    day = day_in("from_lat,from_lon,to_lat,to_lon\n50.01,19.9,50.02,19.9\n", **keys)
    assert [day.legs.duration(*leg) for leg in ((0, 1), (1, 2), (2, 0))] == [3, 2.5, 5]


def test_a_pair_belongs_to_the_day_of_its_pickup_and_may_end_after_midnight():
    header = f"{XY},pickup_earliest,delivery_latest"
    rows = "1,2,3,4,2024-06-17 22:00,2024-06-18 07:00\n1,2,3,4,2024-06-18 22:00,2024-06-18 23:00\n"
    assert windows(day_in(f"{header}\n{rows}", date="2024-06-17"))[1] == (-math.inf, 31 * 60)
    assert windows(day_in(f"{header}\n1,2,3,4,23:40,00:20\n"))[1] == (-math.inf, 24 * 60 + 20)


def test_default_hours_leave_room_for_the_longest_pair_of_any_day():
    rows = [f"2024-06-17 9:00,{x},0,{x},1" for x in (-90, 0, 90)] + ["2024-06-18 17:00,-80,0,80,0"]
    days = [day_in("\n".join([f"release,{XY}", *rows, ""]), date=f"2024-06-{d}") for d in (17, 18)]
    # From 17:00: two hours to react, 320 km at 30 km/h, and two stops.
    assert [(day.opens, day.closes) for day in days] == [(9 * 60, 30 * 60)] * 2


def test_a_stray_end_of_a_pair_spoils_its_own_day_alone():
    rows = [f"2024-06-17 9:10,50.0{n},19.9,50.0{n},19.91" for n in range(8)]
    log = "\n".join(["release,from_lat,from_lon,to_lat,to_lon", *rows, ""])
    stray = day_in(log + "2024-06-18 9:30,50.1,19.9,52.9,19.9\n", date="2024-06-17")
    assert (stray.opens, stray.closes) == (9 * 60, 12 * 60)


@pytest.mark.parametrize("name", ["out.csv", "out.json"])
def test_a_mixed_day_is_written_and_read_again(name):
    day = day_in(PAIRS)
    again = day_in(None, str(dvrplab.generate("day.csv", out=name)))
    assert (again.requests, again.depots) == (day.requests, day.depots)
    assert np.array_equal(again.legs.coordinates, day.legs.coordinates)
    with pytest.raises(InputError, match="VRPTEST holds no pairs"):
        dvrplab.generate("day.csv", out="out.vrp")


def test_labels_are_written_and_a_pair_from_the_depots_place_stays_one():
    written(MINUTES, "minutes.csv")
    day = day_in("kind,from,to\npair,depot,zoo\n,depot,mill\n,school,depot\n", **BY_MATRIX)
    again = day_in(None, str(dvrplab.generate("day.csv", BY_MATRIX, out="out.csv")), **BY_MATRIX)
    assert (kinds(again), again.requests) == (["pair", "delivery", "pickup"], day.requests)


def test_inspect_counts_requests_and_its_starter_gives_the_same_day():
    day, found = day_in(PAIRS), dvrplab.inspect("day.csv", out="starter.yaml")
    counts = ("requests", "pairs", "collections", "with_windows", "total_size", "out_of_reach")
    assert [found[key] for key in counts] == [3, 1, 1, 2, 6.5, 0]
    assert [order["kind"] for order in found["orders"]] == [stop.kind for stop in day.stops[1:]]
    assert "pickup_x: pickup_x" in Path("starter.yaml").read_text()
    assert day_in(None, "starter.yaml").requests == day.requests
    assert (
        "1 from a pickup to a delivery, 1 from the depot, 1 to"
        in command("inspect", "day.csv").stdout
    )


@needs_shared
def test_real_meals_need_only_their_date():
    log = str(SHARED / "data" / "logs" / "meals-helsinki.csv.gz")
    day, other = (day_in(None, log, date=f"2020-08-0{date}") for date in (1, 2))
    assert day.legs.coordinates[1:3].tolist() == [[24.946, 60.16], [24.946, 60.158]]
    assert {(r.size, *(s.service for s in r.stops)) for r in day.requests} == {(1, 5, 5)}
    assert "Each new order is planned at once (replan_on)." in day.assumptions
    assert day.depot == other.depot
    for each in (day, other):  # the file has no deadlines, and all its days get one promise
        assert {(r.stops[0].earliest, r.stops[0].latest) for r in each.requests} == {NO_LIMIT}
        assert {r.stops[1].latest - r.release for r in each.requests} == {60}
