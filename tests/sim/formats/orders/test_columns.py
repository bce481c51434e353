import gzip
import re

import pytest

import dvrplab
from dvrplab import InputError
from tests.running import command
from tests.sim.formats.samples import day_in, log_of, written


def said(day):
    return "\n".join(day.assumptions)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("billing_lat,billing_lng", ["50.2,19.9", "50.3,19.8"], "several places an order"),
        ("customer_lat,customer_lng", ["50.2,19.9", "50.3,19.8"], "columns: {pickup_lat: "),
        ("pickup_lat", ["50.2", "50.3"], "'pickup_lat', and no lon .* columns.pickup_lon"),
        ("pickup_id,delivery_id", ["s1,s2", "s3,s1"], "'pickup_id' and 'delivery_id', and coord"),
        ("from,to", ["Shop,Home", "Mill,Shop"], "'from' and 'to', and coordinates"),
        ("type,order_ref", ["pickup,7", "delivery,7"], "'order_ref': it links a pickup"),
        ("type", ["pickup", "delivery", "repair"], "row 4, column 'type': .* pickup or a delivery"),
        ("skills", ["cold", ""], "'skills': Skills count only once vehicles have some"),
        ("depot_id", ["north", "south"], "'depot_id': Several depots .* read.where"),
        ("depot_lat,depot_lon", ["50.2,19.9", "50.3,19.8"], "row 3.* Several depots"),
        ("slot,tw2_start", ["9:00-10:00,15:00"], "Several windows"),
        ("promised_by", ["11:00"], "'promised_by': .* columns.window_end"),
        ("delivery_start_time", ["11:00"], "columns.window_start"),
        ("Lieferfenster", ["09:00-11:00"], "columns.window;"),
        ("Bestellzeit", ["09:10"], "columns.release"),
        ("Lieferdatum", ["17.06.2024", "18.06.2024"], "columns.date"),
        ("est_unloading_minutes", ["12"], "columns.service"),
        ("created_at,accepted_at", ["09:00,09:20"], "'accepted_at' and 'created_at' could be"),
        ("slot,deadline", ["09:00-11:00,10:00"], "'slot' and 'deadline' could be"),
    ],
)
def test_a_column_that_would_change_the_answer_is_asked_about_or_refused(header, rows, message):
    with pytest.raises(InputError, match=message):
        day_in(log_of(header, *rows))
    day = day_in(None, **{"read.ignore": header.split(",")})
    assert len(day.orders) == len(rows)


@pytest.mark.parametrize(
    ("header", "row", "named"),
    [
        ("quantity,weight_kg", "2,600", "'quantity' or 'weight_kg'"),
        ("gross weight", "600", "'gross weight', or a number of orders"),
    ],
)
def test_a_capacity_must_be_in_one_clear_load(header, row, named):
    log, column = log_of(header, row, row), header.split(",")[-1]
    assert f"Loads that are not counted: {column}" in said(day_in(log))
    with pytest.raises(InputError, match=f"{named}.* columns.size"):
        day_in(log, fleet={"capacity": 1000})
    day = day_in(log, fleet={"capacity": 1000}, columns={"size": column})
    assert [request.size for request in day.orders] == [600, 600]


def test_what_really_happened_is_named_and_left_out():
    header = (
        "accept_time,accept_gps_time,accept_gps_lat,accept_gps_lng,delivery_time,courier_id,note"
    )
    day = day_in(log_of(header, "09:00,09:01,50.2,19.9,11:00,7,x"))
    assert day.travel.coordinates[1].tolist() == [19.9, 50.08]
    assert day.assumptions[:4] == (
        "Not used: note (columns).",
        "Places that are not visited: accept_gps_lat, accept_gps_lng (columns).",
        "The model leaves out who really served each order: courier_id (columns).",
        "Times that are not used: accept_gps_time, delivery_time (columns).",
    )


def test_coordinates_are_found_by_their_words():
    day = day_in("ship_to_latitude,ship_to_longitude,hub_lat,hub_lon\n50.1,19.9,50.2,19.8\n")
    assert day.travel.coordinates.tolist() == [[19.8, 50.2], [19.9, 50.1]]


@pytest.mark.parametrize(
    ("header", "depot", "order"),
    [("type", "Depot", "shop"), ("is_depot", "1", "0"), ("name", "Warehouse", "Home Depot")],
)
def test_a_row_that_is_marked_as_the_depot_is_no_order(header, depot, order):
    rows = [f"{order},09:00,12:00", f"{depot},07:00,15:00", f"{order},09:00,12:00"]
    day = day_in(log_of(f"{header},tw_start,tw_end", *rows))
    assert ([r.id for r in day.orders], day.opens, day.closes) == (["A1", "A3"], 420, 900)
    assert day.travel.coordinates[0].tolist() == [19.99, 50.03]


def test_a_first_row_with_number_and_load_zero_is_the_depot():
    day = day_in("id,x,y,demand\n0,5,5,0\n1,8,9,3\n2,1,2,4\n")
    assert (len(day.orders), day.travel.coordinates[0].tolist()) == (2, [5, 5])
    assert len(day_in("id,x,y,demand\n7,5,5,0\n1,8,9,3\n2,1,2,4\n").orders) == 3


def test_a_second_depot_is_refused_unless_a_filter_leaves_one():
    log = log_of("type,region", "depot,1", "depot,2", "shop,1", "shop,2")
    with pytest.raises(InputError, match="row 3: this is a depot, and so is row 2"):
        day_in(log)
    day = day_in(log, read={"where": {"region": 2}})
    assert day.travel.coordinates.tolist() == [[19.99, 50.03], [19.88, 50.01]]


def test_cancelled_orders_are_pointed_out():
    assert "the file has 1 (read.where)" in said(day_in(log_of("status", "done", "Cancelled")))


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ({"Region No.": 31}, ["A1", "A3"]),
        ({"region no": [31, "53"], "city": "jilin"}, ["A1", "A2"]),
    ],
)
def test_rows_can_be_filtered(where, kept):
    log = log_of(
        "Region No.,city,created at", "31,Jilin,9:00", "53,Jilin,9:00", "31.0,X,9:00", "7,X,soon"
    )
    assert [request.id for request in day_in(log, read={"where": where}).orders] == kept


@pytest.mark.parametrize(
    ("where", "message"),
    [({"region": 13}, "no row .* region '13'.* 31"), ({"regoin": 31}, "Did you mean 'region'")],
)
def test_a_filter_that_matches_nothing_is_refused(where, message):
    with pytest.raises(InputError, match=message):
        day_in(log_of("region", "31"), read={"where": where})


@pytest.mark.parametrize(
    ("header", "cell", "keys", "minutes", "note"),
    [
        ("service", "300", {"time_unit": "seconds"}, 5, "in seconds"),
        ("service", "5", {"time_unit": "seconds"}, 5, "in minutes"),
        ("service", "0.25", {"time_unit": "hours"}, 15, "in hours"),
        ("service", "90", {"service_unit": "seconds"}, 1.5, None),
        ("service", "04:30", {}, 4.5, "in minutes and seconds"),
        ("service", "00:10", {}, 10, "in hours and minutes"),
        ("service (mm:ss)", "01:30", {}, 1.5, None),
        ("service", "04:30", {"service_unit": "hours"}, 270, None),
        ("service", "00:04:30", {}, 4.5, None),
    ],
)
def test_the_unit_of_service_is_said_unless_it_was_given(header, cell, keys, minutes, note):
    day = day_in(log_of(header, cell), read=keys)
    assert day.orders[0].service == minutes
    assert re.findall(r"'service' is (.*) \(read.service_unit", said(day)) == [note] * bool(note)


def test_loading_and_the_unit_of_coordinates_are_said_until_they_are_given():
    log = "x,y,created at\n1000,0,09:00\n4000,4000,10:00\n"
    day = day_in(log, read={"coordinate_unit": "m"}, loading="per_request")
    assert day.travel.distance(1, 2) == 5
    assert not re.search("loading|coordinate_unit", said(day))
    notes = said(day_in(log.replace("000", "")))
    assert "x and y are km (read.coordinate_unit)" in notes
    assert "need per_request (loading)" in notes


def test_the_default_depot_lies_amid_orders_on_both_sides_of_the_antimeridian():
    day = day_in("lat,lon\n-17,179.97\n-17,179.99\n-17,-179.97\n-17,-179.95\n", volume=3)
    assert day.travel.coordinates[0].tolist() == pytest.approx([-179.99, -17])
    assert max(day.travel.distance(0, place) for place in range(13)) < 20


def test_each_day_of_a_long_log_has_the_same_depot_and_hours():
    times = ("17 07:30", "17 09:00", "18 11:00", "18 15:10", "19 10:00", "20 10:00")
    log = log_of("created at", *(f"2024-06-{time}" for time in times)).replace("50.07,20.00", "5,2")
    written(gzip.compress(log.encode()), "long.csv.gz")
    days = [day_in(None, "long.csv.gz", date=f"2024-06-{day}") for day in (17, 18, 19)]
    assert {(day.name, day.opens, day.closes) for day in days} == {("long", 7 * 60, 19 * 60)}
    assert len({tuple(day.travel.coordinates[0]) for day in days}) == 1
    with pytest.raises(InputError, match="row 7: order A6"):
        day_in(None, "long.csv.gz", date="2024-06-20")


def test_a_long_log_is_read_again_once_it_has_changed():
    log = log_of("created at,size", "2024-06-17 09:00,1", "2024-06-18 09:00,1")
    assert day_in(log, date="2024-06-17").orders[0].size == 1
    assert day_in(log.replace(",1\n", ",2\n"), date="2024-06-17").orders[0].size == 2


def test_inspect_shows_orders_as_they_were_understood():
    log = written(log_of("created at,slot,service_sec", "9:05 AM,5-7 PM,90"))
    [order] = dvrplab.inspect(log)["orders"]
    assert (order["row"], order["earliest"], order["latest"], order["service"]) == (
        2,
        1020,
        1140,
        1.5,
    )
    assert re.search(
        r"A1 +2 +50.08 +19.9 .* 17:00 +19:00 +1 +1.5 min", command("inspect", log).stdout
    )


@pytest.mark.parametrize(
    "key", [{"columns.size": "kg"}, {"read.where": {"a": 1}}, {"date": "06-17"}]
)
def test_a_key_for_order_logs_is_refused_on_a_generated_day(key):
    with pytest.raises(InputError, match="is for order logs"):
        dvrplab.inspect(None, key)
