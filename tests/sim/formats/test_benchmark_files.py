import math
import re

import numpy as np
import pytest

import dvrplab
from dvrplab import InputError
from sim.model.fleet import VehicleType
from sim.model.request import Order
from tests.sim.formats.samples import SOLOMON, VRPLIB, VRPTEST, day_in

SAVINGS = {
    "clean": lambda text: text,
    "Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "spaced": lambda text: re.sub(" +", " \t ", text).replace("\n", " \n\n"),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_vrptest(saving):
    day = day_in(SAVINGS[saving](VRPTEST), "any.txt")
    assert day.orders == (Order("1", 4, 2, 20), Order("2", 5, 3, 70))
    assert day.travel.coordinates.tolist() == [[0, 0], [6, 8.5], [3, 4]]
    assert (day.vehicle_type, day.opens, day.closes) == (VehicleType(4, 10), 0, 100)


@pytest.mark.parametrize("saving", SAVINGS)
def test_vrplib(saving):
    day = day_in(SAVINGS[saving](VRPLIB), "any.txt")
    assert [(r.id, r.size) for r in day.orders] == [("2", 4), ("3", 5), ("4", 6)]
    assert (day.vehicle_type.vehicles, day.vehicle_type.capacity, day.travel.distance(0, 1)) == (
        None,
        10,
        3,
    )


@pytest.mark.parametrize("saving", SAVINGS)
def test_solomon(saving):
    day = day_in(SAVINGS[saving](SOLOMON), "any.txt")
    assert day.orders == (Order("1", 10, 9, 0, 30, 60), Order("2", 15, 9, 0, 0, 90))
    assert (day.vehicle_type.vehicles, day.closes, day.travel.distance(0, 1)) == (3, 200, 2.8)


def test_rounding_can_be_changed():
    assert day_in(VRPLIB, rounding="none").travel.distance(0, 1) == math.sqrt(8)


@pytest.mark.parametrize(
    ("layout", "numbers"),
    {
        "FULL_MATRIX": "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 0",
        "UPPER_ROW": "1 2 3\n4 5\n6",
        "LOWER_COL": "1 2 3 4 5 6",
        "LOWER_ROW": "1 2 4 3 5 6",
        "UPPER_COL": "1 2 4 3 5 6",
        "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
        "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
        "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
        "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    }.items(),
)
def test_every_layout_of_an_explicit_matrix(layout, numbers):
    section = f"EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
    day = day_in(re.sub(r"(?s)EUC_2D.*(?=DEMAND)", section, VRPLIB))
    assert day.travel.distances.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_release_times_mean_parcel_trips():
    day = day_in(VRPLIB.replace("DEPOT_", "RELEASE_TIME_SECTION\n1 0\n2 0\n3 9\n4 2\nDEPOT_"))
    assert (day.loading, [r.release for r in day.orders]) == ("per_request", [0, 9, 2])


def test_a_static_file_can_be_given_releases_from_a_seed():
    first, same, other = (day_in(VRPLIB, redraw={}, seed=seed).orders for seed in (1, 1, 2))
    assert first == same != other
    assert all(request.release > 0 for request in first)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VRPLIB.replace("1\n-1", "1\n2\n-1"), "several depots"),
        (VRPLIB.replace("CVRP", "PDPTW"), "paired pickups and deliveries"),
        (VRPLIB.replace("EOF", "PICKUP_AND_DELIVERY_SECTION\n1 0\nEOF"), "paired pickups"),
        (VRPLIB.replace("CAPACITY", "DISTANCE : 9\nCAPACITY"), "limit on a route's length"),
        (VRPLIB.replace("3 0 5\n", ""), "line 6: NODE_COORD_SECTION lacks id 3"),
        (VRPLIB.replace(": 4", ": 9000000"), "above the limit of 200,001"),
        (VRPTEST.replace("NUM_DEPOTS: 1", "NUM_DEPOTS: 2"), "several depots"),
        (VRPTEST.replace("VISITS: 2", "VISITS: 3"), "NUM_VISITS is 3, but"),
        (VRPTEST[:-30], "cut off"),
        (SOLOMON.replace("30        60", "60 30"), "line 11: customer 1 has a window that ends"),
        ("", "the file is empty"),
    ],
    ids=lambda value: value[:25],
)
def test_what_cannot_be_simulated_is_refused_by_name(content, message):
    with pytest.raises(InputError, match=message):
        day_in(content)


@pytest.mark.parametrize("name", ["day.vrp", "day.csv", "day.tsv", "day.json"])
def test_a_generated_day_reads_back_as_it_was(name):
    keys = {"generate": {"requests": 12, "window": [0.1, 0.3]}}
    for file in (name, "whole.json"):
        dvrplab.generate(keys, out=file, seed=4)
    day, whole = day_in(None, name), day_in(None, "whole.json")
    assert (day.orders, day.opens, day.closes) == (whole.orders, 0, 600)
    assert np.array_equal(day.travel.coordinates, whole.travel.coordinates)


def with_column(heading, figures):
    """Return the Solomon sample with one more figure on each customer's row."""
    *top, depot, first, second = SOLOMON.replace(
        "SERVICE TIME", f"SERVICE TIME {heading}"
    ).splitlines()
    rows = (f"{row} {figure}" for row, figure in zip((depot, first, second), figures, strict=True))
    return "\n".join([*top, *rows])


@pytest.mark.parametrize("heading", ["AVAIL. TIME", "Available time", "RELEASE_TIME"])
def test_dynamic_solomon(heading):
    day = day_in(with_column(heading, [0, 12, 45]))
    assert day.orders == (Order("1", 10, 9, 12, 30, 60), Order("2", 15, 9, 45, 0, 90))


def test_solomons_release_is_where_the_header_has_it():
    text = with_column("", [0, 4, 5]).replace("SERVICE TIME", "AVAIL. TIME SERVICE TIME")
    assert [(r.release, r.service) for r in day_in(text).orders] == [(9, 4), (9, 5)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_column("PROFIT", [0, 12, 45]), "line 10: there is an eighth column.*AVAIL. TIME"),
        (with_column("AVAIL. TIME", ["", "", ""]), "line 10: the header has the column AVAIL"),
        (with_column("AVAIL. TIME", [0, "", 4]), "line 11: the customer table needs 8 numbers"),
        (with_column("AVAIL. TIME", [0, -1, 4]), "line 11: customer 1 has a negative figure"),
        (VRPLIB.replace("3 5\n4 6", "40 6"), "DEMAND_SECTION has 3 rows, and DIMENSION is 4"),
        (VRPLIB.replace("4 6", "40 6"), "NODE_COORD_SECTION has a row for the unknown id 4"),
        (VRPLIB.replace("CAPACITY", "SCALE: 0\nCAPACITY"), "SCALE is 0; it must be at least 1"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_doubtful_column_or_id_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        day_in(content)


@pytest.mark.parametrize("content", [VRPLIB, VRPTEST], ids=["VRPLIB", "VRPTEST"])
def test_keys_may_follow_long_sections(content):
    lines = content.splitlines()[:-1]
    keys = [line for line in lines if ":" in line or line.startswith("VRPTEST")]
    sections = [line + " " * 500 for line in lines if line not in keys]
    day, usual = day_in("\n".join([*sections, *keys, "EOF"])), day_in(content)
    assert (day.orders, day.vehicle_type) == (usual.orders, usual.vehicle_type)


@pytest.mark.parametrize("ids", [(0, 40, 80), (7, 8, 9), (30, 10, 20)])
def test_ids_need_not_count_up(ids):
    a, b, c = ids
    common = f"DIMENSION: 3\nDEMAND_SECTION\n{a} 1\n{b} 0\n{c} 2\nDEPOT_SECTION\n{b}\n-1\n"
    for roads in (
        f"EUC_2D\nNODE_COORD_SECTION\n{a} 0 3\n{b} 0 0\n{c} 4 0",
        "EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n3 5 4",
    ):
        day = day_in(f"{common}EDGE_WEIGHT_TYPE: {roads}\nEOF")
        assert [(r.id, r.size) for r in day.orders] == [(str(a), 1), (str(c), 2)]
        assert [day.travel.distance(*leg) for leg in ((0, 1), (0, 2), (1, 2))] == [3, 4, 5]


@pytest.mark.parametrize(
    ("kind", "scale", "leg", "rounding"),
    [
        ("FLOOR_2D", 10, 2.8, "one_decimal"),
        ("FLOOR_2D", 100, 2.82, "none"),
        ("CEIL_2D", 10, 2.9, "none"),
        ("EUC_2D", 100, 2.83, "none"),
        ("EUC_2D", 1, 3, "nearest"),
        ("EXACT_2D", 1000, math.sqrt(8), "none"),
    ],
)
def test_scale_is_the_precision_of_legs(kind, scale, leg, rounding):
    day = day_in(VRPLIB.replace("EUC_2D", f"{kind}\nSCALE : {scale}"))
    assert (day.travel.distance(0, 1), day.travel.distance(0, 2)) == (leg, 5)
    assert day.travel.rounding == rounding
    assert not any("(rounding)" in note for note in day.assumptions)


@pytest.mark.parametrize("content", [VRPLIB, SOLOMON], ids=["VRPLIB", "Solomon"])
def test_assumed_rounding_claims_no_convention(content):
    [note] = (note for note in day_in(content).assumptions if note.endswith("(rounding)."))
    assert "may be for exact legs, which `none` gives" in note
    assert "family" not in note


def with_places(*places):
    rows = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(places, 1))
    return re.sub(r"(?s)(?<=NODE_COORD_SECTION\n).*(?=DEMAND)", rows, VRPLIB)


UNIT_SQUARE = with_places((0.5, 0.5), (0.2, 0.1), (0.9, 0.4), (0.6, 0.9))
WINDOWS = "TIME_WINDOW_SECTION\n1 0 9\n2 0 9\n3 0 9\n4 0 9\nDEPOT_"


@pytest.mark.parametrize(
    "content",
    [
        UNIT_SQUARE,
        UNIT_SQUARE.replace("DEPOT_", WINDOWS),
        UNIT_SQUARE.replace("EUC_2D", "FLOOR_2D"),
        with_places((0, 0), (1.2, 2.5), (3.3, 0.7), (4.1, 4.4)),
        with_places((0, 0), (50.1, 50.1), (50.2, 50.3), (50.4, 50.2)),
    ],
    ids=["unit square", "with windows", "floor", "a small map", "a far cluster"],
)
def test_legs_are_not_rounded_away(content):
    day = day_in(content)
    assert day.travel.distance(1, 2) == pytest.approx(math.dist(*day.travel.coordinates[1:3]))
    assert any("too close together" in note for note in day.assumptions)
    assert day_in(content, rounding="nearest").travel.distance(1, 2).is_integer()


def test_a_wide_map_with_one_close_pair_is_rounded():
    day = day_in(with_places((0, 0), (30.1, 40), (30.2, 40), (-9.5, 7)))
    assert (day.travel.rounding, day.travel.distance(0, 1)) == ("nearest", 50)
